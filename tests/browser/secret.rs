//! The dialog that shows a new key's secret, by itself.

use keywright_dashboard::{
    components::SecretDialog,
    state::{Creator, Form},
};
use keywright_rules::Field;
use leptos::prelude::expect_context;
use wasm_bindgen::JsCast;
use web_sys::{HtmlDialogElement, HtmlInputElement};

use crate::harness::*;

const FIELD: &str = "API key secret";
const QUESTION: &str = "You have not copied or downloaded the secret.";

/// Asks for a 90-day key, as the form would.
fn submit() {
    let form = expect_context::<Form>();
    form.edit(Field::Name, |draft| draft.name = "Mine".to_owned());
    form.edit(Field::Permissions, |draft| draft.set_scope("products:read", true));
    expect_context::<Creator>().submit_form();
}

async fn secret_from(server: Server) -> Page {
    let page = Page::mount(server, SecretDialog).await;
    page.act(submit).await;
    page
}

async fn secret() -> Page {
    secret_from(Server::empty()).await
}

#[wasm_bindgen_test]
async fn the_dialog_opens_only_when_the_secret_arrives() {
    let server = Server::empty();
    let create = server.hold(CREATE);
    let page = secret_from(server).await;
    assert!(!page.has_dialog());

    create.release().await;
    assert_eq!(page.focused(), "Your key is ready");
    assert_eq!(page.control(FIELD).value(), SECRET);
    assert!(page.control(FIELD).is(":read-only"));
}

#[wasm_bindgen_test]
async fn a_secret_that_arrives_while_the_view_is_closed_is_not_lost() {
    let server = Server::empty();
    let create = server.hold(CREATE);
    let page = secret_from(server).await;
    page.close_view().await;
    create.release().await;
    page.open_view().await;
    assert_eq!(page.control(FIELD).value(), SECRET);
}

#[wasm_bindgen_test]
async fn once_the_secret_is_copied_done_asks_nothing() {
    let page = secret().await;
    page.click("Copy").await;
    assert_eq!(page.clipboard(), SECRET);
    page.shows("Copied to the clipboard.");
    page.click("Done").await;
    assert!(!page.has_dialog());
}

#[wasm_bindgen_test]
async fn copying_the_command_does_not_count_as_saving_the_secret() {
    let page = secret().await;
    page.click("Copy command").await;
    assert_has(&page.clipboard(), &["curl", "$KEYWRIGHT_API_KEY"]);
    page.click("Done").await;
    page.shows(QUESTION);
}

#[wasm_bindgen_test]
async fn when_the_browser_refuses_to_copy_the_dialog_says_so_and_selects_the_secret() {
    let page = secret().await;
    page.refuse_clipboard();
    page.click("Copy").await;
    assert_has(&page.dialog().texts("[role=status]").concat(), &["Could not copy"]);
    assert_eq!(page.focused(), FIELD);
    let field: HtmlInputElement = page.control(FIELD).0.unchecked_into();
    assert_eq!([field.selection_start(), field.selection_end()], [Ok(Some(0)), Ok(Some(24))]);

    page.click("Done").await;
    page.shows(QUESTION);
}

#[wasm_bindgen_test]
async fn escape_asks_first_however_often_it_is_pressed() {
    let page = secret().await;
    for _ in 0..3 {
        page.press("Escape").await;
    }
    assert_eq!(page.focused(), "Keep it open");
    page.click("Keep it open").await;
    page.lacks(QUESTION);
    assert_eq!(page.focused(), FIELD);
}

#[wasm_bindgen_test]
async fn an_unsaved_secret_stays_after_a_forced_close() {
    let page = secret().await;
    page.dialog().0.unchecked_into::<HtmlDialogElement>().close();
    page.until_it_shows(QUESTION).await;
    assert_eq!(page.control(FIELD).value(), SECRET);

    page.click("Close without saving").await;
    assert!(!page.has_dialog());
}

#[wasm_bindgen_test]
async fn a_discarded_keys_secret_stays_until_the_key_is_really_deleted() {
    let page = secret().await;
    let delete = page.server.hold(DELETE);
    page.click("Done").await;
    page.click("Discard this key").await;
    assert!(!page.control("Discard this key").is_enabled());
    delete.respond(Response::error(500, "It broke.")).await;
    page.shows("It broke.");
    assert_eq!(page.control(FIELD).value(), SECRET);

    page.click("Discard this key").await;
    assert!(!page.has_dialog());
    assert_eq!(page.server.store().keys[0].record["status"], "deleted");
}

#[wasm_bindgen_test]
async fn a_difference_changes_the_title_and_offers_deletion() {
    let server = Server::empty();
    let endless = key("Mine").record.with(json!({"apiKey": SECRET, "expirationDate": null}));
    server.respond(CREATE, Response::json(200, endless));
    let page = secret_from(server).await;
    assert_eq!(page.dialog().name(), "This is not the key you asked for");
    assert_each_has(&page.alerts(), &[&["It never expires.", "Delete this key"]]);
}

#[wasm_bindgen_test]
async fn copying_the_command_makes_a_copied_secret_unsaved_again() {
    let page = secret().await;
    page.click("Copy").await;
    page.click("Copy command").await;
    page.lacks("Copied to the clipboard.");
    page.click("Done").await;
    page.shows("The secret is no longer on the clipboard.");
    assert!(!page.control("Close without saving").is_enabled());
}
