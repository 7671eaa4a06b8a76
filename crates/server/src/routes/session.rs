use axum::{
    Json,
    extract::State,
    http::{StatusCode, request::Parts},
};
use keywright_api::{SESSION_PATH, Session, UNNAMED_USER};
use keywright_rules::formats;
use secrecy::{ExposeSecret, SecretString};
use serde::Deserialize;
use utoipa::ToSchema;

use super::{App, AppState, company::Named};
use crate::{
    auth::{
        Actor, Caller, CompanyChoice, OWNER, SessionSubject, User, customer_session, origin,
        session::{self, SetCookie, SignInLink},
    },
    clock::{self, DAY_MS},
    credential::Credential,
    http::{ApiError, ApiResult, CommonParams, JsonBody},
    store::Setting,
};

/// For someone who would otherwise need a new link from an owner each day. Removing them ends it.
const LONG_SESSION_MS: i64 = 30 * DAY_MS;

/// One of `link` and `credential`.
#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct SignInBody {
    /// The token of a sign-in link.
    #[schema(value_type = Option<String>)]
    link: Option<SecretString>,
    /// An API key or a JWT.
    #[schema(value_type = Option<String>)]
    credential: Option<SecretString>,
    /// The company, where a relay's upstream needs one, or several list the token's address.
    company_id: Option<String>,
}

pub enum SignInMethod {
    Link(SecretString),
    Credential(Credential),
}

pub fn read_sign_in(
    app: &App,
    request: &Parts,
    body: &JsonBody,
) -> ApiResult<(SignInMethod, CommonParams)> {
    origin::refuse_other_origins(request, &app.auth)?;
    let body: SignInBody = body.parse(r#"{"link": "…"} or {"credential": "…"}"#)?;
    // A secret that was read from a file or a command ends in a newline.
    let trimmed = |text: SecretString| formats::trimmed(text.expose_secret()).into();
    let method = match (body.link.map(trimmed), body.credential.map(trimmed)) {
        (Some(link), None) => SignInMethod::Link(link),
        (None, Some(text)) => SignInMethod::Credential(Credential::from_text(text)),
        _ => return Err(ApiError::bad_request("Send one of link and credential.")),
    };
    let company_id = body.company_id.map(|id| formats::trimmed(&id).to_owned());
    Ok((method, CommonParams::for_company(company_id)?))
}

/// Exchange a sign-in link, a JWT or an API key for a session cookie
#[utoipa::path(
    post, path = SESSION_PATH, operation_id = "signIn", security(()), request_body = SignInBody,
    responses((status = 200, description = "The new session", body = Session)),
)]
pub async fn sign_in(
    State(app): State<AppState>,
    request: Parts,
    body: JsonBody,
) -> ApiResult<(SetCookie, Json<Session>)> {
    let (method, params) = read_sign_in(&app, &request, &body)?;
    let (actor, end) = match method {
        SignInMethod::Link(token) => {
            let user =
                SignInLink::redeem(&token, &app.store).await?.ok_or_else(ApiError::unauthorized)?;
            let has_no_way_back = user.person_id.is_some()
                && app.notifier.mailer.is_none()
                && app.auth.oidc.is_none();
            (
                Actor::User(user),
                if has_no_way_back { clock::now() + LONG_SESSION_MS } else { session::usual_end() },
            )
        }
        SignInMethod::Credential(credential) => {
            let company_id = params.company_id.as_deref();
            let caller =
                Caller::from_credential(&credential, company_id, &request, &app.auth).await?;
            if caller.actor.key().is_some_and(|key| !key.manage_keys) {
                return Err(ApiError::forbidden(
                    "This key may not manage keys, so it cannot sign in.",
                ));
            }
            (caller.actor, caller.valid_until.min(session::usual_end()))
        }
    };
    params.require_company(actor.company_id())?;
    // Opening a session is a write, of which a key may make only so many.
    let _turn = match actor.key() {
        Some(_) => {
            app.count_request(&actor)?;
            Some(app.store.key_write_permit().await?)
        }
        None => None,
    };
    let cookie = session::open(&app.auth, &request, &actor.session_subject(), end).await?;
    app.record_use(&actor, &request);
    Ok((cookie, describe(&app, &actor, true).await?))
}

