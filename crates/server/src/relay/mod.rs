//! A server whose keys live elsewhere: it relays the contract's four routes to one base URL.

mod client;
mod errors;
mod forward;
mod session;
mod upstream;

use std::sync::Arc;

use axum::{
    Json, Router,
    extract::State,
    routing::{delete, get},
};
use keywright_api::{
    ACCOUNTS_PATH, CALENDAR_PATH, CAPABILITIES_PATH, CATALOGUE_PATH, Capabilities, KEYS_PATH,
    PUBLIC_API_PREFIX, SESSION_PATH,
};
pub use upstream::Upstream;

use crate::{
    routes::{self, AppState},
    store::STORE_DEADLINE,
};

pub struct Relay {
    app: AppState,
    upstream: Upstream,
}

pub fn router(app: AppState, upstream: Upstream) -> Router {
    let deadline = upstream.timeout + STORE_DEADLINE;
    let snappy = Router::new()
        .route(KEYS_PATH, get(forward::list_keys).post(forward::create_key))
        .route(&format!("{KEYS_PATH}/{{id}}"), delete(forward::delete_key))
        .route(ACCOUNTS_PATH, get(forward::list_accounts));
    let api = Router::new()
        .merge(snappy.clone())
        .nest(PUBLIC_API_PREFIX, snappy)
        .route(SESSION_PATH, get(session::show).post(session::sign_in).delete(session::sign_out))
        .route(CAPABILITIES_PATH, get(capabilities))
        .route(CALENDAR_PATH, get(forward::calendar))
        .route(CATALOGUE_PATH, get(forward::catalogue))
        .with_state(Arc::new(Relay { app: app.clone(), upstream }))
        .merge(routes::health(app.clone()));
    routes::with_common_routes(api, routes::shared_with_relay().into_openapi(), &app, deadline)
}

async fn capabilities(State(relay): State<Arc<Relay>>) -> Json<Capabilities> {
    Json(Capabilities {
        upstream: Some(relay.upstream.base().to_owned()),
        // The key is used at the upstream, which has a host for mTLS.
        mtls: true,
        usage: false,
        audit: false,
        identify: false,
        ..routes::capabilities::describe(&relay.app)
    })
}
