//! The two ends of a sign-in by redirect.

use std::time::Duration;

use axum::{
    Extension, Json,
    extract::State,
    http::{StatusCode, request::Parts},
    response::{IntoResponse, Redirect, Response},
};
use cookie::{Cookie, SameSite};
use keywright_api::{
    ErrorBody, OIDC_CALLBACK_PATH, OIDC_START_PATH, OUTCOME_FRAGMENT, ProviderOutcome,
};
use keywright_rules::company;
use secrecy::ExposeSecret;
use serde::Serialize;
use tokio::time::timeout;
use utoipa::ToSchema;

use crate::{
    auth::{
        Rejection, SessionSubject, User,
        oidc::{Identity, Oidc, PendingSignIn, SignInError, loggable},
        origin,
        session::{self, SetCookie},
    },
    clock,
    http::{ApiError, ApiResult, Cause, Query},
    store::StoreError,
};

use super::{App, AppState};

/// Time enough to find a password and a second factor.
const PENDING_MS: i64 = 15 * 60_000;
/// Under the middleware's deadline, so that the user gets the page and not JSON.
const WAIT_FOR_PROVIDER: Duration = Duration::from_millis(4500);

#[derive(Serialize, ToSchema)]
pub struct Departure {
    /// The provider's sign-in page.
    url: String,
}

/// Begin a sign-in with the identity provider
#[utoipa::path(
    post, path = OIDC_START_PATH, operation_id = "startOidc", security(()),
    responses(
        (status = 200, description = "Where to send the browser", body = Departure),
        (status = 404, description = "The server has no --oidc-issuer", body = ErrorBody),
    ),
)]
pub async fn start(
    State(app): State<AppState>,
    request: Parts,
) -> ApiResult<(SetCookie, Json<Departure>)> {
    let oidc = provider(&app)?;
    origin::refuse_other_origins(&request, &app.auth)?;
    if !app.sign_in_limiter.admit_redirect() {
        return Err(ApiError::new(
            StatusCode::TOO_MANY_REQUESTS,
            "Too many people are signing in. Try again in a minute.",
        ));
    }
    let (url, pending) = oidc.begin(&app.auth.claim_rules.role_claims()).await.map_err(|SignInError(_, cause)| {
        ApiError::unavailable("The identity provider cannot be reached. Try again soon, or tell whoever runs Keywright.").because(cause)
    })?;
    Ok((remember(&pending, &request, &app).await?, Json(Departure { url: url.into() })))
}

/// Where the identity provider sends the browser back to
#[utoipa::path(
    get, path = OIDC_CALLBACK_PATH, operation_id = "finishOidc", security(()),
    responses(
        (status = 303, description = "On to the dashboard, with a session or with the reason for none; or back to the provider, with fewer scopes"),
        (status = 404, description = "The server has no --oidc-issuer", body = ErrorBody),
    ),
)]
pub async fn callback(State(app): State<AppState>, request: Parts) -> ApiResult<Response> {
    let late = |_| {
        SignInError::of(ProviderOutcome::Unavailable, "the provider or the database took too long")
    };
    let finished =
        timeout(WAIT_FOR_PROVIDER, sign_in(provider(&app)?, &request, &app)).await.map_err(late);
    Ok(match finished.flatten() {
        Ok(next) => next.into_response(),
        Err(SignInError(outcome, cause)) => {
            (Extension(Cause(cause)), back(outcome)).into_response()
        }
    })
}

fn back(outcome: ProviderOutcome) -> Redirect {
    Redirect::to(&format!("/{OUTCOME_FRAGMENT}{}", outcome.id()))
}

