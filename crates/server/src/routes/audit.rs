use std::time::Duration;

use axum::{Json, extract::State, http::request::Parts};
use keywright_api::{AUDIT_PATH, Action, AuditPage};
use keywright_rules::Name;

use super::{
    AppState,
    extract::{KeyAdmin, page_request},
};
use crate::{
    http::{ApiResult, CommonParams, Query},
    store::{AuditFilter, KeyId},
};

const WAIT_FOR_EXPIRIES: Duration = Duration::from_secs(1);

/// Who changed what; for owners and tools admins. A customer's session gets only the events of keys
#[utoipa::path(
    get, path = AUDIT_PATH, operation_id = "listAuditEvents",
    params(
        ("keyId" = Option<String>, Query, description = "Only this key's events, and the rotation that replaced it"),
        ("actor" = Option<String>, Query, description = "Part of the name of whoever acted"),
        ("person" = Option<String>, Query, description = "Part of the name of whoever acted, or of the address of the person whom the event is about"),
        ("action" = Option<String>, Query, description = "Such as `created` or `paused`"),
        ("before" = Option<u32>, Query, description = "The `next` of the page before"),
        ("limit" = Option<u32>, Query, minimum = 1, maximum = 1000),
        CommonParams,
    ),
    responses((status = 200, description = "One page, newest first", body = AuditPage)),
)]
pub async fn page(
    State(app): State<AppState>,
    KeyAdmin(admin): KeyAdmin,
    request: Parts,
) -> ApiResult<Json<AuditPage>> {
    let query = Query::of(&request);
    let name = |text: &str| Name::parse(text).ok().map(|name| name.as_str().to_owned());
    let action = |id: &str| Action::ALL.iter().copied().find(|it| it.id() == id);
    let filter = AuditFilter {
        key: query.parsed("keyId", "a key's id", KeyId::parse)?,
        actor: query.parsed("actor", "part of a name", name)?,
        person: query.parsed("person", "part of a name or an email address", name)?,
        action: query.parsed("action", "an action, such as created", action)?,
        keys_only: admin.actor.is_customer(),
    };
    // A database that takes no writes can still show its log.
    tokio::time::timeout(WAIT_FOR_EXPIRIES, app.store.record_expiries()).await.ok();
    let page = app.store.audit_page(admin.company_id(), &filter, page_request(query)?).await?;
    Ok(Json(AuditPage { results: page.results, next: page.next }))
}
