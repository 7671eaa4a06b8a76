use axum::{Json, extract::State, response::Response};
use keywright_api::{CALENDAR_PATH, DELIVERY_PATH, Delivery, Results};

use crate::{
    http::{ApiResult, CommonParams},
    notices::{self, CalendarEntry},
};

use super::{
    AppState,
    extract::{Admin, Manager},
};

/// The live keys' expiry dates, with reminders
#[utoipa::path(
    get, path = CALENDAR_PATH, operation_id = "getCalendar", params(CommonParams),
    responses((status = 200, description = "An iCalendar file", body = String, content_type = "text/calendar")),
)]
pub async fn calendar(
    State(app): State<AppState>,
    Manager(manager): Manager,
) -> ApiResult<Response> {
    let keys = app.store.live_keys(manager.company_id()).await?;
    let renames = app.store.rename_counts(manager.company_id()).await?;
    let entries = keys.into_iter().map(|key| CalendarEntry {
        renames: renames.get(key.id.as_str()).copied().unwrap_or_default(),
        id: key.id.as_str().to_owned(),
        name: key.name,
        expires_at: key.expires_at,
    });
    Ok(notices::calendar(entries, &app.url))
}

/// Whether the company's notices are getting through; for owners and tools admins
#[utoipa::path(
    get, path = DELIVERY_PATH, operation_id = "getDelivery", params(CommonParams),
    responses((status = 200, description = "An entry for each channel that the server has", body = Results<Delivery>)),
)]
pub async fn delivery(
    State(app): State<AppState>,
    Admin(admin): Admin,
) -> ApiResult<Json<Results<Delivery>>> {
    let mut results = Vec::new();
    for channel in app.notifier.channels() {
        results.push(app.store.delivery(admin.company_id(), channel).await?);
    }
    Ok(Json(Results { results }))
}
