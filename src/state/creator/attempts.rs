//! The requests to create a key that have had no clear answer. Each may still make a key whose
//! secret nobody sees, so it is kept through a reload, and compared with every list.

use js_sys::Math;
use keywright_client::lost::Attempt;
use keywright_rules::CheckedRequest;
use leptos::prelude::*;

use crate::{
    api::{Api, from_json, to_json},
    model::key::Key,
    ui::tab_storage,
};

#[derive(Clone, Copy)]
pub struct Attempts {
    api: Api,
    /// Those of the company that is on screen.
    pub unresolved: RwSignal<Vec<Attempt>>,
}

impl Attempts {
    pub fn new(api: Api) -> Self {
        let attempts = Self { api, unresolved: RwSignal::default() };
        let company = Memo::new(move |_| api.company.get());
        Effect::new(move || {
            company.with(|_| ());
            attempts.unresolved.set(attempts.stored().unwrap_or_default());
        });
        attempts
    }

    pub fn describe(self, request: &CheckedRequest, now: i64) -> Attempt {
        // It need only differ from the ids of the company's other attempts.
        let id = format!("{now}-{}", (Math::random() * f64::from(u32::MAX)) as u32);
        Attempt::new(
            id,
            request,
            self.api.signed_in.get_untracked().and_then(|it| it.session.user),
            now,
        )
    }

    pub fn add(self, attempt: Attempt) {
        self.unresolved.write().push(attempt);
        self.store();
    }

    pub fn resolve(self, id: &str) {
        self.unresolved.write().retain(|it| it.id != id);
        self.store();
    }

    /// The user has seen this key's secret, or knows that it is lost.
    pub fn account_for(self, key: &Key) {
        self.unresolved.write().retain(|it| !it.made(key));
        self.store();
    }

    pub fn made(self, key: &Key) -> bool {
        self.unresolved.read().iter().any(|it| it.made(key))
    }

    fn storage_name(self) -> String {
        format!("attempts-{}", self.api.company.get_untracked())
    }

    fn stored(self) -> Option<Vec<Attempt>> {
        from_json(&tab_storage()?.get_item(&self.storage_name()).ok()??)
    }

    fn store(self) {
        let (unresolved, name) = (self.unresolved.read_untracked(), self.storage_name());
        tab_storage().map(|storage| match unresolved.is_empty() {
            true => storage.remove_item(&name),
            false => storage.set_item(&name, &to_json(&*unresolved)),
        });
    }
}
