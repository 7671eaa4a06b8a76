//! Turns a credential or a session into a caller.

use std::sync::Arc;

use axum::http::{StatusCode, request::Parts};
use keywright_rules::{Catalogue, Grant, company::Role};
use serde::{Deserialize, Serialize};

use super::{
    Auth, CompanyChoice, OwnTokens, Rejection, User, Verified, customer_session, origin, session,
};
use crate::{
    clock,
    credential::Credential,
    http::{ApiError, ApiResult, CommonParams, Query, credentials},
    secret::KeySecret,
    store::{KeyId, StoredKey, Ticket},
};

pub enum Actor {
    User(User),
    Key(Arc<StoredKey>),
}

/// Someone who has proved who they are, whatever they may do.
pub struct Caller {
    pub actor: Actor,
    /// When the proof runs out.
    pub valid_until: i64,
    pub has_session: bool,
}

/// What a session remembers. A key is looked up again on each request, so its sessions end with it.
#[derive(Serialize, Deserialize)]
pub enum SessionSubject {
    User(User),
    Key(String),
}

impl Ticket for SessionSubject {
    const KIND: &'static str = "session";
}

impl Actor {
    pub fn company_id(&self) -> &str {
        match self {
            Self::User(user) => &user.company_id,
            Self::Key(key) => &key.company_id,
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::User(user) => &user.name,
            Self::Key(key) => &key.name,
        }
    }

    pub fn key(&self) -> Option<&StoredKey> {
        match self {
            Self::User(_) => None,
            Self::Key(key) => Some(key),
        }
    }

    pub fn user(&self) -> Option<&User> {
        match self {
            Self::User(user) => Some(user),
            Self::Key(_) => None,
        }
    }

    /// Whether this is a customer's session, which manages keys and nothing else.
    pub fn is_customer(&self) -> bool {
        self.user().is_some_and(|user| user.customer.is_some())
    }

    pub fn key_id(&self) -> Option<KeyId> {
        self.key().map(|key| key.id)
    }

    /// `None` for a role that may do nothing.
    pub fn grant(&self, catalogue: &Catalogue) -> Option<Grant> {
        match self {
            Self::User(user) => user.grant(catalogue),
            Self::Key(key) => {
                Some(Grant { scopes: key.scopes(catalogue).into(), ..key.grant.clone() })
            }
        }
    }

    pub fn session_subject(&self) -> SessionSubject {
        match self {
            Self::User(user) => SessionSubject::User(user.clone()),
            Self::Key(key) => SessionSubject::Key(key.id.as_str().to_owned()),
        }
    }
}

impl Caller {
    /// `company_id` chooses among the companies that list a token's address.
    pub async fn from_credential(
        credential: &Credential,
        company_id: Option<&str>,
        request: &Parts,
        auth: &Auth,
    ) -> ApiResult<Self> {
        match credential {
            Credential::ApiKey(_) => {
                let secret =
                    KeySecret::parse(credential.expose()).ok_or_else(ApiError::unauthorized)?;
                let key =
                    auth.admit_key(auth.store.key_by_secret(&secret.hash()).await?, request)?;
                Ok(Self { valid_until: key.expires_at, actor: Actor::Key(key), has_session: false })
            }
            Credential::Jwt(_) => match Self::from_jwt(credential.expose(), request, auth).await? {
                Err(Rejection::SeveralCompanies(choice)) => {
                    choice.resolve(company_id, &auth.store).await
                }
                verdict => Ok(verdict?),
            },
        }
    }

    /// The outer error is the request's or the store's; the inner one is the token's.
    async fn from_jwt(
        token: &str,
        request: &Parts,
        auth: &Auth,
    ) -> ApiResult<Result<Self, Rejection>> {
        let verified = match (jsonwebtoken::decode_header(token), &auth.provider) {
            (Ok(header), Some(provider)) if header.alg != OwnTokens::ALGORITHM => {
                // An auth proxy attaches this token on the strength of its own cookie.
                origin::refuse_other_origins(request, auth)?;
                match provider.verify(token, &header).await {
                    Ok(claims) => {
                        let exp = claims["exp"].as_f64().unwrap_or_default() as i64;
                        let mut user = auth.claim_rules.user(&claims, &auth.store).await?;
                        if let Err(Rejection::SeveralCompanies(choice)) = &mut user {
                            choice.valid_until = exp.saturating_mul(1000);
                        }
                        user.map(|user| Verified { user, exp })
                    }
                    Err(rejection) => Err(rejection),
                }
            }
            _ => auth.own_tokens.verify(token),
        };
        Ok(match verified {
            Ok(Verified { user, .. }) if auth.store.company(&user.company_id).await?.is_none() => {
                Err(Rejection::Invalid("names a company that is not in `keywright company list`"))
            }
            verified => verified.map(|Verified { user, exp }| Self {
                actor: Actor::User(User { proved_at: Some(clock::now()), ..user }),
                valid_until: exp.saturating_mul(1000),
                has_session: false,
            }),
        })
    }

