//! Keys, and what can be done to them.

use keywright_rules::{Restrictions, life::Status, wire::Key};
use serde::{Deserialize, Serialize};

/// On a request to create a key: an id that the server keeps with the key, so that a client whose
/// response was lost can recognise it.
pub const ATTEMPT_HEADER: &str = "X-Keywright-Attempt-Id";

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
