use axum::{Json, extract::State};
use keywright_rules::{
    formats,
    wire::{ErrorBody, IDENTIFY_PATH, Identified},
};
use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;
use utoipa::ToSchema;

use crate::{
    http::{ApiError, ApiResult, CommonParams, JsonBody},
    secret::KeySecret,
};

use super::{AppState, extract::Admin};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Leaked {
    #[schema(value_type = String)]
    secret: SecretString,
}

/// Find the key that a secret belongs to; for owners and tools admins
#[utoipa::path(
    post, path = IDENTIFY_PATH, operation_id = "identifyKey", params(CommonParams), request_body = Leaked,
    responses(
        (status = 200, description = "The key, in whatever state", body = Identified),
        (status = 404, description = "The secret is not one of the company's", body = ErrorBody),
    ),
)]
pub async fn identify(
    State(app): State<AppState>,
    Admin(admin): Admin,
    body: JsonBody,
) -> ApiResult<Json<Identified>> {
    let leaked: Leaked = body.parse(r#"{"secret": "…"}"#)?;
    let text = formats::trimmed(leaked.secret.expose_secret());
    let secret = KeySecret::parse(text).ok_or_else(|| {
        ApiError::bad_request(match formats::prefixed_secret(text) {
            Some(_) => "That looks like a secret, but its checksum is wrong. Was it mistyped?",
            None => "That is not a secret: one has 24 hex digits, or a prefix and 40.",
        })
    })?;
    let key = app.store.key_by_secret(&secret.hash()).await?;
    let key = key.filter(|key| key.company_id == admin.company_id()).ok_or_else(|| {
        ApiError::not_found("This secret does not belong to any of the company's keys.")
    })?;
    // Even of a dead key: a thief can make keys with it and then delete it.
    let descendants = app.store.live_descendants(&key).await?;
    Ok(Json(Identified {
        key_id: key.id.as_str().to_owned(),
        status: key.status().id().to_owned(),
        name: key.name.clone(),
        descendants,
    }))
}
