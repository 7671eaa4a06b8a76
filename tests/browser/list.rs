//! The list of keys.

use crate::harness::*;

fn numbered(count: usize) -> Server {
    Server::storing((0..count).map(|n| key(&format!("Key {n:02}"))))
}

/// Each has something that the others lack.
async fn three_keys() -> Page {
    let keys = [
        key("Catalogue").aged(89 * DAY).used(&[]).accounts(&["acc1"]),
        key("alerts").aged(2 * HOUR).scopes(&["gifts:create"]),
        key("Bank").with(json!({"enforceMtls": true, "secretEndsWith": "9f3e"})),
    ];
    Page::app(Server::storing(keys).accounts([("acc1", "Berlin")])).await
}

#[wasm_bindgen_test]
async fn keys_with_problems_come_first_unless_another_order_is_chosen() {
    let page = three_keys().await;
    assert_eq!(page.names(), ["Catalogue", "Bank", "alerts"]);
    page.select("Sort", "Newest first").await;
    assert_eq!(page.names(), ["Bank", "alerts", "Catalogue"]);
    page.select("Sort", "A to Z").await;
    assert_eq!(page.names(), ["alerts", "Bank", "Catalogue"]);
}

#[wasm_bindgen_test]
async fn a_search_finds_a_name_a_scope_the_end_of_a_secret_or_an_account() {
    let page = three_keys().await;
    for (text, name) in [
        ("BANK", "Bank"),
        ("gifts:cr", "alerts"),
        ("9f3e", "Bank"),
        ("berlin", "Catalogue"),
        ("acc1", "Catalogue"),
    ] {
        page.search(text).await;
        assert_eq!(page.names(), [name], "{text}");
    }
    page.search("nothing like it").await;
    page.click("Clear search and filters").await;
    assert_eq!(page.names().len(), 3);
}

#[wasm_bindgen_test]
async fn each_filter_leaves_only_its_keys() {
    let page = three_keys().await;
    for (filter, name) in [("Expiring soon", "Catalogue"), ("Risky", "alerts"), ("mTLS", "Bank")] {
        page.check(filter).await;
        assert_eq!(page.names(), [name], "{filter}");
        page.uncheck(filter).await;
    }
}

#[wasm_bindgen_test]
async fn a_used_key_says_when_and_is_left_out_of_never_used() {
    let page = Page::app(Server::storing([key("Idle"), key("Busy").used(&[])])).await;
    assert_has(&page.row("Busy"), &["Just now"]);
    page.check("Never used").await;
    assert_eq!(page.names(), ["Idle"]);
}

#[wasm_bindgen_test]
async fn a_search_survives_a_reload() {
    let page = three_keys().await;
    page.search("bank").await;
    page.reload().await;
    assert_eq!(page.control("Search keys").value(), "bank");
    assert_eq!(page.names(), ["Bank"]);
}

#[wasm_bindgen_test]
async fn the_count_follows_the_search_and_the_server() {
    let keys = [key("<b>Bold</b>"), key("Gifts").scopes(&["gifts:create"])];
    let page = Page::app(Server::storing(keys)).await;
    page.search("PRODUCTS").await;
    page.shows("1 of 2 keys");

    page.server.store().keys.push(key("Hidden").scopes(&["orders:create"]));
    page.refocus().await;
    page.shows("1 of 3 keys");
    assert_eq!(page.names(), ["<b>Bold</b>"]);
}

#[wasm_bindgen_test]
async fn a_search_starts_at_its_first_page() {
    let page = Page::app(numbered(26)).await;
    page.click("Next").await;
    page.search("key").await;
    page.shows("1 to 25 of 26");
}

#[wasm_bindgen_test]
async fn an_emptied_last_page_shows_the_one_before() {
    let page = Page::app(numbered(51)).await;
    page.click("Next").await;
    page.click("Next").await;
    page.shows("51 to 51 of 51");
    page.server.store().keys.pop();
    page.refocus().await;
    page.shows("26 to 50 of 50");
}

