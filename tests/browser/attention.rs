//! The panel above the list, and what the list says of the same keys.

use crate::harness::*;

fn problems(page: &Page) -> Vec<String> {
    page.section("Needs attention").texts("li")
}

async fn with_every_problem() -> Page {
    let keys = [
        key("Healthy"),
        key("Idle").aged(31 * DAY),
        key("Wide")
            .aged(31 * DAY)
            .scopes(&["products:read", "gifts:create"])
            .used(&["products:read"]),
        key("Ada's").with_usage(json!({"removedCreator": "ada@example.com"})),
        key("Old").aged(DAY).used(&[]),
        key("New").replacing("Old"),
        key("Expiring").set_to_expire_in(5 * DAY + MINUTE),
        key("Refused").refused(json!({"reason": "scope", "missingScope": "orders:create"})),
    ];
    Page::app(Server::storing(keys)).await
}

#[wasm_bindgen_test]
async fn each_kind_of_problem_has_a_row_and_the_most_urgent_come_first() {
    let page = with_every_problem().await;
    assert_has(&page.section("Needs attention").text(), &["6 keys"]);
    assert_eq!(problems(&page).len(), 5);
    page.click("Show all 6").await;
    assert_each_has(
        &problems(&page),
        &[
            &["Refused", "Missing scope orders:create. Refused once"],
            &["Expiring", "expires in 5 days"],
            &["Old", "This old key is still receiving requests. Its replacement has had none."],
            &["Ada's", "ada@example.com, was removed"],
            &["Wide", "not used gifts:create in the last 30 days"],
            &["Idle", "no requests in the last 30 days"],
        ],
    );
    assert_eq!(
        page.texts("tbody .key-status"),
        [
            "Being refused",
            "Expiring",
            "Still in use",
            "Active Creator removed",
            "Active Unused scopes",
            "Active Unused",
            "Active",
            "Active",
        ]
    );
}

#[wasm_bindgen_test]
async fn each_problem_has_one_action_whose_dialog_returns_the_focus() {
    let page = with_every_problem().await;
    page.click("Show all 6").await;
    assert_eq!(page.section("Needs attention").texts("li button").len(), 6);
    for (action, subject) in [
        ("Add scope: Refused", "orders:create"),
        ("Rotate: Expiring", "Expiring"),
        ("Set to expire: Old", "Old"),
        ("Rotate: Ada's", "Ada's"),
        ("Remove unused scopes: Wide", "gifts:create"),
        ("Delete: Idle", "Idle"),
    ] {
        page.click(action).await;
        assert_has(&page.dialog().text(), &[subject]);
        page.click("Cancel").await;
        assert_eq!(page.focused(), action);
    }
}

#[wasm_bindgen_test]
async fn a_replaced_key_that_is_still_used_and_ends_tomorrow_comes_first_and_the_counts_agree() {
    let old = |name| key(name).aged(DAY).set_to_expire_in(DAY + MINUTE);
    let keys = [
        key("Sooner").set_to_expire_in(12 * HOUR),
        old("Busy").used(&[]),
        old("Done"),
        key("New Busy").replacing("Busy").used(&[]),
        key("New Done").replacing("Done").used(&[]),
    ];
    let page = Page::app(Server::storing(keys)).await;
    assert_each_has(
        &problems(&page),
        &[&["Busy", "still receiving requests and expires in 1 day"], &["Sooner"]],
    );
    assert_has(&page.section("Needs attention").text(), &["2 keys"]);
    assert_has(&page.row("Done"), &["Replaced by “New Done”", "Set to expire", "In 1 day"]);

    page.check("Expiring soon 2").await;
    assert_each_has(
        &page.rows(),
        &[&["Busy", "Expiring", "Still in use"], &["Sooner", "Expiring"]],
    );
    page.shows("2 of 5 keys");
}

#[wasm_bindgen_test]
async fn a_refusal_that_no_scope_would_fix_appears_without_a_reload_and_leads_to_the_keys_page() {
    let page = Page::app(Server::storing([key("Local")])).await;
    assert_has(&page.row("Local"), &["Active", "Never used"]);
    assert!(page.texts(".attention").is_empty());

    page.server.store().keys = vec![key("Local").refused(json!({"reason": "account"}))];
    page.advance(10 * SECOND).await;
    assert_each_has(&problems(&page), &[&["Being refused", "No access to this account"]]);
    page.click("View details: Local").await;
    assert_eq!(page.texts("h1"), ["Local"]);
}
