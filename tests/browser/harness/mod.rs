//! Mounts the dashboard, or one of its components, in front of a fake server and a fake clock.
//!
//! ```ignore
//! let page = Page::app(Server::storing([key("Billing")])).await;
//! let pause = page.server.hold(EDIT);
//! page.choose("Billing", "Pause").await;
//! page.click("Pause key").await;
//! pause.release().await;
//! assert_eq!(page.toast(), "Paused “Billing”.");
//! ```
//!
//! Each action returns once the page has nothing left to do, so a plain assertion can follow it.
//! The clock stands still unless a test moves it.

mod data;
mod element;
mod http;
mod js;
mod page;
mod server;
mod steps;
mod store;
mod tests;
mod time;

pub use data::*;
pub use http::*;
pub use page::Page;
pub use serde_json::{Value, json};
pub use server::{Held, Server};
pub use steps::request_link;
pub use time::*;
pub use wasm_bindgen_test::wasm_bindgen_test;

/// A panic in wasm does not unwind, and the runner then drops the test as it was at its last `await`.
/// If a value has been dropped or overwritten since, that corrupts every later test.
async fn before_a_possible_panic() {
    js::next_task().await;
}

/// Asserts that `text` has each of the parts, in this order.
#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().fold(text, |rest, part| match rest.split_once(part) {
        Some((_, after)) => after,
        None => panic!("{part:?} is missing or out of order in {text:?}"),
    });
}

/// [`assert_has`] for each text, of which there must be no others.
#[track_caller]
pub fn assert_each_has(texts: &[String], parts: &[&[&str]]) {
    assert_eq!(texts.len(), parts.len(), "{texts:#?}");
    for (text, parts) in texts.iter().zip(parts) {
        assert_has(text, parts);
    }
}
