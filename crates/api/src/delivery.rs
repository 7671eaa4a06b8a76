//! Whether mail and webhooks get through.

use serde::{Deserialize, Serialize};

/// One way of sending notices, and what has gone wrong with it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(as = DeliveryReport))]
#[serde(rename_all = "camelCase")]
pub struct Delivery {
    /// `mail` or `webhook`.
    pub channel: String,
    /// How many notices have failed, and will be tried again.
    pub failing: u32,
    /// How many were given up on in the last 30 days.
    pub abandoned: u32,
    /// When the oldest of all those was made.
    pub since: Option<String>,
    pub last_error: Option<String>,
    /// Up to 50 different errors, newest first. An error about mail names its recipient.
    pub errors: Vec<String>,
}
