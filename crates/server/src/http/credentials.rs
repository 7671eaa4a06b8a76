//! Finds the credential that a request presents, without judging it.

use axum::http::{HeaderMap, HeaderName, StatusCode, header::AUTHORIZATION};
use keywright_rules::formats;

use super::{ApiError, ApiResult, at_most_one, single_header};
use crate::credential::{API_KEY, Credential};

/// From `X-Api-Key` or `Authorization: Bearer`. Any other scheme is some proxy's business.
pub fn credential(headers: &HeaderMap) -> ApiResult<Option<Credential>> {
    match (single_header(headers, &API_KEY)?, bearer_token(headers)?) {
        (Some(_), Some(_)) => {
            Err(ApiError::bad_request("Send X-Api-Key or Authorization, not both."))
        }
        // Told by its shape alone, so the answer says nothing about the secret.
        (None, Some(token)) if formats::is_any_secret(token) => Err(ApiError::new(
            StatusCode::UNAUTHORIZED,
            "Send an API key in X-Api-Key. Here, Authorization is for a JWT.",
        )),
        (Some(key), None) if jsonwebtoken::decode_header(key.as_ref()).is_ok() => {
            Err(ApiError::new(
                StatusCode::UNAUTHORIZED,
                "Send a JWT as Authorization: Bearer. X-Api-Key is for an API key.",
            ))
        }
        (Some(key), None) => Ok(Some(Credential::ApiKey(key.as_ref().into()))),
        (None, token) => Ok(token.map(|token| Credential::Jwt(token.into()))),
    }
}

/// From the header that an auth proxy fills, with or without `Bearer`.
pub fn proxy_token(headers: &HeaderMap, name: &HeaderName) -> ApiResult<Option<Credential>> {
    let value = single_header(headers, name)?;
    Ok(value.map(|value| Credential::Jwt(bearer(&value).unwrap_or(&value).into())))
}

pub fn bearer_token(headers: &HeaderMap) -> ApiResult<Option<&str>> {
    let values = headers.get_all(AUTHORIZATION).iter().filter_map(|value| value.to_str().ok());
    at_most_one(values.filter_map(bearer), AUTHORIZATION.as_str())
}

fn bearer(value: &str) -> Option<&str> {
    let (scheme, token) = value.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
}
