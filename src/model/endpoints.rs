//! Which of an API's endpoints a set of scopes allows, as the gate would decide.

use keywright_rules::{
    Catalogue, Scope,
    catalogue::{Resolved, Route},
};

use super::{
    presets::{SAFE_METHODS, is_named_as_read},
    scope_list::short_id,
    words,
};

/// Stands for a path parameter. No API has it as a literal segment.
const SAMPLE_VALUE: &str = "sample-0";
const IDS_NAMED: usize = 4;
const ENDPOINTS_NAMED: usize = 3;

#[derive(Clone, Default, PartialEq)]
pub struct Endpoints {
    pub allowed: Vec<Route>,
    /// About the scopes that help to allow none.
    pub warnings: Vec<String>,
    /// About the scopes that are named as reads, and allow more than reading.
    pub beyond_reading: Option<String>,
}

impl Endpoints {
    pub fn of(scopes: &[Scope], catalogue: &Catalogue) -> Self {
        let opened = catalogue.opened_by(scopes);
        let (mut allowed, mut useful) = (Vec::new(), Vec::new());
        for route in catalogue.routes().iter().filter(|route| catalogue.admits(&opened, route)) {
            let Some(request) = sample_request(route, catalogue) else { continue };
            if catalogue.authorize(scopes, &request).is_ok() {
                allowed.push(route.clone());
                let alternatives = request.all().flat_map(|it| &it.route.any_of);
                let held =
                    alternatives.filter(|it| catalogue.known(it).all(|it| opened.contains(it)));
                for scope in held.flatten() {
                    useful.extend((!useful.contains(scope)).then_some(*scope));
                }
            }
        }
        let is_useless = |&scope: &Scope| {
            let own = catalogue.opened_by(&[scope]);
            catalogue.members(&own).all(|it| !useful.contains(&it.id))
        };
        let useless: Vec<Scope> = scopes.iter().copied().filter(is_useless).collect();
        let beyond_reading = beyond_reading(&allowed, scopes, catalogue);
        Self { allowed, warnings: warnings(&useless, scopes, catalogue), beyond_reading }
    }

    pub fn count_text(&self, catalogue: &Catalogue) -> String {
        let total = words::count(catalogue.routes().len(), "endpoint");
        format!("Allows {} of {total}", self.allowed.len())
    }
}

/// The gate judges requests, and a request to one route may have to satisfy another as well.
fn sample_request<'a>(route: &Route, catalogue: &'a Catalogue) -> Option<Resolved<'a>> {
    let mut target = catalogue.base_path().to_owned();
    for (at, piece) in route.path.split(['{', '}']).enumerate() {
        target.push_str(if at % 2 == 0 { piece } else { SAMPLE_VALUE });
    }
    catalogue.resolve(&route.method, &target)
}

/// Many APIs search with POST, so only the user can tell whether such an endpoint changes anything.
fn beyond_reading(allowed: &[Route], scopes: &[Scope], catalogue: &Catalogue) -> Option<String> {
    let reads: Vec<Scope> = scopes.iter().copied().filter(|&it| is_named_as_read(it)).collect();
    let (by_reads, by_none) = (catalogue.opened_by(&reads), catalogue.opened_by(&[]));
    let endpoints: Vec<String> = allowed
        .iter()
        .filter(|it| !SAFE_METHODS.contains(&it.method.as_str()))
        .filter(|it| catalogue.admits(&by_reads, it) && !catalogue.admits(&by_none, it))
        .map(|it| words::verbatim(&format!("{} {}", it.method, it.path)))
        .collect();
    (!endpoints.is_empty()).then(|| {
        let endpoints = words::short_list(endpoints.into_iter(), ENDPOINTS_NAMED);
        format!("The selected read scopes also allow {endpoints}, which may change something.")
    })
}

fn warnings(useless: &[Scope], held: &[Scope], catalogue: &Catalogue) -> Vec<String> {
    let list = |scopes: &[Scope]| {
        let ids = scopes.iter().map(|&it| words::verbatim(short_id(it, catalogue)));
        words::short_list(ids, IDS_NAMED)
    };
    let (named, others) = useless.split_at(useless.len().min(IDS_NAMED));
    let warning = |&scope: &Scope| match fewest_missing(scope, held, catalogue) {
        Some(missing) => {
            format!("{} allows no endpoint without {}.", list(&[scope]), list(&missing))
        }
        None => format!("{} allows no endpoint.", list(&[scope])),
    };
    let rest = (!others.is_empty()).then(|| format!("The same goes for {}.", list(others)));
    named.iter().map(warning).chain(rest).collect()
}

