//! From an operation's security requirements to a route's `anyOf`. An unclear one closes the route.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::ensure;
use keywright_rules::catalogue::{MAX_KEY_HEADERS, MAX_SCOPES, is_key_header, is_scope_id};

use crate::{
    ImportOptions,
    documents::{Documents, Node, Object},
    note::Remarks,
    options::{Lists, Unscoped},
};

/// A key needs every scope of one of these.
pub type AnyOf = Vec<BTreeSet<String>>;

/// Each scheme that a requirement names, with its scopes.
pub type SecurityRequirement = Vec<(String, Vec<String>)>;

/// By name, whether each scheme asks only for what a caller's key already is.
pub type Schemes = BTreeMap<String, bool>;

pub const CLOSED_FOR_NO_SCOPE: &str =
    "Closed, since they name no scope; --unscoped any-key opens them";

/// Adds an `apiKey` scheme's header to `key_headers`. Returns whether the scheme's credential
/// travels where the gate looks for the key.
pub fn read_scheme(
    scheme: &Object,
    key_headers: &mut Vec<String>,
    remarks: &mut Remarks,
) -> anyhow::Result<bool> {
    let has = |field, value| anyhow::Ok(scheme.text(field)?.eq_ignore_ascii_case(value));
    if !has("type", "apiKey")? {
        return Ok(has("type", "http")? && has("scheme", "bearer")?);
    }
    let name = scheme.text("name")?.trim().to_owned();
    if has("in", "query")? || has("in", "cookie")? {
        remarks.add(
            "A key in a query string or a cookie is never accepted, so clients must send it in a header such as X-Api-Key",
            &format!("{name} ({})", scheme.text("in")?),
        );
        return Ok(false);
    }
    let is_known = key_headers.iter().any(|it| it.eq_ignore_ascii_case(&name));
    if !has("in", "header")?
        || !is_key_header(&name)
        || !is_known && key_headers.len() == MAX_KEY_HEADERS
    {
        remarks.add(
            "Warning: no key is accepted under these names, so clients must use X-Api-Key",
            &name,
        );
        return Ok(false);
    }
    key_headers.extend((!is_known).then_some(name));
    Ok(true)
}

/// Whether every alternative takes two credentials or more.
pub fn needs_several_schemes(requirements: &[SecurityRequirement]) -> bool {
    requirements.iter().map(Vec::len).min() > Some(1)
}

pub fn read(
    documents: &mut Documents,
    security: Option<Node>,
) -> anyhow::Result<Vec<SecurityRequirement>> {
    let mut requirements = Vec::new();
    for item in documents.list(security)? {
        let mut requirement = Vec::new();
        for (scheme, list) in documents.object(Some(item))?.entries() {
            let id = |node: &Node| {
                node.text().map(str::to_owned).ok_or_else(|| node.fault("must be a string"))
            };
            requirement.push((
                scheme.to_owned(),
                documents.list(Some(list))?.iter().map(id).collect::<Result<_, _>>()?,
            ));
        }
        requirements.push(requirement);
    }
    Ok(requirements)
}

impl ImportOptions {
    pub(super) fn keeps(&self, scheme: &str) -> bool {
        self.scheme.as_ref().is_none_or(|kept| kept == scheme)
    }
}

