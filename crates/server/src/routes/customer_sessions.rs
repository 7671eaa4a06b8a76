//! How a customer's user gets in: the backend asks for a token, and the page exchanges it.

use axum::{Json, extract::State, http::request::Parts};
use keywright_api::{
    CUSTOMER_SESSION_PATH, CUSTOMERS_PATH, CustomerSession, ErrorBody, PORTAL_PATH, TOKEN_FRAGMENT,
};
use keywright_rules::SessionRequest;
use secrecy::{ExposeSecret, SecretString};
use serde::{Deserialize, Serialize};
use url::Url;
use utoipa::ToSchema;

use super::{
    AppState,
    customers::{self, Backend, CustomerId},
};
use crate::{
    auth::{
        customer_session::{OpenSession, SessionToken, TOKEN_MS},
        origin,
        session::SetCookie,
    },
    clock,
    http::{ApiError, ApiResult, JsonBody},
};

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct CreatedSessionToken {
    /// Opens the key pages by themselves. It holds the token, so use one or the other.
    url: String,
    /// For `<keywright-keys>`. It works once.
    token: String,
    /// When the token expires. The session that it opens lasts an hour.
    #[schema(format = DateTime)]
    expires_at: String,
}

/// Create a token that lets a customer's user manage its keys; for the API's backend
#[utoipa::path(
    post, path = format!("{CUSTOMERS_PATH}/{{id}}/sessions"), operation_id = "createCustomerSession",
    security(("backendSecret" = [])), request_body = SessionRequest,
    params(CustomerId),
    responses(
        (status = 200, description = "The token, and a link that holds it", body = CreatedSessionToken),
        (status = 404, description = "There is no such customer", body = ErrorBody),
    ),
)]
pub async fn create(
    State(app): State<AppState>,
    _: Backend,
    CustomerId(id): CustomerId,
    body: JsonBody,
) -> ApiResult<Json<CreatedSessionToken>> {
    let SessionRequest { user, return_url, .. } =
        SessionRequest::check(&body.value()?, |url| Url::parse(url).ok().map(String::from))?;
    let company_id = customers::find(&app, &id).await?.id;
    let origin = app.url.origin().ascii_serialization();
    let page = format!("{origin}{PORTAL_PATH}?companyId={company_id}");
    let expires_at = clock::now() + TOKEN_MS;
    let ticket = SessionToken { company_id, user, return_url };
    let token = app.store.issue_ticket(&ticket, expires_at).await?.expose_secret().to_owned();
    Ok(Json(CreatedSessionToken {
        // The token goes in the fragment, which browsers send to no server.
        url: format!("{page}{TOKEN_FRAGMENT}{token}"),
        token,
        expires_at: clock::to_rfc3339(expires_at),
    }))
}

/// One of `token` and `companyId`.
#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct OpenSessionBody {
    /// The one-time token.
    #[schema(value_type = Option<String>)]
    token: Option<SecretString>,
    /// With `token`: also set a cookie, from which the page can resume the session after a reload.
    #[serde(default)]
    remember: bool,
    /// The company whose session to resume.
    company_id: Option<String>,
}

/// Exchange a customer's token for a session, or resume one; for the key pages
#[utoipa::path(
    post, path = CUSTOMER_SESSION_PATH, operation_id = "openCustomerSession", security(()),
    request_body = OpenSessionBody,
    responses((status = 200, description = "The session", body = CustomerSession)),
)]
pub async fn open(
    State(app): State<AppState>,
    request: Parts,
    body: JsonBody,
) -> ApiResult<(Option<SetCookie>, Json<CustomerSession>)> {
    let body: OpenSessionBody = body.parse(r#"{"token": "…"} or {"companyId": "…"}"#)?;
    let (cookie, session) = match (body.token, body.company_id) {
        (Some(token), None) => {
            origin::refuse_other_origins(&request, &app.auth)?;
            let session = OpenSession::redeem(&token, &app.store).await?;
            (body.remember.then(|| session.cookie(&request, &app.auth)), session)
        }
        (None, Some(company_id)) => {
            origin::require_same_origin(&request, &app.auth)?;
            (None, OpenSession::resume(&company_id, &request, &app.store).await?)
        }
        _ => return Err(ApiError::bad_request("Send one of token and companyId.")),
    };
    Ok((cookie, Json(session.into())))
}
