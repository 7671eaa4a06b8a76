use std::sync::Arc;

use axum::{Json, extract::State};
use keywright_api::{ErrorBody, IDENTIFY_PATH, Identified};
use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;
use utoipa::ToSchema;

use crate::{
    http::{ApiError, ApiResult, CommonParams, JsonBody},
    secret::Candidates,
    store::{Store, StoredKey},
};

use super::{AppState, extract::Admin};

/// Each one costs a lookup.
const MAX_CANDIDATES: usize = 200;

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Leaked {
    /// A secret, or any text that holds one, such as a command or a line of a log.
    #[schema(value_type = String)]
    secret: SecretString,
}

/// Find the key that a secret belongs to; for owners and tools admins
#[utoipa::path(
    post, path = IDENTIFY_PATH, operation_id = "identifyKey", params(CommonParams), request_body = Leaked,
    responses(
        (status = 200, description = "The key, in whatever state", body = Identified),
        (status = 400, description = "The text has no possible secret, over 200, or the secrets of several keys", body = ErrorBody),
        (status = 404, description = "The secret is not one of the company's", body = ErrorBody),
    ),
)]
pub async fn identify(
    State(app): State<AppState>,
    Admin(admin): Admin,
    body: JsonBody,
) -> ApiResult<Json<Identified>> {
    let leaked: Leaked = body.parse(r#"{"secret": "…"}"#)?;
    let candidates = Candidates::in_text(leaked.secret.expose_secret());
    let key = only_key(&candidates, admin.company_id(), &app.store).await?;
    // Even of a dead key: a thief can make keys with it and then delete it.
    let descendants = app.store.live_descendants(&key).await?;
    Ok(Json(Identified {
        key_id: key.id.as_str().to_owned(),
        status: key.status().id().to_owned(),
        name: key.name.clone(),
        descendants,
    }))
}

/// The one key of the company whose secret is among the candidates.
async fn only_key(
    candidates: &Candidates,
    company_id: &str,
    store: &Store,
) -> ApiResult<Arc<StoredKey>> {
    if candidates.hashes.len() > MAX_CANDIDATES {
        return Err(ApiError::bad_request(format!(
            "That text has more than {MAX_CANDIDATES} possible secrets. Paste a shorter part of it."
        )));
    }
    let mut keys = Vec::new();
    for hash in &candidates.hashes {
        keys.extend(store.key_by_secret(hash).await?.filter(|key| key.company_id == company_id));
    }
    Err(match &keys[..] {
        [key] => return Ok(key.clone()),
        [] if candidates.has_wrong_checksum => ApiError::bad_request(
            "That looks like a secret, but its checksum is wrong. Was it mistyped?",
        ),
        [] if candidates.hashes.is_empty() => ApiError::bad_request(
            "That is not a secret, and does not contain one. A secret has 24 hex digits, or a prefix and 40.",
        ),
        [] => ApiError::not_found("This secret does not belong to any of the company's keys."),
        several => {
            let mut names: Vec<_> = several.iter().map(|key| format!("\"{}\"", key.name)).collect();
            names.sort();
            ApiError::bad_request(format!(
                "That text has the secrets of several keys: {}. Paste one at a time.",
                names.join(", ")
            ))
        }
    })
}
