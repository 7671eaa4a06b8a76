//! An identity provider's public keys, fetched on demand and within bounds.

use std::time::{Duration, Instant};

use jsonwebtoken::{
    DecodingKey,
    jwk::{Jwk, PublicKeyUse},
};
use parking_lot::RwLock;
use serde::Deserialize;
use url::Url;

use crate::{
    http::{ApiError, ApiResult},
    outbound,
    rate_limit::Window,
};

/// A key that the provider withdraws stops working within this time.
const FRESH_FOR: Duration = Duration::from_secs(5 * 60);
/// While the provider is down, the keys that it last gave still count for this long.
const USABLE_FOR: Duration = Duration::from_secs(60 * 60);
/// Tokens with made-up key ids must not turn this server into a flood on the provider.
const FETCHES: Window = Window::new(3, Duration::from_secs(30));
const FETCH_TIMEOUT: Duration = Duration::from_secs(3);
const MAX_BYTES: usize = 256 * 1024;

pub struct Jwks {
    url: Url,
    client: reqwest::Client,
    fetched: RwLock<Option<(Instant, Vec<Jwk>)>>,
    fetches: tokio::sync::Mutex<Window>,
}

#[derive(Deserialize)]
struct KeySet {
    keys: Vec<serde_json::Value>,
}

impl Jwks {
    pub fn new(url: Url) -> reqwest::Result<Self> {
        let client = outbound::client_for(&url, FETCH_TIMEOUT).build()?;
        Ok(Self { url, client, fetched: RwLock::default(), fetches: FETCHES.into() })
    }

    /// The keys that may have signed a token with this key id.
    pub async fn candidates(&self, id: Option<&str>) -> ApiResult<Vec<DecodingKey>> {
        let known = |max_age| self.cached(id, max_age).filter(|keys| !keys.is_empty());
        if let Some(keys) = known(FRESH_FOR) {
            return Ok(keys);
        }
        let mut fetches = match (self.fetches.try_lock(), known(USABLE_FOR)) {
            (Ok(fetches), _) => fetches,
            // A provider that hangs must hold up only the request that is asking it.
            (Err(_), Some(keys)) => return Ok(keys),
            (Err(_), None) => self.fetches.lock().await,
        };
        // Another request may have fetched them while this one waited.
        if known(FRESH_FOR).is_none() && fetches.admit(Instant::now()) {
            match self.fetch().await {
                Ok(keys) => *self.fetched.write() = Some((Instant::now(), keys)),
                Err(error) => tracing::warn!(cause = format!("{error:#}"), "cannot fetch the JWKS"),
            }
        }
        let unreachable = || {
            ApiError::unavailable("The identity provider's keys cannot be fetched. Try again soon.")
        };
        self.cached(id, USABLE_FOR).ok_or_else(unreachable)
    }

    fn cached(&self, id: Option<&str>, max_age: Duration) -> Option<Vec<DecodingKey>> {
        let fetched = self.fetched.read();
        let (_, keys) = fetched.as_ref().filter(|(at, _)| at.elapsed() < max_age)?;
        let named = keys.iter().filter(|key| id.is_none() || key.common.key_id.as_deref() == id);
        Some(named.filter_map(|key| DecodingKey::from_jwk(key).ok()).collect())
    }

    async fn fetch(&self) -> anyhow::Result<Vec<Jwk>> {
        let response = self.client.get(self.url.clone()).send().await?;
        anyhow::ensure!(response.status().is_success(), "it answered {}", response.status());
        let set: KeySet = serde_json::from_slice(&outbound::read_body(response, MAX_BYTES).await?)?;
        // One key of a type that is unknown here must not spoil the rest.
        let keys = set.keys.into_iter().filter_map(|key| serde_json::from_value::<Jwk>(key).ok());
        Ok(keys.filter(|key| key.common.public_key_use != Some(PublicKeyUse::Encryption)).collect())
    }
}
