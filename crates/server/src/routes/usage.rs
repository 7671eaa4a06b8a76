use std::time::Duration;

use axum::{Json, extract::State};
use keywright_rules::wire::{KeyUsage, Results, USAGE_PATH};

use crate::{
    app::Shared,
    auth::Manager,
    http::{ApiResult, CommonParams},
};

/// A busy or read-only database gives slightly older figures, not an error.
const WAIT_FOR_FLUSH: Duration = Duration::from_secs(1);

/// When each active key and each of its scopes was last used
#[utoipa::path(
    get, path = USAGE_PATH, operation_id = "listUsage", params(CommonParams),
    responses((status = 200, description = "An entry for each active key", body = Results<KeyUsage>)),
)]
pub async fn list(
    State(app): State<Shared>,
    manager: Manager,
) -> ApiResult<Json<Results<KeyUsage>>> {
    // Someone who asks whether a key is still in use needs the last few seconds most of all.
    tokio::time::timeout(WAIT_FOR_FLUSH, app.usage.flush(&app.store)).await.ok();
    Ok(Json(Results { results: app.store.usage(manager.company_id()).await? }))
}
