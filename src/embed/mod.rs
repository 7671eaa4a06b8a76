//! What a customer's page adds, at `/embed` and `/portal`. `customer.js` provides it.

use js_sys::{Promise, Reflect};
use wasm_bindgen::prelude::*;
use web_sys::Request;

#[wasm_bindgen]
extern "C" {
    pub type CustomerPage;

    #[wasm_bindgen(method, getter, js_name = isFramed)]
    fn is_framed(this: &CustomerPage) -> bool;

    #[wasm_bindgen(method, getter, js_name = brandName)]
    pub fn brand_name(this: &CustomerPage) -> Option<String>;

    #[wasm_bindgen(method, getter, js_name = returnUrl)]
    pub fn return_url(this: &CustomerPage) -> Option<String>;

    /// Why there is no session, or empty.
    #[wasm_bindgen(method)]
    pub fn problem(this: &CustomerPage) -> String;

    /// Sends the request in the customer's session, which it renews if that has ended.
    #[wasm_bindgen(method)]
    pub fn fetch(this: &CustomerPage, request: Request) -> Promise;

    #[wasm_bindgen(method)]
    fn emit(this: &CustomerPage, event: &str, id: &str, name: &str);
}

/// `None` in the ordinary dashboard.
pub fn customer_page() -> Option<CustomerPage> {
    let page = Reflect::get(&js_sys::global(), &"keywrightCustomer".into()).ok()?;
    page.is_object().then(|| page.unchecked_into())
}

pub fn is_customer_page() -> bool {
    customer_page().is_some()
}

/// Whether the page is inside another site's, whose history, focus and scroll it must respect.
pub fn is_framed() -> bool {
    customer_page().is_some_and(|page| page.is_framed())
}

pub fn brand_name() -> String {
    customer_page().and_then(|page| page.brand_name()).unwrap_or_else(|| "Keywright".to_owned())
}

/// Tells the host's page, if there is one, that a key was `created` or `deleted`.
pub fn emit(event: &str, key_id: &str, key_name: &str) {
    if let Some(page) = customer_page() {
        page.emit(event, key_id, key_name);
    }
}
