//! Through a relay, whose upstream may leave things out or ignore them.

use crate::{form::form, harness::*};

/// A key of which the upstream reports only its name and these fields.
fn sparse(name: &str, fields: Value) -> Key {
    Key { record: json!({"id": id(name), "name": name}).with(fields), ..key(name) }
}

async fn with_sparse_keys() -> Page {
    let keys = [
        sparse("Bare", json!({"expirationDate": null})),
        sparse("Scopeless", json!({"permissions": null, "accountsAccess": {"ids": []}})),
    ];
    Page::app(Server::relaying(keys).accounts([("acc1", "Berlin")])).await
}

#[wasm_bindgen_test]
async fn missing_fields_are_listed_as_not_reported() {
    let page = with_sparse_keys().await;
    assert_has(&page.row("Bare"), &["Not reported", "Not reported", "Never"]);
    assert_has(&page.row("Scopeless"), &["Not reported"; 3]);
}

#[wasm_bindgen_test]
async fn a_rotation_guesses_neither_the_keys_accounts_nor_the_callers_permissions() {
    let page = with_sparse_keys().await;
    page.click("Rotate Scopeless").await;
    page.shows("accounts were not reported");
    assert!(page.control("Specific accounts").is_checked());
    page.select("Which key did you sign in with?", "Bare").await;
    page.shows("permissions were not reported, so Snappy will decide");
    page.click("Create key").await;
    page.shows("Choose at least one account");
    assert!(page.server.sent(CREATE).is_empty());
}

#[wasm_bindgen_test]
async fn a_scope_that_keywright_does_not_know_is_shown_and_never_dropped_silently() {
    let page =
        Page::app(Server::relaying([key("Newer").scopes(&["products:read", "swag:print"])])).await;
    page.click("Newer").await;
    page.shows("swag:print");
    page.click("Rotate").await;
    page.shows("scopes that Keywright does not know");
    page.click("Create key").await;
    assert!(page.server.sent(CREATE).is_empty());

    page.click("Remove swag:print").await;
    assert_eq!(page.submit().await["permissions"], json!(["products:read"]));
    assert_eq!(page.control("API key secret").value(), SECRET);
}

#[wasm_bindgen_test]
async fn with_accounts_unreadable_ids_are_typed_and_an_upstream_that_ignores_them_is_called_out() {
    let server = Server::relaying([]);
    server.respond(ACCOUNTS, Response::error(403, "Forbidden"));
    let page = Page::app(server).await;
    page.draft("Narrow").await;
    page.check("Specific accounts").await;
    page.shows("cannot be read");
    page.fill("Find accounts", "abc1, abc2").await;
    page.leave("Find accounts").await;

    let create = page.server.hold(CREATE);
    assert_eq!(page.submit().await["accountIds"], json!(["abc1", "abc2"]));
    let wide = key("Narrow").with(json!({"expirationDate": null}));
    page.server.store().keys.push(wide.clone());
    create.respond(Response::json(200, wide.record.with(json!({"apiKey": SECRET})))).await;
    assert_each_has(&page.alerts(), &[&["reaches all accounts", "never expires"]]);
    assert!(page.server.sent(DELETE).is_empty());

    page.click("Delete this key").await;
    assert!(!page.has_dialog());
    assert_eq!(page.server.store().keys[0].record["status"], "deleted");
}

#[wasm_bindgen_test]
async fn the_form_says_that_every_key_manages_keys_and_sends_nothing_that_snappy_lacks() {
    let page = form(Server::relaying([])).await;
    page.fill_form("New").await;
    page.open_advanced().await;
    let manages = page.control("May manage keys At Snappy this cannot be turned off");
    assert!(manages.is_checked() && !manages.is_enabled());
    assert_eq!(page.submit().await.get("keywright"), None);
}

#[wasm_bindgen_test]
async fn a_keys_page_offers_nothing_that_snappy_lacks() {
    let page = Page::app(Server::relaying([key("Mine")])).await;
    page.click("Mine").await;
    assert_has(&page.section("Permissions").text(), &["May manage keys"]);
    page.lacks("Restrictions");
    assert!(!page.has_control("Pause") && !page.has_control("Edit"));
}

#[wasm_bindgen_test]
async fn the_form_offers_no_restrictions_and_never_drops_one_from_a_request_silently() {
    let request = json!({
        "name": "Relayed", "permissions": ["products:read"], "keywright": {"requestsPerMinute": 60},
    });
    let page = form(Server::relaying([])).await;
    page.click("Start from…").await;
    page.fill("Request JSON", &request.to_string()).await;
    page.click("Use this JSON").await;
    assert!(!page.has_control("Allowed IP addresses") && !page.has_control("Requests per minute"));
    page.click("Create key").await;
    assert_has(&page.focused(), &["which Snappy cannot do"]);
    assert!(page.server.sent(CREATE).is_empty());

    page.click("Remove the restrictions").await;
    assert_eq!(page.submit().await["name"], "Relayed");
}
