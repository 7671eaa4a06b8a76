//! What a server can do.

use serde::{Deserialize, Serialize};

/// What a server adds to its capabilities.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "camelCase", default)]
pub struct Features {
    /// True if the catalogue is Snappy's, which the dashboard then need not fetch.
    pub built_in_catalogue: bool,
    /// The name of the identity provider that signs people in by redirect.
    pub provider: Option<String>,
    /// Whether the server sends mail.
    pub mail: bool,
    /// Where callers reach the guard, if the server has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub guard_url: Option<String>,
    /// Whether the server can learn the IP address of an API's caller, from the guard or from a gateway.
    pub caller_addresses: bool,
}
