use std::sync::Arc;

use keywright_api::{Capabilities, PUBLIC_API_PREFIX};
use keywright_rules::{Catalogue, Policy};
use leptos::prelude::*;

use super::Clock;
use crate::{
    api::{Api, ApiResult, parse_time},
    model::first_call::Addresses,
    ui::{self, Query},
};

/// The server's capabilities, clock and catalogue.
#[derive(Clone, Copy, Default)]
pub struct Server {
    pub capabilities: RwSignal<Option<Capabilities>>,
    pub clock: Clock,
    /// The server gives it only to those who are signed in.
    pub catalogue_query: Query<Arc<Catalogue>>,
    /// The server may have been restarted with another while the page was in the background.
    is_catalogue_current: StoredValue<bool>,
}

impl Server {
    pub fn can(self, feature: fn(&Capabilities) -> bool) -> bool {
        self.capabilities.read().as_ref().is_some_and(feature)
    }

    pub fn policy(self) -> Policy {
        self.capabilities.read().as_ref().map(|it| it.policy).unwrap_or_default()
    }

    /// Falls back to Snappy's, which no page sees: the shell waits for the server's catalogue.
    pub fn catalogue(self) -> Arc<Catalogue> {
        self.catalogue_query.data.get().unwrap_or_else(|| Catalogue::snappy().clone())
    }

    pub async fn load_catalogue(self, api: Api) {
        if !self.is_catalogue_current.get_value() {
            let loaded =
                self.catalogue_query.load(async { api.catalogue().await.map(Arc::new) }).await;
            self.is_catalogue_current.set_value(loaded.is_ok());
        }
    }

    /// Whether it stores the keys itself, rather than relaying to Snappy.
    pub fn keeps_keys(self) -> bool {
        self.can(|it| it.upstream.is_none())
    }

    /// The name of the identity provider, if people sign in by redirect.
    pub fn identity_provider(self) -> Option<String> {
        self.capabilities.read_untracked().as_ref()?.provider.clone()
    }

    /// The base URL that a relay passes requests on to.
    pub fn upstream(self) -> Option<String> {
        self.capabilities.read_untracked().as_ref()?.upstream.clone()
    }

    pub fn addresses(self) -> Addresses {
        let guard = self.capabilities.read_untracked().as_ref().and_then(|it| it.guard_url.clone());
        Addresses { origin: ui::origin(), upstream: self.upstream(), guard }
    }

    /// Where a script should send its requests.
    pub fn api_base(self) -> String {
        self.upstream().unwrap_or_else(|| format!("{}{PUBLIC_API_PREFIX}", ui::origin()))
    }

    pub async fn load(self, api: Api) -> ApiResult<()> {
        let age = api.capabilities_age();
        let capabilities = api.capabilities().await?;
        self.is_catalogue_current.set_value(capabilities.built_in_catalogue);
        if capabilities.built_in_catalogue {
            self.catalogue_query.set(Ok(Catalogue::snappy().clone()));
        }
        if let Some(now) = parse_time(&capabilities.now) {
            self.clock.set(now + age);
        }
        self.capabilities.set(Some(capabilities));
        Ok(())
    }
}
