use axum::{Json, extract::State};
use keywright_api::{CAPABILITIES_PATH, Capabilities};

use super::{App, AppState};
use crate::clock;

/// What this server can do, its policy and its clock
#[utoipa::path(
    get, path = CAPABILITIES_PATH, operation_id = "getCapabilities", security(()),
    responses((status = 200, description = "The capabilities", body = Capabilities)),
)]
pub async fn show(State(app): State<AppState>) -> Json<Capabilities> {
    Json(describe(&app))
}

pub fn describe(app: &App) -> Capabilities {
    Capabilities {
        now: clock::to_rfc3339(clock::now()),
        policy: app.policy,
        upstream: None,
        mtls: app.accepts_mtls,
        usage: true,
        audit: true,
        identify: true,
        built_in_catalogue: app.catalogue.is_snappy(),
        provider: app.auth.oidc.as_ref().map(|oidc| oidc.name.clone()),
        mail: app.notifier.mailer.is_some(),
        guard_url: app.guard_url.as_ref().map(|url| url.origin().ascii_serialization()),
        caller_addresses: app.guard_url.is_some() || !app.auth.forwarding_proxies.0.is_empty(),
    }
}
