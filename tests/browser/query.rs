//! `Query`, in a small search for accounts.

use keywright_dashboard::{
    api::Api,
    ui::{Button, ErrorNotice, Query, Show, TextField, text_content},
};
use leptos::prelude::*;

use crate::harness::*;

const FIND: &str = "GET /keywright/v1/accounts";

#[component]
fn Search() -> impl IntoView {
    let (api, text) = (expect_context::<Api>(), RwSignal::new(String::new()));
    let find = move |text: String| async move {
        let accounts = api.find_accounts(&text, false).await?;
        Ok(accounts.into_iter().filter_map(|it| it.name).collect::<String>())
    };
    let query = Query::new(move || Some(text.get()).filter(|it| !it.is_empty()).map(find));
    let result = move || query.result().map(|it| it.unwrap_or_else(|failure| failure.message));
    view! {
        <TextField id="text" label="Text" value=move || text.get() on_input=move |it| text.set(it) />
        <Button on_press=move || query.fetch(find(text.get()))>"Reload"</Button>
        <Button on_press=move || query.update(|it| it.push_str(" (edited)"))>"Edit"</Button>
        <Button on_press=move || query.reset()>"Reset"</Button>
        <Show when=move || query.is_loading()>"Loading…"</Show>
        <ErrorNotice error=query.error />
        <p id="data" use:text_content=move || query.data.get().unwrap_or_default() />
        <p id="result" use:text_content=move || result().unwrap_or_default() />
    }
}

fn found(name: &str) -> Response {
    Response::results([json!({"id": "a1", "name": name})])
}

fn broken() -> Response {
    Response::error(500, "It broke.")
}

fn data(page: &Page) -> String {
    page.texts("#data").concat()
}

async fn search(page: &Page, text: &str) -> Held {
    let request = page.server.hold(FIND);
    page.fill("Text", text).await;
    request
}

async fn reload(page: &Page) -> Held {
    let request = page.server.hold(FIND);
    page.click("Reload").await;
    request
}

async fn showing_berlin() -> Page {
    let page = Page::mount(Server::empty(), Search).await;
    search(&page, "b").await.respond(found("Berlin")).await;
    page
}

#[wasm_bindgen_test]
async fn it_loads_only_once_there_is_something_to_ask() {
    let page = Page::mount(Server::empty(), Search).await;
    page.lacks("Loading…");
    let request = search(&page, "ber").await;
    page.shows("Loading…");
    assert_eq!(page.server.sent(FIND)[0].query["search"], "ber");

    request.respond(found("Berlin")).await;
    page.lacks("Loading…");
    assert_eq!(data(&page), "Berlin");
}

#[wasm_bindgen_test]
async fn old_data_stays_through_a_failed_reload_but_the_result_is_the_error() {
    let page = showing_berlin().await;
    let request = reload(&page).await;
    assert_eq!(data(&page), "Berlin");

    request.respond(broken()).await;
    assert_eq!(data(&page), "Berlin");
    assert_eq!(page.texts("#result"), ["It broke."]);
}

#[wasm_bindgen_test]
async fn a_success_clears_the_error() {
    let page = showing_berlin().await;
    reload(&page).await.drop_connection().await;
    assert_eq!(page.alerts(), ["The server did not answer."]);
    reload(&page).await.respond(found("Berlin")).await;
    assert!(page.alerts().is_empty());
}

#[wasm_bindgen_test]
async fn a_slow_response_never_replaces_a_newer_one() {
    for late in [found("Stale"), broken()] {
        let page = showing_berlin().await;
        let (first, second) = (reload(&page).await, reload(&page).await);
        second.respond(found("Fresh")).await;
        page.lacks("Loading…");
        first.respond(late).await;
        assert_eq!(page.texts("#result"), ["Fresh"]);
    }
}

#[wasm_bindgen_test]
async fn reloads_that_arrive_in_order_are_each_shown() {
    let page = showing_berlin().await;
    let (first, second) = (reload(&page).await, reload(&page).await);
    first.respond(found("Bern")).await;
    assert_eq!(data(&page), "Bern");
    page.shows("Loading…");
    second.respond(found("Bonn")).await;
    assert_eq!(data(&page), "Bonn");
}

#[wasm_bindgen_test]
async fn the_response_to_an_earlier_question_is_ignored_even_if_it_arrives_first() {
    let page = showing_berlin().await;
    let (paris, rome) = (search(&page, "p").await, search(&page, "r").await);
    paris.respond(found("Paris")).await;
    assert_eq!(data(&page), "Berlin");
    rome.respond(found("Rome")).await;
    assert_eq!(data(&page), "Rome");
}

#[wasm_bindgen_test]
async fn a_slow_response_undoes_neither_a_local_change_nor_a_reset() {
    for (button, expected) in [("Edit", "Berlin (edited)"), ("Reset", "")] {
        let page = showing_berlin().await;
        let request = reload(&page).await;
        page.click(button).await;
        request.respond(found("Berlin")).await;
        assert_eq!(data(&page), expected);
    }
}

#[wasm_bindgen_test]
async fn a_response_for_a_view_that_has_closed_does_not_reach_the_next_one() {
    for late in [found("Stale"), broken()] {
        let page = showing_berlin().await;
        let request = reload(&page).await;
        page.close_view().await;
        page.open_view().await;
        request.respond(late).await;
        assert_eq!(page.texts("#result, .toast"), ["", ""]);
    }
}

#[wasm_bindgen_test]
async fn a_request_that_is_never_answered_fails_after_twenty_seconds() {
    let page = showing_berlin().await;
    let _never = reload(&page).await;
    page.advance(19 * SECOND).await;
    page.shows("Loading…");
    page.advance(SECOND).await;
    assert_eq!(page.alerts(), ["The server did not answer."]);
}
