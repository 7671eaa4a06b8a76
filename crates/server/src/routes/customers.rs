//! The routes with which the API's backend manages its customers.

use axum::{
    Json,
    extract::{FromRequestParts, Path, State},
    http::{StatusCode, request::Parts},
};
use keywright_api::{CUSTOMERS_PATH, ErrorBody};
use keywright_rules::{Scope, customer};
use serde::Serialize;
use utoipa::{IntoParams, ToSchema};

use super::{App, AppState};
use crate::{
    http::{ApiError, ApiResult, JsonBody},
    store::{AccountFilter, Company},
};

/// The access level of the API's backend.
pub struct Backend;

impl FromRequestParts<AppState> for Backend {
    type Rejection = ApiError;

    async fn from_request_parts(request: &mut Parts, app: &AppState) -> ApiResult<Self> {
        app.auth.require_backend(&request.headers).map(|()| Self)
    }
}

#[derive(IntoParams)]
#[into_params(names("id"), parameter_in = Path)]
pub struct CustomerId(
    /// Your own id for the customer: 1 to 200 printable ASCII characters, percent-encoded
    pub String,
);

impl FromRequestParts<AppState> for CustomerId {
    type Rejection = ApiError;

    async fn from_request_parts(request: &mut Parts, app: &AppState) -> ApiResult<Self> {
        // What is not UTF-8 is refused in the same words as an empty id.
        let id = Path::<String>::from_request_parts(request, app).await;
        let id = id.map(|Path(id)| id).unwrap_or_default();
        customer::check_id(&id)?;
        Ok(Self(id))
    }
}

/// A field that is left out keeps its value.
// Only its schema is used. The rules read the request.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct CustomerSettings {
    name: String,
    /// The plan: the most that any of its keys can do. `null` allows every scope.
    permissions: Option<Vec<Scope>>,
    /// All of its accounts. No key reaches one that is left out of the list.
    #[schema(nullable = false, max_items = 1000)]
    accounts: Option<Vec<CustomerAccount>>,
    /// Shared by all of its keys. `null` removes the limit.
    #[schema(minimum = 1, maximum = 1_000_000)]
    requests_per_minute: Option<u32>,
    /// Stops all of its keys.
    #[schema(nullable = false)]
    paused: Option<bool>,
}

#[derive(Serialize, ToSchema)]
struct CustomerAccount {
    /// 1 to 64 letters and digits.
    id: String,
    name: String,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Customer {
    id: String,
    company_id: String,
    name: String,
    /// The plan. `null` allows every scope.
    #[schema(required)]
    permissions: Option<Vec<Scope>>,
    accounts: Vec<CustomerAccount>,
    #[schema(required)]
    requests_per_minute: Option<u32>,
    paused: bool,
}

/// Create or update a customer
#[utoipa::path(
    put, path = format!("{CUSTOMERS_PATH}/{{id}}"), operation_id = "putCustomer",
    security(("backendSecret" = [])), params(CustomerId), request_body = CustomerSettings,
    responses(
        (status = 200, description = "The customer", body = Customer),
        (status = 404, description = "The server has no backend secret", body = ErrorBody),
    ),
)]
pub async fn put(
    State(app): State<AppState>,
    _: Backend,
    CustomerId(id): CustomerId,
    body: JsonBody,
) -> ApiResult<Json<Customer>> {
    let settings = customer::check(&body.value()?, &app.catalogue)?;
    describe(&app, app.store.put_customer(&id, &settings).await?).await
}

/// Read a customer
#[utoipa::path(
    get, path = format!("{CUSTOMERS_PATH}/{{id}}"), operation_id = "getCustomer",
    security(("backendSecret" = [])), params(CustomerId),
    responses(
        (status = 200, description = "The customer", body = Customer),
        (status = 404, description = "There is no such customer", body = ErrorBody),
    ),
)]
pub async fn show(
    State(app): State<AppState>,
    _: Backend,
    CustomerId(id): CustomerId,
) -> ApiResult<Json<Customer>> {
    describe(&app, find(&app, &id).await?).await
}

/// Delete a customer and its keys, and end its sessions
#[utoipa::path(
    delete, path = format!("{CUSTOMERS_PATH}/{{id}}"), operation_id = "deleteCustomer",
    security(("backendSecret" = [])), params(CustomerId),
    responses(
        (status = 204, description = "It is deleted"),
        (status = 404, description = "There is no such customer", body = ErrorBody),
    ),
)]
pub async fn delete(
    State(app): State<AppState>,
    _: Backend,
    CustomerId(id): CustomerId,
) -> ApiResult<StatusCode> {
    app.store.delete_customer(&find(&app, &id).await?.id).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// The company of the customer with the provider's id.
pub async fn find(app: &App, id: &str) -> ApiResult<Company> {
    let company = app.store.customer_company(id).await?;
    company.ok_or_else(|| ApiError::not_found("There is no customer with this id."))
}

async fn describe(app: &App, company: Company) -> ApiResult<Json<Customer>> {
    let accounts = app.store.accounts(&company.id, AccountFilter::All, 0, u32::MAX).await?;
    let accounts = accounts.into_iter().map(|it| CustomerAccount { id: it.id, name: it.name });
    let customer = company.customer.unwrap_or_default();
    Ok(Json(Customer {
        id: customer.id,
        company_id: company.id,
        name: company.name,
        permissions: customer.plan,
        accounts: accounts.collect(),
        requests_per_minute: customer.requests_per_minute.map(u32::from),
        paused: customer.paused,
    }))
}