/// The fewest scopes to add so that `scope` helps to allow an endpoint.
fn fewest_missing(scope: Scope, held: &[Scope], catalogue: &Catalogue) -> Option<Vec<Scope>> {
    let missing = |route: &Route| {
        let needed = route.any_of.iter().find(|it| it.contains(&scope))?;
        let mut missing: Vec<Scope> =
            needed.iter().copied().filter(|&it| !catalogue.opens(held, it)).collect();
        let request = sample_request(route, catalogue)?;
        match catalogue.authorize(&[held, &missing].concat(), &request) {
            Err(denied) if denied.missing.is_empty() => return None,
            Err(denied) => missing.extend(denied.missing),
            Ok(_) => {}
        }
        Some(missing).filter(|it| !it.is_empty())
    };
    catalogue.routes().iter().filter_map(missing).min_by_key(Vec::len)
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILE: &[u8] = br#"{
        "basePath": "/v1",
        "scopes": [{"id": "docs"}, {"id": "secrets"}, {"id": "channels"}, {"id": "groups"}, {"id": "spare"},
                   {"id": "all", "implies": ["docs"]}],
        "routes": [
            {"method": "GET", "path": "/status", "public": true},
            {"method": "GET", "path": "/docs/{page}", "anyOf": [["docs"]]},
            {"method": "GET", "path": "/docs/{page}/raw", "anyOf": [["secrets"]]},
            {"method": "GET", "path": "/docs/{page}/raw.json", "anyOf": [["docs"]]},
            {"method": "HEAD", "path": "/docs/{page}", "anyOf": [["secrets"]]},
            {"method": "GET", "path": "/chats", "anyOf": [["channels", "groups"]]},
            {"method": "GET", "path": "/a/{x}/c", "anyOf": [["docs"]]},
            {"method": "GET", "path": "/a/{y}/c/", "anyOf": [["secrets"]]}
        ]
    }"#;

    fn endpoints(ids: &[&str]) -> Endpoints {
        let scopes = Vec::from_iter(ids.iter().map(|id| Scope::named(id)));
        Endpoints::of(&scopes, &Catalogue::from_file(FILE).unwrap())
    }

    #[test]
    fn an_endpoint_counts_only_if_the_gate_would_let_a_call_to_it_through() {
        let catalogue = Catalogue::from_file(FILE).unwrap();
        let mut is_stricter_than_routes_alone = false;
        for ids in [&["docs"][..], &["all"], &["secrets"], &["docs", "secrets"], &["channels"]] {
            let scopes = Vec::from_iter(ids.iter().map(|id| Scope::named(id)));
            let allowed = endpoints(ids).allowed;
            for route in catalogue.routes() {
                let path = ["{page}", "{x}", "{y}"]
                    .iter()
                    .fold(route.path.clone(), |path, it| path.replace(it, "7"));
                let request = catalogue.resolve(&route.method, &format!("/v1{path}")).unwrap();
                let passes = catalogue.authorize(&scopes, &request).is_ok();
                assert_eq!(allowed.contains(route), passes, "{ids:?} {path}");
                is_stricter_than_routes_alone |=
                    !passes && catalogue.admits(&catalogue.opened_by(&scopes), route);
            }
        }
        assert!(is_stricter_than_routes_alone);
    }

    #[test]
    fn a_scope_that_allows_nothing_is_named_with_what_it_lacks() {
        let warnings = |ids| words::plain(&endpoints(ids).warnings.join(" "));
        assert_eq!(
            warnings(&["all", "channels", "spare"]),
            "channels allows no endpoint without groups. spare allows no endpoint."
        );
        assert_eq!(warnings(&["channels", "groups"]), "");
    }

    #[test]
    fn a_read_scope_that_allows_another_method_is_pointed_out() {
        let file = br#"{"scopes": [{"id": "mail.readonly"}, {"id": "mail.send"}], "routes": [
            {"method": "GET", "path": "/messages", "anyOf": [["mail.readonly"]]},
            {"method": "POST", "path": "/watch", "anyOf": [["mail.readonly"], ["mail.send"]]},
            {"method": "DELETE", "path": "/watch", "anyOf": [["mail.readonly"]]},
            {"method": "POST", "path": "/send", "anyOf": [["mail.send"]]},
            {"method": "POST", "path": "/login", "public": true}
        ]}"#;
        let catalogue = Catalogue::from_file(file).unwrap();
        let remark = |ids: &[&str]| {
            let scopes = Vec::from_iter(ids.iter().map(|id| Scope::named(id)));
            Endpoints::of(&scopes, &catalogue).beyond_reading.map(|it| words::plain(&it))
        };
        assert_eq!(
            remark(&["mail.readonly", "mail.send"]).unwrap(),
            "The selected read scopes also allow POST /watch and DELETE /watch, which may change something."
        );
        assert_eq!(remark(&["mail.send"]), None);
    }

    #[test]
    fn every_built_in_endpoint_can_be_allowed() {
        let all = Endpoints::of(Scope::ALL, Catalogue::snappy());
        assert_eq!(all.allowed, Catalogue::snappy().routes());
        assert!(all.warnings.is_empty());
    }
}
