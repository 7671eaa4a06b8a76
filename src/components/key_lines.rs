use keywright_rules::Catalogue;
use leptos::prelude::*;

use crate::{
    model::{key::Key, words},
    state::{Caller, Keys, Server},
    ui::text_content,
};

/// Keys that are about to be stopped, each with what the user should know first.
#[component]
pub fn KeyLines(keys: Vec<Key>) -> impl IntoView {
    let (all, caller) = (expect_context::<Keys>(), expect_context::<Caller>());
    let server = expect_context::<Server>();
    let line = |key: Key| {
        let name = words::verbatim(&key.name);
        view! {
            <li>
                <span class="strong" use:text_content=name />
                <span class="hint" use:text_content=move || remark(&key, all, caller, &server.catalogue()) />
            </li>
        }
    };
    view! { <ul class="lines">{keys.into_iter().map(line).collect_view()}</ul> }
}

fn remark(key: &Key, keys: Keys, caller: Caller, catalogue: &Catalogue) -> String {
    let is_stronger = |grant| !caller.may(|own| catalogue.covers(own, &grant));
    if !caller.session_is(|it| it.is_admin) && key.held_grant().is_some_and(is_stronger) {
        return "Stronger than your key, which therefore cannot delete it".to_owned();
    }
    let replacement = keys.replacement(key);
    match keys.usage_of(key).map(|usage| usage.last_used_at) {
        Some(Some(_)) => format!("Last used: {}. {replacement}", keys.last_use(key)),
        Some(None) => format!("Never used. {replacement}"),
        None => replacement,
    }
}