/// `operation` is its method and path.
pub fn any_of(
    requirements: &[SecurityRequirement],
    operation: &str,
    schemes: &Schemes,
    options: &ImportOptions,
    remarks: &mut Remarks,
) -> anyhow::Result<AnyOf> {
    let mut remark = |text| remarks.add(text, operation);
    let is_scoped =
        |requirement: &&SecurityRequirement| requirement.iter().any(|(_, ids)| !ids.is_empty());
    let scoped: Vec<&SecurityRequirement> = requirements.iter().filter(is_scoped).collect();
    if scoped.is_empty() {
        let is_open = options.unscoped == Some(Unscoped::AnyKey);
        remark(if is_open {
            "Open to any key, since they name no scope"
        } else {
            CLOSED_FOR_NO_SCOPE
        });
        if is_open && needs_several_schemes(requirements) {
            remark("Warning: these need several schemes at once, but any key opens them");
        }
        return Ok(if is_open { vec![BTreeSet::new()] } else { Vec::new() });
    }
    if scoped.len() < requirements.len() {
        remark("An alternative without a scope was dropped, or every key would pass");
    }
    let mut alternatives = Vec::new();
    let mut needs_a_credential = false;
    for requirement in scoped {
        let (unscoped, lists): (Vec<_>, Vec<_>) =
            requirement.iter().partition(|(_, ids)| ids.is_empty());
        if unscoped.iter().any(|(scheme, _)| schemes.get(scheme) != Some(&true)) {
            needs_a_credential = true;
            continue;
        }
        let (kept, others): (Vec<_>, Vec<_>) =
            lists.iter().copied().partition(|(scheme, _)| options.keeps(scheme));
        if kept.is_empty() {
            continue;
        }
        let mut ways = vec![BTreeSet::new()];
        for (_, ids) in lists {
            let own = match options.lists.unwrap_or_default() {
                Lists::All => vec![ids.iter().cloned().collect()],
                Lists::Any => ids.iter().map(|id| BTreeSet::from([id.clone()])).collect(),
            };
            if options.lists != Some(Lists::Any) && ids.len() > 1 {
                remark(if operation.starts_with("GET ") && looks_like_a_choice(ids) {
                    "Warning: these lists of scopes look like a choice, but all are required; if any one will do, use --lists any"
                } else {
                    "These need several scopes at once, as the specification reads a list; see --lists"
                });
            }
            ways = both(&ways, &own)?;
        }
        let is_kept = |id: &String| is_scope_id(id) && kept.iter().any(|(_, ids)| ids.contains(id));
        ways.retain(|ids| ids.iter().all(is_kept));
        if !ways.is_empty() && !unscoped.is_empty() {
            remark(
                "Warning: these also need an API key or a bearer token, which is taken to be the key itself",
            );
        }
        if !ways.is_empty() && !others.is_empty() {
            remark(
                "Warning: these also need another scheme, whose scopes of the same names are taken to be the same",
            );
        }
        alternatives.extend(ways);
    }
    match (alternatives.is_empty(), needs_a_credential) {
        (true, true) => remark(
            "Warning: these are closed, since they need a second credential, which the gate cannot check",
        ),
        (true, false) => remark("Closed, since they need a scope that was left out"),
        (false, true) => remark("An alternative that needs a second credential was dropped"),
        (false, false) => {}
    }
    Ok(without_repeats(alternatives))
}

/// What a key needs to satisfy both.
pub fn both(first: &AnyOf, second: &AnyOf) -> anyhow::Result<AnyOf> {
    ensure!(first.len() * second.len() <= MAX_SCOPES, "it has over {MAX_SCOPES} alternatives");
    let all: AnyOf = first.iter().flat_map(|a| second.iter().map(move |b| a | b)).collect();
    let is_needless = |ids: &BTreeSet<String>| {
        all.iter().any(|other| other.len() < ids.len() && other.is_subset(ids))
    };
    Ok(without_repeats(all.iter().filter(|ids| !is_needless(ids)).cloned().collect()))
}

fn without_repeats(mut alternatives: AnyOf) -> AnyOf {
    let mut seen = BTreeSet::new();
    alternatives.retain(|ids| seen.insert(ids.clone()));
    alternatives
}

/// `x` beside `x.read`, or a scope to write where a request only reads.
fn looks_like_a_choice(ids: &[String]) -> bool {
    let narrows = |wide: &str, id: &String| {
        id.strip_prefix(wide).is_some_and(|rest| rest.starts_with(['.', ':', '-', '_']))
    };
    let has = |word| ids.iter().any(|id| id.contains(word));
    ids.iter().any(|wide| ids.iter().any(|id| narrows(wide, id))) || has("read") && has("write")
}
