//! Reads what an identity provider publishes about itself.

use anyhow::{Context, ensure};
use axum::http::{Request, header::ACCEPT};
use oauth2::{AuthUrl, TokenUrl};
use serde::{Deserialize, de::DeserializeOwned};

use super::{loggable, transport};
use crate::auth::jwk::{Jwk, KeySet};

/// The fields of OpenID Connect Discovery that a sign-in uses.
#[derive(Deserialize)]
pub struct Metadata {
    issuer: String,
    jwks_uri: String,
    pub authorization_endpoint: AuthUrl,
    pub token_endpoint: Option<TokenUrl>,
    pub userinfo_endpoint: Option<String>,
    pub scopes_supported: Option<Vec<String>>,
    pub token_endpoint_auth_methods_supported: Option<Vec<String>>,
    pub id_token_signing_alg_values_supported: Vec<String>,
    /// Fetched from `jwks_uri`.
    #[serde(skip)]
    pub keys: Vec<Jwk>,
}

pub async fn discover(issuer: &str) -> anyhow::Result<Metadata> {
    let base = issuer.strip_suffix('/').unwrap_or(issuer);
    let metadata: Metadata = get(&format!("{base}/.well-known/openid-configuration")).await?;
    ensure!(
        metadata.issuer == issuer,
        "the identity provider's issuer is {:?}, and --oidc-issuer is {issuer:?}",
        loggable(&metadata.issuer, &[])
    );
    let keys: KeySet = get(&metadata.jwks_uri).await.context("the identity provider's keys")?;
    Ok(Metadata { keys: keys.usable(), ..metadata })
}

async fn get<T: DeserializeOwned>(url: &str) -> anyhow::Result<T> {
    let request = Request::get(url).header(ACCEPT, "application/json").body(Vec::new())?;
    let response = transport::send(request).await?;
    ensure!(response.status().is_success(), "{url} answered {}", response.status());
    serde_json::from_slice(response.body()).with_context(|| format!("{url} cannot be read"))
}
