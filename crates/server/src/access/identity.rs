//! The headers that tell a service about the key of an allowed request.

use axum::http::{HeaderName, HeaderValue};

use crate::store::StoredKey;

const KEY_ID: HeaderName = HeaderName::from_static("x-keywright-key-id");
const COMPANY_ID: HeaderName = HeaderName::from_static("x-keywright-company-id");
pub const CUSTOMER_ID: HeaderName = HeaderName::from_static("x-keywright-customer-id");
const ACCOUNTS: HeaderName = HeaderName::from_static("x-keywright-accounts");
pub const ALL: [HeaderName; 4] = [KEY_ID, COMPANY_ID, CUSTOMER_ID, ACCOUNTS];
const ALL_ACCOUNTS: HeaderValue = HeaderValue::from_static("*");
/// Sent in place of an id, so that a gateway overwrites any that the client sent.
pub const EMPTY: HeaderValue = HeaderValue::from_static("");

pub fn headers(key: &StoredKey) -> impl Iterator<Item = (HeaderName, HeaderValue)> {
    // Ids are printable ASCII, so each is a valid value.
    let value = |text: &str| text.parse().unwrap_or(EMPTY);
    let accounts = key.grant.accounts.ids().map_or(ALL_ACCOUNTS, |ids| value(&ids.join(",")));
    [(KEY_ID, value(key.id.as_str())), (COMPANY_ID, value(&key.company_id)), (ACCOUNTS, accounts)]
        .into_iter()
        .chain(key.customer_id().map(|id| (CUSTOMER_ID, value(id))))
}
