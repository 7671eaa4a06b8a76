//! The routes of a server that keeps the keys itself, and the parts that the relay shares.

mod accounts;
mod allowed;
mod audit;
pub mod capabilities;
mod catalogue;
mod company;
mod company_choice;
mod customer_sessions;
mod customers;
mod descendants;
mod embed;
mod extract;
mod gate;
mod health;
mod identify;
mod invitations;
mod keys;
mod middleware;
mod notices;
mod oidc;
mod openapi;
mod people;
mod records;
pub mod session;
mod state;
mod usage;
mod verify;

use std::time::Duration;

use axum::{
    Router, handler::Handler, http::StatusCode, middleware::from_fn_with_state, routing::any,
};
use keywright_api::{GATE_PATH, PUBLIC_API_PREFIX, VERIFY_PATH};
use middleware::RequestMiddleware;
pub use state::{App, AppState};
use utoipa_axum::{
    router::{OpenApiRouter, UtoipaMethodRouter},
    routes,
};

use crate::{
    http::{ApiError, assets},
    store::STORE_DEADLINE,
};

pub fn router(app: AppState) -> Router {
    let own = OpenApiRouter::new()
        .routes(with_any_method(routes!(verify::verify), verify::verify))
        .routes(with_any_method(routes!(gate::gate), gate::gate))
        .route(gate::ROOT_PATH, any(gate::gate))
        .route(gate::ANY_PATH, any(gate::gate))
        .routes(routes!(records::list))
        .routes(routes!(records::show, records::edit))
        .routes(routes!(records::finish_rotation))
        .routes(routes!(descendants::list))
        .routes(routes!(descendants::stop))
        .routes(routes!(usage::list))
        .routes(routes!(usage::activity))
        .routes(routes!(audit::page))
        .routes(routes!(identify::identify))
        .routes(routes!(notices::delivery))
        .routes(routes!(customer_sessions::create))
        .routes(routes!(customer_sessions::open))
        .routes(routes!(embed::settings))
        .routes(routes!(oidc::start))
        .routes(routes!(oidc::callback))
        .routes(routes!(company_choice::list, company_choice::choose))
        .routes(routes!(invitations::email))
        .routes(routes!(invitations::preview))
        .routes(routes!(session::name_operator))
        .routes(routes!(people::list, people::add))
        .routes(routes!(people::change_role, people::remove))
        .routes(routes!(people::invite_again))
        .routes(routes!(customers::put, customers::show, customers::delete))
        .routes(routes!(company::rename))
        .routes(routes!(accounts::find, company::add_account))
        .routes(routes!(company::rename_account));
    let (router, document) = shared_with_relay().merge(own).split_for_parts();
    with_common_routes(router.with_state(app.clone()), document, &app, STORE_DEADLINE)
}

/// Some gateways ask with the method of the request that they guard, whichever that is.
fn with_any_method<T: 'static>(
    (schemas, paths, _): UtoipaMethodRouter<AppState>,
    handler: impl Handler<T, AppState>,
) -> UtoipaMethodRouter<AppState> {
    (schemas, paths, any(handler))
}

/// The routes that a relay has too. It takes their OpenAPI document from here, and has its own handlers.
pub fn shared_with_relay() -> OpenApiRouter<AppState> {
    let snappy = OpenApiRouter::new()
        .routes(routes!(keys::list, keys::create))
        .routes(routes!(keys::delete))
        .routes(routes!(accounts::list));
    OpenApiRouter::new()
        .merge(snappy.clone())
        .nest(PUBLIC_API_PREFIX, snappy)
        .routes(routes!(session::show, session::sign_in, session::sign_out))
        .routes(routes!(capabilities::show))
        .routes(routes!(catalogue::show))
        .routes(routes!(notices::calendar))
        .merge(health::routes())
}

pub fn health(app: AppState) -> Router {
    health::routes().with_state(app).into()
}

/// Adds the dashboard, the OpenAPI document, JSON for unknown routes, and the middleware.
pub fn with_common_routes(
    api: Router,
    document: utoipa::openapi::OpenApi,
    app: &App,
    deadline: Duration,
) -> Router {
    let wrong_method = async || {
        ApiError::new(StatusCode::METHOD_NOT_ALLOWED, "This route does not take this method.")
    };
    let bodiless_routes = &[VERIFY_PATH, GATE_PATH, gate::ROOT_PATH, gate::ANY_PATH];
    let settings = RequestMiddleware {
        deadline,
        bodiless_routes,
        request_metrics: app.request_metrics.clone(),
        store: app.store.clone().into(),
    };
    api.merge(openapi::router(document, &app.catalogue))
        .merge(embed::with_customer_pages(assets::router(app.dashboard), &app.embed.origins))
        .fallback(async || ApiError::not_found("There is no such route."))
        .method_not_allowed_fallback(wrong_method)
        .layer(from_fn_with_state(settings, middleware::wrap))
}
