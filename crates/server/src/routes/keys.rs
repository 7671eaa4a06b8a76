//! Snappy's three key routes. `/keywright/v1/keys` is in `records.rs`.

use axum::{Json, extract::State, http::StatusCode};
use keywright_api::{ErrorBody, KEYS_PATH, Key, Results};
use keywright_rules::{CheckedRequest, Restrictions};
use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    http::{ApiResult, CommonParams, JsonBody},
    secret::KeySecret,
    store::KeyId,
};

use super::{
    AppState,
    extract::{AttemptId, Manager, Renewer},
};

/// The only answer that holds a secret.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct CreatedKey {
    #[serde(flatten)]
    key: Key,
    #[serde(flatten)]
    restrictions: Restrictions,
    /// The secret. It cannot be read again.
    api_key: String,
}

/// Create a key
#[utoipa::path(
    post, path = KEYS_PATH, operation_id = "createKey", request_body = CheckedRequest,
    params(
        (
            "X-Keywright-Attempt-Id" = Option<String>, Header, nullable = false, pattern = "^[A-Za-z0-9_-]{1,64}$",
            description = "Kept as the `attemptId` of the key's record, to find the key if the response is lost. A relay ignores it",
        ),
        CommonParams,
    ),
    responses(
        (status = 200, description = "The key and its secret", body = CreatedKey),
        (status = 409, description = "An active key has this name", body = ErrorBody),
        (status = 422, description = "The company, or the chain of a key that renews itself, has no free slot", body = ErrorBody),
    ),
)]
pub async fn create(
    State(app): State<AppState>,
    Renewer(principal): Renewer,
    AttemptId(attempt_id): AttemptId,
    body: JsonBody,
) -> ApiResult<Json<CreatedKey>> {
    let secret = KeySecret::generate(app.key_prefix.as_deref());
    let key = app
        .store
        .create_key(
            &principal.as_author(),
            &body.value()?,
            app.context(),
            &secret,
            attempt_id.as_deref(),
        )
        .await?;
    let restrictions = key.restrictions.clone();
    Ok(Json(CreatedKey { key: key.into(), restrictions, api_key: secret.reveal() }))
}

/// List the company's active keys
#[utoipa::path(
    get, path = KEYS_PATH, operation_id = "listKeys", params(CommonParams),
    responses((status = 200, description = "Every active or paused key, oldest first", body = Results<Key>)),
)]
pub async fn list(
    State(app): State<AppState>,
    Manager(manager): Manager,
) -> ApiResult<Json<Results<Key>>> {
    let keys = app.store.live_keys(manager.company_id()).await?;
    Ok(Json(Results { results: keys.into_iter().map(Key::from).collect() }))
}

/// Delete a key, at once and for good
#[utoipa::path(
    delete, path = format!("{KEYS_PATH}/{{id}}"), operation_id = "deleteKey",
    params(("id" = String, Path, description = "The key's id"), CommonParams),
    responses(
        (status = 204, description = "It is deleted"),
        (status = 404, description = "The company has no such active key", body = ErrorBody),
    ),
)]
pub async fn delete(
    State(app): State<AppState>,
    Renewer(principal): Renewer,
    id: KeyId,
) -> ApiResult<StatusCode> {
    app.store.delete_key(&principal.as_author(), id, &app.catalogue).await?;
    Ok(StatusCode::NO_CONTENT)
}
