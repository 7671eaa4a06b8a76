//! `--public`.

use std::str::FromStr;

use anyhow::{bail, ensure};
use keywright_rules::{Catalogue, catalogue::Template};

use crate::{
    note::Remarks,
    paths::below,
    routes::{Route, is_method},
    security::CLOSED_FOR_NO_SCOPE,
};

#[derive(Clone)]
pub struct PublicRoute {
    method: String,
    /// With or without the base path.
    path: String,
}

impl FromStr for PublicRoute {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (method, path) = text.trim().split_once(' ').unwrap_or_default();
        let (method, path) = (method.to_ascii_uppercase(), path.trim().to_owned());
        if !is_method(&method) {
            return Err("give a method and a path, in quotes, such as 'GET /health'".to_owned());
        }
        if path.split('/').any(|segment| segment == "*" || segment == "**") {
            return Err("write a parameter in place of *, as in 'GET /static/{file}'".to_owned());
        }
        Template::parse(&path).map_err(|fault| format!("its path {fault}"))?;
        Ok(Self { method, path })
    }
}

impl PublicRoute {
    /// Makes its route public, or adds one. Returns the route's place.
    pub fn apply(
        &self,
        routes: &mut Vec<Route>,
        base_path: &str,
        remarks: &mut Remarks,
    ) -> anyhow::Result<usize> {
        let relative = match below(base_path, &self.path) {
            Some("") => "/",
            relative => relative.unwrap_or(&self.path),
        };
        let find = |path| routes.iter().position(|it| it.method == self.method && is_at(it, path));
        let listed = find(&self.path).or_else(|| find(relative));
        let at = listed.unwrap_or_else(|| {
            let (method, path) = (self.method.clone(), relative.to_owned());
            routes.push(Route { method, path, ..Route::default() });
            routes.len() - 1
        });
        let route = &mut routes[at];
        ensure!(
            route.account.is_none(),
            "{} names an account, which only a key can be checked against. Leave it out of --public",
            route.label()
        );
        route.public = true;
        route.any_of.clear();
        remarks.withdraw(CLOSED_FOR_NO_SCOPE, &route.label());
        remarks.add(
            if listed.is_some() {
                "Made public"
            } else {
                "Added as public, since they were not listed"
            },
            &format!("{} {base_path}{}", route.method, route.path),
        );
        Ok(at)
    }
}

/// Parameters may have other names, but one that holds slashes opens so much that it must be named.
fn is_at(route: &Route, path: &str) -> bool {
    let templates = Template::parse(&route.path).ok().zip(Template::parse(path).ok());
    templates.is_some_and(|(listed, given)| {
        listed.shape() == given.shape() && route.rest.as_ref().is_none_or(|it| given.ends_with(it))
    })
}

/// Fails if a request for the public route at this place would need a key all the same.
pub fn check(catalogue: &Catalogue, at: usize) -> anyhow::Result<()> {
    let route = &catalogue.routes()[at];
    // A parameter's own name will do for its value.
    let target = format!("{}{}", catalogue.base_path(), route.path);
    let resolved = catalogue.resolve(&route.method, &target);
    if let Some(other) = resolved.iter().flat_map(|it| it.all()).find(|it| !it.route.public) {
        bail!(
            "--public '{} {}' would have no effect, since a server could take it for {} {}, which \
             needs a key. If you mean that route, give it to --public",
            route.method,
            route.path,
            other.route.method,
            other.route.path
        );
    }
    Ok(())
}

/// Lists the flag for each route that the document leaves open.
pub fn suggest(routes: &[Route], remarks: &mut Remarks) {
    for route in
        routes.iter().filter(|it| it.is_open_in_document && !it.public && it.account.is_none())
    {
        if let Ok(word) = shlex::try_quote(&route.label()) {
            remarks.add(
                "Not public, though the document asks for no credential; these flags make them so",
                &format!("--public {word}"),
            );
        }
    }
}
