//! An API's own scopes, and finding scopes from calls.

use keywright_rules::Grant;

use crate::{form::form, harness::*};

const SHOP: &str = include_str!("../../examples/shop.catalogue.json");
const CALLS: &str = "Find scopes from API calls";

fn har() -> String {
    let post = |it| json!({"request": {"method": "POST", "url": format!("https://api.example/public-api/v2/{it}")}});
    json!({"log": {"entries": [post("gifts"), post("unlisted")]}}).to_string()
}

#[wasm_bindgen_test]
async fn the_form_waits_for_the_catalogue_and_never_falls_back_to_snappys() {
    let server = Server::empty().catalogue(SHOP);
    server.respond_once(CATALOGUE, Response::NetworkFailure);
    let page = Page::app_at("#/new", server).await;
    page.shows("The list of scopes could not be loaded");
    page.click("Try again").await;
    assert!(page.has_control("refunds:create"));
    assert!(!page.has_control("gifts:create"));
}

#[wasm_bindgen_test]
async fn calls_choose_the_least_scopes_and_none_of_their_text_is_sent_or_kept() {
    let mut holder = key_holder(Grant::full());
    holder["grant"]["permissions"] = json!(["orders:write", "products:read"]);
    let page = form(Server::empty().catalogue(SHOP).user(holder)).await;
    page.fill_form("From calls").await;
    let calls = "curl -H 'X-Api-Key: hush' https://shop.example/v1/shops/tracer/orders?k=hush\n\
        POST /shops/1/orders/2:refund\n\
        GET /<b>nope";
    page.paste(CALLS, calls).await;
    assert_each_has(
        &page.texts(".finding"),
        &[
            &["orders:read", "GET /v1/shops/tracer/orders"],
            &["refunds:create", "Your key cannot grant this"],
            &["Not matched", "GET /<b>nope"],
        ],
    );
    page.lacks("hush");
    page.shows("replaces the 1 scope that you have selected.");

    page.click("Use these scopes").await;
    assert_eq!(page.submit().await["permissions"], json!(["orders:read"]));
    let sent_or_kept = format!("{:?} {}", page.server.requests(), page.traces().await);
    for word in ["hush", "tracer", "nope"] {
        assert!(!sent_or_kept.contains(word), "{word}");
    }
}

#[wasm_bindgen_test]
async fn a_chosen_har_file_that_is_cut_short_says_so() {
    let page = form(Server::empty()).await;
    page.give_file("Choose a HAR or log file", &har().as_bytes()[..40]).await;
    page.until(|page| !page.alerts().is_empty()).await;
    assert_each_has(&page.alerts(), &[&["cut short"]]);
}

#[wasm_bindgen_test]
async fn a_dropped_har_file_gives_scopes_and_snappys_routes_are_said_to_be_incomplete() {
    let page = form(Server::empty()).await;
    page.give_file(CALLS, har().as_bytes()).await;
    page.until_it_shows("endpoints is incomplete").await;
    page.click("Use these scopes").await;
    assert!(page.control("gifts:create").is_checked());
}
