//! The API's backend, whose secret opens the routes for customers and no others.

use axum::http::HeaderMap;

use super::Auth;
use crate::{
    http::{ApiError, ApiResult, credentials::bearer_token},
    secret::SecretHash,
};

impl Auth {
    pub fn require_backend(&self, headers: &HeaderMap) -> ApiResult<()> {
        let secret = self.backend_secret.ok_or_else(|| {
            ApiError::not_found("This route is off. Set KEYWRIGHT_BACKEND_SECRET to turn it on.")
        })?;
        // Hashes are compared, so that the time taken says nothing about the secret.
        let presented = bearer_token(headers)?.map(|token| SecretHash::of(&token.into()));
        (presented == Some(secret)).then_some(()).ok_or_else(ApiError::unauthorized)
    }
}
