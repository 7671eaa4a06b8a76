//! The session cookie, and the one-time links that lead to one.

use axum::{
    http::{HeaderName, header, request::Parts},
    response::AppendHeaders,
};
use cookie::{Cookie, CookieBuilder, SameSite};
use keywright_api::{LINK_FRAGMENT, MAILED_LINK_FRAGMENT};
use keywright_rules::company::Role;
use secrecy::{ExposeSecret, SecretString};
use serde::{Deserialize, Serialize};
use url::Url;

use super::{Auth, User, customer_session, origin};
use crate::{
    clock::{self, DAY_MS, HOUR_MS},
    http::{ApiError, ApiResult},
    store::{Person, Store, StoreError, Ticket},
};

pub const COOKIE_NAME: &str = "keywright_session";
pub const OIDC_COOKIE_PREFIX: &str = "keywright_oidc_";

/// A working day, with room to spare.
const SESSION_MS: i64 = 12 * HOUR_MS;
const LINK_MS: i64 = 24 * HOUR_MS;
const INVITATION_MS: i64 = 7 * DAY_MS;
const REQUESTED_LINK_MS: i64 = HOUR_MS / 4;

pub type SetCookie = AppendHeaders<[(HeaderName, String); 1]>;

#[derive(Serialize, Deserialize)]
pub struct SignInLink {
    #[serde(flatten)]
    pub user: User,
    /// For the invitation's page.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub inviter_name: Option<String>,
    /// The listed owner who made the link, and who may have kept it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    inviter_id: Option<String>,
    /// The same, for an owner whom something other than the list lets in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    unlisted_inviter: Option<User>,
    /// The listed person's [`Person::link_generation`] when the link was made.
    #[serde(default)]
    generation: i64,
    /// Set for "Email me a link".
    #[serde(default, skip_serializing_if = "Option::is_none")]
    requested_at: Option<i64>,
}

impl Ticket for SignInLink {
    const KIND: &'static str = "link";
}

impl SignInLink {
    pub const fn new(user: User) -> Self {
        Self {
            user,
            inviter_name: None,
            inviter_id: None,
            unlisted_inviter: None,
            generation: 0,
            requested_at: None,
        }
    }

    fn for_person(person: Person) -> Self {
        let generation = person.link_generation;
        Self { generation, ..Self::new(person.into()) }
    }

    pub fn invitation(person: Person, inviter: Option<&User>) -> Self {
        Self {
            inviter_name: inviter.map(|it| it.name.clone()),
            inviter_id: inviter.and_then(|it| it.person_id.clone()),
            unlisted_inviter: inviter.filter(|it| it.person_id.is_none()).cloned(),
            ..Self::for_person(person)
        }
    }

    /// For "Email me a link". Anyone can ask for one, so asking ends no other link.
    pub fn requested(person: Person) -> Self {
        Self { requested_at: Some(clock::now()), ..Self::for_person(person) }
    }

    /// For how long a listed person's link works.
    pub const fn lifetime_ms(&self) -> i64 {
        if self.requested_at.is_some() { REQUESTED_LINK_MS } else { INVITATION_MS }
    }

    /// A requested link ends those requested before it, but only now that the person has it.
    pub async fn record_mailed(&self, store: &Store) -> Result<(), StoreError> {
        match self.user.person_id.as_ref().zip(self.requested_at) {
            Some((id, at)) => store.end_links_requested_before(id, at).await,
            None => Ok(()),
        }
    }

    /// False if its person is removed, has a newer link or has signed in since, or if its inviter
    /// is an owner no more.
    pub async fn is_valid(&self, store: &Store) -> Result<bool, StoreError> {
        let is_newest = |person: Person| {
            person.link_generation == self.generation
                && self.requested_at.is_none_or(|at| at >= person.link_requested_at)
        };
        if let Some(id) = &self.user.person_id
            && !store.person(id).await?.is_some_and(is_newest)
        {
            return Ok(false);
        }
        if let Some(id) = &self.inviter_id {
            return Ok(store.person(id).await?.is_some_and(|inviter| inviter.role == Role::Owner));
        }
        match self.unlisted_inviter.clone() {
            Some(inviter) => Ok(inviter.refreshed(store).await?.is_some()),
            None => Ok(true),
        }
    }

    /// Uses the link up, and ends its person's other links.
    pub async fn redeem(token: &SecretString, store: &Store) -> Result<Option<User>, StoreError> {
        let Some(link) = store.take_ticket::<Self>(token).await? else { return Ok(None) };
        if !link.is_valid(store).await? {
            return Ok(None);
        }
        if let Some(id) = &link.user.person_id
            && !store.end_links(id, link.generation).await?
        {
            return Ok(None);
        }
        link.user.refreshed(store).await
    }

    /// For whoever has the server's command line.
    pub async fn issue(self, store: &Store, base: &Url) -> Result<String, StoreError> {
        self.issue_as(LINK_FRAGMENT, clock::now() + LINK_MS, store, base).await
    }

