//! The session of a customer's user, and the one-time token that leads to it.
//!
//! Its credential is a bearer token, because a frame in another site may have no cookies, and
//! because the session cookie may be an admin's.

use axum::http::{StatusCode, request::Parts};
use cookie::{Cookie, SameSite};
use keywright_api::{CUSTOMER_ROLE, CUSTOMER_SESSION_PATH, CustomerSession};
use secrecy::{ExposeSecret, SecretString};
use serde::{Deserialize, Serialize};

use super::{
    Auth, User, origin,
    session::{self, SetCookie},
};
use crate::{
    clock::{self, HOUR_MS},
    http::{ApiError, ApiResult, credentials},
    store::{Customer, Store, Ticket},
};

pub(super) const COOKIE_PREFIX: &str = "keywright_customer_";
/// Tells the credential from a JWT, and from an auth proxy's opaque token.
const BEARER_PREFIX: &str = "kw_session_";
pub const TOKEN_MS: i64 = HOUR_MS / 12;
const SESSION_MS: i64 = HOUR_MS;

/// What the backend asked for. It names the company rather than the customer, so that creating a
/// deleted customer again revives no token and no session.
#[derive(Serialize, Deserialize)]
pub struct SessionToken {
    pub company_id: String,
    pub user: String,
    pub return_url: Option<String>,
}

impl Ticket for SessionToken {
    const KIND: &'static str = "customer-token";
}

#[derive(Serialize, Deserialize)]
struct StoredSession {
    opened_by: SessionToken,
    expires_at: i64,
}

impl Ticket for StoredSession {
    const KIND: &'static str = "customer-session";
}

/// A session, with the token of its ticket.
pub struct OpenSession {
    session: StoredSession,
    token: SecretString,
}

impl OpenSession {
    /// Uses the one-time token up.
    pub async fn redeem(token: &SecretString, store: &Store) -> ApiResult<Self> {
        let opened_by: SessionToken = store.take_ticket(token).await?.ok_or_else(|| {
            let message = "The token has expired or has already been used.";
            ApiError::new(StatusCode::UNAUTHORIZED, message)
        })?;
        customer_of(&opened_by, store).await?;
        let session = StoredSession { opened_by, expires_at: clock::now() + SESSION_MS };
        Ok(Self { token: store.issue_ticket(&session, session.expires_at).await?, session })
    }

    /// The session that [`cookie`](Self::cookie) left in this browser.
    pub async fn resume(company_id: &str, request: &Parts, store: &Store) -> ApiResult<Self> {
        let token = session::cookie_value(request, &cookie_name(company_id)).ok_or_else(ended)?;
        let session: Option<StoredSession> = store.ticket(&token).await?;
        let session =
            session.filter(|it| it.opened_by.company_id == company_id).ok_or_else(ended)?;
        customer_of(&session.opened_by, store).await?;
        Ok(Self { session, token })
    }

    /// Lets the portal survive a reload. Only the route that resumes a session receives it, and
    /// each customer has its own, so that two tabs never swap customers.
    pub fn cookie(&self, request: &Parts, auth: &Auth) -> SetCookie {
        let name = cookie_name(&self.session.opened_by.company_id);
        let cookie = Cookie::build((name, self.token.expose_secret()))
            .path(CUSTOMER_SESSION_PATH)
            .http_only(true)
            .same_site(SameSite::Strict)
            .secure(origin::is_https(request, auth))
            .max_age(time::Duration::milliseconds(SESSION_MS));
        session::set(cookie)
    }
}

impl From<OpenSession> for CustomerSession {
    fn from(OpenSession { session, token }: OpenSession) -> Self {
        Self {
            bearer: format!("{BEARER_PREFIX}{}", token.expose_secret()),
            expires_at: clock::to_rfc3339(session.expires_at),
            return_url: session.opened_by.return_url,
        }
    }
}

/// The token of the request's customer session, if it presents one.
pub fn token(request: &Parts) -> Option<SecretString> {
    credentials::bearer_token(&request.headers).ok()??.strip_prefix(BEARER_PREFIX).map(Into::into)
}

/// The session's user, with the customer's plan as it is now.
pub async fn user(token: &SecretString, store: &Store) -> ApiResult<User> {
    let StoredSession { opened_by, .. } = store.ticket(token).await?.ok_or_else(ended)?;
    Ok(User {
        customer: Some(customer_of(&opened_by, store).await?),
        // Nobody has verified an address that the name may hold.
        email: None,
        ..User::named(opened_by.company_id, opened_by.user, CUSTOMER_ROLE.to_owned())
    })
}

pub async fn close(token: &SecretString, store: &Store) -> ApiResult<()> {
    store.take_ticket::<StoredSession>(token).await?;
    Ok(())
}

/// Deleting a customer ends its tokens and sessions here.
async fn customer_of(token: &SessionToken, store: &Store) -> ApiResult<Customer> {
    store.company(&token.company_id).await?.and_then(|company| company.customer).ok_or_else(ended)
}

fn cookie_name(company_id: &str) -> String {
    format!("{COOKIE_PREFIX}{company_id}")
}

fn ended() -> ApiError {
    ApiError::new(StatusCode::UNAUTHORIZED, "The session has ended.")
}
