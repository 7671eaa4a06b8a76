use std::sync::Arc;

use axum::{Json, extract::State};
use keywright_api::CATALOGUE_PATH;
use keywright_rules::Catalogue;

use crate::auth::Caller;

use super::AppState;

/// The API's scopes, presets and routes
#[utoipa::path(
    get, path = CATALOGUE_PATH, operation_id = "getCatalogue",
    responses((status = 200, description = "The catalogue, as in its file", body = Object)),
)]
pub async fn show(State(app): State<AppState>, _: Caller) -> Json<Arc<Catalogue>> {
    Json(app.catalogue.clone())
}
