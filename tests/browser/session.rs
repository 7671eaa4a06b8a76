//! Signing in, and a session that ends or changes under the open page.

use crate::harness::*;

/// Another tab signs in, and the user comes back to this one.
async fn switch_to(page: &Page, user: &str, company: &str) {
    page.server.store().user = owner(user, company);
    page.refocus().await;
}

async fn drafted() -> Page {
    let page = Page::app(Server::empty()).await;
    page.draft("Half done").await;
    page
}

async fn showing_a_secret() -> Page {
    let page = drafted().await;
    page.click("Create key").await;
    page
}

#[wasm_bindgen_test]
async fn a_member_is_told_whom_the_page_is_for() {
    let member = json!({"role": "member", "mayManageKeys": false, "isAdmin": false});
    let page = Page::app(Server::empty().user(owner("Bo", "Acme").with(member))).await;
    page.shows("This page is for owners and tools admins");
    assert!(!page.has_control("New key"));
}

#[wasm_bindgen_test]
async fn a_refusal_from_before_the_sign_in_does_not_end_the_new_session() {
    let page = Page::app(Server::empty().signed_out()).await;
    let check = page.server.hold(SESSION);
    page.refocus().await;
    let refusal = check.process();
    page.sign_in("token").await;
    assert_eq!(page.server.body(SIGN_IN), json!({"credential": "token"}));

    check.respond(refusal).await;
    page.shows("No keys yet");
}

#[wasm_bindgen_test]
async fn when_the_session_ends_the_draft_is_there_after_signing_in_again() {
    let page = drafted().await;
    page.server.store().is_signed_in = false;
    page.click("Create key").await;
    page.shows("Your session has ended");

    page.sign_in("token").await;
    assert_eq!(page.control("Name").value(), "Half done");
    assert!(page.control("products:read").is_checked());
    assert_eq!(page.server.sent(CREATE).len(), 1);
}

#[wasm_bindgen_test]
async fn a_secret_stays_when_the_session_ends_behind_it() {
    let page = showing_a_secret().await;
    page.server.store().is_signed_in = false;
    page.refocus().await;
    page.shows("Your session has ended");
    assert_eq!(page.control("API key secret").value(), SECRET);
}

#[wasm_bindgen_test]
async fn once_dismissed_a_secret_is_nowhere() {
    let page = showing_a_secret().await;
    assert!(page.traces().await.contains(SECRET));
    page.discard_secret().await;
    page.click("New key").await;
    assert_eq!(page.control("Name").value(), "");

    let mut traces = page.traces().await;
    for _ in 0..2 {
        page.go_back().await;
        traces += &page.traces().await;
    }
    for _ in 0..2 {
        page.go_forward().await;
        traces += &page.traces().await;
    }
    assert!(!traces.contains(SECRET));
}

#[wasm_bindgen_test]
async fn no_field_invites_a_browser_to_fill_in_a_saved_login() {
    let page = Page::app(Server::empty().signed_out()).await;
    let fillable = || {
        page.texts("[type=password], input:is([type=text], :not([type])):not([autocomplete=off])")
    };
    assert_eq!(page.control("API key or token").value(), "");
    assert!(fillable().is_empty());
    page.sign_in("token").await;
    page.draft("Mine").await;
    page.open_advanced().await;
    assert!(fillable().is_empty());
    page.click("Create key").await;
    page.click("Hide").await;
    assert!(fillable().is_empty());
}

#[wasm_bindgen_test]
async fn another_user_of_the_same_company_is_announced_and_the_draft_stays() {
    let page = drafted().await;
    switch_to(&page, "Bo", "Acme").await;
    page.shows("now signed in as “Bo”");
    assert_eq!(page.control("Name").value(), "Half done");
}

#[wasm_bindgen_test]
async fn a_draft_is_kept_for_its_own_company() {
    let page = drafted().await;
    switch_to(&page, "Ada", "Second").await;
    page.shows("Your draft for “Acme” is set aside");
    assert_eq!(page.control("Name").value(), "");
    switch_to(&page, "Ada", "Acme").await;
    assert_eq!(page.control("Name").value(), "Half done");
}

#[wasm_bindgen_test]
async fn a_draft_moves_to_another_company_only_on_request() {
    let page = drafted().await;
    page.server.store().is_signed_in = false;
    page.click("Create key").await;
    page.server.store().user = owner("Ada", "Second");
    page.sign_in("token").await;
    assert_eq!(page.control("Name").value(), "");

    page.click("Use the draft here").await;
    page.click("Create key").await;
    let sent = &page.server.sent(CREATE)[1];
    assert_eq!(sent.body["name"], "Half done");
    assert_eq!(sent.query["companyId"], id("Second"));
}
