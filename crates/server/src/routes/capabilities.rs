use axum::{Json, extract::State};
use keywright_rules::wire::{CAPABILITIES_PATH, Capabilities};

use crate::{app::Shared, clock};

/// What this server can do, its policy and its clock
#[utoipa::path(
    get, path = CAPABILITIES_PATH, operation_id = "getCapabilities", security(()),
    responses((status = 200, description = "The capabilities", body = Capabilities)),
)]
pub async fn show(State(app): State<Shared>) -> Json<Capabilities> {
    Json(Capabilities {
        now: clock::on_the_wire(clock::now()),
        policy: app.policy,
        upstream: None,
        mtls: app.accepts_mtls,
        usage: true,
        audit: true,
        identify: true,
    })
}
