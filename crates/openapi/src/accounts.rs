//! Finds routes that seem to name an account where `--account-parameter` does not look.

use std::collections::HashSet;

use crate::{note::Remarks, routes::Route};

pub fn warn_of_unchecked(routes: &[Route], account: &str, remarks: &mut Remarks) {
    let places: HashSet<&str> = routes
        .iter()
        .flat_map(parameters)
        .filter_map(|(place, name)| (name == account).then_some(place))
        .collect();
    for route in routes.iter().filter(|it| it.account.is_none() && !it.any_of.is_empty()) {
        if parameters(route).any(|(place, name)| places.contains(place) || is_like(account, name))
            || route.parameters.iter().any(|name| is_like(account, name))
        {
            remarks.add(
                "Warning: these seem to name an account, but not in the account parameter, so they are open to every account",
                &route.label(),
            );
        }
    }
}

/// Each parameter's name, after the segment that stands before it.
fn parameters(route: &Route) -> impl Iterator<Item = (&str, &str)> {
    let segments = route.path.split('/');
    segments.clone().zip(segments.skip(1)).flat_map(|(place, segment)| {
        segment.split('{').skip(1).filter_map(move |it| Some((place, it.split_once('}')?.0)))
    })
}

/// True of `shop` and `shop_id`, in either order, and of `shopId` and `X-Shop-Slug`.
fn is_like(account: &str, name: &str) -> bool {
    let letters = |text: &str| text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let account = letters(account);
    let stem = ["uuid", "id", "slug", "name"].iter().find_map(|end| account.strip_suffix(end));
    let stem = stem.unwrap_or(&account);
    !stem.is_empty() && letters(name).contains(stem)
}
