//! Company sign-in by redirect: OpenID Connect's code flow, with PKCE, a state and a nonce.

mod discovery;
mod exchange;
mod identity;
mod transport;

use std::{fmt::Display, sync::atomic::AtomicBool};

use discovery::Metadata;
pub use identity::Identity;
use keywright_api::ProviderOutcome;
use oauth2::{
    ClientId, ClientSecret, CsrfToken, PkceCodeChallenge, PkceCodeVerifier, RedirectUrl, Scope,
    basic::BasicClient,
};
use serde::{Deserialize, Serialize};
pub use transport::loggable;
use url::Url;

use crate::{outbound, store::Ticket};

const USUAL_SCOPES: [&str; 2] = ["email", "profile"];

pub struct Oidc {
    /// For the button.
    pub name: String,
    pub issuer: String,
    pub client_id: ClientId,
    pub client_secret: ClientSecret,
    pub callback: RedirectUrl,
    /// What to ask for besides `openid`, if the operator has said.
    pub scopes: Option<Vec<Scope>>,
    /// Set once the provider has refused the secret in the header and accepted it in the body.
    pub sends_secret_in_body: AtomicBool,
}

/// A sign-in that has gone to the provider. Any replica can finish it.
#[derive(Serialize, Deserialize)]
pub struct PendingSignIn {
    pub state: CsrfToken,
    nonce: CsrfToken,
    verifier: PkceCodeVerifier,
    #[serde(default)]
    pub has_guessed_scopes: bool,
}

impl Ticket for PendingSignIn {
    const KIND: &'static str = "oidc";
}

/// What the user is told, and what the log is.
pub struct SignInError(pub ProviderOutcome, pub String);

impl SignInError {
    pub fn of(outcome: ProviderOutcome, cause: impl Display) -> Self {
        Self(outcome, cause.to_string())
    }

    fn failed(step: &str, cause: impl Display) -> Self {
        Self(ProviderOutcome::Failed, format!("{step}: {cause}"))
    }

    fn unavailable(step: &str, cause: impl Display) -> Self {
        Self(ProviderOutcome::Unavailable, format!("{step}: {cause:#}"))
    }
}

impl Oidc {
    /// Where to send the browser. Unless the scopes are set, it also asks for each of `guesses`
    /// that the provider lists as a scope.
    pub async fn begin(&self, guesses: &[&str]) -> Result<(Url, PendingSignIn), SignInError> {
        let metadata = self.discover().await?;
        let mut guessed = metadata.scopes_supported.unwrap_or_default();
        guessed.retain(|scope| self.scopes.is_none() && guesses.contains(&scope.as_str()));
        let has_guessed_scopes = !guessed.is_empty();
        let usual = || USUAL_SCOPES.map(|it| Scope::new(it.to_owned())).into();

        let (challenge, verifier) = PkceCodeChallenge::new_random_sha256();
        let nonce = CsrfToken::new_random();
        let (url, state) = BasicClient::new(self.client_id.clone())
            .set_auth_uri(metadata.authorization_endpoint)
            .set_redirect_uri(self.callback.clone())
            .authorize_url(CsrfToken::new_random)
            .add_scope(Scope::new("openid".to_owned()))
            .add_scopes(self.scopes.clone().unwrap_or_else(usual))
            .add_scopes(guessed.into_iter().map(Scope::new))
            .add_extra_param("nonce", nonce.secret())
            .set_pkce_challenge(challenge)
            .url();
        // The page will go there, so it must not be `javascript:`.
        let url = outbound::parse_url(url.as_str())
            .map_err(|cause| SignInError::failed("the provider's sign-in address", cause))?;
        Ok((url, PendingSignIn { state, nonce, verifier, has_guessed_scopes }))
    }

    pub async fn finish(
        &self,
        code: &str,
        pending: PendingSignIn,
    ) -> Result<Identity, SignInError> {
        let metadata = self.discover().await?;
        let tokens = self.exchange(&metadata, code, &pending.verifier).await?;
        self.identify(&metadata, &tokens, &pending.nonce).await
    }

    /// On every sign-in: they are rare, and the provider's keys are then never stale.
    async fn discover(&self) -> Result<Metadata, SignInError> {
        discovery::discover(&self.issuer)
            .await
            .map_err(|cause| SignInError::unavailable("discovery", cause))
    }
}