    /// One that a mail scanner can open without using it up.
    pub async fn issue_for_mail(
        &self,
        expires_at: i64,
        store: &Store,
        base: &Url,
    ) -> Result<String, StoreError> {
        self.issue_as(MAILED_LINK_FRAGMENT, expires_at, store, base).await
    }

    /// The token goes in the fragment, which browsers send to no server.
    async fn issue_as(
        &self,
        fragment: &str,
        expires_at: i64,
        store: &Store,
        base: &Url,
    ) -> Result<String, StoreError> {
        let token = store.issue_ticket(self, expires_at).await?;
        Ok(format!("{base}{fragment}{}", token.expose_secret()))
    }
}

/// When a session that opens now ends, unless its proof does sooner.
pub fn usual_end() -> i64 {
    clock::now() + SESSION_MS
}

/// Opens a session, in place of the one that the request has.
pub async fn open<T: Ticket>(
    auth: &Auth,
    request: &Parts,
    ticket: &T,
    end: i64,
) -> ApiResult<SetCookie> {
    destroy::<T>(auth, request).await?;
    let token = auth.store.issue_ticket(ticket, end).await?;
    // Rounded up, so that a cookie for 12 hours does not say 43,199 seconds.
    let lifetime = time::Duration::milliseconds(end - clock::now() + 999);
    Ok(set(cookie(auth, request, token.expose_secret()).max_age(lifetime)))
}

/// Gives the request's session another content, and no more time.
pub async fn reopen<T: Ticket>(auth: &Auth, request: &Parts, ticket: &T) -> ApiResult<SetCookie> {
    let token = token(request).ok_or_else(ApiError::unauthorized)?;
    let end = auth.store.ticket_expiry(&token).await?.ok_or_else(ApiError::unauthorized)?;
    open(auth, request, ticket, end).await
}

pub async fn current<T: Ticket>(auth: &Auth, request: &Parts) -> ApiResult<T> {
    find(auth, request).await?.ok_or_else(ApiError::unauthorized)
}

/// The request's session. A change on its authority must come from the same origin.
pub async fn find<T: Ticket>(auth: &Auth, request: &Parts) -> ApiResult<Option<T>> {
    let Some(token) = token(request) else { return Ok(None) };
    let Some(ticket) = auth.store.ticket(&token).await? else { return Ok(None) };
    origin::require_same_origin(request, auth)?;
    Ok(Some(ticket))
}

pub async fn close<T: Ticket>(auth: &Auth, request: &Parts) -> ApiResult<SetCookie> {
    if token(request).is_some() {
        origin::require_same_origin(request, auth)?;
    }
    destroy::<T>(auth, request).await?;
    Ok(set(cookie(auth, request, "").removal()))
}

pub async fn destroy<T: Ticket>(auth: &Auth, request: &Parts) -> ApiResult<()> {
    let Some(token) = token(request) else { return Ok(()) };
    match auth.store.take_ticket::<T>(&token).await {
        // A damaged session must not keep its user from signing in again.
        Err(error) if !error.is_damaged_row() => Err(error.into()),
        _ => Ok(()),
    }
}

/// Whether a `name=value` pair is a session's cookie, or that of a sign-in under way.
pub fn is_own_cookie(pair: &[u8]) -> bool {
    let name = pair.split(|&byte| byte == b'=').next().unwrap_or(pair).trim_ascii();
    let prefixes = [OIDC_COOKIE_PREFIX, customer_session::COOKIE_PREFIX];
    name == COOKIE_NAME.as_bytes() || prefixes.iter().any(|it| name.starts_with(it.as_bytes()))
}

pub fn is_presented(request: &Parts) -> bool {
    token(request).is_some()
}

/// A customer's page never acts on the cookie of an admin who uses the same browser.
fn token(request: &Parts) -> Option<SecretString> {
    cookie_value(request, COOKIE_NAME).filter(|_| customer_session::token(request).is_none())
}

pub fn cookie_value(request: &Parts, name: &str) -> Option<SecretString> {
    // Lossy, so that another application's odd cookie does not hide this one.
    let headers = request
        .headers
        .get_all(header::COOKIE)
        .iter()
        .map(|it| String::from_utf8_lossy(it.as_bytes()));
    let mut cookies = headers.flat_map(Cookie::split_parse).flatten();
    cookies.find(|cookie| cookie.name() == name).map(|cookie| cookie.value().into())
}

fn cookie<'a>(auth: &Auth, request: &Parts, value: &'a str) -> CookieBuilder<'a> {
    Cookie::build((COOKIE_NAME, value))
        .path("/")
        .http_only(true)
        .same_site(SameSite::Strict)
        .secure(origin::is_https(request, auth))
}

pub fn set(cookie: CookieBuilder) -> SetCookie {
    AppendHeaders([(header::SET_COOKIE, cookie.to_string())])
}
