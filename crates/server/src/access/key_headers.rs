//! Where a guarded request may carry its key. A service's own clients must work unchanged.

use std::borrow::Cow;

use axum::http::{HeaderMap, HeaderName, HeaderValue, header::AUTHORIZATION};
use base64::{Engine, engine::general_purpose::STANDARD};
use keywright_rules::Catalogue;

use crate::{
    credential::API_KEY,
    http::{ApiError, ApiResult, credentials::bearer_token, single_header},
    secret::KeySecret,
};

/// The catalogue's `keyHeaders`. `X-Api-Key` and `Authorization` are read in any case.
pub struct KeyHeaders(Vec<HeaderName>);

impl KeyHeaders {
    pub fn new(catalogue: &Catalogue) -> Self {
        Self(catalogue.key_headers().iter().filter_map(|name| name.parse().ok()).collect())
    }

    /// The request's secret. Beside `X-Api-Key`, any other credential is the service's own.
    pub fn find(&self, headers: &HeaderMap) -> ApiResult<KeySecret> {
        if let Some(key) = single_header(headers, &API_KEY)?.filter(|key| !key.is_empty()) {
            return KeySecret::parse(&key).ok_or_else(ApiError::unauthorized);
        }
        if let Some(secret) = bearer_token(headers)?.and_then(KeySecret::parse) {
            return Ok(secret);
        }
        for name in [&AUTHORIZATION].into_iter().chain(&self.0) {
            let value = single_header(headers, name)?;
            if let Some(secret) = value.and_then(|value| self.secret_in(name, &value)) {
                return Ok(secret);
            }
        }
        Err(ApiError::unauthorized())
    }

    /// Removes each header that presents a secret, and each that repeats one.
    pub fn remove_secrets(&self, headers: &mut HeaderMap) {
        let presented = |(name, value): (&HeaderName, &HeaderValue)| {
            let is_read = name == API_KEY || name == AUTHORIZATION || self.0.contains(name);
            let value = value.to_str().ok().filter(|_| is_read)?;
            Some((name.clone(), self.secret_in(name, value)?))
        };
        for (name, secret) in Vec::from_iter(headers.iter().filter_map(presented)) {
            let repeats = headers.iter().filter(|(_, value)| secret.is_in(value.as_bytes()));
            for name in Vec::from_iter(repeats.map(|(name, _)| name.clone()).chain([name])) {
                headers.remove(name);
            }
        }
    }

    fn secret_in(&self, name: &HeaderName, value: &str) -> Option<KeySecret> {
        let is_listed = name != AUTHORIZATION || self.0.contains(name);
        let text: Cow<str> = match value.split_once(' ').map(|(scheme, rest)| (scheme, rest.trim()))
        {
            Some((scheme, token)) if scheme.eq_ignore_ascii_case("bearer") => token.into(),
            Some((scheme, pair)) if scheme.eq_ignore_ascii_case("basic") => {
                basic_secret(pair)?.into()
            }
            Some((scheme, token)) if is_listed && scheme.eq_ignore_ascii_case("token") => {
                token.strip_prefix("token=").unwrap_or(token).trim_matches('"').into()
            }
            None if is_listed => value.into(),
            _ => return None,
        };
        KeySecret::parse(&text)
    }
}

/// The password or, when that is empty, the user name.
fn basic_secret(encoded: &str) -> Option<String> {
    let pair = String::from_utf8(STANDARD.decode(encoded).ok()?).ok()?;
    let (user, password) = pair.split_once(':').unwrap_or((&pair, ""));
    Some(if password.is_empty() { user } else { password }.to_owned())
}
