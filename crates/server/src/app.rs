//! What every request can reach.

use std::sync::Arc;

use ipnet::IpNet;
use keywright_rules::Policy;
use url::Url;

use crate::{
    auth::{OwnTokens, Provider},
    rate_limit::CompanyLimiter,
    store::Store,
    usage::UsageLog,
};

pub type Shared = Arc<App>;

pub struct App {
    pub store: Store,
    pub policy: Policy,
    pub own_tokens: OwnTokens,
    pub provider: Option<Provider>,
    pub limiter: CompanyLimiter,
    pub usage: UsageLog,
    /// Where browsers find this server, if that is not its own address.
    pub public_url: Option<Url>,
    /// The addresses whose word on a client certificate counts.
    pub trusted_proxies: Vec<IpNet>,
    /// Whether any request can arrive with a verified client certificate.
    pub accepts_mtls: bool,
}
