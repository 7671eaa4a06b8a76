//! The last step of signing in, for a person whom several companies list.

use axum::{Json, extract::State, http::request::Parts};
use keywright_api::{COMPANY_CHOICE_PATH, ListedCompany, Results, Session};
use serde::Deserialize;
use utoipa::ToSchema;

use super::{AppState, session::describe};
use crate::{
    auth::{
        Caller, CompanyChoice,
        session::{self, SetCookie},
    },
    http::{ApiResult, JsonBody},
};

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct ChosenCompany {
    company_id: String,
}

/// The companies that list the address which the identity provider has vouched for
#[utoipa::path(
    get, path = COMPANY_CHOICE_PATH, operation_id = "listCompanyChoices", security(("session" = []), ("jwt" = [])),
    responses((status = 200, description = "The companies", body = Results<ListedCompany>)),
)]
pub async fn list(
    State(app): State<AppState>,
    request: Parts,
) -> ApiResult<Json<Results<ListedCompany>>> {
    let choice = Caller::pending_choice(&request, &app.auth).await?;
    Ok(Json(Results { results: choice.companies(&app.store).await? }))
}

/// Open a session in one of those companies
#[utoipa::path(
    post, path = COMPANY_CHOICE_PATH, operation_id = "chooseCompany", security(("session" = []), ("jwt" = [])), request_body = ChosenCompany,
    responses((status = 200, description = "The new session", body = Session)),
)]
pub async fn choose(
    State(app): State<AppState>,
    request: Parts,
    body: JsonBody,
) -> ApiResult<(SetCookie, Json<Session>)> {
    let choice = Caller::pending_choice(&request, &app.auth).await?;
    let chosen: ChosenCompany = body.parse(r#"{"companyId": "…"}"#)?;
    let caller = choice.resolve(Some(&chosen.company_id), &app.store).await?;
    session::destroy::<CompanyChoice>(&app.auth, &request).await?;
    let end = caller.valid_until.min(session::usual_end());
    let cookie = session::open(&app.auth, &request, &caller.actor.session_subject(), end).await?;
    Ok((cookie, describe(&app, &caller.actor, true).await?))
}
