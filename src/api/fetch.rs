//! One request and its response, as the browser sees them.

use gloo_net::http::{Method, RequestBuilder, Response};
use js_sys::{Date, Map, Promise, Reflect};
use leptos::prelude::window;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{AbortSignal, RequestRedirect};

use crate::embed;

/// Longer than the server waits for its database or its upstream.
const TIMEOUT_MS: u32 = 20_000;

#[wasm_bindgen]
extern "C" {
    /// A GET that `loader.js` sent while the wasm was loading.
    type Prefetch;

    #[wasm_bindgen(method, getter)]
    fn response(this: &Prefetch) -> Promise;

    #[wasm_bindgen(method, getter, js_name = receivedAt)]
    fn received_at(this: &Prefetch) -> Option<f64>;
}

/// The prefetches by URL, and this URL's.
fn find_prefetch(url: &str) -> Option<(Map, Prefetch)> {
    let all = Reflect::get(&window(), &"keywrightPrefetches".into()).ok()?;
    let all: Map = all.is_object().then(|| all.unchecked_into())?;
    let prefetch = all.get(&url.into());
    prefetch.is_object().then(|| (all, prefetch.unchecked_into()))
}

/// For how many milliseconds a prefetched response has been waiting, or else 0.
pub fn prefetch_age(url: &str) -> i64 {
    let received_at = find_prefetch(url).and_then(|(_, prefetch)| prefetch.received_at());
    received_at.map_or(0, |at| (Date::now() - at) as i64)
}

/// A prefetch is used once. Any other method makes it out of date.
fn take_prefetch(method: &Method, url: &str) -> Option<Promise> {
    let (all, prefetch) = find_prefetch(url)?;
    all.delete(&url.into());
    (method == Method::GET).then(|| prefetch.response())
}

/// A header's name and value.
pub type Header<'a> = (&'a str, &'a str);

pub async fn fetch(
    method: &Method,
    url: &str,
    header: Option<Header<'_>>,
    body: Option<&str>,
) -> Option<Response> {
    if let Some(prefetched) = take_prefetch(method, url) {
        return response_of(prefetched).await;
    }
    let timeout = AbortSignal::timeout_with_u32(TIMEOUT_MS);
    let builder = RequestBuilder::new(url).method(method.clone()).abort_signal(Some(&timeout));
    // Following a redirect to a proxy's login page would look like a network error.
    let builder = builder.redirect(RequestRedirect::Manual);
    let builder = header.into_iter().fold(builder, |it, (name, value)| it.header(name, value));
    let request = match body {
        Some(body) => builder.header("Content-Type", "application/json").body(body).ok()?,
        None => builder.build().ok()?,
    };
    match embed::customer_page() {
        Some(page) => response_of(page.fetch(request.into())).await,
        None => request.send().await.ok(),
    }
}

async fn response_of(fetched: Promise) -> Option<Response> {
    Some(JsFuture::from(fetched).await.ok()?.unchecked_into::<web_sys::Response>().into())
}
