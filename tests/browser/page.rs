//! Mounts the app with known state. `fetch` is replaced, so that a test sees what is posted and
//! chooses the answer; the Playwright tests cover the real server.

use std::any::Any;

use js_sys::{Function, Reflect};
use keywright_dashboard::{
    App, Shell,
    api::{Expires, Key, KeyFacts},
    route::Route,
    ui::sleep,
};
use keywright_rules::{
    Accounts, Expiry, Grant, Policy,
    wire::{Capabilities, Session},
};
use leptos::prelude::*;
use serde_json::Value;
use wasm_bindgen::JsCast;
use web_sys::{Event, HtmlElement, HtmlInputElement};

const FAKE_FETCH: &str = r#"
    window.posted = "";
    window.fetch = async (request) => {
        if (request.method !== "POST") return new Response("", { status: 503 });
        window.posted += await request.text();
        return new Response(body, { status });
    };"#;

pub struct Page {
    pub app: &'static App,
    _mounted: Box<dyn Any>,
    _owner: Owner,
}

pub fn key(name: &str, scope: &str, days_left: i64) -> Key {
    Key::from(KeyFacts {
        id: name.to_owned(),
        name: name.to_owned(),
        created_at: Some(0),
        expires: Expires::At(days_left * Expiry::DAY_MS),
        scopes: Some(vec![scope.to_owned()]),
        accounts: Some(Accounts::All),
        enforce_mtls: Some(false),
    })
}

impl Page {
    /// The clock stands at 0.
    pub async fn open(route: Route, grant: Grant, keys: Vec<Key>) -> Self {
        let owner = Owner::new();
        let app = owner.with(App::new);
        let capabilities = Capabilities {
            now: String::new(),
            policy: Policy::default(),
            upstream: None,
            mtls: true,
            usage: false,
            audit: false,
            identify: false,
        };
        app.company.capabilities.set(Some(capabilities));
        app.company.session.set(Some(Session {
            grant: Some(grant),
            may_manage_keys: true,
            ..Session::default()
        }));
        app.company.keys.set(Some(keys));
        app.gate.has_asked.set(true);
        app.route.set(route);
        let mounted = mount_to(document().body().unwrap(), move || view! { <Shell app /> });
        let page = Self { app, _mounted: Box::new(mounted), _owner: owner };
        page.answer_posts(500, &Value::Null);
        settle().await;
        page
    }

    pub fn answer_posts(&self, status: u16, body: &Value) {
        Function::new_with_args("status, body", FAKE_FETCH)
            .call2(&window(), &status.into(), &body.to_string().into())
            .unwrap();
    }

    /// The one body that was posted, if any.
    pub fn posted(&self) -> Option<Value> {
        let text = Reflect::get(&window(), &"posted".into()).unwrap().as_string().unwrap();
        (!text.is_empty()).then(|| serde_json::from_str(&text).unwrap())
    }

    pub fn all(&self, selector: &str) -> Vec<HtmlElement> {
        let found = document().query_selector_all(selector).unwrap();
        (0..found.length()).map(|index| found.get(index).unwrap().unchecked_into()).collect()
    }

    /// The visible text of every match.
    pub fn text(&self, selector: &str) -> String {
        self.all(selector).iter().map(HtmlElement::inner_text).collect()
    }

    pub fn find(&self, selector: &str, text: &str) -> HtmlElement {
        let found = self.all(selector).into_iter().find(|it| it.inner_text().contains(text));
        found.unwrap_or_else(|| panic!("no {selector} with {text}"))
    }

    pub fn control(&self, label: &str) -> HtmlInputElement {
        self.find("label", label).query_selector("input").unwrap().unwrap().unchecked_into()
    }

    pub async fn click(&self, text: &str) {
        self.find("button, label", text).click();
        settle().await;
    }

    pub async fn type_into(&self, selector: &str, text: &str) {
        let field: HtmlInputElement = self.all(selector).remove(0).unchecked_into();
        field.set_value(text);
        field.dispatch_event(&Event::new("input").unwrap()).unwrap();
        settle().await;
    }

    pub async fn until(&self, what: &str, holds: impl Fn(&Self) -> bool) {
        for _ in 0..2000 {
            if holds(self) {
                return;
            }
            settle().await;
        }
        panic!("never happened: {what}");
    }
}

/// Effects run as microtasks, so all have run by the next timer.
pub async fn settle() {
    sleep(0).await;
}