async fn sign_in(
    oidc: &Oidc,
    request: &Parts,
    app: &App,
) -> Result<(SetCookie, Redirect), SignInError> {
    let parameter = |name| Query::of(request).text(name).ok().flatten();
    let stale = |cause| SignInError::of(ProviderOutcome::Stale, cause);

    let state = parameter("state").ok_or_else(|| stale("the answer has no state"))?;
    let token = session::cookie_value(request, &cookie_name(&state))
        .ok_or_else(|| stale("this browser began no sign-in with this state; is --public-url the address that users open?"))?;
    let pending: Option<PendingSignIn> = app.store.take_ticket(&token).await?;
    let pending = pending
        .filter(|it| *it.state.secret() == state)
        .ok_or_else(|| stale("the state is wrong, used or expired"))?;

    if let Some(error) = parameter("error") {
        let description = parameter("error_description").map(|it| format!(": {it}"));
        let cause = format!("the provider answered {error}{}", description.unwrap_or_default());
        let cause = loggable(&cause, &[&state]);
        if error == "access_denied" {
            return Err(SignInError(ProviderOutcome::Denied, cause));
        }
        // Keycloak lists every scope of the realm, and refuses those that this client lacks.
        if pending.has_guessed_scopes && cause.to_ascii_lowercase().contains("scope") {
            tracing::warn!(cause, "asking again with fewer scopes; --oidc-scopes avoids this");
            let (url, pending) = oidc.begin(&[]).await?;
            return Ok((remember(&pending, request, app).await?, Redirect::to(url.as_str())));
        }
        return Err(SignInError(ProviderOutcome::Failed, cause));
    }
    let code = parameter("code").ok_or_else(|| stale("the answer has no code"))?;
    let cookie = admit(oidc.finish(&code, pending).await?, request, app).await?;
    Ok((cookie, back(ProviderOutcome::SignedIn)))
}

/// Opens a session or, if several companies list the user, the choice among them.
async fn admit(identity: Identity, request: &Parts, app: &App) -> Result<SetCookie, SignInError> {
    let (auth, Identity { claims, user_info_error }) = (&app.auth, identity);
    let cause = match auth.claim_rules.user(&claims, &app.store).await? {
        Err(Rejection::SeveralCompanies(choice)) => {
            session::destroy::<SessionSubject>(auth, request).await?;
            return Ok(session::open(auth, request, &choice, clock::now() + PENDING_MS).await?);
        }
        Err(rejection) => rejection.to_string(),
        Ok(user) if user.grant(&app.catalogue).is_none() => format!(
            "the user has no admin role, and no verified address on the list of people: {}",
            auth.claim_rules.why_unlisted(&claims)
        ),
        Ok(user) if app.store.company(&user.company_id).await?.is_none() => {
            "the user's company is not in `keywright company list`".to_owned()
        }
        Ok(user) => {
            if let Some(outage @ SignInError(ProviderOutcome::Unavailable, _)) = user_info_error
                && needs_user_info(&user, app).await?
            {
                return Err(outage);
            }
            let subject = SessionSubject::User(user);
            return Ok(session::open(auth, request, &subject, session::usual_end()).await?);
        }
    };
    // The user info might have let them in.
    Err(user_info_error.unwrap_or(SignInError(ProviderOutcome::NotAllowed, cause)))
}

/// Whether the user info could show that this is a listed person, whose role may be a lesser one.
async fn needs_user_info(user: &User, app: &App) -> Result<bool, StoreError> {
    if user.email.is_some() {
        return Ok(false);
    }
    let Ok(address) = company::email(&user.name) else { return Ok(true) };
    let listed = app.store.people_with_email(&address).await?;
    Ok(listed.iter().any(|person| person.company_id == user.company_id))
}

impl From<StoreError> for SignInError {
    fn from(error: StoreError) -> Self {
        Self::of(ProviderOutcome::Failed, error)
    }
}

impl From<ApiError> for SignInError {
    fn from(error: ApiError) -> Self {
        Self(ProviderOutcome::Failed, error.body.message)
    }
}

fn provider(app: &App) -> ApiResult<&Oidc> {
    app.auth
        .oidc
        .as_ref()
        .ok_or_else(|| ApiError::not_found("This server has no identity provider to redirect to."))
}

/// One for each sign-in, so that two tabs do not undo each other's.
fn cookie_name(state: &str) -> String {
    format!("{}{}", session::OIDC_COOKIE_PREFIX, state.chars().take(8).collect::<String>())
}

/// The cookie ties the answer to the browser that asked. `Lax`, since that answer comes from another site.
async fn remember(
    pending: &PendingSignIn,
    request: &Parts,
    app: &App,
) -> Result<SetCookie, StoreError> {
    let token = app.store.issue_ticket(pending, clock::now() + PENDING_MS).await?;
    let cookie = Cookie::build((cookie_name(pending.state.secret()), token.expose_secret()))
        .path(OIDC_CALLBACK_PATH)
        .http_only(true)
        .same_site(SameSite::Lax)
        .secure(origin::is_https(request, &app.auth))
        .max_age(time::Duration::milliseconds(PENDING_MS));
    Ok(session::set(cookie))
}
