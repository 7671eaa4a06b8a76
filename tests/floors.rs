//! The layers of the dashboard and of the server. No module uses one above it, so there is no cycle.

#![cfg(test)]

use std::{
    fs,
    path::{Path, PathBuf},
};

const DASHBOARD_LAYERS: [&[&str]; 7] =
    [&["model"], &["embed"], &["api", "ui"], &["state"], &["components"], &["pages"], &["shell"]];
const BROWSER_CRATES: [&str; 5] =
    ["leptos", "js_sys", "wasm_bindgen", "wasm_bindgen_futures", "web_sys"];

/// From the bottom. A module may use only those that come before it.
const SERVER_LAYERS: [&[&str]; 5] = [
    &["clock", "secret", "terminal", "credential", "rate_limit", "tls", "outbound", "mail", "http"],
    &["store"],
    &["store_errors", "metrics", "usage", "housekeeping", "access", "auth", "notices"],
    &["guard", "routes", "relay"],
    &["key_client", "cli"],
];
/// Modules that may use fewer than that.
const SERVER_RESTRICTIONS: [(&str, &[&str]); 2] = [
    ("store", &["clock", "secret"]),
    ("key_client", &["clock", "secret", "terminal", "credential", "outbound"]),
];

fn files_under(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files_under(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

/// What a file under `src` must not use, by the first word of each path in its code.
fn dashboard_violations(file: &Path, source: &str) -> Vec<String> {
    let steps: Vec<&str> = file.iter().map(|step| step.to_str().unwrap()).collect();
    let own = steps[0];
    let level = DASHBOARD_LAYERS
        .iter()
        .position(|layer| layer.contains(&own))
        .expect("a file outside the layers");
    let mut barred: Vec<&str> = DASHBOARD_LAYERS[level..].concat();
    barred.retain(|&layer| layer != own || own == "pages");
    barred.extend(BROWSER_CRATES.iter().filter(|_| own == "model"));
    let mut found: Vec<String> = barred.iter().map(|it| format!("{it}::")).collect();
    // Going up by `super` could reach a neighbouring page or layer without naming its own.
    let depth = steps.len() - usize::from(file.ends_with("mod.rs"));
    found.push("super::".repeat((depth - usize::from(own == "pages")).max(1)));

    let code = source.lines().filter(|line| !line.trim_start().starts_with("//"));
    let starts_a_path = |line: &str, path: &str| {
        line.match_indices(path)
            .any(|(at, _)| !line[..at].ends_with(|c: char| c.is_alphanumeric() || c == '_'))
    };
    found.retain(|path| code.clone().any(|line| starts_a_path(line, path)));
    found
}

/// The first step of each path that starts with `crate::`, in groups such as `crate::{a::B, c}` too.
fn modules_used(source: &str) -> Vec<String> {
    let mut modules = Vec::new();
    for path in source.split("crate::").skip(1) {
        let (mut depth, mut is_first_step) = (0, true);
        for token in path.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_') {
            let word = token.trim_end_matches(|c: char| !c.is_alphanumeric());
            if is_first_step && !word.is_empty() {
                modules.push(word.to_owned());
                is_first_step = false;
            }
            depth += i32::from(token.ends_with('{')) - i32::from(token.ends_with('}'));
            is_first_step |= depth == 1 && token.ends_with(',');
            if depth <= 0 || !path.starts_with('{') {
                break;
            }
        }
    }
    modules
}

/// What a file under `crates/server/src` uses and must not.
fn server_violations(file: &Path, source: &str) -> Vec<String> {
    let own = file.iter().next().unwrap().to_str().unwrap().trim_end_matches(".rs");
    let order = SERVER_LAYERS.concat();
    let position = order.iter().position(|&it| it == own).expect("a module outside the layers");
    let restriction = SERVER_RESTRICTIONS.iter().find(|(module, _)| *module == own);
    let allowed = restriction.map_or(&order[..position], |(_, allowed)| allowed);
    let mut found = modules_used(source);
    found.retain(|used| used != own && !allowed.contains(&used.as_str()));

    let depth = file.iter().count() - usize::from(file.ends_with("mod.rs"));
    let to_the_root = format!("\nuse {}", "super::".repeat(depth));
    found.extend(source.contains(&to_the_root).then_some(to_the_root));
    found
}

fn assert_no_violations(folder: &str, violations: fn(&Path, &str) -> Vec<String>) {
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    for path in files_under(&src) {
        let file = path.strip_prefix(&src).unwrap();
        if file.extension() == Some("rs".as_ref())
            && !["lib.rs", "main.rs"].map(Path::new).contains(&file)
        {
            let found = violations(file, &fs::read_to_string(&path).unwrap());
            assert!(found.is_empty(), "{} uses {found:?}", path.display());
        }
    }
}

#[test]
fn the_dashboard_imports_nothing_upward_or_sideways() {
    assert_no_violations("src", dashboard_violations);
}

#[test]
fn the_server_imports_nothing_upward() {
    assert_no_violations("crates/server/src", server_violations);
}

#[test]
fn each_kind_of_violation_is_detected() {
    for (file, source) in [
        ("state/keys.rs", "use crate::{api::Api, components::FlagBadges};"),
        ("api/mod.rs", "use crate::ui::focus;"),
        ("model/key.rs", "use leptos::prelude::*;"),
        ("pages/keys/row.rs", "use crate::pages::create::CreatePage;"),
        ("pages/keys/row.rs", "use super::super::create::CreatePage;"),
        ("pages/keys/mod.rs", "use super::create::CreatePage;"),
    ] {
        assert_eq!(dashboard_violations(Path::new(file), source).len(), 1, "{file}: {source}");
    }
    for (file, source) in [
        ("auth/caller.rs", "use crate::{\n    http::{ApiError, Peer},\n    routes::App,\n};"),
        ("guard/mod.rs", "use crate::routes::AppState;"),
        ("store/outbox.rs", "use crate::{clock, mail};"),
        ("outbound.rs", "fn f() { crate::http::serve(a, b) }"),
        ("key_client/mod.rs", "use crate::auth::User;"),
        ("metrics.rs", "//! A file.\nuse super::routes;"),
    ] {
        assert_eq!(server_violations(Path::new(file), source).len(), 1, "{file}: {source}");
    }
}
