//! Pages and their addresses. They live in the fragment, which reaches no server's log.

use leptos::prelude::window;
use wasm_bindgen::JsValue;

const LINK_PREFIX: &str = "#link=";
const REQUEST_PREFIX: &str = "#/new?request=";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Route {
    Keys,
    /// The form, with the JSON of a request to start from.
    New(Option<String>),
    Audit,
    Identify,
}

pub enum Address {
    Page(Route),
    SignInLink(String),
}

impl Route {
    pub fn fragment(&self) -> String {
        match self {
            Self::Keys => "#/".to_owned(),
            Self::New(None) => "#/new".to_owned(),
            Self::New(Some(json)) => {
                [REQUEST_PREFIX, &String::from(js_sys::encode_uri_component(json))].concat()
            }
            Self::Audit => "#/audit".to_owned(),
            Self::Identify => "#/identify".to_owned(),
        }
    }

    pub fn url(&self) -> String {
        [&origin(), "/", &self.fragment()].concat()
    }
}

pub fn origin() -> String {
    window().location().origin().unwrap_or_default()
}

/// The token of a sign-in link, or of the link's fragment alone.
pub fn link_token(address: &str) -> Option<&str> {
    address.find('#').and_then(|start| address[start..].strip_prefix(LINK_PREFIX))
}

pub fn current() -> Address {
    let fragment = window().location().hash().unwrap_or_default();
    if let Some(token) = link_token(&fragment) {
        return Address::SignInLink(token.to_owned());
    }
    if let Some(encoded) = fragment.strip_prefix(REQUEST_PREFIX) {
        // A link that was cut short still reaches the reader, which says what is wrong with it.
        let json =
            js_sys::decode_uri_component(encoded).map_or_else(|_| encoded.to_owned(), String::from);
        return Address::Page(Route::New(Some(json)));
    }
    let named = [Route::New(None), Route::Audit, Route::Identify]
        .into_iter()
        .find(|it| it.fragment() == fragment);
    Address::Page(named.unwrap_or(Route::Keys))
}

pub fn push(route: &Route) {
    let url = route.fragment();
    window().history().and_then(|it| it.push_state_with_url(&JsValue::NULL, "", Some(&url))).ok();
}

pub fn replace(route: &Route) {
    let url = route.fragment();
    window()
        .history()
        .and_then(|it| it.replace_state_with_url(&JsValue::NULL, "", Some(&url)))
        .ok();
}
