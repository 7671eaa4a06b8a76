//! Waiting out a 429.

use crate::harness::*;

async fn drafted() -> Page {
    let page = Page::app(Server::empty()).await;
    page.draft("Fragile").await;
    page
}

fn retry_after(seconds: &str) -> Response {
    Response::text(429, "").header("retry-after", seconds)
}

#[wasm_bindgen_test]
async fn without_retry_after_it_waits_1_2_4_and_8_seconds_in_sight_and_then_gives_up() {
    let page = drafted().await;
    page.server.respond(CREATE, Response::error(429, "Slow down."));
    page.click("Create key").await;
    for (attempts, wait) in (1..).zip([1, 2, 4, 8]) {
        assert_eq!(page.server.sent(CREATE).len(), attempts);
        page.shows(&format!("Trying again in {wait} second"));
        page.advance(wait * SECOND).await;
    }
    page.shows("Slow down.");
    assert_eq!(page.server.sent(CREATE).len(), 5);
    assert_eq!(page.control("Name").value(), "Fragile");
}

#[wasm_bindgen_test]
async fn retry_after_is_counted_down_and_then_the_key_is_made() {
    let page = drafted().await;
    page.server.respond_once(CREATE, retry_after("3"));
    page.click("Create key").await;
    page.advance(2 * SECOND).await;
    page.shows("Trying again in 1 second.");
    page.advance(SECOND).await;
    assert_eq!(page.control("API key secret").value(), SECRET);
}

#[wasm_bindgen_test]
async fn a_long_retry_after_is_shown_and_can_be_stopped() {
    let page = drafted().await;
    page.server.respond_once(CREATE, retry_after("600"));
    page.click("Create key").await;
    page.shows("Trying again in 600 seconds.");
    page.click("Stop waiting").await;
    page.advance(SECOND).await;
    page.shows("The key was not created");
    assert_eq!(page.server.sent(CREATE).len(), 1);
}
