//! Answers a gateway's "may this request pass?" from the catalogue alone.

use std::borrow::Cow;

use axum::{
    extract::{Request, State},
    http::{HeaderName, request::Parts},
    response::Response,
};
use keywright_api::GATE_PATH;

use super::{
    AppState,
    allowed::{VerifiedKey, allow},
};
use crate::http::{ApiError, ApiResult, single_header};

/// For gateways that put the guarded request's path after the gate's.
pub const ROOT_PATH: &str = "/keywright/v1/gate/";
pub const ANY_PATH: &str = "/keywright/v1/gate/{*path}";

const FORWARDED_METHOD: HeaderName = HeaderName::from_static("x-forwarded-method");
const FORWARDED_URI: HeaderName = HeaderName::from_static("x-forwarded-uri");

/// Whether a request may pass, by the catalogue's routes; for a gateway to call on each request
///
/// It takes any method and reads no body. Called as `/keywright/v1/gate/PATH`, it judges its own
/// method and `/PATH`, and ignores the two headers. The key is in `X-Api-Key`, in `Authorization`,
/// or in one of the catalogue's `keyHeaders`.
#[utoipa::path(
    method(get, post, put, patch, delete, options, trace), path = GATE_PATH, operation_id = "gate",
    security(("apiKey" = []), ()),
    params(
        ("X-Forwarded-Method" = String, Header, description = "The guarded request's method"),
        ("X-Forwarded-Uri" = String, Header, description = "Its path and query, as the client sent them"),
    ),
    responses((status = 200, description = "It may. On a public route the headers and the body are empty", body = VerifiedKey, headers(
        ("X-Keywright-Key-Id" = String),
        ("X-Keywright-Company-Id" = String),
        ("X-Keywright-Customer-Id" = String, description = "Empty unless the key is a customer's"),
        ("X-Keywright-Accounts" = String, description = "`*`, or ids separated by commas"),
        ("RateLimit-Policy" = Option<String>, description = "The rate limits of the key and its customer, if they have any"),
        ("RateLimit" = Option<String>, description = "What is left of those limits"),
    ))),
)]
pub async fn gate(State(app): State<AppState>, request: Request) -> ApiResult<Response> {
    let (request, _) = request.into_parts();
    let (method, target) = guarded_request(&request)?;
    let address = app.auth.forwarding_proxies.forwarded_address(&request);
    let connection = app.auth.connection(address, &request);
    app.access.admit_to_endpoint(&method, &target, &request.headers, connection).await.map(allow)
}

/// Its method, and its path with any query.
fn guarded_request(request: &Parts) -> ApiResult<(Cow<'_, str>, Cow<'_, str>)> {
    let own_target = request.uri.path_and_query().map_or("", |target| target.as_str());
    if let Some(target) = own_target.strip_prefix(GATE_PATH).filter(|it| it.starts_with('/')) {
        return Ok((request.method.as_str().into(), target.into()));
    }
    let header = |name| {
        Ok::<_, ApiError>(single_header(&request.headers, name)?.filter(|it| !it.is_empty()))
    };
    header(&FORWARDED_METHOD)?.zip(header(&FORWARDED_URI)?).ok_or_else(|| {
        ApiError::bad_request(
            "Send X-Forwarded-Method and X-Forwarded-Uri, or put the path after /keywright/v1/gate.",
        )
    })
}
