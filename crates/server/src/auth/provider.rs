//! Company sign-in: JWTs from an identity provider.

use axum::http::HeaderName;
use jsonwebtoken::{Algorithm, Header};
use keywright_rules::formats;
use serde_json::Value;
use url::Url;

use super::{MEMBER, User, Verified, is_admin_role, jwks::Jwks, tokens::strict_validation};
use crate::http::ApiResult;

/// The claims that may name the user, the most readable first.
const NAME_CLAIMS: [&str; 3] = ["email", "preferred_username", "sub"];

pub struct ProviderSettings {
    pub issuer: String,
    pub audience: String,
    pub company_claim: String,
    pub role_claim: String,
    /// Where an auth proxy puts the JWT, if not in `Authorization`.
    pub header: Option<HeaderName>,
}

pub struct Provider {
    pub settings: ProviderSettings,
    keys: Jwks,
}

impl Provider {
    pub fn new(jwks_url: Url, settings: ProviderSettings) -> reqwest::Result<Self> {
        Ok(Self { settings, keys: Jwks::new(jwks_url)? })
    }

    pub async fn verify(&self, token: &str, header: &Header) -> ApiResult<Option<Verified>> {
        if !matches!(header.alg, Algorithm::RS256 | Algorithm::ES256) {
            return Ok(None);
        }
        let mut validation = strict_validation(header.alg, &self.settings.issuer);
        validation.set_audience(&[&self.settings.audience]);
        validation.required_spec_claims.insert("aud".to_owned());

        let keys = self.keys.candidates(header.kid.as_deref()).await?;
        let decoded =
            keys.iter().find_map(|key| jsonwebtoken::decode(token, key, &validation).ok());
        Ok(decoded.and_then(|decoded| self.read_claims(&decoded.claims)))
    }

    fn read_claims(&self, claims: &Value) -> Option<Verified> {
        let company_id = claim(claims, &self.settings.company_claim).as_str();
        let name = NAME_CLAIMS.iter().find_map(|name| claims[name].as_str())?;
        let role = match claim(claims, &self.settings.role_claim) {
            Value::Array(roles) => {
                roles.iter().filter_map(Value::as_str).find(|role| is_admin_role(role))
            }
            role => role.as_str(),
        };
        let user = User {
            company_id: company_id.filter(|id| formats::is_company_id(id))?.to_owned(),
            name: name.replace(char::is_control, " "),
            role: role.unwrap_or(MEMBER).to_owned(),
        };
        Some(Verified { user, exp: claims["exp"].as_f64()? as i64 })
    }
}

/// A claim by its whole name, which may be a URL, or else by a dotted path.
fn claim<'a>(claims: &'a Value, name: &str) -> &'a Value {
    claims.get(name).unwrap_or_else(|| name.split('.').fold(claims, |value, step| &value[step]))
}
