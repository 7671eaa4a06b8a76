use axum::{
    extract::{Request, State},
    response::Response,
};
use keywright_api::VERIFY_PATH;
use keywright_rules::{Catalogue, Scope, formats};

use super::{
    AppState,
    allowed::{VerifiedKey, allow},
};
use crate::{
    access::Requirement,
    http::{ApiError, ApiResult, CommonParams, Query},
};

/// Whether a key may do something; for a gateway to call on each request
///
/// It takes any method and reads no body. Without `X-Api-Key`, the key may come as
/// `Authorization: Bearer`.
#[utoipa::path(
    method(get, post, put, patch, delete, options, trace), path = VERIFY_PATH, operation_id = "verifyKey",
    security(("apiKey" = [])),
    params(
        ("scope" = Option<Vec<Scope>>, Query, description = "Scopes that the key must all cover"),
        ("account" = Option<Vec<String>>, Query, description = "Accounts that the key must all reach"),
        ("companyId" = Option<String>, Query, description = "The company that the key must belong to"),
    ),
    responses((status = 200, description = "It may", body = VerifiedKey, headers(
        ("X-Keywright-Key-Id" = String),
        ("X-Keywright-Company-Id" = String),
        ("X-Keywright-Customer-Id" = String, description = "Empty unless the key is a customer's"),
        ("X-Keywright-Accounts" = String, description = "`*`, or ids separated by commas"),
        ("RateLimit-Policy" = Option<String>, description = "The rate limits of the key and its customer, if they have any"),
        ("RateLimit" = Option<String>, description = "What is left of those limits"),
    ))),
)]
pub async fn verify(State(app): State<AppState>, request: Request) -> ApiResult<Response> {
    // Extracting `Parts` would clone every header.
    let (request, _) = request.into_parts();
    let VerifyQuery { scopes, accounts, company } =
        VerifyQuery::of(Query::of(&request), &app.catalogue)?;
    let requirement =
        Requirement::of_scopes(scopes, accounts, company.company_id.as_deref(), &request.headers);
    let address = app.auth.forwarding_proxies.forwarded_address(&request);
    let connection = app.auth.connection(address, &request);
    Ok(allow(Some(app.access.admit(&requirement, &request.headers, connection).await?)))
}

struct VerifyQuery {
    scopes: Vec<Scope>,
    accounts: Vec<String>,
    company: CommonParams,
}

impl VerifyQuery {
    /// Anything unknown is an error: a typo in a gateway's settings must not let requests through.
    fn of(query: Query, catalogue: &Catalogue) -> ApiResult<Self> {
        let mut params =
            Self { scopes: Vec::new(), accounts: Vec::new(), company: CommonParams::default() };
        for (name, value) in query.pairs() {
            match &*name {
                "scope" => params.scopes.push(
                    catalogue.scope(&value).ok_or_else(|| unknown_scope(&value, catalogue))?.id,
                ),
                "account" if formats::is_account_id(&value) => {
                    params.accounts.push(value.into_owned())
                }
                "account" => {
                    return Err(ApiError::bad_request(
                        "account must be 1 to 64 letters and digits.",
                    ));
                }
                "companyId" => params.company = CommonParams::in_query(query)?,
                _ => {
                    return Err(ApiError::bad_request(
                        "The only parameters are scope, account and companyId.",
                    ));
                }
            }
        }
        Ok(params)
    }
}

fn unknown_scope(typed: &str, catalogue: &Catalogue) -> ApiError {
    let hint = catalogue.nearest(typed).map(|scope| format!(" Did you mean {}?", scope.id()));
    ApiError::bad_request(format!("A scope parameter names no scope.{}", hint.unwrap_or_default()))
}
