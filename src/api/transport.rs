//! Sending a request: its company, its errors, and retries after a 429.

use gloo_net::http::{Method, Response};
use js_sys::{Date, Promise, Reflect};
use keywright_api::{
    CAPABILITIES_PATH, CATALOGUE_PATH, EMAIL_LINK_PATH, LINK_PREVIEW_PATH, Results, SESSION_PATH,
};
use leptos::prelude::*;
use serde::{Serialize, de::DeserializeOwned};
use wasm_bindgen::JsValue;
use wasm_bindgen_futures::JsFuture;

use super::{
    ApiResult,
    fetch::{Header, fetch},
    json::{self, to_json},
    parse_time,
};
use crate::model::{failure::Failure, retry, session::SignedIn};

#[derive(Clone, Copy, Default)]
pub struct Api {
    /// Emptied when the server says that the session is over.
    pub signed_in: RwSignal<Option<SignedIn>>,
    /// The company that the page is showing. It goes with each request, and the server refuses
    /// one whose session has since become another company's.
    pub company: RwSignal<String>,
    /// Set when an answer suggests that the session is no longer the one that the page shows.
    pub recheck_session: RwSignal<bool>,
    /// Whether an auth proxy answered in the server's place, or sent it a token that has run out.
    pub is_proxy_blocking: RwSignal<bool>,
    /// Whether the server knows the user, and waits for them to choose a company.
    pub needs_company: RwSignal<bool>,
    /// Seconds until a rate-limited request is sent again; 0 if none is waiting.
    pub wait: RwSignal<i64>,
    /// Counts presses of "Stop waiting".
    stops: StoredValue<i64>,
}

impl Api {
    pub fn stop_waiting(self) {
        self.stops.set_value(self.stops.get_value() + 1);
        self.wait.set(0);
    }

    pub(super) async fn get<T: DeserializeOwned>(self, path: &str) -> ApiResult<T> {
        json::read(&self.send(Method::GET, path, None).await?)
    }

    /// The items of a `{"results": [...]}` response.
    pub(super) async fn list<T: DeserializeOwned>(self, path: &str) -> ApiResult<Vec<T>> {
        Ok(self.get::<Results<T>>(path).await?.results)
    }

    pub(super) async fn post<T: DeserializeOwned>(
        self,
        path: &str,
        body: &impl Serialize,
    ) -> ApiResult<T> {
        json::read(&self.send(Method::POST, path, Some(&to_json(body))).await?)
    }

    pub(super) async fn patch(self, path: &str, body: &impl Serialize) -> ApiResult<JsValue> {
        self.send(Method::PATCH, path, Some(&to_json(body))).await
    }

    /// The JSON of a 2xx answer, or null if it has none.
    pub(super) async fn send(
        self,
        method: Method,
        path: &str,
        body: Option<&str>,
    ) -> ApiResult<JsValue> {
        self.send_with(method, path, None, body).await
    }

    pub(super) async fn send_with(
        self,
        method: Method,
        path: &str,
        header: Option<Header<'_>>,
        body: Option<&str>,
    ) -> ApiResult<JsValue> {
        let url = self.in_company(path, &method);
        let sent_as = self.signed_in.get_untracked();
        let mut attempt = 1;
        let response = loop {
            let response =
                fetch(&method, &url, header, body).await.ok_or_else(Failure::no_answer)?;
            let wait = retry::wait_after(attempt, retry_after(&response))
                .filter(|_| response.status() == 429 && path != EMAIL_LINK_PATH);
            match wait {
                Some(seconds) if self.count_down(seconds).await => attempt += 1,
                _ => break response,
            }
        };
        let json = json::parse(&response.text().await.map_err(|_| Failure::no_answer())?);
        if is_from_proxy(&response, &json) {
            self.is_proxy_blocking.set(true);
            return Err(Failure::blocked_by_proxy());
        }
        if path != CAPABILITIES_PATH {
            self.is_proxy_blocking.set(false);
        }
        if response.ok() {
            return Ok(json);
        }
        if response.status() == 403 && path != SESSION_PATH {
            self.recheck_session.set(true);
        }
        let mut error: Failure = json::read(&json).unwrap_or_default();
        error.status = Some(response.status());
        if error.message.is_empty() {
            error.message = format!("The server answered with status {}.", response.status());
        }
        // Neither a failed sign-in nor an earlier session's request can end the open session.
        let is_sign_in =
            [SESSION_PATH, LINK_PREVIEW_PATH].contains(&path) && method == Method::POST;
        if error.is_unauthorized() && !is_sign_in && *self.signed_in.read_untracked() == sent_as {
            self.signed_in.set(None);
            self.needs_company.set(error.needs_company());
        }
        Err(error)
    }

    pub(super) fn in_company(self, path: &str, method: &Method) -> String {
        let company = self.company.get_untracked();
        let is_about_no_company = [SESSION_PATH, CAPABILITIES_PATH, CATALOGUE_PATH].contains(&path)
            && method != Method::PATCH;
        if company.is_empty() || is_about_no_company {
            return path.to_owned();
        }
        format!("{path}{}companyId={company}", if path.contains('?') { '&' } else { '?' })
    }

    /// False if the user stopped the wait.
    async fn count_down(self, seconds: u32) -> bool {
        let stops = self.stops.get_value();
        for left in (1..=seconds).rev() {
            self.wait.set(left.into());
            one_second().await;
            if self.stops.get_value() != stops {
                return false;
            }
        }
        self.wait.set(0);
        true
    }
}

async fn one_second() {
    let timer = Promise::new(&mut |wake, _| {
        window().set_timeout_with_callback_and_timeout_and_arguments_0(&wake, 1000).ok();
    });
    JsFuture::from(timer).await.ok();
}

/// The server itself never redirects or answers in HTML, and gives each error a code.
fn is_from_proxy(response: &Response, json: &JsValue) -> bool {
    let header_has = |name, part| response.headers().get(name).is_some_and(|it| it.contains(part));
    let has_code = Reflect::has(json, &"errorCode".into()) == Ok(true);
    match response.status() {
        // `fetch` reports a redirect that it did not follow as status 0.
        0 => true,
        200..300 => header_has("content-type", "text/html"),
        401 | 403 | 407 => !has_code || header_has("www-authenticate", "invalid_token"),
        _ => false,
    }
}

/// `Retry-After` is a number of seconds or, from a gateway, a date.
fn retry_after(response: &Response) -> Option<u32> {
    let value = response.headers().get("retry-after")?;
    let until_date = || {
        let sent = response.headers().get("date").and_then(|date| parse_time(&date));
        let date = parse_time(&value).filter(|_| value.ends_with("GMT"))?;
        Some(((date - sent.unwrap_or(Date::now() as i64)) / 1000).max(1) as u32)
    };
    value.parse().ok().or_else(until_date)
}
