use keywright_dashboard::{route::Route, secret::Created};
use keywright_rules::Grant;
use wasm_bindgen::JsCast;
use wasm_bindgen_test::wasm_bindgen_test;
use web_sys::{HtmlDialogElement, HtmlInputElement};

use crate::page::{Page, key, settle};

const SECRET: &str = "0123456789abcdef01234567";

async fn showing(differences: Vec<String>) -> Page {
    let page = Page::open(Route::Keys, Grant::full(), Vec::new()).await;
    page.app.reveal.show(Created {
        key: key("Mine", "products:read", 90),
        secret: SECRET.to_owned(),
        differences,
        replaces: None,
    });
    settle().await;
    page
}

#[wasm_bindgen_test]
async fn an_unsaved_secret_outlasts_even_a_forced_close() {
    let page = showing(Vec::new()).await;
    page.all("dialog").remove(0).unchecked_into::<HtmlDialogElement>().close();
    page.until("it asks", |page| page.text("dialog[open] [role=alert]").contains("Close anyway?"))
        .await;
    let field: HtmlInputElement = page.all("#secret").remove(0).unchecked_into();
    assert!(field.read_only() && field.value() == SECRET);

    page.click("Close without saving").await;
    assert!(page.all("dialog").is_empty());
}

#[wasm_bindgen_test]
async fn a_difference_changes_the_title_and_offers_deletion() {
    let page = showing(vec!["It never expires.".to_owned()]).await;
    assert_eq!(page.text("dialog h2"), "This is not the key you asked for");
    assert_eq!(
        page.text("dialog [role=alert] :is(li, button)"),
        "It never expires.Delete this key"
    );
}
