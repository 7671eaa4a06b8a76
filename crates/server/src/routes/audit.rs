use axum::{Json, extract::State, http::request::Parts};
use keywright_rules::wire::{AUDIT_PATH, AuditPage};

use crate::{
    app::Shared,
    auth::Admin,
    http::{ApiResult, CommonParams, Query},
};

/// Who created or deleted which key; for owners and tools admins
#[utoipa::path(
    get, path = AUDIT_PATH, operation_id = "listAuditEvents",
    params(
        ("before" = Option<u32>, Query, description = "The `next` of the page before"),
        ("limit" = Option<u32>, Query, minimum = 1, maximum = 1000),
        CommonParams,
    ),
    responses((status = 200, description = "One page, newest first", body = AuditPage)),
)]
pub async fn page(
    State(app): State<Shared>,
    Admin(admin): Admin,
    request: Parts,
) -> ApiResult<Json<AuditPage>> {
    let query = Query::of(&request);
    let before = query.number("before", 0..=u32::MAX)?.unwrap_or(u32::MAX);
    Ok(Json(app.store.audit_page(admin.company_id(), before, query.limit()?).await?))
}
