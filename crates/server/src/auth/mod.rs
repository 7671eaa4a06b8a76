//! Who is calling.

mod address;
mod backend;
mod caller;
mod claims;
mod company_choice;
pub mod customer_session;
mod identity_provider;
mod ip_address;
mod jwk;
mod jwks;
pub mod oidc;
pub mod origin;
mod proxies;
mod rejection;
pub mod session;
mod tokens;
mod user;

use std::{net::IpAddr, sync::Arc};

use axum::http::request::Parts;
pub use caller::{Actor, Caller, SessionSubject};
pub use claims::ClaimRules;
pub use company_choice::CompanyChoice;
pub use identity_provider::{IdentityProvider, ProviderSettings};
pub use ip_address::{FORWARDED_FOR, ForwardingProxies};
pub use proxies::{CLIENT_VERIFY, TrustedProxies};
pub use rejection::Rejection;
pub use tokens::OwnTokens;
use url::Url;
use user::Verified;
pub use user::{MEMBER, OWNER, TOOLS_ADMIN, User};

use crate::{
    access::{AccessControl, Connection},
    secret::SecretHash,
    store::Store,
};

/// What it takes to identify a caller.
pub struct Auth {
    pub store: Store,
    pub access: Arc<AccessControl>,
    pub own_tokens: OwnTokens,
    /// Turns on the routes for the API's backend.
    pub backend_secret: Option<SecretHash>,
    /// An identity provider whose JWTs are accepted.
    pub provider: Option<IdentityProvider>,
    /// An identity provider that signs people in by redirect.
    pub oidc: Option<oidc::Oidc>,
    pub claim_rules: ClaimRules,
    pub trusted_proxies: TrustedProxies,
    pub forwarding_proxies: ForwardingProxies,
    /// Where browsers find this server, if that is not its own address.
    pub public_url: Option<Url>,
}

impl Auth {
    pub fn connection(&self, address: Option<IpAddr>, request: &Parts) -> Connection {
        Connection {
            address,
            has_verified_certificate: self.trusted_proxies.has_verified_certificate(request),
        }
    }
}
