//! Completes the document that the handlers' annotations begin, and serves it.

use std::{collections::HashSet, sync::Arc};

use axum::{Json, Router, extract::State, routing::get};
use keywright_api::{ErrorBody, PUBLIC_API_PREFIX};
use keywright_rules::{Catalogue, Scope, formats::REQUEST_SOURCES};
use utoipa::{
    IntoParams, OpenApi as _, ToSchema,
    openapi::{
        Components, Content, Deprecated, ObjectBuilder, OpenApi, Ref, RefOr, ResponseBuilder,
        Schema, Type,
        path::{Operation, Parameter, ParameterBuilder, ParameterIn},
        security::{ApiKey, ApiKeyValue, Http, HttpAuthScheme, HttpBuilder, SecurityScheme},
    },
};

use crate::{auth::session::COOKIE_NAME, http::CommonParams};

/// What the extractors and the middleware can answer, on any route.
const SHARED_ERRORS: &[(&str, &str)] = &[
    ("400", "The request is malformed, or breaks a rule"),
    ("401", "The credential is missing, invalid or expired"),
    ("403", "The caller may not do this"),
    ("408", "The body took too long to arrive"),
    ("413", "The body is over 128 KiB"),
    ("429", "Too many requests; see Retry-After"),
    (
        "5XX",
        "Stored data cannot be read, or the database, the identity provider or the upstream is unavailable",
    ),
];
const NOT_JSON: (&str, &str) = ("415", "The body is not declared as JSON");

/// Each schema name that no endpoint uses any more, and the one that took its place. Generated
/// clients name their types after the schemas, so a released name never goes away.
const FORMER_NAMES: &[(&str, &str)] = &[
    ("Advertised", "Capabilities"),
    ("AuditEvent", "AuditEntry"),
    ("Delivery", "DeliveryReport"),
    ("Features", "Capabilities"),
    ("ListedPerson", "Person"),
    ("Page_AuditEntry", "AuditPage"),
    ("Results_Delivery", "Results_DeliveryReport"),
    ("Results_Person", "Results_ListedPerson"),
];

#[derive(utoipa::OpenApi)]
#[openapi(
    info(title = "Keywright"),
    paths(document),
    components(schemas(ErrorBody)),
    security(("apiKey" = []), ("jwt" = []), ("session" = [])),
)]
struct Base;

pub fn router(routes: OpenApi, catalogue: &Catalogue) -> Router {
    Router::new()
        .route("/openapi.json", get(document))
        .with_state(complete(routes, catalogue).into())
}

/// This document
#[utoipa::path(
    get, path = "/openapi.json", operation_id = "getOpenApi", security(()),
    responses((status = 200, description = "An OpenAPI 3.1 document", body = Object)),
)]
async fn document(State(api): State<Arc<OpenApi>>) -> Json<OpenApi> {
    Json(OpenApi::clone(&api))
}

fn complete(routes: OpenApi, catalogue: &Catalogue) -> OpenApi {
    let mut api = Base::openapi().merge_from(routes);
    let jwt = HttpBuilder::new().scheme(HttpAuthScheme::Bearer).bearer_format("JWT").build();
    let components = api.components.get_or_insert_default();
    let scope_ids = catalogue.scopes().iter().map(|info| info.id.id());
    let scope = ObjectBuilder::new().schema_type(Type::String).enum_values(Some(scope_ids));
    components.schemas.insert(Scope::name().into_owned(), scope.into());
    add_former_names(components);
    components.add_security_schemes_from_iter([
        ("apiKey", SecurityScheme::ApiKey(ApiKey::Header(ApiKeyValue::new("X-Api-Key")))),
        ("jwt", SecurityScheme::Http(jwt)),
        ("backendSecret", SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer))),
        ("session", SecurityScheme::ApiKey(ApiKey::Cookie(ApiKeyValue::new(COOKIE_NAME)))),
    ]);
    let mut ids = HashSet::new();
    for (path, item) in &mut api.paths.paths {
        let operations = [
            ("Get", &mut item.get),
            ("Post", &mut item.post),
            ("Put", &mut item.put),
            ("Patch", &mut item.patch),
            ("Delete", &mut item.delete),
            ("Options", &mut item.options),
            ("Trace", &mut item.trace),
        ];
        for (method, operation) in operations {
            let Some(operation) = operation else { continue };
            add_shared_errors(operation);
            // Ids must be unique, and a handler may serve two paths or several methods.
            let id = operation.operation_id.get_or_insert_default();
            if path.starts_with(PUBLIC_API_PREFIX) {
                id.push_str("UnderPublicApi");
            }
            if !ids.insert(id.clone()) {
                id.push_str(&format!("With{method}"));
            }
        }
    }
    api
}

fn add_former_names(components: &mut Components) {
    for &(former, present) in FORMER_NAMES {
        if let Some(RefOr::T(Schema::Object(mut alias))) = components.schemas.get(present).cloned()
        {
            alias.description = Some(format!("A former name of `{present}`."));
            alias.deprecated = Some(Deprecated::True);
            components.schemas.insert(former.to_owned(), alias.into());
        }
    }
}

fn add_shared_errors(operation: &mut Operation) {
    let not_json = operation.request_body.is_some().then_some(&NOT_JSON);
    for &(status, description) in SHARED_ERRORS.iter().chain(not_json) {
        let body = Content::new(Some(Ref::from_schema_name(ErrorBody::name())));
        let response =
            ResponseBuilder::new().description(description).content("application/json", body);
        operation.responses.responses.entry(status.to_owned()).or_insert(response.into());
    }
}

/// By hand, because the derive cannot mix a query parameter with a header.
impl IntoParams for CommonParams {
    fn into_params(_: impl Fn() -> Option<ParameterIn>) -> Vec<Parameter> {
        let text = || ObjectBuilder::new().schema_type(Type::String);
        let optional = |name, place| ParameterBuilder::new().name(name).parameter_in(place);
        vec![
            optional("companyId", ParameterIn::Query)
                .description(Some("If given, it must be the caller's company."))
                .schema(Some(text()))
                .build(),
            optional("Request-Source", ParameterIn::Header)
                .schema(Some(text().enum_values(Some(REQUEST_SOURCES.iter().copied()))))
                .build(),
        ]
    }
}
