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
    serve_help::{CUSTOMERS, GETTING_STARTED, GUARD, KEYS, LOGS, PROXY},
    team_flags::{NoticeFlags, SignInFlags},
};
use crate::{auth::TrustedProxies, outbound, relay::Upstream, secret::SecretHash, tls};

#[derive(Args)]
#[command(next_help_heading = GETTING_STARTED)]
pub struct ServeFlags {
    /// Print a one-time link that signs you in as an owner of the oldest company
    #[arg(long, env = "KEYWRIGHT_LINK", value_parser = BoolishValueParser::new())]
    pub link: bool,
    /// The address for the dashboard and the API, over plain HTTP
    #[arg(long, env = "KEYWRIGHT_LISTEN", value_name = "ADDRESS", default_value = "127.0.0.1:8080", value_parser = parse_address)]
    pub listen: SocketAddr,
    #[command(flatten)]
    pub data: DataFlags,
    #[command(flatten)]
    pub guard: GuardFlags,
    /// Accept only this company's keys at the gate
    #[arg(long, env = "KEYWRIGHT_GATE_COMPANY", value_name = "ID", conflicts_with = "upstream", help_heading = GUARD)]
    pub gate_company: Option<String>,
    #[command(flatten)]
    pub catalogue: CatalogueFlags,
    /// The maximum number of active keys for each company
    #[arg(long, env = "KEYWRIGHT_MAX_ACTIVE_KEYS", value_name = "N", default_value_t = Policy::default().max_active_keys, value_parser = value_parser!(u32).range(1..), help_heading = KEYS)]
    max_active_keys: u32,
    /// Allow any key lifetime from 0.00069 days (about a minute) to 365 days, instead of only 30, 60, 90, 180 or 365 days
    #[arg(long, env = "KEYWRIGHT_ANY_EXPIRY", value_parser = BoolishValueParser::new(), help_heading = KEYS)]
    any_expiry: bool,
    /// Start new secrets with WORD_ and end them with a checksum, so that secret scanners can find them
    #[arg(long, env = "KEYWRIGHT_KEY_PREFIX", value_name = "WORD", value_parser = parse_prefix, conflicts_with = "upstream", help_heading = KEYS)]
    pub key_prefix: Option<String>,
    /// The management requests per second that each company may make with its keys. Its people have a separate limit of the same size. Use 0 for no limit
    #[arg(long, env = "KEYWRIGHT_RATE_LIMIT", value_name = "N", default_value_t = 100, help_heading = KEYS)]
    pub rate_limit: usize,
    /// The URL at which browsers reach this server, if it is behind a proxy
    #[arg(long, env = "KEYWRIGHT_PUBLIC_URL", value_name = "URL", value_parser = parse_origin, help_heading = PROXY)]
    pub public_url: Option<Url>,
    /// Read the caller's IP address from X-Forwarded-For when a request comes from one of these addresses or ranges, separated by commas
    #[arg(long, env = "KEYWRIGHT_TRUST_FORWARDED_FOR", value_name = "RANGES", value_delimiter = ',', value_parser = parse_exact_range, help_heading = PROXY)]
    pub trust_forwarded_for: Vec<IpRange>,
    /// Close connections that are idle for this long. Set it higher than your load balancer's keep-alive time
    #[arg(long, env = "KEYWRIGHT_IDLE_TIMEOUT", value_name = "SECONDS", default_value_t = 10, value_parser = value_parser!(u64).range(1..=86_400), help_heading = PROXY)]
    pub idle_timeout: u64,
    /// Log only start-up messages and warnings, as plain lines. --log-level and --log-format take precedence
    #[arg(long, env = "KEYWRIGHT_QUIET", value_parser = BoolishValueParser::new(), help_heading = LOGS)]
    pub quiet: bool,
    /// How much to log: error, warn, info or debug. The debug level adds health checks and successful verifications [default: info]
    #[arg(long, env = "KEYWRIGHT_LOG_LEVEL", value_name = "LEVEL", help_heading = LOGS)]
    pub log_level: Option<Level>,
    /// The format of the log [default: text on a terminal, otherwise json]
    #[arg(long, env = "KEYWRIGHT_LOG_FORMAT", value_name = "FORMAT", help_heading = LOGS)]
    pub log_format: Option<LogFormat>,
    /// Serve Prometheus metrics at /metrics on this address, without authentication
    #[arg(long, env = "KEYWRIGHT_METRICS_LISTEN", value_name = "ADDRESS", value_parser = parse_address, help_heading = LOGS)]
    pub metrics_listen: Option<SocketAddr>,
    #[command(flatten)]
    pub sign_in: SignInFlags,
    #[command(flatten)]
    pub notices: NoticeFlags,
    /// Enable the endpoints that your backend calls to manage customers. The secret must have at least 32 characters
    #[arg(
        long,
        env = "KEYWRIGHT_BACKEND_SECRET",
        value_name = "SECRET",
        hide_env_values = true,
        conflicts_with = "upstream",
        help_heading = CUSTOMERS
    )]
    backend_secret: Option<String>,
    #[command(flatten)]
    pub embed: EmbedFlags,
    #[command(flatten)]
    pub tls: TlsFlags,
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
    /// An additional address for the dashboard and the API, which serves HTTPS
    #[arg(long, env = "KEYWRIGHT_TLS_LISTEN", value_name = "ADDRESS", value_parser = parse_address, requires_all = ["tls_cert", "tls_key"])]
    pub tls_listen: Option<SocketAddr>,
    /// A PEM file with the server's certificate chain
    #[arg(long, env = "KEYWRIGHT_TLS_CERT", value_name = "FILE", requires = "tls_address")]
    tls_cert: Option<PathBuf>,
    /// A PEM file with the server's private key
    #[arg(long, env = "KEYWRIGHT_TLS_KEY", value_name = "FILE", requires = "tls_address")]
    tls_key: Option<PathBuf>,
    /// A PEM file with the CAs whose client certificates are accepted
    #[arg(long, env = "KEYWRIGHT_TLS_CLIENT_CA", value_name = "FILE", requires = "tls_address")]
    tls_client_ca: Option<PathBuf>,
    /// The addresses or ranges of proxies that verify client certificates for Keywright. Such a proxy sends X-Client-Verify: SUCCESS
    #[arg(long, env = "KEYWRIGHT_TRUSTED_PROXY", value_name = "ADDRESS", value_delimiter = ',', value_parser = parse_range)]
    trusted_proxy: Vec<IpNet>,
    /// Require those proxies to send X-Client-Verify: SUCCESS SECRET, so that clients cannot forge the header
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
    /// Run as a relay, which stores no keys and passes requests on to Snappy's API at this base URL
    #[arg(long, env = "KEYWRIGHT_UPSTREAM", value_name = "URL", value_parser = outbound::parse_url)]
    upstream: Option<Url>,
    /// A PEM file with the client certificate to present to the upstream API
    #[arg(long, env = "KEYWRIGHT_UPSTREAM_CERT", value_name = "FILE", requires_all = ["upstream", "upstream_key"])]
    upstream_cert: Option<PathBuf>,
    /// A PEM file with the private key of that certificate
    #[arg(long, env = "KEYWRIGHT_UPSTREAM_KEY", value_name = "FILE", requires = "upstream_cert")]
    upstream_key: Option<PathBuf>,
    /// A PEM file with the CAs to trust for the upstream API, instead of the system's CAs
    #[arg(long, env = "KEYWRIGHT_UPSTREAM_CA", value_name = "FILE", requires = "upstream")]
    upstream_ca: Option<PathBuf>,
    /// How long to wait for the upstream API. The maximum is 18, because the dashboard waits for 20 seconds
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
