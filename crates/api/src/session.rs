//! Who is signed in, and the ways to sign in.

use keywright_rules::{Grant, Restrictions};
use serde::{Deserialize, Serialize};

use crate::any_scope;

/// What a server calls someone who signed in from its own command line.
pub const UNNAMED_USER: &str = "operator";

/// In a link that signs in as it opens, what comes before the token.
pub const LINK_FRAGMENT: &str = "#link=";
/// The same for a mailed link, which asks for a click first, since a mail scanner may open it first.
pub const MAILED_LINK_FRAGMENT: &str = "#mailed=";
/// What comes before a [`ProviderOutcome`] when the browser returns from the identity provider.
pub const OUTCOME_FRAGMENT: &str = "#provider=";

/// Who is calling.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "camelCase")]
pub struct Session {
    pub company_id: Option<String>,
    pub company_name: Option<String>,
    pub user: Option<String>,
    pub role: Option<String>,
    /// The key that the caller signed in with.
    pub key_id: Option<String>,
    /// The caller's permissions. A relay does not know them.
    #[serde(default, deserialize_with = "any_scope::optional_grant")]
    pub grant: Option<Grant>,
    /// False for a role that may do nothing here.
    pub may_manage_keys: bool,
    /// True for an owner or a tools admin.
    pub is_admin: bool,
    /// False when the credential came in a header, as it does from an auth proxy.
    pub can_sign_out: bool,
    /// Those of the key that the caller signed in with.
    #[serde(flatten)]
    pub restrictions: Restrictions,
    /// True if the company is a customer whose keys are all paused.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub paused: bool,
    /// From a relay: what a page sends as `companyId`, so that it cannot act in a later session's company.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub company_tag: Option<String>,
}

/// What a sign-in link leads to.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "camelCase")]
pub struct LinkPreview {
    pub company_name: String,
    pub user: String,
    /// Who made the link, if it is an invitation.
    pub inviter: Option<String>,
}

/// One of the companies that list a person's address.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct ListedCompany {
    pub id: String,
    pub name: String,
}

/// How a sign-in by redirect ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProviderOutcome {
    SignedIn,
    /// The user or the identity provider said no.
    Denied,
    /// The answer is old, was used before, or was meant for another browser.
    Stale,
    Unavailable,
    /// The identity provider knows the user, but Keywright does not let them in.
    NotAllowed,
    Failed,
}

impl ProviderOutcome {
    pub const ALL: [Self; 6] = [
        Self::SignedIn,
        Self::Denied,
        Self::Stale,
        Self::Unavailable,
        Self::NotAllowed,
        Self::Failed,
    ];

    pub const fn id(self) -> &'static str {
        match self {
            Self::SignedIn => "signed-in",
            Self::Denied => "denied",
            Self::Stale => "stale",
            Self::Unavailable => "unavailable",
            Self::NotAllowed => "not-allowed",
            Self::Failed => "failed",
        }
    }
}
