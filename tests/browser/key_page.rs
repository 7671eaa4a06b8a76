//! A key's page, and its dialogs.

use crate::harness::*;

async fn page_of(name: &str, keys: impl IntoIterator<Item = Key>) -> Page {
    Page::app_at(&format!("#/keys/{}", id(name)), Server::storing(keys)).await
}

fn wide() -> Key {
    key("Wide")
        .scopes(&["gifts:read:unmasked", "orders:create", "products:read"])
        .aged(20 * DAY)
        .used(&["gifts:read:masked", "products:read"])
}

/// Its first request was that many days ago.
fn first_used(mut key: Key, days: u32) -> Key {
    key.activity["days"] = json!([{"date": ago(days * DAY)[..10], "requests": 1, "refused": 0}]);
    key
}

#[wasm_bindgen_test]
async fn a_replacement_that_kept_its_temporary_name_is_offered_the_old_one() {
    let old = key("Billing").with(json!({"status": "deleted", "deletedAt": ago(MINUTE)}));
    let page =
        page_of("Billing (rotated)", [old, key("Billing (rotated)").replacing("Billing")]).await;
    page.click("Use the old name").await;
    assert_eq!(page.server.body(EDIT), json!({"name": "Billing"}));
    assert_eq!(page.texts("h1"), ["Billing"]);
}

#[wasm_bindgen_test]
async fn a_change_that_ends_after_its_dialog_was_closed_says_so_and_leaves_the_next_dialog_open() {
    for (succeeds, message) in [
        (true, "Paused “Billing”."),
        (false, "Your last change may not have been made. The server did not answer."),
    ] {
        let page = page_of("Billing", [key("Billing")]).await;
        let pause = page.server.hold(EDIT);
        for button in ["Pause", "Pause key", "Cancel", "Edit name and note"] {
            page.click(button).await;
        }
        page.fill("Name", "Invoices").await;

        if succeeds {
            pause.release().await
        } else {
            pause.drop_connection().await
        }
        assert_eq!(page.toast(), message);
        assert_eq!(page.control("Name").value(), "Invoices");
        assert!(page.alerts().is_empty());
    }
}

#[wasm_bindgen_test]
async fn removing_unused_scopes_shows_the_scopes_before_and_after() {
    let page = page_of("Wide", [wide()]).await;
    assert_each_has(
        &page.section("Permissions").texts("li"),
        &[&["only as masked"], &["Never used"], &["Used just now"]],
    );
    page.click("Remove unused scopes").await;
    assert_each_has(
        &page.dialog().texts("tr"),
        &[
            &["Before 3 scopes", "After 2 scopes"],
            &["gifts:read:unmasked", "Removed"],
            &["orders:create", "Removed"],
            &["gifts:read:masked", "Added"],
            &["Unchanged: products:read"],
        ],
    );
}

#[wasm_bindgen_test]
async fn only_a_keys_requests_count_as_evidence_and_not_its_age() {
    for (days, warns) in [(0, true), (8, false)] {
        let page = page_of("Wide", [first_used(wide(), days)]).await;
        page.click("Remove unused scopes").await;
        assert_eq!(page.dialog().text().contains("Less than a week of evidence"), warns);
    }
}

#[wasm_bindgen_test]
async fn an_unused_scope_can_be_kept() {
    let page = page_of("Wide", [wide()]).await;
    page.click("Remove unused scopes").await;
    page.check("orders:create").await;
    page.click("Rotate key").await;
    assert_eq!(page.control("API key secret").value(), SECRET);
    let scopes = json!(["products:read", "orders:create", "gifts:read:masked"]);
    assert_eq!(page.server.body(CREATE)["permissions"], scopes);
}
