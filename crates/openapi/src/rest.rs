//! `--rest-parameter`. A path such as `/{path:path}` is never taken as one unasked, since it would
//! also match every route that the document omits.

use anyhow::ensure;
use keywright_rules::catalogue::Template;

use crate::{note::Remarks, routes::Route};

/// Lets the parameter hold slashes in each route that ends with it.
pub fn apply(routes: &mut [Route], name: &str) -> anyhow::Result<()> {
    let mut is_found = false;
    for route in routes {
        if let Some(last) = last_parameter(route).filter(|it| it == name || bare(it) == name) {
            ensure!(
                route.account.as_ref() != Some(&last),
                "the account cannot be a --rest-parameter"
            );
            (route.rest, is_found) = (Some(last), true);
        }
    }
    ensure!(is_found, "no path ends with the parameter {name:?}, which --rest-parameter names");
    Ok(())
}

/// Lists the flag for each parameter that seems meant to hold slashes.
pub fn suggest(routes: &[Route], remarks: &mut Remarks) {
    let names = routes.iter().filter(|it| it.rest.is_none()).filter_map(last_parameter);
    let mut names = Vec::from_iter(names.filter(|name| {
        name.to_ascii_lowercase().ends_with("path")
            || name.contains(['*', '+'])
            || name.ends_with("...")
    }));
    names.sort_by(|a, b| bare(a).cmp(bare(b)));
    for name in names.iter().map(|it| bare(it)).filter(|it| !it.is_empty()) {
        remarks.add(
            "If one of these path parameters can contain slashes, add its flag",
            &format!("--rest-parameter {name}"),
        );
    }
}

/// As the path writes it, if it is the whole last segment.
fn last_parameter(route: &Route) -> Option<String> {
    let template = Template::parse(&route.path).ok()?;
    template.parameters().last().filter(|it| template.ends_with(it)).map(str::to_owned)
}

/// `name` of `name:path`, `+name`, `**name` and `name=**`.
fn bare(parameter: &str) -> &str {
    let mut words = parameter.split(|c: char| !c.is_alphanumeric() && !"_-".contains(c));
    words.find(|it| !it.is_empty()).unwrap_or_default()
}
