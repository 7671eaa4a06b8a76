//! Serves a customer's key pages, which are the dashboard under two more paths, and their settings.

use axum::{
    Extension, Json, Router,
    extract::{Request, State},
    http::{HeaderName, HeaderValue, Uri, header},
    middleware::{map_response, map_response_with_state},
    response::{IntoResponse, Response},
    routing::get,
};
use keywright_api::{EMBED_PATH, EMBED_SETTINGS_PATH, EmbedSettings, PORTAL_PATH};
use tower::ServiceExt;

use super::AppState;
use crate::http::{Frameable, RESOURCE_POLICY, page_policy};

const SCRIPT_PATH: &str = "/embed.js";

const FOR_OTHER_SITES: [(HeaderName, &str); 2] =
    [(header::ACCESS_CONTROL_ALLOW_ORIGIN, "*"), (RESOURCE_POLICY, "cross-origin")];
/// For a file whose name stays the same when its content changes.
const SHORT_CACHE: [(HeaderName, &str); 1] = [(header::CACHE_CONTROL, "public, max-age=300")];

/// Who may frame a customer's key pages, and their brand
#[utoipa::path(
    get, path = EMBED_SETTINGS_PATH, operation_id = "getEmbedSettings", security(()),
    responses((status = 200, description = "The settings, which any site may read", body = EmbedSettings)),
)]
pub async fn settings(State(app): State<AppState>) -> impl IntoResponse {
    (FOR_OTHER_SITES, Json(app.embed.clone()))
}

/// Adds the customers' pages to the dashboard's files.
pub fn with_customer_pages(assets: Router, origins: &[String]) -> Router {
    let allow_framing = map_response_with_state(origins.to_vec(), allow_framing);
    let pages = Router::new()
        .route(PORTAL_PATH, get(dashboard))
        .route(EMBED_PATH, get(dashboard).route_layer(allow_framing))
        .with_state(assets.clone());
    assets.route_layer(map_response(share_script)).merge(pages)
}

async fn dashboard(State(assets): State<Router>, mut request: Request) -> Response {
    *request.uri_mut() = Uri::from_static("/");
    assets.oneshot(request).await.into_response()
}

async fn allow_framing(State(origins): State<Vec<String>>, mut page: Response) -> Response {
    let policy = page.headers().get(header::CONTENT_SECURITY_POLICY);
    let policy = policy.and_then(|it| it.to_str().ok()).filter(|_| !origins.is_empty());
    let policy = policy.map(|policy| page_policy::framed_by(policy, &origins));
    let Some(Ok(policy)) = policy.map(HeaderValue::try_from) else { return page };
    page.headers_mut().insert(header::CONTENT_SECURITY_POLICY, policy);
    // A site with Cross-Origin-Embedder-Policy checks this header of its frames too.
    ([(RESOURCE_POLICY, "cross-origin")], Extension(Frameable), page).into_response()
}

/// Browsers fetch a module script with CORS.
async fn share_script(uri: Uri, file: Response) -> Response {
    if uri.path() == SCRIPT_PATH {
        (FOR_OTHER_SITES, SHORT_CACHE, file).into_response()
    } else {
        file
    }
}

#[cfg(test)]
mod tests {
    use axum::body::Body;

    use super::*;

    /// A development build has no dashboard, so two small files stand for it.
    async fn fetch(path: &str, origins: &[&str]) -> Response {
        let page = ([(header::CONTENT_SECURITY_POLICY, page_policy::page_policy(""))], "page");
        let script = ([(header::CACHE_CONTROL, "immutable")], "script");
        let assets = Router::new().route("/", get(page)).route(SCRIPT_PATH, get(script));
        let origins = Vec::from_iter(origins.iter().map(ToString::to_string));
        let request = Request::get(path).body(Body::empty()).unwrap();
        with_customer_pages(assets, &origins).oneshot(request).await.unwrap()
    }

    #[tokio::test]
    async fn only_the_frames_page_can_be_framed_and_only_by_the_listed_origins() {
        let listed = ["https://a.example", "http://localhost:3000"];
        for (path, origins, ancestors) in [
            (
                "/embed?origin=https://b.example",
                &listed[..],
                "https://a.example http://localhost:3000",
            ),
            ("/embed", &[], "'none'"),
            ("/portal", &listed, "'none'"),
            ("/", &listed, "'none'"),
        ] {
            let page = fetch(path, origins).await;
            let policy = page.headers()[header::CONTENT_SECURITY_POLICY].to_str().unwrap();
            assert!(
                policy.ends_with(&format!("; frame-ancestors {ancestors}")),
                "{path}: {policy}"
            );
            assert_eq!(page.extensions().get::<Frameable>().is_some(), ancestors != "'none'");
            assert!(!page.headers().contains_key(header::ACCESS_CONTROL_ALLOW_ORIGIN));
        }
    }

    #[tokio::test]
    async fn any_site_can_load_the_script_and_soon_gets_a_new_version() {
        let script = fetch(SCRIPT_PATH, &[]).await;
        assert_eq!(script.headers()[header::ACCESS_CONTROL_ALLOW_ORIGIN], "*");
        assert_eq!(script.headers()[header::CACHE_CONTROL], "public, max-age=300");
    }
}
