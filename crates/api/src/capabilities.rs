//! What a server can do.

use keywright_rules::Policy;
use serde::{Deserialize, Serialize};

/// What this server can do.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "camelCase")]
pub struct Capabilities {
    /// The server's clock.
    #[cfg_attr(feature = "openapi", schema(format = DateTime))]
    pub now: String,
    pub policy: Policy,
    /// The base URL of the API that keeps the keys, if this server only relays.
    pub upstream: Option<String>,
    /// Whether a key that enforces mTLS can be used at all.
    pub mtls: bool,
    pub usage: bool,
    pub audit: bool,
    pub identify: bool,
    /// True if the catalogue is Snappy's, which the dashboard then need not fetch.
    #[serde(default)]
    pub built_in_catalogue: bool,
    /// The name of the identity provider that signs people in by redirect.
    pub provider: Option<String>,
    /// Whether the server sends mail.
    #[serde(default)]
    pub mail: bool,
    /// Where callers reach the guard, if the server has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub guard_url: Option<String>,
    /// Whether the server can learn the IP address of an API's caller, from the guard or from a gateway.
    #[serde(default)]
    pub caller_addresses: bool,
}
