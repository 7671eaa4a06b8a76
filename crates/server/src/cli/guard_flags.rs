//! The flags of `keywright serve` for the guard.

use std::{env, net::SocketAddr};

use anyhow::Context;
use axum::http::{HeaderName, HeaderValue};
use clap::{
    Args, Id,
    builder::{BoolishValueParser, Resettable},
};
use url::Url;

use super::{serve_flags::parse_address, serve_help};
use crate::guard::Service;

/// It has no flag, since other users can see a flag.
const CREDENTIAL_VARIABLE: &str = "KEYWRIGHT_GUARD_HEADER";
const LISTEN_VARIABLE: &str = "KEYWRIGHT_GUARD_LISTEN";

#[derive(Args)]
#[command(next_help_heading = serve_help::GUARD)]
pub struct GuardFlags {
    /// Protect the service at this URL with the guard, a reverse proxy that checks each request's key. Unless you set --catalogue, scopes come from the service's OpenAPI document
    #[arg(long, env = "KEYWRIGHT_GUARD", value_name = "URL", value_parser = parse_service, conflicts_with = "upstream")]
    guard: Option<Url>,
    /// The address at which callers connect to the guard
    #[arg(long, env = LISTEN_VARIABLE, value_name = "ADDRESS", default_value = "127.0.0.1:8000", value_parser = parse_address, requires = guard_unless_preset())]
    pub guard_listen: SocketAddr,
    /// An additional address for the guard, which serves HTTPS
    #[arg(long, env = "KEYWRIGHT_GUARD_TLS_LISTEN", value_name = "ADDRESS", value_parser = parse_address, requires_all = ["guard", "tls_cert", "tls_key"])]
    pub guard_tls_listen: Option<SocketAddr>,
    /// Allow CORS preflight requests to known endpoints without a key. This also applies to the gate, the endpoint that a gateway such as nginx calls to ask whether a request is allowed
    #[arg(long, env = "KEYWRIGHT_ALLOW_PREFLIGHT", value_parser = BoolishValueParser::new())]
    pub allow_preflight: bool,
}

impl GuardFlags {
    pub fn service(&self) -> anyhow::Result<Option<Service>> {
        let Some(url) = self.guard.clone() else { return Ok(None) };
        let line = env::var(CREDENTIAL_VARIABLE).ok().filter(|line| !line.trim().is_empty());
        // The error does not repeat the line, which holds a secret.
        let advice = || {
            format!("{CREDENTIAL_VARIABLE} must be one header, such as 'Authorization: Bearer KEY'")
        };
        let credential = line.map(|line| parse_header(&line).with_context(advice)).transpose()?;
        Service::new(url, credential).map(Some)
    }
}

/// `--guard-listen` requires `--guard`. Its variable does not, so that a container image can set it.
fn guard_unless_preset() -> Resettable<Id> {
    env::var_os(LISTEN_VARIABLE).is_none().then(|| Id::from("guard")).into()
}

fn parse_header(line: &str) -> Option<(HeaderName, HeaderValue)> {
    let (name, value) = line.split_once(':')?;
    let mut value: HeaderValue = value.trim().parse().ok()?;
    value.set_sensitive(true);
    Some((name.trim().parse().ok()?, value)).filter(|(_, value)| !value.is_empty())
}

fn parse_service(text: &str) -> Result<Url, &'static str> {
    super::parse_origin(text).map_err(|_| {
        "give the service's scheme, host and port, such as http://127.0.0.1:3000. The guard passes \
         paths on unchanged, so the URL has none; to name the service's document, use --catalogue"
    })
}
