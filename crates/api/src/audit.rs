//! The audit log.

use keywright_rules::Grant;
use serde::{Deserialize, Serialize};

use crate::any_scope;

/// Something that happened in a company. If no key is concerned, the key's fields are empty.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(as = AuditEntry))]
#[serde(rename_all = "camelCase")]
pub struct AuditEvent {
    /// Counts up within the company.
    pub sequence: u32,
    pub at: String,
    /// Such as `created`, `paused` or `deleted`.
    pub action: String,
    /// The user's name, or the name of the key that acted.
    pub actor: String,
    pub actor_key_id: Option<String>,
    pub request_source: Option<String>,
    pub key_id: String,
    pub key_name: String,
    pub expiration_date: String,
    #[serde(deserialize_with = "any_scope::grant")]
    pub grant: Grant,
    /// The person, account or company that is concerned, if it is not a key.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub subject: Option<String>,
    /// The value before a change.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<String>,
    /// The value after it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to: Option<String>,
    /// Left out where it is true, as in a request.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub manage_keys: Option<bool>,
    /// Left out where it is false, as in a request.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub renew_self: Option<bool>,
}

/// Audit events, newest first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct AuditPage {
    pub results: Vec<AuditEvent>,
    /// The `before` that gives the next page, if there is one.
    pub next: Option<u32>,
}

macro_rules! actions {
    ($($variant:ident = $id:literal,)*) => {
        /// What an audit event records.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Action { $($variant,)* }

        impl Action {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub const fn id(self) -> &'static str {
                match self { $(Self::$variant => $id,)* }
            }
        }
    };
}

actions! {
    Created = "created",
    Deleted = "deleted",
    Expired = "expired",
    Renamed = "renamed",
    Noted = "noted",
    Paused = "paused",
    Resumed = "resumed",
    Shortened = "shortened",
    AllowedIpsChanged = "allowed-ips-changed",
    RateLimitChanged = "rate-limit-changed",
    Rotated = "rotated",
    PersonAdded = "person-added",
    PersonInvited = "person-invited",
    RoleChanged = "role-changed",
    PersonRemoved = "person-removed",
    CompanyRenamed = "company-renamed",
    AccountAdded = "account-added",
    AccountRenamed = "account-renamed",
    AccountRemoved = "account-removed",
    PlanChanged = "plan-changed",
}
