//! Keys, and what can be done to them.

use serde::{Deserialize, Serialize};

/// On a request to create a key: an id that the server keeps with the key, so that a client whose
/// response was lost can recognise it.
pub const ATTEMPT_HEADER: &str = "X-Keywright-Attempt-Id";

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
