//! What every handler can reach.

use std::sync::Arc;

use axum::http::request::Parts;
use keywright_api::EmbedSettings;
use keywright_rules::{Catalogue, Context, Policy};
use url::Url;

use crate::{
    access::AccessControl,
    auth::{Actor, Auth},
    http::{ApiError, ApiResult, assets::Dashboard},
    metrics::RequestMetrics,
    notices::Notifier,
    rate_limit::{Allowance, CompanyLimiter, SignInLimiter},
    store::Store,
    usage::UsageLog,
};

pub type AppState = Arc<App>;

pub struct App {
    pub store: Store,
    pub policy: Policy,
    pub catalogue: Arc<Catalogue>,
    pub access: Arc<AccessControl>,
    pub auth: Arc<Auth>,
    pub notifier: Arc<Notifier>,
    pub usage: Arc<UsageLog>,
    /// Only with a listener for metrics.
    pub request_metrics: Option<Arc<RequestMetrics>>,
    pub limiter: CompanyLimiter,
    pub sign_in_limiter: SignInLimiter,
    /// Where callers reach the guard, if there is one.
    pub guard_url: Option<Url>,
    pub dashboard: Dashboard,
    /// For customers' key pages.
    pub embed: EmbedSettings,
    /// What new secrets begin with.
    pub key_prefix: Option<String>,
    /// The base of every link: the public URL, or else the server's own address.
    pub url: Url,
    /// Whether any request can arrive with a verified client certificate.
    pub accepts_mtls: bool,
}

impl App {
    /// What holds for every request on this server, whoever makes it.
    pub fn context(&self) -> Context {
        Context::new().with_policy(self.policy).with_catalogue(self.catalogue.clone())
    }

    /// Counts a request to one of Keywright's own routes as a use of its key, if it has one.
    pub fn record_use(&self, actor: &Actor, request: &Parts) {
        if let Some(key) = actor.key_id() {
            self.usage.record(key, self.auth.forwarding_proxies.caller_address(request), &[]);
        }
    }

    /// Takes one request from the company's allowance for this kind of caller.
    pub fn count_request(&self, actor: &Actor) -> ApiResult<()> {
        let allowance = if actor.key().is_some() { Allowance::Keys } else { Allowance::People };
        let is_admitted = self.limiter.admit(actor.company_id(), allowance);
        is_admitted.then_some(()).ok_or_else(ApiError::too_many_requests)
    }
}
