//! A relay's session: the user's own credential, sealed under the cookie.

use std::sync::Arc;

use axum::{
    Json,
    extract::State,
    http::{Method, StatusCode, request::Parts},
};
use keywright_rules::wire::{KEYS_PATH, Session};
use serde::{Deserialize, Serialize};

use super::{Relay, upstream::Call};
use crate::{
    auth::{
        Credential,
        session::{self, SetCookie},
    },
    http::{ApiError, ApiResult, JsonBody},
    routes::session::{Proof, read_sign_in},
    store::Ticket,
};

#[derive(Serialize, Deserialize)]
pub struct RelaySession {
    pub credential: Credential,
    pub company_id: Option<String>,
    /// After a restart with another `--upstream`, the credential must not go there.
    upstream: String,
}

impl Ticket for RelaySession {
    const KIND: &'static str = "relay-session";
}

impl RelaySession {
    pub async fn of(relay: &Relay, request: &Parts) -> ApiResult<Self> {
        let session: Self = session::current(&relay.app, request).await?;
        Some(session)
            .filter(|it| it.upstream == relay.upstream.base())
            .ok_or_else(ApiError::unauthorized)
    }

    /// The upstream has no "who am I" route, so nearly everything is unknown.
    fn describe(self) -> Json<Session> {
        Json(Session {
            company_id: self.company_id,
            may_manage_keys: true,
            can_sign_out: true,
            ..Session::default()
        })
    }
}

pub async fn sign_in(
    State(relay): State<Arc<Relay>>,
    request: Parts,
    body: JsonBody,
) -> ApiResult<(SetCookie, Json<Session>)> {
    let (Proof::Credential(credential), params) = read_sign_in(&relay.app, &request, &body)? else {
        return Err(ApiError::unauthorized());
    };
    // Every credential that may manage keys may list them.
    super::forward::json_object(
        relay.upstream.send(Call::new(Method::GET, KEYS_PATH), &credential, &params).await?,
    )?;
    let ticket = RelaySession {
        credential,
        company_id: params.company_id,
        upstream: relay.upstream.base().to_owned(),
    };
    let cookie = session::open(&relay.app, &request, &ticket, i64::MAX).await?;
    Ok((cookie, ticket.describe()))
}

pub async fn show(State(relay): State<Arc<Relay>>, request: Parts) -> ApiResult<Json<Session>> {
    Ok(RelaySession::of(&relay, &request).await?.describe())
}

pub async fn sign_out(
    State(relay): State<Arc<Relay>>,
    request: Parts,
) -> ApiResult<(SetCookie, StatusCode)> {
    Ok((session::close::<RelaySession>(&relay.app, &request).await?, StatusCode::NO_CONTENT))
}
