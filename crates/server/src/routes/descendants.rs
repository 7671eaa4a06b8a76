//! The keys that a key created, directly or through others. The key itself may be in any state,
//! since a thief can create keys with it and then delete it.

use axum::{Json, extract::State};
use keywright_api::{ErrorBody, KEY_RECORDS_PATH, KeyRecord, Results, StopKeys};

use super::{
    AppState,
    extract::{KeyAdmin, Manager},
};
use crate::{
    http::{ApiError, ApiResult, CommonParams, JsonBody},
    store::KeyId,
};

/// List the active and paused keys that a key created, directly or through others
#[utoipa::path(
    get, path = format!("{KEY_RECORDS_PATH}/{{id}}/descendants"), operation_id = "listDescendants",
    params(("id" = String, Path, description = "The id of a key in any state"), CommonParams),
    responses(
        (status = 200, description = "Their ids, oldest first", body = Results<String>),
        (status = 404, description = "The company has no such key", body = ErrorBody),
    ),
)]
pub async fn list(
    State(app): State<AppState>,
    Manager(manager): Manager,
    id: KeyId,
) -> ApiResult<Json<Results<String>>> {
    let key = app.store.key(manager.company_id(), id).await?.ok_or_else(ApiError::no_such_key)?;
    Ok(Json(Results { results: app.store.live_descendants(&key).await? }))
}

/// Pause or delete a key and all its descendants at once; for people, not keys
///
/// Either all of them are stopped or none is. It is safe to repeat.
#[utoipa::path(
    post, path = format!("{KEY_RECORDS_PATH}/{{id}}/stop"), operation_id = "stopKeys", request_body = StopKeys,
    params(("id" = String, Path, description = "The id of a key in any state"), CommonParams),
    responses(
        (status = 200, description = "The keys that changed, as they now are, oldest first", body = Results<KeyRecord>),
        (status = 404, description = "The company has no such key", body = ErrorBody),
    ),
)]
pub async fn stop(
    State(app): State<AppState>,
    KeyAdmin(admin): KeyAdmin,
    id: KeyId,
    body: JsonBody,
) -> ApiResult<Json<Results<KeyRecord>>> {
    let request =
        body.parse(r#"{"action": "pause" or "delete"}, with an optional "descendantsOnly""#)?;
    Ok(Json(Results { results: app.store.stop_keys(&admin.as_author(), id, request).await? }))
}
