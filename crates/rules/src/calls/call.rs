//! One call, without anything that could hold a secret.

use std::{collections::BinaryHeap, fmt};

use crate::catalogue::has_method_override;

pub const METHODS: [&str; 9] =
    ["GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS", "TRACE", "QUERY"];

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Call {
    pub method: String,
    pub path: String,
    /// Its query or a header overrides its method or its path, so the gate refuses it.
    pub is_misleading: bool,
}

impl Call {
    /// `target` is a URL or a path. Its host, its query and its fragment are dropped.
    pub fn new(method: &str, target: &str) -> Self {
        let target = target.split('#').next().unwrap_or_default();
        let is_misleading = has_method_override(target);
        let target = target.split('?').next().unwrap_or_default();
        let (start, after) = target.split_once('/').unwrap_or((target, ""));
        let path = match after.strip_prefix('/') {
            _ if start.is_empty() => after,
            Some(url) if start.ends_with(':') => url.split_once('/').map_or("", |(_, path)| path),
            _ if is_host(start) => after,
            _ => target,
        };
        // What follows a semicolon is often a session's id. The semicolon is kept, so that the path matches no route.
        let path = path.split_inclusive(';').next().unwrap_or_default();
        Self { method: method.to_ascii_uppercase(), path: format!("/{path}"), is_misleading }
    }
}

/// The calls without duplicates, in their original order. A heap adds less to the wasm than a sort or a set.
pub fn distinct(calls: &[Call]) -> impl Iterator<Item = &Call> {
    let mut sorted = BinaryHeap::from_iter(calls.iter().zip(0_usize..)).into_sorted_vec();
    sorted.dedup_by_key(|(call, _)| *call);
    let mut firsts = vec![None; calls.len()];
    sorted.into_iter().for_each(|(call, at)| firsts[at] = Some(call));
    firsts.into_iter().flatten()
}

/// Whether this is a host, or a variable that stands for one, as in `$BASE/orders` or `{{base}}/orders`.
fn is_host(text: &str) -> bool {
    text.contains(['.', ':']) || text.starts_with(['$', '{', '%', '<']) || text == "localhost"
}

pub fn is_method(word: &str) -> bool {
    METHODS.iter().any(|it| it.eq_ignore_ascii_case(word))
}

pub fn is_scheme(word: &str) -> bool {
    ["http", "https", "ws", "wss"].iter().any(|it| it.eq_ignore_ascii_case(word))
}

/// Whether a word is an API's URL or a path. A `data:` or `blob:` URL is neither, and holds data.
pub fn is_target(word: &str) -> bool {
    word.split_once('/').is_some_and(|(start, _)| match start.strip_suffix(':') {
        Some(scheme) => is_scheme(scheme) || scheme.starts_with(['$', '{']),
        None => {
            start.is_empty()
                || is_host(start) && !start.contains(['=', ' ']) && !start.starts_with("data:")
        }
    })
}

impl fmt::Display for Call {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let whole = format!("{} {}", self.method, self.path);
        formatter.write_str(&whole.replace(char::is_control, "\u{FFFD}"))
    }
}
