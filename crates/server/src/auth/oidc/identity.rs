//! Verifies the ID token, and adds the user info to its claims.

use axum::http::{
    Request,
    header::{ACCEPT, AUTHORIZATION, CONTENT_TYPE},
};
use jsonwebtoken::{AlgorithmFamily, DecodingKey, errors::ErrorKind};
use oauth2::{CsrfToken, TokenResponse};
use serde_json::{Value, json};

use super::{Oidc, SignInError, discovery::Metadata, exchange::Tokens, transport};
use crate::auth::{Rejection, address, tokens::strict_validation};

const USER_INFO: &str = "the user info";

pub struct Identity {
    pub claims: Value,
    /// Why the user info could not be read, if the claims are the ID token's alone.
    pub user_info_error: Option<SignInError>,
}

impl Oidc {
    pub(super) async fn identify(
        &self,
        metadata: &Metadata,
        tokens: &Tokens,
        nonce: &CsrfToken,
    ) -> Result<Identity, SignInError> {
        let token = tokens.extra_fields().id_token.as_deref();
        let token =
            token.ok_or_else(|| SignInError::failed("the provider", "it sent no ID token"))?;
        let claims = self
            .verify_id_token(metadata, token, nonce)
            .map_err(|cause| SignInError::failed("the ID token", cause))?;
        // Many providers give the address and the groups only in the user info.
        Ok(match self.user_info(metadata, tokens, &claims["sub"]).await {
            Ok(info) => Identity { claims: merge(claims, info), user_info_error: None },
            Err(error) => {
                tracing::warn!(cause = error.1, "cannot read the provider's user info");
                Identity { claims, user_info_error: Some(error) }
            }
        })
    }

    fn verify_id_token(
        &self,
        metadata: &Metadata,
        token: &str,
        nonce: &CsrfToken,
    ) -> Result<Value, Rejection> {
        let claims = self.decode(metadata, token, &["iss", "aud", "exp", "sub"])?;
        if claims["nonce"] != **nonce.secret() {
            return Err(Rejection::Invalid("is for another sign-in (`nonce`)"));
        }
        // Zitadel names the project and all its clients in `aud`. Only `azp` says which one asked.
        let is_for_this_client = match &claims["azp"] {
            Value::Null => claims["aud"].as_array().is_none_or(|all| all.len() == 1),
            party => party == self.client_id.as_str(),
        };
        if !is_for_this_client {
            return Err(Rejection::Invalid("does not name this client in `azp`"));
        }
        Ok(claims)
    }

    /// The claims of a JWT that the provider signed for this client.
    fn decode(
        &self,
        metadata: &Metadata,
        token: &str,
        required_claims: &[&str],
    ) -> Result<Value, Rejection> {
        let header = jsonwebtoken::decode_header(token)?;
        let algorithms = &metadata.id_token_signing_alg_values_supported;
        if !algorithms.iter().any(|it| json!(header.alg) == **it) || header.crit.is_some() {
            return Err(Rejection::Invalid("is signed in a way that discovery does not list"));
        }
        let keys = if header.alg.family() == AlgorithmFamily::Hmac {
            vec![DecodingKey::from_secret(self.client_secret.secret().as_bytes())?]
        } else {
            let candidates = metadata.keys.iter().filter(|jwk| jwk.may_have_signed(&header));
            candidates.map(|jwk| jwk.key.clone()).collect()
        };
        let mut validation = strict_validation(header.alg, &self.issuer);
        validation.set_audience(&[self.client_id.as_str()]);
        validation.set_required_spec_claims(required_claims);

        for key in &keys {
            let error = match jsonwebtoken::decode(token, key, &validation) {
                Ok(decoded) => return Ok(decoded.claims),
                Err(error) => error,
            };
            return Err(match error.kind() {
                ErrorKind::InvalidSignature => continue,
                ErrorKind::InvalidIssuer => Rejection::Invalid("has another issuer (`iss`)"),
                ErrorKind::InvalidAudience => Rejection::Invalid("is for another client (`aud`)"),
                _ => error.into(),
            });
        }
        Err(Rejection::Invalid("is signed by none of the provider's keys"))
    }

    /// `null` if the provider has no such endpoint.
    async fn user_info(
        &self,
        metadata: &Metadata,
        tokens: &Tokens,
        subject: &Value,
    ) -> Result<Value, SignInError> {
        let Some(url) = &metadata.userinfo_endpoint else { return Ok(Value::Null) };
        let request = Request::get(url)
            .header(ACCEPT, "application/json")
            .header(AUTHORIZATION, format!("Bearer {}", tokens.access_token().secret()))
            .body(Vec::new())
            .map_err(|cause| SignInError::failed(USER_INFO, cause))?;
        let answer = transport::send(request).await;
        let answer = answer.map_err(|cause| SignInError::unavailable(USER_INFO, cause))?;
        if !answer.status().is_success() {
            return Err(SignInError::failed(USER_INFO, answer.status()));
        }
        let kind = answer.headers().get(CONTENT_TYPE);
        let info = if kind.is_some_and(|it| it.as_bytes().starts_with(b"application/jwt")) {
            self.decode(metadata, String::from_utf8_lossy(answer.body()).trim(), &["iss", "aud"])
                .map_err(|cause| SignInError::failed(USER_INFO, cause))?
        } else {
            serde_json::from_slice(answer.body())
                .map_err(|_| SignInError::failed(USER_INFO, "it is not JSON"))?
        };
        if info["sub"] != *subject {
            return Err(SignInError::failed(USER_INFO, "it has another `sub` than the ID token"));
        }
        Ok(info)
    }
}

/// Where both have a claim, the ID token's counts.
fn merge(token: Value, info: Value) -> Value {
    let email = address::claimed(&token).or_else(|| address::claimed(&info));
    let sources = [info, token].into_iter().filter_map(|claims| {
        // One address's verification must not count for another.
        let is_about_email = address::claimed(&claims) == email;
        let Value::Object(mut claims) = claims else { return None };
        claims.retain(|name, value| {
            !value.is_null() && (is_about_email || !address::CLAIMS.contains(&name.as_str()))
        });
        Some(claims)
    });
    sources.flatten().collect()
}
