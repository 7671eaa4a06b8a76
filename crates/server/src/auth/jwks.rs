//! An identity provider's public keys, fetched on demand and within bounds.

use std::time::{Duration, Instant};

use jsonwebtoken::{DecodingKey, Header};
use parking_lot::RwLock;
use url::Url;

use super::{
    Rejection,
    jwk::{Jwk, KeySet},
};
use crate::{
    outbound,
    rate_limit::{Rate, TokenBuckets},
    tls::with_hint,
};

/// A key that the provider withdraws stops working within this time.
const FRESH_FOR: Duration = Duration::from_secs(5 * 60);
/// While the provider is down, the keys that it last gave still count for this long.
const USABLE_FOR: Duration = Duration::from_secs(60 * 60);
const FETCH_TIMEOUT: Duration = Duration::from_secs(3);
const FETCH_RATE: Rate = Rate { burst: 3, interval: Duration::from_secs(30) };
const MAX_BYTES: usize = 256 * 1024;

pub struct Jwks {
    url: Url,
    client: reqwest::Client,
    fetched: RwLock<Option<(Instant, Vec<Jwk>)>>,
    /// Tokens with made-up key ids must not turn this server into a flood on the provider.
    fetches: tokio::sync::Mutex<TokenBuckets<()>>,
}

impl Jwks {
    pub fn new(url: Url) -> reqwest::Result<Self> {
        let client = outbound::client_for(&url, FETCH_TIMEOUT).build()?;
        Ok(Self { url, client, fetched: RwLock::default(), fetches: Default::default() })
    }

    /// The first answer of `attempt` among the keys that may have signed the token. If the keys at
    /// hand give none, the provider may have new ones.
    pub async fn try_each<T>(
        &self,
        token: &Header,
        attempt: impl Fn(&DecodingKey) -> Option<T>,
    ) -> Result<T, Rejection> {
        let try_cached = |max_age: Duration| {
            let fetched = self.fetched.read();
            let usable = fetched.as_ref().filter(|(at, _)| at.elapsed() < max_age);
            let (_, keys) = usable.ok_or(Rejection::KeysUnavailable)?;
            let mut candidates = keys.iter().filter(|jwk| jwk.may_have_signed(token));
            let unsigned = Rejection::Invalid("is signed by no usable key at --jwks-url");
            candidates.find_map(|jwk| attempt(&jwk.key)).ok_or(unsigned)
        };
        if let Ok(answer) = try_cached(FRESH_FOR) {
            return Ok(answer);
        }
        let fetches = match self.fetches.try_lock() {
            Ok(fetches) => fetches,
            // A provider that hangs must hold up only the request that is asking it.
            Err(_) => match try_cached(USABLE_FOR) {
                Ok(answer) => return Ok(answer),
                Err(_) => self.fetches.lock().await,
            },
        };
        // Another request may have fetched them while this one waited.
        if try_cached(FRESH_FOR).is_err() && fetches.admit((), FETCH_RATE) {
            match self.fetch().await {
                Ok(keys) => *self.fetched.write() = Some((Instant::now(), keys)),
                Err(error) => tracing::warn!(cause = with_hint(error), "cannot fetch the JWKS"),
            }
        }
        try_cached(USABLE_FOR)
    }

    async fn fetch(&self) -> anyhow::Result<Vec<Jwk>> {
        let response = self.client.get(self.url.clone()).send().await?;
        anyhow::ensure!(response.status().is_success(), "it answered {}", response.status());
        let set: KeySet = serde_json::from_slice(&outbound::read_body(response, MAX_BYTES).await?)?;
        Ok(set.usable())
    }
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;
    use jsonwebtoken::Algorithm;
    use serde_json::json;
    use tokio::net::TcpListener;

    use super::*;

    /// Keys that were fetched `age` ago, from a provider that answers only as the test does.
    async fn aged(age: Duration) -> (Jwks, TcpListener) {
        crate::tls::provider().install_default().ok();
        let provider = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("http://{}", provider.local_addr().unwrap());
        let jwks = Jwks::new(url.parse().unwrap()).unwrap();
        let key = Jwk::parse(&json!({"kty": "RSA", "n": "AQAB", "e": "AQAB"})).unwrap();
        *jwks.fetched.write() = Some((Instant::now() - age, vec![key]));
        (jwks, provider)
    }

    async fn any_key(jwks: &Jwks) -> Result<(), Rejection> {
        jwks.try_each(&Header::new(Algorithm::RS256), |_| Some(())).await
    }

    #[tokio::test]
    async fn while_the_provider_hangs_stale_keys_serve_other_requests_at_once() {
        let (jwks, provider) = aged(FRESH_FOR).await;
        let meanwhile = async {
            let _hanging = provider.accept().await.unwrap();
            any_key(&jwks).now_or_never()
        };
        let (asker, other) = tokio::join!(any_key(&jwks), meanwhile);
        assert!(matches!((asker, other), (Ok(()), Some(Ok(())))));
    }

    #[tokio::test]
    async fn keys_past_their_hour_do_not_count() {
        let (jwks, provider) = aged(USABLE_FOR).await;
        drop(provider);
        assert!(matches!(any_key(&jwks).await, Err(Rejection::KeysUnavailable)));
    }
}