/// Who is calling, and what they may grant
#[utoipa::path(
    get, path = SESSION_PATH, operation_id = "getSession",
    responses((status = 200, description = "The caller", body = Session)),
)]
pub async fn show(
    State(app): State<AppState>,
    caller: Caller,
    request: Parts,
) -> ApiResult<Json<Session>> {
    app.record_use(&caller.actor, &request);
    describe(&app, &caller.actor, caller.has_session).await
}

/// Give the operator a name, for this session and for later links from `serve --link`
#[utoipa::path(
    patch, path = SESSION_PATH, operation_id = "nameOperator", security(("session" = [])), request_body = Named,
    responses((status = 200, description = "The session, under its new name", body = Session)),
)]
pub async fn name_operator(
    State(app): State<AppState>,
    request: Parts,
    body: JsonBody,
) -> ApiResult<(SetCookie, Json<Session>)> {
    let user = match session::current(&app.auth, &request).await? {
        SessionSubject::User(user) if user.name == UNNAMED_USER && user.role == OWNER => user,
        // Anyone else could pass for a colleague in the audit log.
        _ => {
            return Err(ApiError::forbidden(
                "Only the operator, who has no name yet, may choose one.",
            ));
        }
    };
    CommonParams::of(&request)?.require_company(&user.company_id)?;
    let name = Named::read(&body)?;
    if app.store.companies().await?.first().is_some_and(|oldest| oldest.id == user.company_id) {
        app.store.set(Setting::OperatorName, &name).await?;
    }
    let actor = Actor::User(User::named(user.company_id, name, user.role));
    let cookie = session::reopen(&app.auth, &request, &actor.session_subject()).await?;
    Ok((cookie, describe(&app, &actor, true).await?))
}

/// End the session
#[utoipa::path(
    delete, path = SESSION_PATH, operation_id = "signOut", security((), ("session" = [])),
    responses((status = 204, description = "There is no session now")),
)]
pub async fn sign_out(
    State(app): State<AppState>,
    request: Parts,
) -> ApiResult<(Option<SetCookie>, StatusCode)> {
    if let Some(token) = customer_session::token(&request) {
        customer_session::close(&token, &app.store).await?;
        return Ok((None, StatusCode::NO_CONTENT));
    }
    let cookie = session::close::<SessionSubject>(&app.auth, &request).await?;
    session::destroy::<CompanyChoice>(&app.auth, &request).await?;
    Ok((Some(cookie), StatusCode::NO_CONTENT))
}

pub(super) async fn describe(
    app: &App,
    actor: &Actor,
    has_session: bool,
) -> ApiResult<Json<Session>> {
    let company =
        app.store.company(actor.company_id()).await?.ok_or_else(ApiError::unauthorized)?;
    let grant = actor.grant(&app.catalogue);
    let role = match actor {
        Actor::User(user) => Some(user.role.clone()),
        Actor::Key(_) => None,
    };
    Ok(Json(Session {
        company_id: Some(company.id),
        company_name: Some(company.name),
        user: Some(actor.name().to_owned()),
        key_id: actor.key_id().map(|id| id.as_str().to_owned()),
        may_manage_keys: grant.is_some() && actor.key().is_none_or(|key| key.manage_keys),
        is_admin: grant.is_some() && role.is_some(),
        can_sign_out: has_session,
        role,
        grant,
        restrictions: actor.key().map(|key| key.restrictions.clone()).unwrap_or_default(),
        paused: company.customer.is_some_and(|customer| customer.paused),
        company_tag: None,
    }))
}
