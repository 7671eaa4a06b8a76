//! May this request pass? The guard, the gate, verify, open streams and Keywright's own endpoints all
//! ask here.
//!
//! A [`Requirement`] is what a request asks of its key. [`AccessControl::judge`] holds a key against it and
//! changes nothing, so it can be asked again at any time. [`AccessControl::admit`] also counts the request.

pub mod identity;
mod key_headers;
mod rate;
mod refusal;
mod requirement;

use std::{net::IpAddr, sync::Arc};

use axum::http::HeaderMap;
pub use key_headers::KeyHeaders;
use keywright_rules::{Accounts, Catalogue, Scope, catalogue::Route, formats};
use rate::RateStatus;
pub use refusal::Refusal;
use requirement::Endpoint;
pub use requirement::Requirement;

use crate::{
    http::{ApiError, ApiResult},
    rate_limit::TokenBuckets,
    store::{Store, StoreError, StoredKey},
    usage::UsageLog,
};

pub struct AccessControl {
    pub store: Store,
    pub catalogue: Arc<Catalogue>,
    pub usage: Arc<UsageLog>,
    pub key_headers: KeyHeaders,
    /// The limits of keys and customers, unless the store counts them for all replicas.
    pub buckets: TokenBuckets<String>,
    /// The one company whose keys the gate admits, if it does not admit every company's.
    pub gate_company: Option<String>,
    /// Whether a CORS preflight for a listed endpoint passes without a key.
    pub allow_preflight: bool,
}

/// How a request arrived.
#[derive(Clone, Copy)]
pub struct Connection {
    /// The caller's, if it is known.
    pub address: Option<IpAddr>,
    pub has_verified_certificate: bool,
}

impl Connection {
    /// Whether the key works at all over this connection. The address comes before anything that
    /// would tell a caller elsewhere what the key can do.
    pub fn judge(self, key: &StoredKey) -> Result<(), Refusal> {
        if let Some(reason) = key.standing_refusal() {
            Err(Refusal::Stopped(reason))
        } else if !key.restrictions.allows_address(self.address) {
            Err(Refusal::Address(self.address))
        } else if key.grant.enforce_mtls && !self.has_verified_certificate {
            Err(Refusal::Certificate)
        } else {
            Ok(())
        }
    }
}

/// A key whose request may pass.
pub struct Admitted {
    pub key: Arc<StoredKey>,
    /// Only if the key or its customer has a rate limit.
    pub rate: Option<RateStatus>,
}

/// The scopes that a request uses, or why it may not pass.
pub type Verdict = Result<Vec<Scope>, Refusal>;

impl AccessControl {
    /// For the guard and the gate. `target` is the path and the query. It gives `None` if the endpoint
    /// needs no key.
    pub async fn admit_to_endpoint(
        &self,
        method: &str,
        target: &str,
        headers: &HeaderMap,
        connection: Connection,
    ) -> ApiResult<Option<Admitted>> {
        match self.endpoint(method, target, headers) {
            Endpoint::Public => Ok(None),
            Endpoint::Guarded(requirement) => {
                self.admit(&requirement, headers, connection).await.map(Some)
            }
            Endpoint::Refused(route, refusal) => {
                // No key would help. One is looked for only so that its owner can learn of this.
                if let Ok(key) = self.presented_key(headers).await {
                    let stopped = key.standing_refusal().map(Refusal::Stopped);
                    self.record(&key, route, stopped.as_ref().unwrap_or(&refusal));
                }
                Err(refusal.into())
            }
        }
    }

    /// Judges the key in the headers, and counts the request in its rate limits and its usage.
    pub async fn admit(
        &self,
        requirement: &Requirement<'_>,
        headers: &HeaderMap,
        connection: Connection,
    ) -> ApiResult<Admitted> {
        let key = self.presented_key(headers).await?;
        let refusal = match self.judge(&key, requirement, connection).await? {
            Err(refusal) => refusal,
            // The rate comes last, so that a refused request uses none of it.
            Ok(scopes) => match RateStatus::take(&key, self).await? {
                Some(rate) if rate.is_refused() => Refusal::Rate(rate),
                rate => {
                    self.usage.record(key.id, connection.address, &scopes);
                    return Ok(Admitted { key, rate });
                }
            },
        };
        self.record(&key, requirement.route_for(&key, &self.catalogue, &refusal), &refusal);
        Err(refusal.into())
    }

    /// For Keywright's own endpoints, which have their own levels of access and their own rate limit.
    pub fn admit_to_keywright(&self, key: &StoredKey, connection: Connection) -> ApiResult<()> {
        connection.judge(key).map_err(|refusal| {
            // Here, a key's activity counts only refusals for its state or its address.
            if !matches!(refusal, Refusal::Certificate) {
                self.record(key, None, &refusal);
            }
            refusal.into()
        })
    }

    /// It has no side effects, and so leaves out the rate limits.
    pub async fn judge(
        &self,
        key: &StoredKey,
        requirement: &Requirement<'_>,
        connection: Connection,
    ) -> Result<Verdict, StoreError> {
        let verdict = connection.judge(key).and_then(|()| requirement.judge(key, &self.catalogue));
        if verdict.is_ok() {
            for id in requirement.accounts() {
                if !self.can_access_account(key, id).await? {
                    return Ok(Err(Refusal::Account(id.clone())));
                }
            }
        }
        Ok(verdict)
    }

    async fn can_access_account(&self, key: &StoredKey, id: &str) -> Result<bool, StoreError> {
        Ok(match &key.grant.accounts {
            // "All accounts" means all of the key's own company.
            Accounts::All => {
                formats::is_account_id(id) && self.store.has_account(&key.company_id, id).await?
            }
            listed => listed.contains(id),
        })
    }

    /// In any state.
    async fn presented_key(&self, headers: &HeaderMap) -> ApiResult<Arc<StoredKey>> {
        let secret = self.key_headers.find(headers)?;
        self.store.key_by_secret(&secret.hash()).await?.ok_or_else(ApiError::unauthorized)
    }

    fn record(&self, key: &StoredKey, route: Option<&Route>, refusal: &Refusal) {
        let (reason, missing, detail) =
            (refusal.reason(), refusal.missing_scopes(), refusal.detail());
        self.usage.record_refusal(key.id, route, reason, missing, detail);
    }
}
