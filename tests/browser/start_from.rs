//! Filling the form from a link, from JSON or from another key.

use keywright_rules::{Grant, Scope};

use crate::{form::form, harness::*};

const AWKWARD: &str = "a/b [x] <b>&'\"$(id)🔑";

#[wasm_bindgen_test]
async fn a_link_carries_a_request_to_a_colleague_through_their_sign_in_and_submits_nothing() {
    let page = form(Server::empty()).await;
    page.fill("Name", AWKWARD).await;
    page.check("orders:cancel").await;
    page.check("180 days").await;
    page.click("Copy link to this request").await;
    page.shows("Copied");
    let link = page.clipboard();

    let weak = key_holder(Grant { scopes: vec![Scope::ProductsRead], ..Grant::full() });
    let colleague = Page::app_at(&link, Server::empty().user(weak).signed_out()).await;
    colleague.sign_in(SECRET).await;
    assert_eq!(colleague.control("Name").value(), AWKWARD);
    assert!(colleague.control("180 days").is_checked());
    assert!(colleague.control("Cancel orders orders:cancel").is_checked());
    colleague.shows("Your key does not hold orders:cancel");
    assert!(colleague.server.sent(CREATE).is_empty());
}

#[wasm_bindgen_test]
async fn a_link_with_a_misspelt_field_is_explained_and_not_half_followed() {
    let link = request_link(json!({"name": "a", "acountIds": ["a1"]}));
    let page = Page::app_at(&link, Server::empty()).await;
    assert_each_has(&page.alerts(), &[&["Did you mean \"accountIds\"?"]]);
    page.click("Close").await;
    assert_eq!(page.control("Name").value(), "");
}

#[wasm_bindgen_test]
async fn a_link_that_sets_an_advanced_field_opens_that_section() {
    let link = request_link(json!({"name": "Bank", "enforceMtls": true}));
    let page = Page::app_at(&link, Server::empty()).await;
    assert!(page.control("Require mTLS").is_checked());
}

#[wasm_bindgen_test]
async fn bad_json_names_its_line() {
    let page = form(Server::empty()).await;
    page.click("Start from…").await;
    page.fill("Request JSON", "{\n  \"name\": \"a\", // why\n}").await;
    page.click("Use this JSON").await;
    page.shows("Line 2 has a comment");
}

#[wasm_bindgen_test]
async fn a_request_file_is_read_as_powershell_saves_it() {
    let json = "\u{FEFF}\r\n{\"name\": \"Café\",\r\n\"expirationInDays\": 45}\r\n";
    let utf16: Vec<u8> = json.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let page = form(Server::empty()).await;
    page.click("Start from…").await;
    page.give_file("A request file", &utf16).await;
    page.until(|page| !page.has_dialog()).await;

    assert_eq!(page.control("Name").value(), "Café");
    page.shows("Choose 30, 60, 90, 180 or 365 days.");
    page.shows("lists no permissions");
    assert!(page.server.sent(CREATE).is_empty());
}

#[wasm_bindgen_test]
async fn duplicate_asks_before_it_replaces_an_unsent_draft() {
    let page = Page::app(Server::storing([key("Billing")])).await;
    page.draft("Half done").await;
    for control in ["Keys", "Billing", "Duplicate", "Keep my draft"] {
        page.click(control).await;
    }
    assert_eq!(page.control("Name").value(), "Half done");
}

#[wasm_bindgen_test]
async fn a_link_asks_before_it_replaces_an_unsent_draft() {
    let page = Page::app(Server::empty()).await;
    page.draft("Half done").await;
    page.go_to(&request_link(json!({"name": "Linked"}))).await;
    assert_has(&page.dialog().text(), &["“Half done”"]);
    page.click("Replace it").await;
    assert_eq!(page.control("Name").value(), "Linked");
}
