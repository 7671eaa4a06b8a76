//! The page follows the keys as they change on the server, and never undoes a change.

use crate::harness::*;

const ADDRESSES: &str = "Allowed IP addresses";
const RATE: &str = "Requests per minute";

fn restricted() -> Key {
    key("Sync").with(json!({"allowedIps": ["10.0.0.0/8"], "requestsPerMinute": 60}))
}

fn refused_from(address: &str) -> Key {
    restricted().refused(json!({"reason": "address", "address": address}))
}

/// Someone else edits the first key.
fn change(page: &Page, fields: Value) {
    let key = page.server.store().keys.remove(0);
    page.server.store().keys.insert(0, key.with(fields));
}

#[wasm_bindgen_test]
async fn a_refused_address_is_shown_and_can_be_added_and_the_row_then_has_the_new_list() {
    let page = Page::app(Server::storing([refused_from("192.0.2.9")])).await;
    page.shows("IP address not allowed: 192.0.2.9");
    page.click("Edit restrictions: Sync").await;
    page.click("Add 192.0.2.9").await;
    assert!(!page.has_control("Add 192.0.2.9"));
    page.click("Save").await;
    assert_eq!(page.server.body(EDIT), json!({"allowedIps": ["10.0.0.0/8", "192.0.2.9"]}));
    assert_has(&page.section("Needs attention").text(), &["Cause fixed", "Sync"]);

    page.click("Rotate Sync").await;
    assert_has(&page.dialog().text(), &["10.0.0.0/8 and 192.0.2.9"]);
}

#[wasm_bindgen_test]
async fn a_raised_limit_is_said_to_have_fixed_the_cause() {
    let key = restricted().refused(json!({"reason": "rate", "requestsPerMinute": 60}));
    let page = Page::app(Server::storing([key])).await;
    page.click("Edit restrictions: Sync").await;
    page.fill(RATE, "600").await;
    page.click("Save").await;
    page.shows("The cause has been fixed");
    page.lacks("Being refused");
}

#[wasm_bindgen_test]
async fn a_dialog_opens_on_the_key_as_the_server_has_it_now() {
    let page = Page::app(Server::storing([refused_from("192.0.2.9")])).await;
    change(&page, json!({"allowedIps": ["10.1.0.0/16"]}));
    let list = page.server.hold(RECORDS);
    page.click("Edit restrictions: Sync").await;
    assert!(!page.has_dialog());
    list.release().await;
    assert_eq!(page.control(ADDRESSES).value(), "10.1.0.0/16");
}

#[wasm_bindgen_test]
async fn if_the_key_cannot_be_read_again_only_pausing_goes_ahead() {
    let page = Page::app(Server::storing([restricted()])).await;
    page.server.respond(RECORDS, Response::error(503, "Try later."));
    page.click("Rotate Sync").await;
    assert!(!page.has_dialog());
    assert_eq!(page.toast(), "The key could not be loaded. Try later.");
    page.choose("Sync", "Pause").await;
    page.click("Pause key").await;
    assert_eq!(page.toast(), "Paused “Sync”.");
}

#[wasm_bindgen_test]
async fn an_open_dialog_follows_an_untouched_field_and_saves_only_the_other() {
    let page = Page::app(Server::storing([refused_from("192.0.2.9")])).await;
    page.click("Edit restrictions: Sync").await;
    page.fill(RATE, "30").await;
    change(&page, json!({"allowedIps": ["10.1.0.0/16"]}));
    page.advance(REFRESH).await;
    assert_eq!([ADDRESSES, RATE].map(|it| page.control(it).value()), ["10.1.0.0/16", "30"]);
    page.lacks("Someone else");
    page.click("Save").await;
    assert_eq!(page.server.body(EDIT), json!({"requestsPerMinute": 30}));
}

#[wasm_bindgen_test]
async fn an_added_address_joins_the_list_that_someone_else_has_just_saved() {
    let page = Page::app(Server::storing([refused_from("192.0.2.9")])).await;
    page.click("Edit restrictions: Sync").await;
    page.click("Add 192.0.2.9").await;
    change(&page, json!({"allowedIps": ["10.1.0.0/16"]}));
    page.click("Save").await;
    assert_eq!(page.server.body(EDIT), json!({"allowedIps": ["10.1.0.0/16", "192.0.2.9"]}));
}