    async fn from_session(request: &Parts, auth: &Auth) -> ApiResult<Self> {
        let actor = match session::current(auth, request).await? {
            SessionSubject::User(user) => {
                Actor::User(user.refreshed(&auth.store).await?.ok_or_else(ApiError::unauthorized)?)
            }
            SessionSubject::Key(id) => {
                let id = KeyId::parse(&id).ok_or_else(ApiError::unauthorized)?;
                Actor::Key(auth.admit_key(auth.store.key_by_id(id).await?.map(Arc::new), request)?)
            }
        };
        Ok(Self { actor, valid_until: i64::MAX, has_session: true })
    }

    /// What the most useful of the request's JWTs proves, if it has any.
    async fn from_jwts(
        bearer: Option<Credential>,
        request: &Parts,
        auth: &Auth,
    ) -> ApiResult<Option<Result<Self, Rejection>>> {
        let proxy_token = match auth.provider.as_ref().and_then(|it| it.settings.header.as_ref()) {
            Some(header) => credentials::proxy_token(&request.headers, header)?,
            None => None,
        };
        let mut best = None;
        for token in [bearer, proxy_token].into_iter().flatten() {
            match Self::from_jwt(token.expose(), request, auth).await? {
                Ok(caller) if caller.has_role() => return Ok(Some(Ok(caller))),
                Err(Rejection::Expired) => return Err(ApiError::expired_token()),
                _ if matches!(best, Some(Ok(_) | Err(Rejection::SeveralCompanies(_)))) => {}
                verdict => best = Some(verdict),
            }
        }
        Ok(best)
    }

    fn has_role(&self) -> bool {
        self.actor.user().is_some_and(|user| Role::from_id(&user.role).is_some())
    }

    /// From the request's credential or, if that is a token which grants nothing, from its session.
    pub async fn of(request: &Parts, auth: &Auth) -> ApiResult<Self> {
        let bearer = match credentials::credential(&request.headers)? {
            Some(key @ Credential::ApiKey(_)) => {
                return Self::from_credential(&key, None, request, auth).await;
            }
            bearer => bearer,
        };
        // Even an ended one decides alone, or a framed page could fall back on an admin's cookie.
        if let Some(token) = customer_session::token(request) {
            let actor = Actor::User(customer_session::user(&token, &auth.store).await?);
            return Ok(Self { actor, valid_until: i64::MAX, has_session: false });
        }
        // A proxy may add a token that has no role here, or is meant for another service.
        let verdict = match Self::from_jwts(bearer, request, auth).await? {
            Some(Ok(caller)) if caller.has_role() => return Ok(caller),
            verdict => verdict,
        };
        match Self::from_session(request, auth).await {
            Err(error) if error.status() == StatusCode::UNAUTHORIZED => {}
            session => return session,
        }
        if let Some(choice) = session::find::<CompanyChoice>(auth, request).await? {
            return choice.resolve(None, &auth.store).await;
        }
        match verdict.ok_or_else(ApiError::unauthorized)? {
            Err(Rejection::SeveralCompanies(choice)) => {
                let params = CommonParams::in_query(Query::of(request))?;
                choice.resolve(params.company_id.as_deref(), &auth.store).await
            }
            verdict => Ok(verdict?),
        }
    }

    /// The choice that a sign-in by redirect, or the request's token, has left open.
    pub async fn pending_choice(request: &Parts, auth: &Auth) -> ApiResult<CompanyChoice> {
        if let Some(choice) = session::find(auth, request).await? {
            return Ok(choice);
        }
        let bearer = credentials::credential(&request.headers)?;
        let bearer = bearer.filter(|it| matches!(it, Credential::Jwt(_)));
        match Self::from_jwts(bearer, request, auth).await? {
            Some(Err(Rejection::SeveralCompanies(choice))) => Ok(choice),
            _ => Err(ApiError::unauthorized()),
        }
    }
}

impl Auth {
    fn admit_key(&self, key: Option<Arc<StoredKey>>, request: &Parts) -> ApiResult<Arc<StoredKey>> {
        let key = key.ok_or_else(ApiError::unauthorized)?;
        let address = self.forwarding_proxies.caller_address(request);
        self.access.admit_to_keywright(&key, self.connection(address, request))?;
        Ok(key)
    }
}
