//! Links for people on the list: invitations, and "Email me a link".

use std::time::Duration;

use axum::{
    Json,
    extract::State,
    http::{StatusCode, request::Parts},
};
use keywright_api::{EMAIL_LINK_PATH, ErrorBody, Invitation, LINK_PREVIEW_PATH, LinkPreview};
use keywright_rules::company::{self, Role};
use secrecy::SecretString;
use serde::Deserialize;
use tokio::time::timeout;
use utoipa::ToSchema;

use crate::{
    auth::{Actor, origin, session::SignInLink},
    clock,
    http::{ApiError, ApiResult, JsonBody},
    store::{Message, Person, StoreError},
};

use super::{App, AppState};

/// After this the owner gets the link anyway, and the mail goes on trying.
const WAIT_FOR_MAIL: Duration = Duration::from_secs(3);

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Address {
    email: String,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct LinkToken {
    #[schema(value_type = String)]
    link: SecretString,
}

/// Say whom a link would sign in, without using it up
#[utoipa::path(
    post, path = LINK_PREVIEW_PATH, operation_id = "previewLink", security(()), request_body = LinkToken,
    responses((status = 200, description = "The company, the user and the inviter", body = LinkPreview)),
)]
pub async fn preview(State(app): State<AppState>, body: JsonBody) -> ApiResult<Json<LinkPreview>> {
    let token = body.parse::<LinkToken>(r#"{"link": "…"}"#)?.link;
    let link: SignInLink = app.store.ticket(&token).await?.ok_or_else(ApiError::unauthorized)?;
    if !link.is_valid(&app.store).await? {
        return Err(ApiError::unauthorized());
    }
    let company_name = company_name(&app, &link.user.company_id).await?;
    Ok(Json(LinkPreview { company_name, user: link.user.name, inviter: link.inviter_name }))
}

/// Mail a sign-in link to a listed person. The answer is the same for any address
#[utoipa::path(
    post, path = EMAIL_LINK_PATH, operation_id = "emailLink", security(()), request_body = Address,
    responses(
        (status = 202, description = "If the address is listed, a link is on its way"),
        (status = 404, description = "The server has no --smtp-url", body = ErrorBody),
    ),
)]
pub async fn email(
    State(app): State<AppState>,
    request: Parts,
    body: JsonBody,
) -> ApiResult<StatusCode> {
    if app.notifier.mailer.is_none() {
        return Err(ApiError::not_found("This server sends no email."));
    }
    origin::refuse_other_origins(&request, &app.auth)?;
    let address = company::email(&body.parse::<Address>(r#"{"email": "…"}"#)?.email)?;
    if !app.sign_in_limiter.admit_mail(&address) {
        let message =
            "Too many links have been asked for. Look in your inbox, or try again in 15 minutes.";
        return Err(ApiError::new(StatusCode::TOO_MANY_REQUESTS, message));
    }
    // Even the lookup comes after the answer, whose timing would otherwise tell.
    tokio::spawn(async move {
        if let Err(cause) = mail_links(&app, &address).await {
            tracing::warn!(%cause, "cannot queue a sign-in link");
        }
    });
    Ok(StatusCode::ACCEPTED)
}

async fn mail_links(app: &App, address: &str) -> Result<(), StoreError> {
    for person in app.store.people_with_email(address).await? {
        let company = company_name(app, &person.company_id).await?;
        let (link, now) = (SignInLink::requested(person), clock::now());
        let message = Message {
            to: address.to_owned(),
            subject: format!("Sign in to Keywright for {company}"),
            body: format!(
                "Someone asked for a link to the API keys of {company}. If it was not you, you can ignore this message.\n\n{}",
                terms(now + link.lifetime_ms())
            ),
        };
        app.notifier.mail_link(message, &link, now, None).await?;
    }
    Ok(())
}

pub async fn invite(app: &App, person: Person, inviter: &Actor) -> ApiResult<Invitation> {
    let (link, now) = (SignInLink::invitation(person.clone(), inviter.user()), clock::now());
    let expires_at = now + link.lifetime_ms();
    let url = link.issue_for_mail(expires_at, &app.store, &app.url).await?;
    let mut mailed = false;
    if app.notifier.mailer.is_some() {
        let company = company_name(app, &person.company_id).await?;
        let (inviter, terms) = (inviter.name(), terms(expires_at));
        let role = if person.role == Role::Owner { "an owner" } else { "a tools admin" };
        let message = Message {
            to: person.email.clone(),
            subject: format!("Your invitation to Keywright for {company}"),
            body: format!("{inviter} has made you {role} of the API keys of {company}.\n\n{terms}"),
        };
        let first_try = app.notifier.mail_link(message, &link, now, Some(url.clone())).await?;
        mailed = matches!(timeout(WAIT_FOR_MAIL, first_try).await, Ok(Ok(true)));
    }
    Ok(Invitation {
        person: person.into(),
        link: url,
        expiration_date: clock::to_rfc3339(expires_at),
        mailed,
    })
}

/// It gives a time rather than a span, since the mail may be delayed.
fn terms(expires_at: i64) -> String {
    let end = clock::to_rfc3339(expires_at).replace('T', " at ");
    let minute = end.rsplit_once(':').map_or(end.as_str(), |(minute, _)| minute);
    format!("This link signs you in. It works once, until {minute} UTC.")
}

async fn company_name(app: &App, id: &str) -> Result<String, StoreError> {
    Ok(app.store.company(id).await?.map(|company| company.name).unwrap_or_default())
}
