//! Keys in any state, with what Snappy's routes have no room for.

use axum::{Json, extract::State, http::request::Parts};
use keywright_api::{ErrorBody, KEY_RECORDS_PATH, KeyRecord, Page, RotatedKeys};
use keywright_rules::life::{Authority, Edit, Status, rotation::FinishRotation};

use crate::{
    http::{ApiError, ApiResult, CommonParams, JsonBody, Query},
    store::{ChangeError, KeyId},
};

use super::{
    AppState,
    extract::{Manager, NOT_A_MANAGER, Renewer, page_request},
};

/// List keys in any state
#[utoipa::path(
    get, path = KEY_RECORDS_PATH, operation_id = "listKeyRecords",
    params(
        ("status" = Option<String>, Query, description = "`active`, `paused`, `expired` or `deleted`, or several with commas. Left out: all"),
        ("madeBy" = Option<String>, Query, description = "The id of the key that made them"),
        ("before" = Option<u32>, Query, description = "The `next` of the page before"),
        ("limit" = Option<u32>, Query, minimum = 1, maximum = 1000),
        CommonParams,
    ),
    responses((status = 200, description = "One page, newest first", body = Page<KeyRecord>)),
)]
pub async fn list(
    State(app): State<AppState>,
    Manager(manager): Manager,
    request: Parts,
) -> ApiResult<Json<Page<KeyRecord>>> {
    let query = Query::of(&request);
    let status = |id: &str| Status::ALL.into_iter().find(|it| it.id() == id);
    let statuses = query.parsed("status", "active, paused, expired or deleted", |ids| {
        ids.split(',').map(status).collect()
    })?;
    let is_wanted =
        |status: &Status| statuses.as_ref().is_none_or(|all: &Vec<_>| all.contains(status));
    let statuses: Vec<Status> = Status::ALL.into_iter().filter(is_wanted).collect();
    let made_by = query.parsed("madeBy", "a key's id", KeyId::parse)?;
    Ok(Json(
        app.store.records(manager.company_id(), &statuses, made_by, page_request(query)?).await?,
    ))
}

/// Show a key in any state
#[utoipa::path(
    get, path = format!("{KEY_RECORDS_PATH}/{{id}}"), operation_id = "showKeyRecord",
    params(("id" = String, Path, description = "The key's id"), CommonParams),
    responses(
        (status = 200, description = "The key", body = KeyRecord),
        (status = 404, description = "The company has no such key", body = ErrorBody),
    ),
)]
pub async fn show(
    State(app): State<AppState>,
    Renewer(principal): Renewer,
    id: KeyId,
) -> ApiResult<Json<KeyRecord>> {
    let authority = principal.as_author().authority();
    match app.store.record(principal.company_id(), id).await? {
        Some(record) if authority.may_see(record.as_subject()) => Ok(Json(record.into())),
        _ if matches!(authority, Authority::Renewer(_)) => Err(ApiError::forbidden(NOT_A_MANAGER)),
        _ => Err(ApiError::not_found("The company has no such key.")),
    }
}

/// Rename, note, restrict, pause or resume a key, or bring its expiry forward
///
/// The expiry is for whoever could delete the key, and the rest for owners and tools admins.
#[utoipa::path(
    patch, path = format!("{KEY_RECORDS_PATH}/{{id}}"), operation_id = "editKey", request_body = Edit,
    params(("id" = String, Path, description = "The key's id"), CommonParams),
    responses(
        (status = 200, description = "The key as it now is", body = KeyRecord),
        (status = 404, description = "The company has no such active or paused key", body = ErrorBody),
        (status = 409, description = "Another key has this name", body = ErrorBody),
    ),
)]
pub async fn edit(
    State(app): State<AppState>,
    Renewer(principal): Renewer,
    id: KeyId,
    body: JsonBody,
) -> ApiResult<Json<KeyRecord>> {
    Ok(Json(
        app.store
            .edit_key(&principal.as_author(), id, &body.value()?, &app.catalogue)
            .await?
            .into(),
    ))
}

/// Give a replacement the old key's name, and set the old key to expire
///
/// Call it once the replacement's secret is saved. It is safe to repeat, and never delays an expiry.
#[utoipa::path(
    post, path = format!("{KEY_RECORDS_PATH}/{{id}}/finish-rotation"), operation_id = "finishRotation",
    request_body = FinishRotation,
    params(("id" = String, Path, description = "The new key's id"), CommonParams),
    responses(
        (status = 200, description = "Both keys as they now are", body = RotatedKeys),
        (status = 404, description = "The company has no such active or paused key", body = ErrorBody),
        (status = 409, description = "The key is paused, or replaces no other", body = ErrorBody),
    ),
)]
pub async fn finish_rotation(
    State(app): State<AppState>,
    Manager(manager): Manager,
    id: KeyId,
    body: JsonBody,
) -> ApiResult<Json<RotatedKeys>> {
    let request = FinishRotation::check(&body.value()?)?;
    match app.store.finish_rotation(&manager.as_author(), id, request, &app.catalogue).await {
        Err(ChangeError::NoSuchKey) => Err(ApiError::not_found(
            "The new key has expired or been deleted, or is not the company's. Nothing was changed.",
        )),
        result => Ok(Json(result?)),
    }
}
