//! A first request for a new key.

use keywright_api::{ACCOUNTS_PATH, VERIFY_PATH};
use keywright_rules::{Catalogue, catalogue::Route};

use super::{
    key::KeyFacts,
    snippets::{DEFAULT_HEADER, curl, keys_url, shell_word},
    words,
};

/// Without the guard, only the user knows where their own API is.
const URL_VARIABLE: &str = "API_URL";

#[derive(Default)]
pub struct Addresses {
    /// This server's own.
    pub origin: String,
    /// A relay's base URL.
    pub upstream: Option<String>,
    pub guard: Option<String>,
}

pub struct FirstCall {
    pub command: String,
    /// What to know before running it.
    pub advice: Vec<String>,
}

impl FirstCall {
    pub fn for_key(key: &KeyFacts, catalogue: &Catalogue, addresses: &Addresses) -> Self {
        let Addresses { origin, upstream, guard } = addresses;
        let upstream = upstream.as_deref();
        let is_snappy = catalogue.is_snappy();
        // At Snappy a write may spend money, and a key stored by Keywright does not work at all.
        let is_usable = |route: &Route| {
            !is_snappy
                || route.method == "GET" && (upstream.is_some() || route.path == ACCOUNTS_PATH)
        };
        let route = simplest_route(key, catalogue, is_usable);
        let (mut options, mut advice) = (Vec::new(), Vec::new());
        let url = match (route, upstream) {
            (Some(route), _) if is_snappy => {
                shell_word(&format!("{}{}", upstream.unwrap_or(origin), route.path))
            }
            (Some(route), _) => {
                let path = format!("{}{}", catalogue.base_path(), route.path);
                if let Some(guard) = guard {
                    shell_word(&format!("{guard}{path}"))
                } else {
                    advice.push(format!(
                        "Set {} to your API's scheme and host.",
                        words::verbatim(URL_VARIABLE)
                    ));
                    format!("\"${URL_VARIABLE}\"{}", shell_word(&path))
                }
            }
            // Any key may list the keys.
            (None, Some(upstream)) => keys_url(upstream),
            (None, None) => {
                advice.push(
                    "It asks this server whether the key works, as a gateway would.".to_owned(),
                );
                shell_word(&verify_url(key, origin))
            }
        };
        if route.is_none() && !is_snappy && !catalogue.routes().is_empty() {
            advice.push("This key's scopes open none of the API's routes.".to_owned());
        }
        if route.is_some_and(|it| it.path.contains('{')) {
            advice.push("Replace the parts in braces with real values.".to_owned());
        }
        if let Some(route) = route.filter(|it| it.method != "GET") {
            options.push(if route.method == "HEAD" {
                "--head".to_owned()
            } else {
                format!("-X {}", route.method)
            });
            advice.push(
                "This key opens no GET route, so this request may change something.".to_owned(),
            );
        }
        if key.enforce_mtls == Some(true) {
            options.push("--cert client.pem --key client.key".to_owned());
            advice.push("Send it to the address that checks client certificates.".to_owned());
        }
        if key.restrictions.allowed_ips.is_some() {
            advice.push(
                "Send it from one of the key's allowed IP addresses, through the guard or a gateway that reports the caller's address."
                    .to_owned(),
            );
        }
        Self {
            command: curl(
                &url,
                catalogue.key_headers().first().map_or(DEFAULT_HEADER, String::as_str),
                &options.iter().map(String::as_str).collect::<Vec<_>>(),
            ),
            advice,
        }
    }
}

/// With one of the key's scopes, if there is one that needs no escaping.
fn verify_url(key: &KeyFacts, origin: &str) -> String {
    let is_plain =
        |id: &&String| id.chars().all(|c| c.is_ascii_alphanumeric() || ":/._-".contains(c));
    let query = key.scopes.iter().flatten().find(is_plain).map(|id| format!("?scope={id}"));
    format!("{origin}{VERIFY_PATH}{}", query.unwrap_or_default())
}

/// A route that the key may call, preferably a GET with few parameters.
fn simplest_route<'a>(
    key: &KeyFacts,
    catalogue: &'a Catalogue,
    is_usable: impl Fn(&Route) -> bool,
) -> Option<&'a Route> {
    let (opened, nothing) =
        (catalogue.opened_by(&key.known_scopes(catalogue)), catalogue.opened_by(&[]));
    let routes = catalogue
        .routes()
        .iter()
        .filter(|route| !route.public && is_usable(route) && catalogue.admits(&opened, route));
    routes.min_by_key(|it| {
        (
            it.method != "GET",
            it.method == "DELETE",
            catalogue.admits(&nothing, it),
            it.path.matches('{').count(),
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn first_line(scope: &str, catalogue: &Catalogue, is_relayed: bool) -> String {
        let key = KeyFacts { scopes: Some(vec![scope.to_owned()]), ..KeyFacts::default() };
        let upstream = is_relayed.then(|| "http://upstream".to_owned());
        FirstCall::for_key(
            &key,
            catalogue,
            &Addresses { origin: "http://keys".to_owned(), upstream, guard: None },
        )
        .command
        .lines()
        .next()
        .unwrap_or_default()
        .to_owned()
    }

    #[test]
    fn the_example_calls_a_route_that_the_key_may_use() {
        let file = br#"{"basePath": "/v1", "scopes": [{"id": "a"}, {"id": "b"}], "routes": [
            {"method": "GET", "path": "/status", "public": true},
            {"method": "GET", "path": "/b", "anyOf": [["b"]]},
            {"method": "POST", "path": "/a", "anyOf": [["a"]]},
            {"method": "GET", "path": "/a/{id}", "anyOf": [["a"]]},
            {"method": "GET", "path": "/a/$(id)", "anyOf": [["a"]]}
        ]}"#;
        let (own, snappy) = (Catalogue::from_file(file).unwrap(), Catalogue::snappy());
        assert_eq!(first_line("a", &own, false), r#"curl "$API_URL"'/v1/a/$(id)' \"#);
        assert!(first_line("campaigns:read", snappy, true).contains("/campaigns'"));
        assert!(
            first_line("campaigns:read", snappy, false).contains("/verify?scope=campaigns:read'")
        );
        assert!(first_line("accounts:read", snappy, false).contains("http://keys/v2/accounts'"));
        assert!(first_line("gifts:create", snappy, true).contains("/apiKeys'"));
    }

    #[test]
    fn the_example_uses_the_guard_and_the_services_own_header() {
        let key = KeyFacts { scopes: Some(vec!["a".to_owned()]), ..KeyFacts::default() };
        let addresses =
            Addresses { guard: Some("http://guard".to_owned()), ..Addresses::default() };
        for (header, shown) in
            [("api-key", "api-key: $"), ("Authorization", "Authorization: Bearer $")]
        {
            let routes = r#"[{"method": "GET", "path": "/a", "anyOf": [["a"]]}]"#;
            let file = format!(
                r#"{{"keyHeaders": ["{header}"], "scopes": [{{"id": "a"}}], "routes": {routes}}}"#
            );
            let catalogue = Catalogue::from_file(file.as_bytes()).unwrap();
            let command = FirstCall::for_key(&key, &catalogue, &addresses).command;
            assert!(
                command.starts_with("curl 'http://guard/a'") && command.contains(shown),
                "{command}"
            );
        }
    }
}
