//! The response of verify and the gate to a request that may pass.

use axum::{
    Extension,
    http::{HeaderMap, HeaderValue, header::CONTENT_TYPE},
    response::{IntoResponse, Response},
};
use keywright_api::AccountsAccess;
use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    access::{
        Admitted,
        identity::{self, CUSTOMER_ID, EMPTY},
    },
    http::LogAtDebug,
};

/// Room for all the headers of a response, including those that the middleware adds.
const RESPONSE_HEADERS: usize = 16;

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct VerifiedKey<'a> {
    id: &'a str,
    company_id: &'a str,
    /// Only for a customer's key.
    #[serde(skip_serializing_if = "Option::is_none")]
    customer_id: Option<&'a str>,
    accounts_access: AccountsAccess,
}

pub fn allow(admitted: Option<Admitted>) -> Response {
    let Some(Admitted { key, rate }) = admitted else {
        let headers = identity::ALL.map(|name| (name, EMPTY));
        return (headers, Extension(LogAtDebug)).into_response();
    };
    let mut headers = HeaderMap::with_capacity(RESPONSE_HEADERS);
    headers.insert(CONTENT_TYPE, HeaderValue::from_static("application/json"));
    headers.extend(identity::headers(&key));
    headers.entry(CUSTOMER_ID).or_insert(EMPTY);
    if let Some(rate) = rate {
        headers.extend(rate.headers());
    }
    let body = VerifiedKey {
        id: key.id.as_str(),
        company_id: &key.company_id,
        customer_id: key.customer_id(),
        accounts_access: key.grant.accounts.clone().into(),
    };
    // `Json` would make a header map of its own, which would then grow twice.
    let mut response = Response::new(serde_json::to_vec(&body).unwrap_or_default().into());
    *response.headers_mut() = headers;
    response.extensions_mut().insert(LogAtDebug);
    response
}
