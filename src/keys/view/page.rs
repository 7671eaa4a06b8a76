use leptos::prelude::*;

use super::list::KeyList;
use crate::{App, create::form_status, route::Route, ui::*};

#[component]
pub fn KeysPage(app: &'static App) -> AnyView {
    let company = &app.company;
    let new_key = move |()| {
        app.refresh();
        app.go(Route::New(None));
    };
    let slots = live_text("hint", move || {
        let limit = company.policy().max_active_keys;
        company
            .active_keys
            .read()
            .as_ref()
            .map(|keys| format!("{} of {limit} slots used", keys.len()))
            .unwrap_or_default()
    });
    let has_failed = move || !company.keys_error.read().is_empty();
    let failure = move || {
        let text = ["The keys could not be loaded. ", &company.keys_error.read()].concat();
        notice(
            Tone::Error,
            [para(&text), button(Look::Plain, "Load again", move |()| app.refresh())],
        )
    };
    let has_keys = move || company.keys.read().as_ref().map(|keys| !keys.is_empty());
    let empty = move || {
        let text = "A key lets a script or another service use the API. Give each one only the scopes that its job needs.";
        block(
            "card empty",
            [
                span("strong", "No keys yet"),
                hint(text),
                button(Look::Plain, "Create your first key", new_key),
            ],
        )
    };
    block(
        "stack",
        [
            block(
                "page-head",
                [
                    block("", [page_title("API keys"), slots]),
                    button(Look::Primary, "New key", new_key),
                ],
            ),
            form_status(app),
            when(has_failed, failure),
            when(move || has_keys().is_none() && !has_failed(), || loading("Loading keys…")),
            when(move || has_keys() == Some(false), empty),
            when(move || has_keys() == Some(true), move || any_view! { <KeyList app /> }),
        ],
    )
}
