//! Whether a key is still in use, and whether another has taken over from it.

use leptos::prelude::*;

use crate::{App, api::Key, create::successor_of, time, words};

pub fn successor(app: &App, key: &Key) -> Option<Key> {
    successor_of(key, app.company.keys.read().as_deref()?)
        .filter(|it| !app.submission.lost_secret_of(it))
        .cloned()
}

fn last_used_at(app: &App, key: &Key) -> Option<Option<i64>> {
    app.company.usage_of(key).map(|usage| usage.last_used_at.as_deref().and_then(time::parse))
}

pub fn last_use(app: &App, key: &Key) -> String {
    match last_used_at(app, key) {
        Some(Some(at)) => words::capitalised(&time::ago(at, app.company.clock.now())),
        Some(None) => "Never used".to_owned(),
        None => "Not known".to_owned(),
    }
}

/// For a key that has a successor: whether anything still depends on it.
pub fn handover(app: &App, key: &Key) -> String {
    let Some(successor) = successor(app, key) else { return String::new() };
    let use_since = match last_used_at(app, key) {
        Some(at) if at > successor.created_at => " Still in use since then.",
        Some(_) => " Not used since then.",
        None => "",
    };
    let is_unproven = last_used_at(app, &successor) == Some(None);
    let end = if is_unproven { ", which nothing has used yet." } else { "." };
    ["Replaced by ", &words::quoted(&successor.name), end, use_since].concat()
}
