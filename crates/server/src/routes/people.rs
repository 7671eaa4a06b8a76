//! The company's list of people.

use axum::{Json, extract::State, http::StatusCode};
use keywright_api::{ErrorBody, Invitation, PEOPLE_PATH, People, Person};
use keywright_rules::company::{self, Role};
use serde::Deserialize;
use utoipa::ToSchema;

use super::{
    AppState,
    extract::{Admin, Owner, PlainId},
    invitations::invite,
};
use crate::http::{ApiResult, CommonParams, JsonBody};

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NewPerson {
    email: String,
    role: Role,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NewRole {
    role: Role,
}

/// List the company's people; for owners and tools admins
#[utoipa::path(
    get, path = PEOPLE_PATH, operation_id = "listPeople", params(CommonParams),
    responses((status = 200, description = "Everyone, oldest first", body = People)),
)]
pub async fn list(State(app): State<AppState>, Admin(admin): Admin) -> ApiResult<Json<People>> {
    let people = app.store.people(admin.company_id()).await?.into_iter();
    Ok(Json(People { results: people.map(Person::from).collect() }))
}

/// Add a person, and invite them; for owners
#[utoipa::path(
    post, path = PEOPLE_PATH, operation_id = "addPerson", params(CommonParams), request_body = NewPerson,
    responses(
        (status = 200, description = "The person, and their link", body = Invitation),
        (status = 409, description = "They are on the list already", body = ErrorBody),
    ),
)]
pub async fn add(
    State(app): State<AppState>,
    Owner(owner): Owner,
    body: JsonBody,
) -> ApiResult<Json<Invitation>> {
    let NewPerson { email, role } =
        body.parse(r#"{"email": "…", "role": "owner" or "tools-admin"}"#)?;
    let person = app.store.add_person(&owner.as_author(), company::email(&email)?, role).await?;
    invite(&app, person, &owner.actor).await.map(Json)
}

/// Make another link for a person, which ends their older links; for owners
#[utoipa::path(
    post, path = format!("{PEOPLE_PATH}/{{id}}/invitation"), operation_id = "invitePerson",
    params(("id" = String, Path, description = "The person's id"), CommonParams),
    responses(
        (status = 200, description = "The person, and their link", body = Invitation),
        (status = 404, description = "The company has no such person", body = ErrorBody),
    ),
)]
pub async fn invite_again(
    State(app): State<AppState>,
    Owner(owner): Owner,
    PlainId(id): PlainId,
) -> ApiResult<Json<Invitation>> {
    let person = app.store.record_invitation(&owner.as_author(), &id).await?;
    invite(&app, person, &owner.actor).await.map(Json)
}

/// Change a person's role, in their open sessions too; for owners
#[utoipa::path(
    patch, path = format!("{PEOPLE_PATH}/{{id}}"), operation_id = "changeRole", request_body = NewRole,
    params(("id" = String, Path, description = "The person's id"), CommonParams),
    responses(
        (status = 200, description = "The person", body = Person),
        (status = 404, description = "The company has no such person", body = ErrorBody),
        (status = 409, description = "The last owner cannot demote themselves", body = ErrorBody),
    ),
)]
pub async fn change_role(
    State(app): State<AppState>,
    Owner(owner): Owner,
    PlainId(id): PlainId,
    body: JsonBody,
) -> ApiResult<Json<Person>> {
    let NewRole { role } = body.parse(r#"{"role": "owner" or "tools-admin"}"#)?;
    Ok(Json(app.store.change_role(&owner.as_author(), &id, role).await?.into()))
}

/// Remove a person, which ends their sessions and links but not their keys; for owners
#[utoipa::path(
    delete, path = format!("{PEOPLE_PATH}/{{id}}"), operation_id = "removePerson",
    params(("id" = String, Path, description = "The person's id"), CommonParams),
    responses(
        (status = 204, description = "They are removed"),
        (status = 404, description = "The company has no such person", body = ErrorBody),
        (status = 409, description = "They are the last owner", body = ErrorBody),
    ),
)]
pub async fn remove(
    State(app): State<AppState>,
    Owner(owner): Owner,
    PlainId(id): PlainId,
) -> ApiResult<StatusCode> {
    app.store.remove_person(&owner.as_author(), &id).await?;
    Ok(StatusCode::NO_CONTENT)
}
