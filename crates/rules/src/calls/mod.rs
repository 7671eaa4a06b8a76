//! "Which scopes do I need?", answered from the calls that a program makes.
//!
//! ```
//! use keywright_rules::{Catalogue, Scope, calls};
//!
//! let text = "curl -d @gift.json https://api.example/public-api/v2/gifts\nGET /nope?token=hush";
//! let answer = calls::scopes_for(text.as_bytes(), Catalogue::snappy()).unwrap();
//! assert_eq!(answer.scopes, [Scope::GiftsCreate]);
//! assert_eq!(answer.unmatched, ["GET /nope"]);
//! ```

mod call;
mod curl;
mod ids;
mod json;
mod line;
mod minimal;
mod text;
mod words;

use call::Call;
use serde::Serialize;
use text::Found;

use crate::{
    Catalogue, Scope,
    catalogue::{Resolved, Route},
    read::{self, Unreadable},
};

/// The most bytes that a list of calls may have.
pub const MAX_BYTES: usize = 32 * 1024 * 1024;

/// The scopes for a list of calls. A call is given once, as its method and path: never with a
/// header, a query or a body, which may hold secrets.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Answer {
    /// They open every call that matched. None could be dropped, or swapped for one that it implies.
    pub scopes: Vec<Scope>,
    /// The calls that the gate refuses to every key, such as those that name no route.
    pub unmatched: Vec<String>,
    /// For each of the scopes, the calls that would fail without it.
    pub needs: Vec<Need>,
    /// The calls that any key may make.
    pub need_no_scope: Vec<String>,
    /// The numbers of the lines on which something starts that was not understood.
    pub skipped_lines: Vec<u32>,
    /// The scopes that the text lists by their ids. They have no bearing on `scopes`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub listed_scopes: Vec<Scope>,
    /// The listed ids that the catalogue does not have, such as mistyped ones.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unknown_scopes: Vec<String>,
}

/// Why a scope is needed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Need {
    /// The scope.
    pub scope: Scope,
    /// The calls that would fail without it.
    pub calls: Vec<String>,
}

impl Answer {
    /// Whether the text held no call at all.
    pub fn is_empty(&self) -> bool {
        self.needs.is_empty() && self.unmatched.is_empty() && self.need_no_scope.is_empty()
    }
}

/// Finds a minimal set of scopes that allows the calls in a text or a file: lines such as `GET /orders/42`,
/// URLs, curl commands, tables, access logs, JSON logs, HAR files and lists of scope ids, mixed freely.
///
/// Where there is a choice, it prefers fewer flagged scopes, and then fewer routes opened.
pub fn scopes_for(bytes: &[u8], catalogue: &Catalogue) -> Result<Answer, Unreadable> {
    if bytes.len() > MAX_BYTES {
        return Err(Unreadable("The calls are over 32 MiB. Give fewer.".to_owned()));
    }
    let text = text::plain(&read::lossy_text(bytes)?);
    let found = Found::read(&text, catalogue)?;
    let mut answer = Answer {
        skipped_lines: found.skipped_lines(&text),
        listed_scopes: found.ids.known,
        unknown_scopes: found.ids.unknown.into_iter().map(str::to_owned).collect(),
        ..Answer::default()
    };
    // For each route, the indexes in `shown_calls` of the calls that could run it.
    let mut calls_by_route = vec![Vec::new(); catalogue.routes().len()];
    let mut shown_calls = Vec::new();
    let no_scope = catalogue.opened_by(&[]);
    for call in call::distinct(&found.calls) {
        let shown = call.to_string();
        let resolved = resolve(call, catalogue);
        let routes = resolved.iter().flat_map(Resolved::all);
        let scoped: Vec<_> = routes.filter(|it| !catalogue.admits(&no_scope, it.route)).collect();
        if resolved.is_none() || scoped.iter().any(|it| it.route.any_of.is_empty()) {
            answer.unmatched.push(shown);
        } else if scoped.is_empty() {
            answer.need_no_scope.push(shown);
        } else {
            scoped.iter().for_each(|it| calls_by_route[it.index].push(shown_calls.len()));
            shown_calls.push(shown);
        }
    }
    let called: Vec<(&Route, Vec<usize>)> = catalogue
        .routes()
        .iter()
        .zip(calls_by_route)
        .filter(|(_, calls)| !calls.is_empty())
        .collect();
    let routes: Vec<&Route> = called.iter().map(|&(route, _)| route).collect();
    for (scope, dependents) in minimal::scopes(catalogue, &routes) {
        let mut unlisted: Vec<Option<&String>> = shown_calls.iter().map(Some).collect();
        let places = dependents.into_iter().flat_map(|at| &called[at].1);
        let calls = places.filter_map(|&at| unlisted[at].take().cloned()).collect();
        answer.scopes.push(scope);
        answer.needs.push(Need { scope, calls });
    }
    Ok(answer)
}

/// Matches a call to routes as the gate does, except that the base path may be left out.
fn resolve<'a>(call: &Call, catalogue: &'a Catalogue) -> Option<Resolved<'a>> {
    let path = catalogue.below_base(&call.path).unwrap_or(&call.path);
    catalogue.resolve_below_base(&call.method, path).filter(|_| !call.is_misleading)
}
