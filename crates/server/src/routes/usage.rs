use std::time::Duration;

use axum::{Json, extract::State};
use keywright_api::{Activity, ErrorBody, KEY_RECORDS_PATH, USAGE_PATH, UsageReport};

use crate::{
    http::{ApiError, ApiResult, CommonParams},
    store::KeyId,
};

use super::{App, AppState, extract::Manager};

/// A busy or read-only database gives slightly older figures, not an error.
const WAIT_FOR_FLUSH: Duration = Duration::from_secs(1);

/// When each active key and each of its scopes was last used, and its last refusal
#[utoipa::path(
    get, path = USAGE_PATH, operation_id = "listUsage", params(CommonParams),
    responses((status = 200, description = "An entry for each active or paused key, and for each expired key that is still called", body = UsageReport)),
)]
pub async fn list(
    State(app): State<AppState>,
    Manager(manager): Manager,
) -> ApiResult<Json<UsageReport>> {
    flush_usage(&app).await;
    Ok(Json(app.store.usage(manager.company_id()).await?))
}

/// A key's requests by day, what it was refused and the addresses that used it, over the last 90 days
#[utoipa::path(
    get, path = format!("{KEY_RECORDS_PATH}/{{id}}/activity"), operation_id = "showActivity",
    params(("id" = String, Path, description = "The key's id"), CommonParams),
    responses(
        (status = 200, description = "The activity of a key in any state", body = Activity),
        (status = 404, description = "The company has no such key", body = ErrorBody),
    ),
)]
pub async fn activity(
    State(app): State<AppState>,
    Manager(manager): Manager,
    id: KeyId,
) -> ApiResult<Json<Activity>> {
    app.store.key(manager.company_id(), id).await?.ok_or_else(ApiError::no_such_key)?;
    flush_usage(&app).await;
    Ok(Json(app.store.activity(id).await?))
}

/// Someone who asks whether a key is still in use needs the last few seconds most of all.
async fn flush_usage(app: &App) {
    tokio::time::timeout(WAIT_FOR_FLUSH, app.usage.flush(&app.store)).await.ok();
}
