//! Naming the company and its accounts.

use axum::{Json, extract::State};
use keywright_api::{Account, COMPANY_ACCOUNTS_PATH, COMPANY_PATH, ErrorBody};
use keywright_rules::company;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    AppState,
    extract::{Admin, PlainId},
};
use crate::http::{ApiResult, CommonParams, JsonBody};

#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Named {
    name: String,
}

impl Named {
    /// The clean name in a body.
    pub fn read(body: &JsonBody) -> ApiResult<String> {
        Ok(company::name(&body.parse::<Self>(r#"{"name": "…"}"#)?.name)?)
    }
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NewAccount {
    name: String,
    /// Such as your own API's. Left out: a random one.
    id: Option<String>,
}

/// Rename the company; for owners and tools admins
#[utoipa::path(
    patch, path = COMPANY_PATH, operation_id = "renameCompany", params(CommonParams), request_body = Named,
    responses((status = 200, description = "The name as it is stored", body = Named)),
)]
pub async fn rename(
    State(app): State<AppState>,
    Admin(admin): Admin,
    body: JsonBody,
) -> ApiResult<Json<Named>> {
    let name = Named::read(&body)?;
    app.store.rename_company(&admin.as_author(), &name).await?;
    Ok(Json(Named { name }))
}

/// Add an account; for owners and tools admins
#[utoipa::path(
    post, path = COMPANY_ACCOUNTS_PATH, operation_id = "addAccount", params(CommonParams), request_body = NewAccount,
    responses(
        (status = 200, description = "The account", body = Account),
        (status = 409, description = "Another account has this id", body = ErrorBody),
    ),
)]
pub async fn add_account(
    State(app): State<AppState>,
    Admin(admin): Admin,
    body: JsonBody,
) -> ApiResult<Json<Account>> {
    let NewAccount { name, id } = body.parse(r#"{"name": "…"}, with an "id" if you like"#)?;
    let id = id.as_deref().map(company::account_id).transpose()?;
    Ok(Json(app.store.add_account_as(&admin.as_author(), id, &company::name(&name)?).await?))
}

/// Rename an account; for owners and tools admins
#[utoipa::path(
    patch, path = format!("{COMPANY_ACCOUNTS_PATH}/{{id}}"), operation_id = "renameAccount", request_body = Named,
    params(("id" = String, Path, description = "The account's id"), CommonParams),
    responses(
        (status = 200, description = "The account", body = Account),
        (status = 404, description = "The company has no such account", body = ErrorBody),
    ),
)]
pub async fn rename_account(
    State(app): State<AppState>,
    Admin(admin): Admin,
    PlainId(id): PlainId,
    body: JsonBody,
) -> ApiResult<Json<Account>> {
    Ok(Json(app.store.rename_account(&admin.as_author(), &id, &Named::read(&body)?).await?))
}
