//! Keys, and what can be done to them.

use keywright_rules::{Accounts, Restrictions, Scope, life::Status};
use serde::{Deserialize, Serialize};

/// On a request to create a key: an id that the server keeps with the key, so that a client whose
/// response was lost can recognise it.
pub const ATTEMPT_HEADER: &str = "X-Keywright-Attempt-Id";

/// A key, without its secret.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "camelCase")]
pub struct Key {
    pub id: String,
    pub name: String,
    pub company_id: String,
    #[cfg_attr(feature = "openapi", schema(format = DateTime))]
    pub created_at: String,
    #[cfg_attr(feature = "openapi", schema(format = DateTime))]
    pub expiration_date: String,
    pub enforce_mtls: bool,
    pub permissions: Vec<Scope>,
    pub accounts_access: AccountsAccess,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct AccountsAccess {
    /// `all-accounts` or `specific-accounts`.
    pub scope: &'static str,
    pub ids: Vec<String>,
}

impl AccountsAccess {
    pub const ALL: &str = "all-accounts";
    pub const SPECIFIC: &str = "specific-accounts";
}

impl From<Accounts> for AccountsAccess {
    fn from(accounts: Accounts) -> Self {
        match accounts {
            Accounts::All => Self { scope: Self::ALL, ids: Vec::new() },
            Accounts::Only(ids) => Self { scope: Self::SPECIFIC, ids },
        }
    }
}

/// Snappy's fields, and Keywright's own.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "camelCase")]
pub struct KeyRecord {
    #[serde(flatten)]
    pub key: Key,
    pub status: Status,
    pub note: String,
    pub manage_keys: bool,
    pub renew_self: bool,
    /// The user's name, or the name of the key that created it.
    pub created_by: String,
    pub created_by_key_id: Option<String>,
    /// The address of the person who created it, or who created the first key that it comes from.
    pub creator_email: Option<String>,
    /// The id of the key that it replaces.
    pub replaces: Option<String>,
    /// The id of its newest replacement, leaving out any that expired or was deleted before it.
    pub replaced_by: Option<String>,
    /// The last four characters of its secret. Older keys have none.
    pub secret_ends_with: Option<String>,
    /// Its expiry when it was created.
    pub first_expiration_date: String,
    pub deleted_at: Option<String>,
    /// The `X-Keywright-Attempt-Id` of the request that created it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub attempt_id: Option<String>,
    #[serde(flatten)]
    pub restrictions: Restrictions,
}

/// Both keys, as they are after a rotation.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "camelCase")]
pub struct RotatedKeys {
    pub old_key: KeyRecord,
    pub new_key: KeyRecord,
}

/// The key that a secret belongs to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "camelCase")]
pub struct Identified {
    pub key_id: String,
    pub name: String,
    /// `active`, `paused`, `expired` or `deleted`.
    pub status: String,
    /// The ids of the active keys that it made, directly or through others.
    pub descendants: Vec<String>,
}

/// Stops every key that a key created, directly or through other keys.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct StopKeys {
    pub action: StopAction,
    /// True to leave the key itself as it is.
    #[serde(default)]
    pub descendants_only: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "lowercase")]
pub enum StopAction {
    Pause,
    Delete,
}
