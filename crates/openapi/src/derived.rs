//! Scopes for a document that has none: `RESOURCE:ACTION`, from each operation alone.

use std::collections::{BTreeMap, HashMap, HashSet};

use anyhow::ensure;
use keywright_rules::{
    Flag,
    catalogue::{MAX_SCOPES, is_scope_id},
};
use serde_json::{Value, json};

use crate::{options::DeriveFrom, paths::before, routes::Route, wording};

/// In the order of the form.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Action {
    Read,
    Search,
    Write,
    Delete,
}

impl Action {
    fn of(method: &str, segments: &[&str]) -> Self {
        let ends_with = |word| segments.last().is_some_and(|it| it.eq_ignore_ascii_case(word));
        match method {
            "GET" | "HEAD" | "OPTIONS" => Self::Read,
            "DELETE" => Self::Delete,
            "POST" if ends_with("search") || ends_with("query") => Self::Search,
            _ => Self::Write,
        }
    }

    fn id(self) -> &'static str {
        match self {
            Self::Read => "read",
            Self::Search => "search",
            Self::Write => "write",
            Self::Delete => "delete",
        }
    }

    fn verb(self) -> &'static str {
        if self == Self::Write { "create and change" } else { self.id() }
    }
}

pub struct DerivedScopes {
    from: DeriveFrom,
    /// By resource: the document's first spelling of it, and the id for each of its actions.
    resources: BTreeMap<String, (String, BTreeMap<Action, String>)>,
}

impl DerivedScopes {
    pub fn new(from: DeriveFrom) -> Self {
        Self { from, resources: BTreeMap::new() }
    }

    /// The id of an operation's scope.
    pub fn add(&mut self, method: &str, path: &str, tag: Option<&str>) -> anyhow::Result<String> {
        let segments = segments(path);
        let tag = tag.filter(|tag| self.from == DeriveFrom::Tags && tag.is_ascii());
        let mut candidates =
            tag.into_iter().chain(segments.iter().copied().filter(names_a_resource));
        let spelling = candidates.find(|it| !slug(it).is_empty()).unwrap_or("root");
        let (resource, action) = (slug(spelling), Action::of(method, &segments));
        let id = format!("{resource}:{}", action.id());
        ensure!(
            is_scope_id(&id),
            "its scope's id would be over 200 characters. Shorten its tag or its path, or see --derive-scopes"
        );
        let first = || (spelling.to_owned(), BTreeMap::new());
        self.resources.entry(resource).or_insert_with(first).1.insert(action, id.clone());
        Ok(id)
    }

    /// The catalogue's entries for the scopes that some route still needs.
    pub fn entries(&self, routes: &[Route]) -> anyhow::Result<Vec<Value>> {
        let mut opened = HashMap::<&str, Vec<&Route>>::new();
        for route in routes {
            for id in route.any_of.iter().flatten() {
                opened.entry(id).or_default().push(route);
            }
        }
        ensure!(
            opened.len() <= MAX_SCOPES,
            "it gives {} scopes, past the limit of {MAX_SCOPES}. Try the other kind of --derive-scopes, or --scopes-by-method",
            opened.len()
        );
        let mut entries = Vec::new();
        let path_words: HashSet<String> =
            routes.iter().flat_map(|it| segments(&it.path)).map(slug).collect();
        for (resource, (spelling, actions)) in &self.resources {
            let noun = wording::noun(spelling, path_words.contains(&format!("{resource}s")));
            for (&action, id) in actions {
                let Some(routes) = opened.get(id.as_str()) else { continue };
                // A joined route's summary may be that of another scope's operation.
                let is_alone = routes.len() == 1 && routes[0].any_of[0].len() == 1;
                let summary = wording::ability(&routes[0].summary).filter(|_| is_alone);
                let description = summary.unwrap_or_else(|| format!("{} {noun}", action.verb()));
                let mut entry = json!({"id": id, "description": description, "group": wording::heading(spelling)});
                if action == Action::Delete {
                    entry["flag"] = Flag::Destructive.id().into();
                }
                entries.push(entry);
            }
        }
        Ok(entries)
    }
}

/// Those that are not empty. A slash within braces, as in `{name=shops/*}`, ends none.
fn segments(path: &str) -> Vec<&str> {
    let mut depth = 0;
    let is_end = |c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        c == '/' && depth <= 0
    };
    let path = ["{?", "{#", "?", "#"].into_iter().fold(path, before);
    path.split(is_end).filter(|it| !it.is_empty()).collect()
}

fn names_a_resource(segment: &&str) -> bool {
    let text = segment.to_ascii_lowercase();
    let is_version = matches!(text.as_bytes(), [b'0'..=b'9', ..] | [b'v', b'0'..=b'9', ..]);
    !is_version && !text.contains('{') && text != "api" && text != "rest"
}

fn slug(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|it| !it.is_empty());
    Vec::from_iter(words).join("-").to_ascii_lowercase()
}
