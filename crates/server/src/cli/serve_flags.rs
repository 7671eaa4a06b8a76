//! The flags of `keywright serve`, and the parts that they describe.

use std::{
    net::{IpAddr, SocketAddr, ToSocketAddrs},
    path::PathBuf,
    time::Duration,
};

use anyhow::ensure;
use clap::{ArgGroup, Args, builder::BoolishValueParser, value_parser};
use ipnet::IpNet;
use keywright_rules::{IpRange, Policy, formats};
use tokio_rustls::TlsAcceptor;
use tracing::Level;
use url::Url;

use super::{
    DataFlags,
    catalogue::CatalogueFlags,
    embed_flags::EmbedFlags,
    guard_flags::GuardFlags,
    logging::LogFormat,
    parse_origin,
    team_flags::{NoticeFlags, SignInFlags},
};
use crate::{auth::TrustedProxies, outbound, relay::Upstream, secret::SecretHash, tls};

#[derive(Args)]
pub struct ServeFlags {
    /// The address for plain HTTP
    #[arg(long, env = "KEYWRIGHT_LISTEN", value_name = "ADDRESS", default_value = "127.0.0.1:8080", value_parser = parse_address)]
    pub listen: SocketAddr,
    #[command(flatten)]
    pub catalogue: CatalogueFlags,
    /// Let only this company's keys through the gate
    #[arg(long, env = "KEYWRIGHT_GATE_COMPANY", value_name = "ID", conflicts_with = "upstream")]
    pub gate_company: Option<String>,
    /// Begin new secrets with WORD_ and end them with a checksum, so that scanners can find them
    #[arg(long, env = "KEYWRIGHT_KEY_PREFIX", value_name = "WORD", value_parser = parse_prefix, conflicts_with = "upstream")]
    pub key_prefix: Option<String>,
    /// Turn on the routes with which your backend manages its customers; 32 characters or more
    #[arg(
        long,
        env = "KEYWRIGHT_BACKEND_SECRET",
        value_name = "SECRET",
        hide_env_values = true,
        conflicts_with = "upstream"
    )]
    backend_secret: Option<String>,
    /// Print a link that signs in once, as an owner of the oldest company
    #[arg(long, env = "KEYWRIGHT_LINK", value_parser = BoolishValueParser::new())]
    pub link: bool,
    /// Where browsers find this server, when it is behind a proxy
    #[arg(long, env = "KEYWRIGHT_PUBLIC_URL", value_name = "URL", value_parser = parse_origin)]
    pub public_url: Option<Url>,
    /// Addresses or ranges of the proxies and gateways whose X-Forwarded-For gives the caller's address
    #[arg(long, env = "KEYWRIGHT_TRUST_FORWARDED_FOR", value_name = "RANGES", value_delimiter = ',', value_parser = parse_exact_range)]
    pub trust_forwarded_for: Vec<IpRange>,
    /// When to close an idle connection; keep it above a load balancer's keep-alive time
    #[arg(long, env = "KEYWRIGHT_IDLE_TIMEOUT", value_name = "SECONDS", default_value_t = 10, value_parser = value_parser!(u64).range(1..=86_400))]
    pub idle_timeout: u64,
    /// Management requests a second for each company's keys, and as many for its people; 0 turns the limit off
    #[arg(long, env = "KEYWRIGHT_RATE_LIMIT", value_name = "N", default_value_t = 100)]
    pub rate_limit: usize,
    /// Active keys for each company
    #[arg(long, env = "KEYWRIGHT_MAX_ACTIVE_KEYS", value_name = "N", default_value_t = Policy::default().max_active_keys, value_parser = value_parser!(u32).range(1..))]
    max_active_keys: u32,
    /// Allow any lifetime from 0.00069 to 365 days, not only the five standard ones
    #[arg(long, env = "KEYWRIGHT_ANY_EXPIRY", value_parser = BoolishValueParser::new())]
    any_expiry: bool,
    /// An address for Prometheus to read /metrics at. It asks for no credential
    #[arg(long, env = "KEYWRIGHT_METRICS_LISTEN", value_name = "ADDRESS", value_parser = parse_address)]
    pub metrics_listen: Option<SocketAddr>,
    /// Log only start-up messages and warnings, as plain lines
    #[arg(long, env = "KEYWRIGHT_QUIET", value_parser = BoolishValueParser::new())]
    pub quiet: bool,
    /// error, warn, info or debug; debug adds health checks and successful verifications
    #[arg(long, env = "KEYWRIGHT_LOG_LEVEL", value_name = "LEVEL")]
    pub log_level: Option<Level>,
    /// [default: text on a terminal, else json]
    #[arg(long, env = "KEYWRIGHT_LOG_FORMAT", value_name = "FORMAT")]
    pub log_format: Option<LogFormat>,
    #[command(flatten)]
    pub data: DataFlags,
    #[command(flatten)]
    pub guard: GuardFlags,
    #[command(flatten)]
    pub embed: EmbedFlags,
    #[command(flatten)]
    pub tls: TlsFlags,
    #[command(flatten)]
    pub sign_in: SignInFlags,
    #[command(flatten)]
    pub notices: NoticeFlags,
    #[command(flatten)]
    pub relay: RelayFlags,
}