#[wasm_bindgen_test]
async fn a_change_that_would_replace_someone_elses_is_saved_only_after_a_warning() {
    let page = Page::app(Server::storing([refused_from("192.0.2.9")])).await;
    page.click("Edit restrictions: Sync").await;
    page.fill(RATE, "600").await;
    change(&page, json!({"requestsPerMinute": 5}));
    page.click("Save").await;
    assert_has(&page.dialog().text(), &["Saving replaces their change.", "5 requests per minute"]);
    assert!(page.server.sent(EDIT).is_empty());
    page.click("Save").await;
    assert_eq!(page.server.body(EDIT), json!({"requestsPerMinute": 600}));
}

#[wasm_bindgen_test]
async fn a_rotation_shows_the_newest_restrictions_and_leaves_them_to_the_server() {
    let page = Page::app(Server::storing([restricted()])).await;
    page.click("Rotate Sync").await;
    change(&page, json!({"allowedIps": ["10.1.0.0/16"]}));
    page.advance(REFRESH).await;
    assert_has(&page.dialog().text(), &["10.1.0.0/16", "60 requests"]);
    page.click("Rotate key").await;
    let sent = json!({"manageKeys": false, "replaces": id("Sync")});
    assert_eq!(page.server.body(CREATE)["keywright"], sent);
}

#[wasm_bindgen_test]
async fn a_dialog_closes_and_says_why_when_its_key_is_deleted_elsewhere() {
    let page = Page::app(Server::storing([restricted()])).await;
    page.click("Rotate Sync").await;
    change(&page, json!({"status": "deleted"}));
    page.advance(REFRESH).await;
    assert!(!page.has_dialog());
    assert_eq!(page.toast(), "The key has expired or been deleted.");
}

#[wasm_bindgen_test]
async fn a_row_is_drawn_again_whatever_changes() {
    let page = Page::app(Server::storing([key("Sync")])).await;
    change(&page, json!({"enforceMtls": true, "secretEndsWith": "beef"}));
    page.advance(REFRESH).await;
    assert_has(&page.row("Sync"), &["beef", "mTLS"]);
}

#[wasm_bindgen_test]
async fn a_teammates_key_is_listed_within_one_refresh() {
    let page = Page::app(Server::empty()).await;
    page.server.store().keys.push(key("Theirs"));
    page.advance(REFRESH).await;
    assert_eq!(page.names(), ["Theirs"]);
}

#[wasm_bindgen_test]
async fn a_key_that_is_newer_than_the_list_is_rotated_under_a_free_name() {
    let page = Page::app(Server::empty()).await;
    page.server.store().keys.push(key("Theirs"));
    page.go_to(&format!("#/keys/{}", id("Theirs"))).await;
    page.until_it_shows("Theirs").await;
    page.click("Rotate").await;
    page.click("Rotate key").await;
    assert_eq!(page.server.body(CREATE)["name"], "Theirs (rotated)");
}

#[wasm_bindgen_test]
async fn an_expired_key_that_is_still_called_needs_attention_until_it_is_renewed() {
    let called = key("Nightly").aged(91 * DAY).refused(json!({"reason": "expired"}));
    let page = Page::app(Server::storing([called, key("Forgotten").aged(91 * DAY)])).await;
    let rows = || page.section("Needs attention").texts("li");
    assert_each_has(&rows(), &[&["Nightly", "has expired, but is still being called", "Renew"]]);

    page.click("Renew: Nightly").await;
    page.click("Renew key").await;
    page.discard_secret().await;
    assert_eq!(page.server.body(CREATE)["name"], "Nightly");
    assert!(!page.has_control("Renew: Nightly"));
}

#[wasm_bindgen_test]
async fn an_edit_whose_response_is_lost_is_checked_against_the_list() {
    let page = Page::app(Server::storing([key("Sync")])).await;
    page.choose("Sync", "Pause").await;
    page.server.respond_once(EDIT, Response::NetworkFailure);
    page.click("Pause key").await;
    assert_eq!(page.alerts(), ["The server did not answer."]);

    let edit = page.server.hold(EDIT);
    page.click("Pause key").await;
    edit.process();
    edit.drop_connection().await;
    assert_eq!(page.toast(), "Paused “Sync”.");

    page.server.respond_once(EDIT, Response::NetworkFailure);
    page.choose("Sync", "Resume").await;
    assert_eq!(page.toast(), "Your last change may not have been made. The server did not answer.");
}
