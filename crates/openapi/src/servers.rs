//! Where a document says that its operations are served.

use std::net::Ipv4Addr;

use keywright_rules::Value;

use crate::{
    documents::{Documents, Node},
    note::Remarks,
    paths::{before, below, escaped, resolved},
    routes::Route,
};

#[derive(Clone, Default)]
pub struct Server {
    /// Empty if the URL is relative.
    host: String,
    /// Empty, or with a slash at the start and none at the end.
    path: String,
}

pub struct Operation {
    /// With the path as the document writes it.
    pub route: Route,
    /// Its own, or else the document's first.
    pub servers: Vec<Server>,
    pub is_standard: bool,
}

impl Server {
    /// An entry of `servers`. A relative URL starts at `folder`, the path that leads to the document.
    pub fn read(
        documents: &mut Documents,
        server: Node,
        folder: &str,
        remarks: &mut Remarks,
    ) -> anyhow::Result<Self> {
        let server = documents.object(Some(server))?;
        let written = server.text("url")?;
        let mut url = written.trim().to_owned();
        for (name, variable) in documents.object(server.get("variables")?)?.entries() {
            let default = documents.object(Some(variable))?.get("default")?;
            let default = match default.as_ref().map(|it| it.value()) {
                Some(Value::Text(text)) => text.clone(),
                Some(Value::Number(number)) => number.to_string(),
                _ => continue,
            };
            url = url.replace(&format!("{{{name}}}"), &default);
        }
        let url = before(before(&url, "?"), "#");
        let bare = url.trim_start_matches('/');
        // A variable's default can double the first slash.
        let has_host = if url.starts_with("//") {
            written.starts_with("//") || !written.starts_with('/') && begins_with_host(bare)
        } else {
            !url.starts_with('/') && after_scheme(url).is_none() && begins_with_host(url)
        };
        if has_host && bare == url {
            remarks.add("Taken to begin with a host, though they have no scheme", url);
        }
        let is_relative = !url.is_empty() && bare == url && after_scheme(url).is_none();
        Ok(match (has_host, is_relative) {
            (true, _) => Self::at_host(bare),
            (false, true) => Self::at(&format!("{folder}/{url}")),
            (false, false) => Self::at(url),
        })
    }

    /// From a URL with a scheme, or a path.
    pub fn at(url: &str) -> Self {
        let relative = || Self { host: String::new(), path: escaped(&resolved(url)) };
        after_scheme(url).map_or_else(relative, Self::at_host)
    }

    fn at_host(url: &str) -> Self {
        let (host, path) = url.split_at(before(url, "/").len());
        Self { host: host.to_ascii_lowercase(), path: escaped(&resolved(path)) }
    }
}

fn after_scheme(url: &str) -> Option<&str> {
    url.split_once("://").filter(|(scheme, _)| !scheme.contains('/')).map(|(_, rest)| rest)
}

/// True of `shop.example/v1` and `localhost:3000`, but not of `api/v1` or `v1.2`.
fn begins_with_host(url: &str) -> bool {
    let first = before(url, "/");
    let is_domain = first.rsplit_once('.').is_some_and(|(_, last)| {
        last.len() > 1 && last.bytes().all(|byte| byte.is_ascii_alphabetic())
    });
    is_domain
        || first == "localhost"
        || first.contains([':', '{'])
        || first.parse::<Ipv4Addr>().is_ok()
}

/// The base path that the operations share, and each one below it, with whether it is surely there.
/// A `given` base path stands for that of the `usual` server.
pub fn place(
    mut operations: Vec<Operation>,
    usual: &Server,
    given: Option<&str>,
    remarks: &mut Remarks,
) -> (String, Vec<(Route, bool)>) {
    let mut base = usual.path.as_str();
    for Operation { servers, .. } in &mut operations {
        servers.sort_by_key(|it| it.path != usual.path);
        if given.is_none() {
            base = shared(base, &servers[0].path);
        }
    }
    let mut placed = Vec::new();
    for Operation { route, servers, is_standard } in operations {
        let label = route.label();
        if servers.iter().all(|it| !it.host.is_empty() && it.host != usual.host) {
            remarks.add(
                "Warning: these name another host, but the gate does not tell hosts apart",
                &label,
            );
        }
        let own = servers[0].path.as_str();
        let first = if given == Some(own) { Some("") } else { below(base, own) };
        if first.is_none() {
            remarks.add(
                "Warning: these are put under the base path, though they name a server with another",
                &label,
            );
        }
        let first = first.unwrap_or_default();
        let others = servers[1..].iter().filter_map(|it| below(base, &it.path));
        let others = others.filter(|&it| it != first).map(|prefix| (prefix, false));
        for (prefix, is_sure) in [(first, is_standard)].into_iter().chain(others) {
            let at = |path| Route { path, ..route.clone() };
            match route.path.as_str() {
                // As at a base path, the final slash is optional.
                "/" if !prefix.is_empty() => placed
                    .extend([prefix.to_owned(), format!("{prefix}/")].map(|it| (at(it), is_sure))),
                path if path.starts_with('/') => {
                    placed.push((at(format!("{prefix}{path}")), is_sure));
                }
                path => placed.push((at(format!("{prefix}/{path}")), false)),
            }
        }
    }
    (given.unwrap_or(base).to_owned(), placed)
}

/// The longest path that both lie below.
fn shared<'a>(mut base: &'a str, path: &str) -> &'a str {
    while !base.is_empty() && below(base, path).is_none() {
        base = &base[..base.rfind('/').unwrap_or(0)];
    }
    base
}
