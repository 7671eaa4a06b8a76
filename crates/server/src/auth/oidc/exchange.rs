//! Exchanges a code for tokens.

use std::sync::{Arc, OnceLock, atomic::Ordering::Relaxed};

use oauth2::{
    AuthType, AuthorizationCode, ExtraTokenFields, PkceCodeVerifier, RequestTokenError,
    StandardRevocableToken, StandardTokenResponse,
    basic::{
        BasicErrorResponse, BasicErrorResponseType, BasicRevocationErrorResponse,
        BasicTokenIntrospectionResponse, BasicTokenType,
    },
};
use serde::{Deserialize, Serialize};

use super::{Oidc, SignInError, discovery::Metadata, loggable, transport};

const STEP: &str = "the code's exchange";
const REFUSED: &str = "the provider refused the code";

/// What OpenID Connect adds to the token response of OAuth.
#[derive(Debug, Serialize, Deserialize)]
pub struct IdToken {
    pub id_token: Option<String>,
}

impl ExtraTokenFields for IdToken {}

pub type Tokens = StandardTokenResponse<IdToken, BasicTokenType>;
type TokenClient = oauth2::Client<
    BasicErrorResponse,
    Tokens,
    BasicTokenIntrospectionResponse,
    StandardRevocableToken,
    BasicRevocationErrorResponse,
>;

enum ExchangeError {
    /// The provider may want the secret sent the other way. Providers have no one error for that.
    ClientRefused(String),
    Other(SignInError),
}

impl Oidc {
    /// Discovery lists the ways in which any client may send its secret, and not the one that this
    /// client is registered for. So both are tried.
    pub(super) async fn exchange(
        &self,
        metadata: &Metadata,
        code: &str,
        verifier: &PkceCodeVerifier,
    ) -> Result<Tokens, SignInError> {
        let methods = metadata.token_endpoint_auth_methods_supported.as_ref();
        let lacks_basic =
            methods.is_some_and(|it| !it.iter().any(|method| method == "client_secret_basic"));
        let body_first = lacks_basic || self.sends_secret_in_body.load(Relaxed);

        let mut refusals = Vec::new();
        for in_body in [body_first, !body_first] {
            let result = match self.try_exchange(metadata, code, verifier, in_body).await {
                Ok(tokens) => Ok(tokens),
                Err(ExchangeError::Other(refusal)) => Err(refusal),
                Err(ExchangeError::ClientRefused(cause)) => {
                    let method = if in_body { "post" } else { "basic" };
                    refusals.push(format!("{cause} (client_secret_{method})"));
                    continue;
                }
            };
            // Even after a failure, since the first attempt may have used the code up.
            self.sends_secret_in_body.store(in_body, Relaxed);
            return result.map_err(|SignInError(outcome, cause)| {
                refusals.push(cause);
                SignInError(outcome, refusals.join("; "))
            });
        }
        Err(SignInError::failed(REFUSED, refusals.join("; ")))
    }

    async fn try_exchange(
        &self,
        metadata: &Metadata,
        code: &str,
        verifier: &PkceCodeVerifier,
        in_body: bool,
    ) -> Result<Tokens, ExchangeError> {
        let failed = |step, cause: &str| ExchangeError::Other(SignInError::failed(step, cause));
        let endpoint = metadata.token_endpoint.clone();
        let client = TokenClient::new(self.client_id.clone())
            .set_client_secret(self.client_secret.clone())
            .set_auth_type(if in_body { AuthType::RequestBody } else { AuthType::BasicAuth })
            .set_redirect_uri(self.callback.clone())
            .set_token_uri(endpoint.ok_or_else(|| failed("discovery", "no token endpoint"))?);

        // The library's errors leave the status out.
        let status = Arc::new(OnceLock::new());
        let send = {
            let status = status.clone();
            move |request| {
                let status = status.clone();
                async move { transport::send(request).await.inspect(|it| _ = status.set(it.status())) }
            }
        };
        let answer = client
            .exchange_code(AuthorizationCode::new(code.to_owned()))
            .set_pkce_verifier(PkceCodeVerifier::new(verifier.secret().clone()))
            .request_async(&send)
            .await;
        answer.map_err(|error| match (error, status.get()) {
            (RequestTokenError::Request(cause), _) => {
                ExchangeError::Other(SignInError::unavailable(STEP, cause))
            }
            (RequestTokenError::ServerResponse(refusal), _) => {
                let secrets = [code, self.client_secret.secret(), verifier.secret()];
                let cause = loggable(&refusal.to_string(), &secrets);
                match refusal.error() {
                    BasicErrorResponseType::InvalidGrant => failed(REFUSED, &cause),
                    _ => ExchangeError::ClientRefused(cause),
                }
            }
            (_, Some(status)) if status.is_client_error() => {
                ExchangeError::ClientRefused(status.to_string())
            }
            // The other errors may quote a token.
            _ => failed(STEP, "the answer cannot be read"),
        })
    }
}
