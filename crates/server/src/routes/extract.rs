//! Extractors for handlers. A handler names the level of access that it needs, such as [`Admin`],
//! and cannot run without it.

use axum::{
    extract::{FromRequestParts, Path},
    http::request::Parts,
};
use keywright_api::ATTEMPT_HEADER;
use keywright_rules::{Catalogue, Grant, formats};

use super::AppState;
use crate::{
    auth::{Actor, Caller, OWNER, User},
    http::{ApiError, ApiResult, CommonParams, Query, at_most_one},
    store::{Author, KeyId, PageRequest},
};

const ADMINS_ONLY: &str = "This is for owners and tools admins.";
pub const NOT_A_MANAGER: &str = "This key may not manage keys.";

/// An owner, a tools admin, a customer's user or any key, acting in its own company and within the rate limit.
pub struct Principal {
    pub actor: Actor,
    pub grant: Grant,
    request_source: Option<&'static str>,
}

impl Principal {
    pub fn company_id(&self) -> &str {
        self.actor.company_id()
    }

    pub fn as_author(&self) -> Author<'_> {
        Author {
            company_id: self.company_id(),
            name: self.actor.name(),
            email: self.actor.user().and_then(|user| user.email.as_deref()),
            admission: self.actor.user().and_then(User::admission),
            key: self.actor.key(),
            request_source: self.request_source,
        }
    }

    /// The level is checked before the rate limit, so that a refused key cannot use up the limit.
    async fn admit(
        request: &Parts,
        app: &AppState,
        refusal: fn(&Actor, &Catalogue) -> Option<&'static str>,
    ) -> ApiResult<Self> {
        let actor = Caller::of(request, &app.auth).await?.actor;
        let grant = actor.grant(&app.catalogue).ok_or_else(|| ApiError::forbidden(ADMINS_ONLY))?;
        if let Some(message) = refusal(&actor, &app.catalogue) {
            return Err(ApiError::forbidden(message));
        }
        let params = CommonParams::of(request)?;
        params.require_company(actor.company_id())?;
        app.count_request(&actor)?;
        app.record_use(&actor, request);
        Ok(Self { actor, grant, request_source: params.request_source })
    }
}

macro_rules! level {
    ($(#[$doc:meta])* $level:ident, $refusal:expr) => {
        $(#[$doc])*
        pub struct $level(pub Principal);

        impl FromRequestParts<AppState> for $level {
            type Rejection = ApiError;

            async fn from_request_parts(request: &mut Parts, app: &AppState) -> ApiResult<Self> {
                Principal::admit(request, app, $refusal).await.map(Self)
            }
        }
    };
}

level!(
    /// A key with `accounts:read`, or a [`KeyAdmin`], since a catalogue need not have that scope.
    AccountReader,
    |actor, catalogue| {
        let key = actor.key().filter(|key| !catalogue.opens_account_list(&key.scopes(catalogue)));
        let is_possible = catalogue.keys_list_accounts();
        key.map(|_| if is_possible { "This key does not hold accounts:read." } else { ADMINS_ONLY })
    }
);
level!(
    /// A [`Manager`], or a key that may renew itself. The store limits such a key to itself and its replacement.
    Renewer,
    |actor, _| actor.key().filter(|key| !key.manage_keys && !key.renew_self).map(|_| NOT_A_MANAGER)
);
level!(
    /// A [`KeyAdmin`], or a key that may manage keys.
    Manager,
    |actor, _| actor.key().filter(|key| !key.manage_keys).map(|_| NOT_A_MANAGER)
);
level!(
    /// An [`Admin`], or a customer's user.
    KeyAdmin,
    |actor, _| actor.key().map(|_| ADMINS_ONLY)
);
level!(
    /// An owner or a tools admin.
    Admin,
    |actor, _| (actor.key().is_some() || actor.is_customer()).then_some(ADMINS_ONLY)
);
level!(
    /// An owner.
    Owner,
    |actor, _| (!matches!(actor, Actor::User(user) if user.role == OWNER)).then_some("This is for owners.")
);

impl FromRequestParts<AppState> for Caller {
    type Rejection = ApiError;

    async fn from_request_parts(request: &mut Parts, app: &AppState) -> ApiResult<Self> {
        Self::of(request, &app.auth).await
    }
}

/// From a route's `{id}`. What cannot be an id names no key.
impl FromRequestParts<AppState> for KeyId {
    type Rejection = ApiError;

    async fn from_request_parts(request: &mut Parts, app: &AppState) -> ApiResult<Self> {
        let id = Path::<String>::from_request_parts(request, app).await;
        id.ok().and_then(|id| Self::parse(&id)).ok_or_else(ApiError::no_such_key)
    }
}

/// A route's `{id}`, if it could be a person's or an account's.
pub struct PlainId(pub String);

impl FromRequestParts<AppState> for PlainId {
    type Rejection = ApiError;

    async fn from_request_parts(request: &mut Parts, app: &AppState) -> ApiResult<Self> {
        let id = Path::<String>::from_request_parts(request, app)
            .await
            .ok()
            .filter(|id| formats::is_account_id(id));
        id.map(|Path(id)| Self(id)).ok_or_else(|| ApiError::not_found("Nothing has this id."))
    }
}

/// The client's own id for a request to create a key, if it sent one.
pub struct AttemptId(pub Option<String>);

impl FromRequestParts<AppState> for AttemptId {
    type Rejection = ApiError;

    async fn from_request_parts(request: &mut Parts, _: &AppState) -> ApiResult<Self> {
        let header = at_most_one(request.headers.get_all(ATTEMPT_HEADER).iter(), ATTEMPT_HEADER)?;
        let Some(header) = header else { return Ok(Self(None)) };
        let is_allowed = |c: char| c.is_ascii_alphanumeric() || matches!(c, '-' | '_');
        match header.to_str() {
            Ok(id) if (1..=64).contains(&id.len()) && id.chars().all(is_allowed) => {
                Ok(Self(Some(id.to_owned())))
            }
            _ => Err(ApiError::bad_request(format!(
                "{ATTEMPT_HEADER} must be 1 to 64 letters, digits, hyphens or underscores."
            ))),
        }
    }
}

/// The `before` and `limit` of a paged list.
pub fn page_request(query: Query) -> ApiResult<PageRequest> {
    let before = query.number("before", 0..=u32::MAX)?.unwrap_or(u32::MAX);
    Ok(PageRequest { before, limit: query.limit()? })
}
