//! What keys have asked for, and what they were refused.

use keywright_rules::{Scope, life::Status};
use serde::{Deserialize, Serialize};

use crate::any_scope;

/// For how many days requests and refusals are kept.
pub const ACTIVITY_DAYS: u32 = 90;

/// How many of the addresses that used a key are kept: the latest.
pub const ADDRESSES_KEPT: usize = 10;

/// How a company's keys are used.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(as = Results_KeyUsage))]
pub struct UsageReport {
    /// An entry for each active or paused key.
    #[cfg_attr(feature = "openapi", schema(inline))]
    pub results: Vec<KeyUsage>,
    /// An entry for each expired key that is still being called.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub expired: Vec<KeyUsage>,
}

/// How a key has been used, and what may need attention.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "camelCase")]
pub struct KeyUsage {
    pub key_id: String,
    pub last_used_at: Option<String>,
    /// The scopes that the key was asked for and had.
    pub scopes: Vec<ScopeUsage>,
    /// The nearest active key in the chain of keys that led to this one.
    pub descends_from: Option<String>,
    /// Each cause of its last refused request, if that was in the last 8 days.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub last_refusal: Vec<Refused>,
    /// When the key last changed itself, as it does at the end of renewing itself.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub last_own_change_at: Option<String>,
    /// The address of its creator, if that person has been removed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub removed_creator: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "camelCase")]
pub struct ScopeUsage {
    #[serde(deserialize_with = "any_scope::scope")]
    pub scope: Scope,
    pub last_used_at: String,
}

/// A key's requests, its refusals and the addresses that used it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Activity {
    /// Oldest first. A day without a request is left out.
    pub days: Vec<DayOfUse>,
    /// Newest first.
    pub refusals: Vec<Refused>,
    /// The last 10 from which a request was allowed, newest first.
    #[serde(default)]
    pub addresses: Vec<AddressUse>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "camelCase")]
pub struct AddressUse {
    /// An IPv4 or IPv6 address.
    pub address: String,
    pub last_used_at: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct DayOfUse {
    /// In UTC, as `2027-03-20`.
    pub date: String,
    pub requests: u64,
    /// How many of those verify or the gate refused, or any route because of the key's state or address.
    pub refused: u64,
}

/// Refusals that had the same endpoint and cause.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "camelCase")]
pub struct Refused {
    /// A method and a template, as `GET /orders/{id}`. Only the gate has one, for a listed path.
    pub route: Option<String>,
    pub reason: RefusalReason,
    /// A request that lacks two scopes counts once under each.
    pub missing_scope: Option<String>,
    pub count: u64,
    pub last_refused_at: String,
    /// For the reason `address`: where the last of these requests came from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub address: Option<String>,
    /// For the reason `rate`: the key's own limit, if that is what refused the last of these requests.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub requests_per_minute: Option<u32>,
}

// Released clients refuse a reason that they do not know, so new detail goes in a field of `Refused`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "kebab-case")]
pub enum RefusalReason {
    /// The key lacks a scope.
    Scope,
    /// It cannot access the account.
    Account,
    /// It needs a client certificate, and none was verified.
    Certificate,
    /// It belongs to another company.
    Company,
    /// The catalogue has no such endpoint.
    Unlisted,
    /// No scope allows the endpoint.
    Closed,
    /// The request could have been taken for another, as by a method override.
    Misleading,
    /// The request came from outside the key's allowed IP addresses.
    Address,
    /// The key has allowed IP addresses, and no trusted proxy gave the caller's.
    UnknownAddress,
    /// The key was over its rate limit.
    Rate,
    /// The key was paused.
    Paused,
    /// The key had expired.
    Expired,
    /// The key had been deleted.
    Deleted,
}

impl RefusalReason {
    /// Why a key in this state is refused whatever it asks; `None` for an active one.
    pub const fn of_status(status: Status) -> Option<Self> {
        match status {
            Status::Active => None,
            Status::Paused => Some(Self::Paused),
            Status::Expired => Some(Self::Expired),
            Status::Deleted => Some(Self::Deleted),
        }
    }
}