impl ServeFlags {
    pub fn backend_secret(&self) -> anyhow::Result<Option<SecretHash>> {
        let secret = self.backend_secret.as_deref().map(str::trim);
        // Not in a value parser, whose error would repeat the secret.
        ensure!(
            secret.is_none_or(
                |it| it.len() >= 32 && it.bytes().all(|byte| matches!(byte, b' '..=b'~'))
            ),
            "KEYWRIGHT_BACKEND_SECRET needs 32 or more ASCII characters; try `openssl rand -hex 32`"
        );
        Ok(secret.map(|it| SecretHash::of(&it.into())))
    }

    pub const fn policy(&self) -> Policy {
        Policy { max_active_keys: self.max_active_keys, any_expiry: self.any_expiry }
    }
}

#[derive(Args)]
#[command(next_help_heading = "TLS and mTLS", group = ArgGroup::new("tls_address").multiple(true).args(["tls_listen", "guard_tls_listen"]))]
pub struct TlsFlags {
    /// A second address, for TLS
    #[arg(long, env = "KEYWRIGHT_TLS_LISTEN", value_name = "ADDRESS", value_parser = parse_address, requires_all = ["tls_cert", "tls_key"])]
    pub tls_listen: Option<SocketAddr>,
    /// The server's certificate chain, as PEM
    #[arg(long, env = "KEYWRIGHT_TLS_CERT", value_name = "FILE", requires = "tls_address")]
    tls_cert: Option<PathBuf>,
    /// The server's private key, as PEM
    #[arg(long, env = "KEYWRIGHT_TLS_KEY", value_name = "FILE", requires = "tls_address")]
    tls_key: Option<PathBuf>,
    /// The CAs whose client certificates count, as PEM
    #[arg(long, env = "KEYWRIGHT_TLS_CLIENT_CA", value_name = "FILE", requires = "tls_address")]
    tls_client_ca: Option<PathBuf>,
    /// Addresses or ranges that may vouch for a certificate with X-Client-Verify: SUCCESS
    #[arg(long, env = "KEYWRIGHT_TRUSTED_PROXY", value_name = "ADDRESS", value_delimiter = ',', value_parser = parse_range)]
    trusted_proxy: Vec<IpNet>,
    /// Makes those vouch with X-Client-Verify: SUCCESS SECRET, which no client can imitate
    #[arg(
        long,
        env = "KEYWRIGHT_TRUSTED_PROXY_SECRET",
        value_name = "SECRET",
        hide_env_values = true,
        requires = "trusted_proxy"
    )]
    trusted_proxy_secret: Option<String>,
}

impl TlsFlags {
    pub fn accepts_mtls(&self) -> bool {
        self.tls_client_ca.is_some() || !self.trusted_proxy.is_empty()
    }