#[wasm_bindgen_test]
async fn a_key_that_is_set_to_expire_shows_when_whether_that_is_near_or_far() {
    let ending = |name, days: u32| key(name).set_to_expire_in(days * DAY + MINUTE);
    let page = Page::app(Server::storing([ending("Near", 1), ending("Far", 40)])).await;
    assert_has(&page.row("Near"), &["Expiring", "In 1 day", "Jan", "2027"]);
    assert_has(&page.row("Far"), &["Active", "In 40 days", "Feb", "2027"]);
}

#[wasm_bindgen_test]
async fn a_key_expires_in_the_open_list_by_the_servers_clock_however_wrong_the_users_is() {
    let server = Server::storing([key("Brief").aged(460 * DAY)]);
    server.store().clock_lag = 400 * DAY;
    let page = Page::app(server).await;
    assert_has(&page.row("Brief"), &["In 30 days"]);
    page.shows("1 of 100 keys");

    // A fresh list would leave the key out.
    let _slow = [LIST, RECORDS].map(|route| page.server.hold(route));
    page.suspend_for(31 * DAY).await;
    assert_has(&page.row("Brief"), &["Expired"]);
    page.shows("0 of 100 keys");
}

#[wasm_bindgen_test]
async fn a_list_that_fails_to_load_says_so_and_can_be_loaded_again() {
    let server = Server::storing([key("There")]);
    server.respond(LIST, Response::NetworkFailure);
    server.respond(RECORDS, Response::NetworkFailure);
    let page = Page::app(server).await;
    page.shows("The keys could not be loaded");
    page.lacks("No keys yet");

    page.server.restore(LIST);
    page.server.restore(RECORDS);
    page.click("Load again").await;
    assert_eq!(page.names(), ["There"]);
}

#[wasm_bindgen_test]
async fn a_ticked_key_that_a_search_hides_is_not_deleted() {
    let page = Page::app(Server::storing([key("Keep"), key("Drop")])).await;
    page.check("Select all shown").await;
    page.search("drop").await;
    page.click("Delete selected").await;
    page.click("Delete key").await;
    assert_eq!(page.toast(), "Deleted “Drop”.");
    page.search("").await;
    assert_eq!(page.names(), ["Keep"]);
    assert_eq!(page.server.sent(DELETE).len(), 1);
}

#[wasm_bindgen_test]
async fn the_last_free_slot_can_be_used_and_then_the_page_says_what_to_do() {
    let expired = key("Expired").aged(91 * DAY);
    let server = Server::storing([expired, key("First"), key("Second")]);
    server.store().capabilities["policy"]["maxActiveKeys"] = 3.into();
    let page = Page::app(server).await;
    page.draft("The last").await;
    page.click("Create key").await;
    page.discard_secret().await;
    page.shows("3 of 3 keys");

    page.draft("One more").await;
    page.click("Create key").await;
    assert_eq!([page.focused()], *page.alerts());
    page.click("Go to the list").await;
    page.click("Rotate First").await;
    page.shows("Delete one that is no longer needed");
    assert_eq!(page.server.body(CREATE)["name"], "The last");
}

#[wasm_bindgen_test]
async fn a_row_shows_a_pause_only_once_the_server_has_confirmed_it() {
    let page = Page::app(Server::storing([key("Billing")])).await;
    let pause = page.server.hold(EDIT);
    page.choose("Billing", "Pause").await;
    page.click("Pause key").await;
    assert_has(&page.row("Billing"), &["Active"]);
    pause.release().await;
    assert_has(&page.row("Billing"), &["Paused"]);
}

#[wasm_bindgen_test]
async fn back_from_a_key_and_a_reload_keep_the_page() {
    let page = Page::app(Server::storing((10..40).map(|it| key(&format!("Key {it}"))))).await;
    page.click("Next").await;
    page.click("Key 39").await;
    page.until_it_shows("All keys").await;
    page.go_back().await;
    page.shows("26 to 30 of 30");
    page.reload().await;
    page.shows("26 to 30 of 30");
}

#[wasm_bindgen_test]
async fn a_filter_that_a_tab_does_not_show_does_not_apply_there() {
    let gone = key("Gone").with(json!({"status": "deleted", "deletedAt": ago(MINUTE)}));
    let page = Page::app(Server::storing([key("Live"), gone])).await;
    for filter in ["Expiring soon", "Needs attention"] {
        page.check(filter).await;
    }
    page.check("Deleted").await;
    assert_eq!(page.names(), ["Gone"]);
}
