//! Translates the upstream's several error shapes, and a gateway's HTML, into Keywright's one.

use axum::http::StatusCode;
use keywright_api::{ErrorCode, FieldError};
use serde::Deserialize;
use serde_json::Value;

use crate::{credential::Credential, http::ApiError};

pub fn translate(status: StatusCode, body: &Value, credential: &Credential) -> ApiError {
    if !status.is_client_error() && !status.is_server_error() {
        let message =
            "The upstream API answered with a redirect, which is never followed. Check --upstream.";
        return ApiError::new(StatusCode::BAD_GATEWAY, message);
    }
    // An upstream that quotes the credential must not hand it to the page's script.
    let text = |value: &Value| {
        value.as_str().map(|text| text.replace(credential.expose(), "[credential]"))
    };
    let code = |holder: &Value| ErrorCode::deserialize(&holder["errorCode"]).ok();

    let fallback = || format!("The upstream API answered {status}.");
    let mut error = ApiError::new(status, text(&body["message"]).unwrap_or_else(fallback));
    if let Some(code) = code(body) {
        error.body.error_code = code;
    }
    let field_error = |item: &Value| {
        Some(FieldError {
            message: text(&item["message"]).or_else(|| text(item))?,
            path: text(&item["path"]).unwrap_or_default(),
            error_code: code(item).unwrap_or_else(|| error.body.error_code.clone()),
            suggestion: None,
        })
    };
    let errors = match body["errors"].as_array() {
        Some(items) => items.iter().filter_map(field_error).collect(),
        None => body.get("path").and_then(|_| field_error(body)).into_iter().collect(),
    };
    error.body.errors = errors;
    error.body.path = text(&body["path"]);
    error
}
