//! What other tests take for granted, and would not notice if it broke.

use std::time::Duration;

use keywright_dashboard::ui::{Button, Toast};
use leptos::prelude::*;
use web_sys::Storage;

use super::*;

async fn button_that_is_busy_for(span: Duration) -> Page {
    let button = move || {
        let (is_busy, toast) = (RwSignal::new(true), expect_context::<Toast>());
        set_timeout(move || is_busy.set(false), span);
        view! { <Button busy=move || is_busy.get() on_press=move || toast.show("Saved.".to_owned())>"Save"</Button> }
    };
    Page::mount(Server::empty(), button).await
}

fn storage() -> Storage {
    window().session_storage().unwrap().unwrap()
}

#[wasm_bindgen_test]
async fn a_click_waits_until_the_control_is_enabled() {
    let page = button_that_is_busy_for(SECOND).await;
    page.force_click("Save").await;
    assert_eq!(page.toast(), "");
    page.click("Save").await;
    assert_eq!(page.toast(), "Saved.");
}

#[wasm_bindgen_test]
#[should_panic = "was never enabled"]
async fn a_click_fails_if_the_control_stays_disabled() {
    button_that_is_busy_for(HOUR).await.click("Save").await;
}

#[wasm_bindgen_test]
async fn storage_survives_a_reload_but_not_a_test() {
    let page = Page::app(Server::empty()).await;
    storage().set_item("note", "kept").unwrap();
    page.reload().await;
    assert_eq!(storage().get_item("note"), Ok(Some("kept".to_owned())));
    Page::app(Server::empty()).await;
    assert_eq!(storage().get_item("note"), Ok(None));
}

#[wasm_bindgen_test]
async fn an_earlier_page_leaves_no_timer_or_listener_behind() {
    Page::app(Server::empty()).await;
    let page = Page::app(Server::empty().user(owner("Bo", "Second"))).await;
    page.advance(10 * SECOND).await;
    page.refocus().await;
    assert!(page.server.requests().iter().all(|it| it.query.get("companyId") != Some(&id("Acme"))));
}
