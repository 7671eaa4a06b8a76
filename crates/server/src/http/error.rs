//! The one shape of every error.

use std::fmt::Display;

use axum::{
    Json,
    http::{Extensions, HeaderName, HeaderValue, StatusCode, header},
    response::{IntoResponse, Response},
};
use keywright_api::{ErrorBody, ErrorCode};
use keywright_rules::Problem;

use crate::{rate_limit::CompanyLimiter, tls::with_hint};

pub type ApiResult<T> = Result<T, ApiError>;

pub struct ApiError {
    pub body: Box<ErrorBody>,
    pub headers: Vec<(HeaderName, HeaderValue)>,
    /// The `WWW-Authenticate` of a 401.
    challenge: &'static str,
    /// Added to the response, for the log.
    extensions: Extensions,
}

/// Why the request failed: for the log, never for the caller.
#[derive(Clone)]
pub struct Cause(pub String);

impl ApiError {
    pub fn new(status: StatusCode, message: impl Into<String>) -> Self {
        let body = ErrorBody {
            status: status.as_u16(),
            error_code: code_for(status),
            message: message.into(),
            path: None,
            errors: Vec::new(),
        };
        Self {
            body: Box::new(body),
            headers: Vec::new(),
            challenge: "Bearer",
            extensions: Extensions::new(),
        }
    }

    pub fn bad_request(message: impl Into<String>) -> Self {
        Self::new(StatusCode::BAD_REQUEST, message)
    }

    /// The same for every cause, so that it tells nothing about a secret.
    pub fn unauthorized() -> Self {
        Self::new(StatusCode::UNAUTHORIZED, "The credential is missing, invalid or expired.")
    }

    /// The dashboard sends no token, so RFC 6750's challenge tells it that a proxy's has run out.
    pub fn expired_token() -> Self {
        let challenge = r#"Bearer error="invalid_token""#;
        Self { challenge, ..Self::unauthorized() }.because("the token has expired")
    }

    pub fn forbidden(message: impl Into<String>) -> Self {
        Self::new(StatusCode::FORBIDDEN, message)
    }

    pub fn not_found(message: &str) -> Self {
        Self::new(StatusCode::NOT_FOUND, message)
    }

    pub fn no_such_key() -> Self {
        Self::not_found("The company has no such key, or it is no longer active.")
    }

    pub fn too_many_requests() -> Self {
        let error = Self::new(
            StatusCode::TOO_MANY_REQUESTS,
            "The company has sent too many requests. Wait and try again.",
        );
        Self {
            headers: vec![(header::RETRY_AFTER, CompanyLimiter::PERIOD.as_secs().into())],
            ..error
        }
    }

    pub fn unavailable(message: &str) -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, message)
    }

    pub fn timed_out(cause: impl Display) -> Self {
        Self::unavailable("The server could not answer in time. Try again soon.").because(cause)
    }

    pub fn internal(message: &str) -> Self {
        let mut error = Self::new(StatusCode::INTERNAL_SERVER_ERROR, message);
        // `code_for` takes a 500 to come from a relay's upstream.
        error.body.error_code = ErrorCode::Text("INTERNAL_ERROR".to_owned());
        error
    }

    pub fn because(self, cause: impl Display) -> Self {
        self.with_extension(Cause(with_hint(cause)))
    }

    pub fn with_extension(mut self, value: impl Clone + Send + Sync + 'static) -> Self {
        self.extensions.insert(value);
        self
    }

    pub fn status(&self) -> StatusCode {
        StatusCode::from_u16(self.body.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
    }
}

/// Spelled out, since the reason phrases that they resemble change between HTTP's editions.
fn code_for(status: StatusCode) -> ErrorCode {
    let text = match status.as_u16() {
        400 => "INVALID_REQUEST",
        401 => return ErrorCode::Number(401_001),
        403 => "FORBIDDEN",
        404 => "NOT_FOUND",
        405 => "METHOD_NOT_ALLOWED",
        408 => "REQUEST_TIMEOUT",
        409 => "CONFLICT",
        413 => "PAYLOAD_TOO_LARGE",
        415 => "UNSUPPORTED_MEDIA_TYPE",
        422 => "LIMIT_REACHED",
        429 => "RATE_LIMITED",
        503 => "UNAVAILABLE",
        504 => "UPSTREAM_TIMEOUT",
        _ => "UPSTREAM_ERROR",
    };
    ErrorCode::Text(text.to_owned())
}

impl From<Vec<Problem>> for ApiError {
    fn from(problems: Vec<Problem>) -> Self {
        let status = Problem::status_of(&problems);
        let lead = problems.iter().find(|problem| Some(problem.code.status()) == status);
        let status =
            status.and_then(|it| StatusCode::from_u16(it).ok()).unwrap_or(StatusCode::BAD_REQUEST);
        let mut error = Self::new(status, lead.map_or("", |problem| &problem.message));
        error.body.path = lead.map(|problem| problem.path.to_string());
        error.body.errors = problems.into_iter().map(Into::into).collect();
        error
    }
}

impl From<Problem> for ApiError {
    fn from(problem: Problem) -> Self {
        vec![problem].into()
    }
}

impl IntoResponse for ApiError {
    fn into_response(self) -> Response {
        let status = self.status();
        let mut response = (status, Json(self.body)).into_response();
        if status == StatusCode::UNAUTHORIZED {
            response
                .headers_mut()
                .insert(header::WWW_AUTHENTICATE, HeaderValue::from_static(self.challenge));
        }
        response.headers_mut().extend(self.headers);
        response.extensions_mut().extend(self.extensions);
        response
    }
}
