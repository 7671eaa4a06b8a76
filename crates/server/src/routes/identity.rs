//! What a service is told about the key of an allowed request.

use axum::{
    Extension,
    http::{HeaderMap, HeaderName, HeaderValue, header::CONTENT_TYPE},
    response::{IntoResponse, Response},
};
use keywright_api::AccountsAccess;
use serde::Serialize;
use utoipa::ToSchema;

use super::authorize::Admitted;
use crate::{http::LogAtDebug, store::StoredKey};

const KEY_ID: HeaderName = HeaderName::from_static("x-keywright-key-id");
const COMPANY_ID: HeaderName = HeaderName::from_static("x-keywright-company-id");
const CUSTOMER_ID: HeaderName = HeaderName::from_static("x-keywright-customer-id");
const ACCOUNTS: HeaderName = HeaderName::from_static("x-keywright-accounts");
const ALL_ACCOUNTS: HeaderValue = HeaderValue::from_static("*");
/// Sent in place of an id, so that a gateway overwrites any that the client sent.
const EMPTY: HeaderValue = HeaderValue::from_static("");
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

pub fn headers(key: &StoredKey) -> impl Iterator<Item = (HeaderName, HeaderValue)> {
    // Ids are printable ASCII, so each is a valid value.
    let value = |text: &str| text.parse().unwrap_or(EMPTY);
    let accounts = key.grant.accounts.ids().map_or(ALL_ACCOUNTS, |ids| value(&ids.join(",")));
    [(KEY_ID, value(key.id.as_str())), (COMPANY_ID, value(&key.company_id)), (ACCOUNTS, accounts)]
        .into_iter()
        .chain(key.customer_id().map(|id| (CUSTOMER_ID, value(id))))
}

/// The answer of verify and the gate.
pub fn allow(admitted: Option<Admitted>) -> Response {
    let Some(Admitted { key, rate }) = admitted else {
        let headers = [KEY_ID, COMPANY_ID, CUSTOMER_ID, ACCOUNTS].map(|name| (name, EMPTY));
        return (headers, Extension(LogAtDebug)).into_response();
    };
    let mut headers = HeaderMap::with_capacity(RESPONSE_HEADERS);
    headers.insert(CONTENT_TYPE, HeaderValue::from_static("application/json"));
    headers.extend(self::headers(&key));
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
