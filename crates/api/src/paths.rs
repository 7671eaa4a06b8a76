//! Where the API's endpoints and the customers' pages are.

/// Snappy's endpoints are served under this prefix, and also without it.
pub const PUBLIC_API_PREFIX: &str = "/public-api";
pub const KEYS_PATH: &str = "/v2/authentication/apiKeys";
pub const ACCOUNTS_PATH: &str = "/v2/accounts";

pub const AUDIT_PATH: &str = "/keywright/v1/audit";
pub const CAPABILITIES_PATH: &str = "/keywright/v1/capabilities";
pub const CATALOGUE_PATH: &str = "/keywright/v1/catalogue";
pub const GATE_PATH: &str = "/keywright/v1/gate";
pub const IDENTIFY_PATH: &str = "/keywright/v1/identify";
/// Keys in any state.
pub const KEY_RECORDS_PATH: &str = "/keywright/v1/keys";
pub const SESSION_PATH: &str = "/keywright/v1/session";
pub const USAGE_PATH: &str = "/keywright/v1/usage";
pub const VERIFY_PATH: &str = "/keywright/v1/verify";
pub const CALENDAR_PATH: &str = "/keywright/v1/calendar";
pub const DELIVERY_PATH: &str = "/keywright/v1/delivery";

pub const CUSTOMERS_PATH: &str = "/keywright/v1/customers";
pub const COMPANY_PATH: &str = "/keywright/v1/company";
/// For searches and changes. Snappy's endpoint lists them.
pub const COMPANY_ACCOUNTS_PATH: &str = "/keywright/v1/accounts";
pub const COMPANY_CHOICE_PATH: &str = "/keywright/v1/session/companies";
pub const EMAIL_LINK_PATH: &str = "/keywright/v1/session/email";
pub const LINK_PREVIEW_PATH: &str = "/keywright/v1/session/preview";
pub const OIDC_CALLBACK_PATH: &str = "/keywright/v1/oidc/callback";
pub const OIDC_START_PATH: &str = "/keywright/v1/oidc/start";
/// Below it are `{id}` and `{id}/invitation`.
pub const PEOPLE_PATH: &str = "/keywright/v1/people";

pub const CUSTOMER_SESSION_PATH: &str = "/keywright/v1/customer-session";
pub const EMBED_SETTINGS_PATH: &str = "/keywright/v1/embed";
/// The key pages, for a frame in the API's own site.
pub const EMBED_PATH: &str = "/embed";
/// The key pages by themselves.
pub const PORTAL_PATH: &str = "/portal";
