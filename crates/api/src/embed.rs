//! What a customer's key pages use: their session and their settings.

use serde::{Deserialize, Serialize};

/// Comes before the token in a link to the portal.
pub const TOKEN_FRAGMENT: &str = "#token=";
/// The `role` of a customer's session.
pub const CUSTOMER_ROLE: &str = "customer";

/// An open session of a customer's user.
#[derive(Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "camelCase")]
pub struct CustomerSession {
    /// To be sent as `Authorization: Bearer`.
    pub bearer: String,
    #[cfg_attr(feature = "openapi", schema(format = DateTime))]
    pub expires_at: String,
    pub return_url: Option<String>,
}

/// Who may frame a customer's key pages, and their brand.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "camelCase")]
pub struct EmbedSettings {
    pub origins: Vec<String>,
    pub brand_name: Option<String>,
    /// As `#rrggbb`.
    pub brand_color: Option<String>,
}
