//! `Mutation`, behind a button that renames the company.

use keywright_dashboard::{
    api::Api,
    ui::{Button, ErrorNotice, Mutation, Show, Toast},
};
use leptos::prelude::*;

use crate::harness::*;

const RENAME: &str = "PATCH /keywright/v1/company";

fn rename_with(mutation: Mutation) -> impl IntoView {
    let (api, toast) = (expect_context::<Api>(), expect_context::<Toast>());
    let on_press = move || {
        mutation.run(async move {
            api.rename_company("Initech").await?;
            toast.show(
                if mutation.is_mounted() { "Renamed." } else { "Renamed earlier." }.to_owned(),
            );
            Ok(())
        });
    };
    view! {
        <Button on_press>"Rename"</Button>
        <Show when=move || mutation.is_pending()>"Saving…"</Show>
        <ErrorNotice error=mutation.error />
    }
}

async fn mount() -> Page {
    Page::mount(Server::empty(), || rename_with(Mutation::new())).await
}

async fn rename(page: &Page) -> Held {
    let request = page.server.hold(RENAME);
    page.click("Rename").await;
    request
}

fn done() -> Response {
    Response::json(200, json!({}))
}

fn refused() -> Response {
    Response::error(409, "That name is taken.")
}

#[wasm_bindgen_test]
async fn it_is_pending_until_the_response_arrives() {
    let page = mount().await;
    let request = rename(&page).await;
    page.shows("Saving…");
    request.respond(done()).await;
    page.lacks("Saving…");
    assert_eq!(page.toast(), "Renamed.");
}

#[wasm_bindgen_test]
async fn it_is_pending_until_every_run_has_ended_in_whatever_order() {
    let page = mount().await;
    let (first, second) = (rename(&page).await, rename(&page).await);
    second.respond(done()).await;
    page.shows("Saving…");
    first.respond(done()).await;
    page.lacks("Saving…");
}

#[wasm_bindgen_test]
async fn a_failure_shows_in_its_view_until_the_next_run() {
    let page = mount().await;
    rename(&page).await.respond(refused()).await;
    assert_eq!(page.alerts(), ["That name is taken."]);
    assert_eq!(page.toast(), "");
    rename(&page).await;
    assert!(page.alerts().is_empty());
}

#[wasm_bindgen_test]
async fn it_runs_to_its_end_after_its_view_has_closed_and_knows_that_it_has() {
    let page = mount().await;
    let request = rename(&page).await;
    page.close_view().await;
    request.respond(done()).await;
    assert_eq!(page.toast(), "Renamed earlier.");
}

#[wasm_bindgen_test]
async fn a_failure_after_its_view_has_closed_is_a_toast_and_not_the_next_views_error() {
    let page = mount().await;
    let request = rename(&page).await;
    page.close_view().await;
    page.open_view().await;
    request.respond(Response::error(409, "It is taken.")).await;
    assert_eq!(page.toast(), "Your last action failed. It is taken.");
    assert!(page.alerts().is_empty());
}

#[wasm_bindgen_test]
async fn with_no_place_for_an_error_a_failure_is_a_toast_for_six_seconds() {
    let page =
        Page::mount(Server::empty(), || rename_with(Mutation::with_toast("Not renamed."))).await;
    rename(&page).await.respond(refused()).await;
    page.advance(5 * SECOND).await;
    assert_eq!(page.toast(), "Not renamed. That name is taken.");
    page.advance(SECOND).await;
    assert_eq!(page.toast(), "");
}

#[wasm_bindgen_test]
async fn a_later_toast_gets_its_full_time() {
    let page = mount().await;
    let (first, second) = (rename(&page).await, rename(&page).await);
    first.respond(done()).await;
    page.advance(5 * SECOND).await;
    page.close_view().await;
    second.respond(done()).await;
    page.advance(5 * SECOND).await;
    assert_eq!(page.toast(), "Renamed earlier.");
}
