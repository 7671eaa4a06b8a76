//! A new key's allowed IP addresses and its rate limit.

use keywright_rules::Grant;

use crate::{form::form, harness::*};

const ADDRESSES: &str = "Allowed IP addresses";
const RATE: &str = "Requests per minute";

fn restricted_holder() -> Server {
    let restrictions = json!({"allowedIps": ["127.0.0.0/8"], "requestsPerMinute": 600});
    Server::storing([key("Mine").with(restrictions.clone())])
        .user(key_holder(Grant::full()).with(restrictions))
}

#[wasm_bindgen_test]
async fn restrictions_are_checked_as_they_are_typed_and_posted_clean() {
    let page = form(Server::empty()).await;
    page.fill_form("Reports").await;
    page.open_advanced().await;
    page.fill(ADDRESSES, "10.1.2.3/8;\t::ffff:192.0.2.1").await;
    page.fill(RATE, "0").await;
    assert_eq!(page.texts("[aria-invalid]").len(), 2);
    page.click("Create key").await;
    assert!(page.server.sent(CREATE).is_empty());

    page.click("Use 10.0.0.0/8").await;
    page.fill(RATE, "1,200").await;
    page.shows("1,200 requests per minute");
    let sent = json!({
        "manageKeys": false, "allowedIps": ["10.0.0.0/8", "192.0.2.1"], "requestsPerMinute": 1200,
    });
    assert_eq!(page.submit().await["keywright"], sent);
}

#[wasm_bindgen_test]
async fn a_restricted_key_passes_its_restrictions_on_and_can_only_tighten_them() {
    let page = form(restricted_holder()).await;
    page.fill_form("Child").await;
    let inherited = ["127.0.0.0/8 (inherited)", "600 requests per minute (inherited)"];
    assert_has(&page.section("Summary").text(), &inherited);
    page.open_advanced().await;
    assert_has(&page.control(ADDRESSES).description(), &["Your own key works only from"]);
    page.fill(ADDRESSES, "192.0.2.1").await;
    page.fill(RATE, "601").await;
    assert_eq!(page.texts("[aria-invalid]").len(), 2);

    page.fill(ADDRESSES, "").await;
    page.fill(RATE, "60").await;
    assert_eq!(page.submit().await["keywright"]["requestsPerMinute"], 60);
}

#[wasm_bindgen_test]
async fn a_keys_holder_sees_restrictions_but_cannot_edit_them() {
    let page = Page::app(restricted_holder()).await;
    page.click("Mine").await;
    assert_has(&page.section("Restrictions").text(), &["127.0.0.0/8", "600 requests per minute"]);
    assert!(!page.has_control("Edit restrictions"));
}

#[wasm_bindgen_test]
async fn a_link_and_a_command_hold_the_inherited_restrictions() {
    let own = json!({"allowedIps": ["10.0.0.0/8"], "requestsPerMinute": 60});
    let page =
        Page::app_at("#/new", Server::empty().user(key_holder(Grant::full()).with(own))).await;
    page.fill_form("Child").await;
    page.click("Show as curl").await;
    assert_has(&page.dialog().text(), &[r#""allowedIps":["10.0.0.0/8"],"requestsPerMinute":60"#]);
    page.click("Close").await;
    page.click("Copy link to this request").await;
    let link = page.clipboard();

    let page = Page::app_at(&link[link.find('#').unwrap()..], Server::empty()).await;
    let sent = json!({"manageKeys": false, "allowedIps": ["10.0.0.0/8"], "requestsPerMinute": 60});
    assert_eq!(page.submit().await["keywright"], sent);
}

#[wasm_bindgen_test]
async fn a_form_that_a_link_cannot_carry_shows_its_problem_and_copies_nothing() {
    for (field, text, problem) in [
        ("Allowed IP addresses", "example.com", "example.com"),
        ("Requests per minute", "many", "1,000,000"),
    ] {
        let page = Page::app_at("#/new", Server::empty()).await;
        page.open_advanced().await;
        page.fill(field, text).await;
        page.click("Copy link to this request").await;
        assert_has(&page.section("Summary").text(), &["The form still has problems", problem]);
        assert_eq!(page.clipboard(), "");
    }
}

#[wasm_bindgen_test]
async fn addresses_get_a_warning_where_the_server_cannot_learn_a_callers() {
    for can_learn in [false, true] {
        let server = Server::empty().capabilities(json!({"callerAddresses": can_learn}));
        let page = Page::app_at("#/new", server).await;
        page.open_advanced().await;
        page.lacks("--trust-forwarded-for");
        page.fill("Allowed IP addresses", "192.0.2.1").await;
        assert_eq!(page.text().contains("--trust-forwarded-for"), !can_learn);
    }
}
