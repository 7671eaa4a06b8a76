//! Company sign-in: JWTs from an identity provider.

use axum::http::HeaderName;
use jsonwebtoken::{Algorithm, DecodingKey, Header, errors::ErrorKind};
use serde_json::Value;
use url::Url;

use super::{Rejection, jwks::Jwks, tokens::strict_validation};

pub struct ProviderSettings {
    pub issuer: String,
    pub audience: String,

    /// Where an auth proxy puts the JWT, if not in `Authorization`.
    pub header: Option<HeaderName>,
}

pub struct IdentityProvider {
    pub settings: ProviderSettings,
    keys: Jwks,
}

impl IdentityProvider {
    pub fn new(jwks_url: Url, settings: ProviderSettings) -> reqwest::Result<Self> {
        Ok(Self { settings, keys: Jwks::new(jwks_url)? })
    }

    /// The claims of a token that the provider signed for this audience.
    pub async fn verify(&self, token: &str, header: &Header) -> Result<Value, Rejection> {
        if !matches!(header.alg, Algorithm::RS256 | Algorithm::ES256) {
            return Err(Rejection::Invalid("is signed with neither RS256 nor ES256"));
        }
        let mut validation = strict_validation(header.alg, &self.settings.issuer);
        validation.set_audience(&[&self.settings.audience]);
        validation.required_spec_claims.insert("aud".to_owned());

        let if_signed_by = |key: &DecodingKey| match jsonwebtoken::decode(token, key, &validation) {
            Err(error) if *error.kind() == ErrorKind::InvalidSignature => None,
            decoded => Some(decoded),
        };
        Ok(self.keys.try_each(header, if_signed_by).await??.claims)
    }
}
