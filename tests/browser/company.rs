//! The company's accounts and its audit log.

use crate::harness::*;

#[wasm_bindgen_test]
async fn a_taken_account_id_marks_the_id_field() {
    let page = Page::app_at("#/company", Server::empty()).await;
    let taken = "Another account has this id.";
    page.server.respond("POST /keywright/v1/accounts", Response::error(409, taken));
    page.fill("Account name", "North").await;
    page.fill("Id (optional)", "north").await;
    page.click("Add account").await;
    assert_eq!(
        ["Account name", "Id (optional)"].map(|it| page.control(it).description()),
        ["", taken]
    );
}

#[wasm_bindgen_test]
async fn the_audit_log_keeps_its_page_until_a_filter_changes() {
    const AUDIT: &str = "GET /keywright/v1/audit";
    let server = Server::empty();
    server.respond(AUDIT, Response::json(200, json!({"results": [], "next": 7})));
    let page = Page::app_at("#/audit", server).await;
    let query = || page.server.sent(AUDIT).pop().unwrap().query;
    page.click("Older").await;
    page.reload().await;
    page.shows("Page 2");
    assert_eq!(query()["before"], "7");

    page.fill("Person", "bo@example.com").await;
    page.shows("Page 1");
    assert_eq!(query()["person"], "bo@example.com");
}
