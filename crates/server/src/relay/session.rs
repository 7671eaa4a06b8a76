//! A relay's session: the user's own credential, sealed under the cookie.

use std::sync::Arc;

use axum::{
    Json,
    extract::State,
    http::{StatusCode, request::Parts},
};
use keywright_api::Session;
use keywright_rules::formats;
use serde::{Deserialize, Serialize};

use super::{Relay, client::Client, upstream::Version};
use crate::{
    auth::session::{self, SetCookie},
    credential::Credential,
    http::{ApiError, ApiResult, CommonParams, JsonBody},
    routes::session::{SignInMethod, read_sign_in},
    secret::random_hex,
    store::Ticket,
};

#[derive(Serialize, Deserialize)]
pub struct RelaySession {
    pub credential: Credential,
    #[serde(default)]
    pub version: Version,
    /// As the user gave it, for the upstream.
    company_id: Option<String>,
    /// Names the company even where the user did not: its id if a listed key shows that, and
    /// otherwise random digits.
    company_tag: Option<String>,
    /// After a restart with another `--upstream`, the credential must not go there.
    upstream: String,
}

impl Ticket for RelaySession {
    const KIND: &'static str = "relay-session";
}

impl RelaySession {
    pub async fn of(relay: &Relay, request: &Parts) -> ApiResult<Self> {
        let session: Self = session::current(&relay.app.auth, request).await?;
        Some(session)
            .filter(|it| it.upstream == relay.upstream.base())
            .ok_or_else(ApiError::unauthorized)
    }

    /// Refuses a request that was meant for another company, and names this one as the upstream
    /// knows it.
    pub fn require_company(&self, params: CommonParams) -> ApiResult<CommonParams> {
        let Some(own) = self.company_tag.as_ref().or(self.company_id.as_ref()) else {
            return Ok(params);
        };
        params.require_company(own)?;
        Ok(CommonParams { company_id: self.company_id.clone(), ..params })
    }

    /// The upstream has no "who am I" route, so nearly everything is unknown.
    fn describe(self) -> Json<Session> {
        Json(Session {
            company_id: self.company_id,
            company_tag: self.company_tag,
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
    let (SignInMethod::Credential(credential), params) = read_sign_in(&relay.app, &request, &body)?
    else {
        return Err(ApiError::unauthorized());
    };
    // Every credential that may manage keys may list them.
    let client = Client {
        upstream: &relay.upstream,
        credential: &credential,
        params: &params,
        version: None,
    };
    let (version, keys) = relay.upstream.with_timeout(client.list_keys()).await?;
    let shown = keys["results"][0]["companyId"].as_str().filter(|id| formats::is_company_id(id));
    let known = params.company_id.as_deref().or(shown);
    let ticket = RelaySession {
        credential,
        version,
        company_tag: Some(known.map_or_else(|| random_hex(16), str::to_owned)),
        company_id: params.company_id,
        upstream: relay.upstream.base().to_owned(),
    };
    let cookie = session::open(&relay.app.auth, &request, &ticket, session::usual_end()).await?;
    Ok((cookie, ticket.describe()))
}

pub async fn show(State(relay): State<Arc<Relay>>, request: Parts) -> ApiResult<Json<Session>> {
    Ok(RelaySession::of(&relay, &request).await?.describe())
}

pub async fn sign_out(
    State(relay): State<Arc<Relay>>,
    request: Parts,
) -> ApiResult<(SetCookie, StatusCode)> {
    Ok((session::close::<RelaySession>(&relay.app.auth, &request).await?, StatusCode::NO_CONTENT))
}
