use keywright_dashboard::{route::Route, ui::sleep};
use keywright_rules::{Expiry, Grant};
use wasm_bindgen_test::wasm_bindgen_test;

use crate::page::{Page, key, settle};

async fn list() -> Page {
    let keys = vec![key("<b>Bold</b>", "products:read", 1), key("Gifts", "gifts:create", 90)];
    Page::open(Route::Keys, Grant::full(), keys).await
}

#[wasm_bindgen_test]
async fn a_search_hides_rows_and_the_count_follows_every_change() {
    let page = list().await;
    page.type_into("#search", "PRODUCTS").await;
    assert_eq!(page.text("tr:not([hidden]) .key-name .link"), "<b>Bold</b>");
    assert_eq!(page.text(".tally .status"), "1 of 2 keys");

    page.app.company.edit_keys(&|keys| keys.push(key("Hidden", "orders:create", 5)));
    settle().await;
    assert_eq!(page.text(".tally .status"), "1 of 3 keys");
    assert_eq!(page.text("tr:not([hidden]) .key-name .link"), "<b>Bold</b>");

    page.type_into("#search", "").await;
    assert_eq!(page.all("tbody tr:not([hidden])").len(), 3);
}

#[wasm_bindgen_test]
async fn rows_that_wait_to_be_shown_stay_hidden_if_the_search_moves_on() {
    let keys = (0..100).map(|n| key(&format!("Key {n:02}"), "products:read", 90)).collect();
    let page = Page::open(Route::Keys, Grant::full(), keys).await;
    let rows = || page.all("tbody tr:not([hidden])").len();
    page.type_into("#search", "z").await;
    page.type_into("#search", "").await;
    assert!((1..100).contains(&rows()));

    page.type_into("#search", "07").await;
    sleep(600).await;
    assert_eq!(rows(), 1);
}

#[wasm_bindgen_test]
async fn a_key_expires_and_frees_its_slot_as_the_clock_moves() {
    let page = list().await;
    assert!(page.text("main").contains("2 of 100 slots used"));
    page.app.company.clock.set(Expiry::DAY_MS);
    settle().await;
    assert!(page.find("tr", "Bold").inner_text().contains("Expired"));
    assert!(page.text("main").contains("1 of 100 slots used"));
}