    pub fn trusted_proxies(&self) -> anyhow::Result<TrustedProxies> {
        let secret = self.trusted_proxy_secret.as_deref().map(str::trim);
        // Not in a value parser, whose error would repeat the secret.
        ensure!(
            secret
                .is_none_or(|it| it.len() >= 16 && it.bytes().all(|byte| byte.is_ascii_graphic())),
            "the trusted proxy's secret needs 16 or more ASCII characters; try `openssl rand -hex 16`"
        );
        if secret.is_none() && !self.trusted_proxy.is_empty() {
            tracing::warn!(
                "--trusted-proxy has no secret: unless the proxy replaces X-Client-Verify on every \
                 request, any client can claim a certificate. Set KEYWRIGHT_TRUSTED_PROXY_SECRET"
            );
        }
        Ok(TrustedProxies::new(self.trusted_proxy.clone(), secret))
    }

    pub fn acceptor(&self) -> anyhow::Result<Option<TlsAcceptor>> {
        let files = self.tls_cert.as_ref().zip(self.tls_key.as_ref());
        files
            .map(|(chain, key)| tls::acceptor(chain, key, self.tls_client_ca.as_deref()))
            .transpose()
    }
}

#[derive(Args)]
#[command(next_help_heading = "Relay")]
pub struct RelayFlags {
    /// Keep no keys, and relay to the API at this base URL
    #[arg(long, env = "KEYWRIGHT_UPSTREAM", value_name = "URL", value_parser = outbound::parse_url)]
    upstream: Option<Url>,
    /// The client certificate to show the upstream, as PEM
    #[arg(long, env = "KEYWRIGHT_UPSTREAM_CERT", value_name = "FILE", requires_all = ["upstream", "upstream_key"])]
    upstream_cert: Option<PathBuf>,
    /// That certificate's private key, as PEM
    #[arg(long, env = "KEYWRIGHT_UPSTREAM_KEY", value_name = "FILE", requires = "upstream_cert")]
    upstream_key: Option<PathBuf>,
    /// The CAs to trust for the upstream in place of the system's, as PEM
    #[arg(long, env = "KEYWRIGHT_UPSTREAM_CA", value_name = "FILE", requires = "upstream")]
    upstream_ca: Option<PathBuf>,
    /// How long one call to the upstream may take; at most 18, as the dashboard waits 20
    #[arg(long, env = "KEYWRIGHT_UPSTREAM_TIMEOUT", value_name = "SECONDS", default_value_t = 15, value_parser = value_parser!(u64).range(1..=18))]
    upstream_timeout: u64,
}

impl RelayFlags {
    pub fn upstream(&self) -> anyhow::Result<Option<Upstream>> {
        let identity = self.upstream_cert.as_deref().zip(self.upstream_key.as_deref());
        let tls = outbound::Tls { identity, ca: self.upstream_ca.as_deref() };
        let timeout = Duration::from_secs(self.upstream_timeout);
        self.upstream.clone().map(|base| Upstream::new(base, timeout, &tls)).transpose()
    }
}

pub fn parse_address(text: &str) -> Result<SocketAddr, &'static str> {
    let first = text.trim().to_socket_addrs().ok().and_then(|mut found| found.next());
    first.ok_or("give an address and a port, such as 127.0.0.1:8080")
}

fn parse_prefix(text: &str) -> Result<String, &'static str> {
    let word = text.trim().trim_end_matches('_');
    let advice =
        "give up to 24 letters, digits and single underscores, a letter first, such as acme_live";
    formats::is_secret_prefix(word).then(|| word.to_owned()).ok_or(advice)
}

fn parse_exact_range(text: &str) -> Result<IpRange, String> {
    IpRange::parse(text.trim()).map_err(|problem| problem.message.to_string())
}

fn parse_range(text: &str) -> Result<IpNet, &'static str> {
    let text = text.trim();
    let range = text.parse().or_else(|_| text.parse::<IpAddr>().map(IpNet::from));
    range.map_err(|_| "give an IP address or a range, such as 127.0.0.1 or 192.0.2.0/24")
}
