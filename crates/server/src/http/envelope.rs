//! What happens around every request: limits, security headers, an id and a line in the log.

use std::{
    sync::{
        LazyLock,
        atomic::{AtomicU64, Ordering},
    },
    time::{Duration, Instant},
};

use axum::{
    extract::{MatchedPath, Request, State},
    http::{HeaderName, HeaderValue, header},
    middleware::Next,
    response::{IntoResponse, Response},
};
use tracing::Level;

use super::{ApiError, ApiResult, body, error::Cause};
use crate::secret::random_hex;

/// A handler may set its own in place of any of these.
const DEFAULT_HEADERS: [(HeaderName, HeaderValue); 6] = [
    (header::CACHE_CONTROL, HeaderValue::from_static("no-store")),
    (
        header::CONTENT_SECURITY_POLICY,
        HeaderValue::from_static("default-src 'none'; frame-ancestors 'none'"),
    ),
    (header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff")),
    (header::X_FRAME_OPTIONS, HeaderValue::from_static("DENY")),
    (header::REFERRER_POLICY, HeaderValue::from_static("no-referrer")),
    (
        HeaderName::from_static("cross-origin-resource-policy"),
        HeaderValue::from_static("same-origin"),
    ),
];
const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");

/// In a response's extensions: too frequent to log at the default level.
#[derive(Clone, Copy)]
pub struct Routine;

/// The longest that a handler may take.
#[derive(Clone, Copy)]
pub struct Deadline(pub Duration);

pub async fn wrap(State(deadline): State<Deadline>, request: Request, next: Next) -> Response {
    let started = Instant::now();
    let method = request.method().clone();
    // The route's pattern, never the path or the query: people paste secrets into those.
    let route = request.extensions().get::<MatchedPath>().cloned();

    let mut response = handle(request, next, deadline).await.into_response();

    let request_id = next_request_id();
    macro_rules! log {
        ($level:expr) => {
            tracing::event!(
                $level,
                request_id,
                method =
                    route.as_ref().filter(|_| response.status() != 405).map(|_| method.as_str()),
                route = route.as_ref().map(MatchedPath::as_str),
                status = response.status().as_u16(),
                micros = started.elapsed().as_micros() as u64,
                cause = response.extensions().get::<Cause>().map(|cause| &cause.0),
                "request"
            )
        };
    }
    if response.status().is_server_error() {
        log!(Level::ERROR);
    } else if response.extensions().get::<Routine>().is_some() {
        log!(Level::DEBUG);
    } else {
        log!(Level::INFO);
    }

    let headers = response.headers_mut();
    headers.reserve(DEFAULT_HEADERS.len() + 2);
    for (name, value) in DEFAULT_HEADERS {
        headers.entry(name).or_insert(value);
    }
    headers.extend(HeaderValue::try_from(request_id).ok().map(|id| (REQUEST_ID, id)));
    response
}

async fn handle(request: Request, next: Next, Deadline(deadline): Deadline) -> ApiResult<Response> {
    let (parts, body) = request.into_parts();
    let request = Request::from_parts(parts, body::buffer(body).await?);
    let late = |cause| {
        ApiError::unavailable("The server could not answer in time. Try again soon.").because(cause)
    };
    tokio::time::timeout(deadline, next.run(request)).await.map_err(late)
}

/// The prefix tells replicas and restarts apart.
fn next_request_id() -> String {
    static PREFIX: LazyLock<String> = LazyLock::new(|| random_hex(8));
    static COUNT: AtomicU64 = AtomicU64::new(1);
    format!("{}-{}", *PREFIX, COUNT.fetch_add(1, Ordering::Relaxed))
}
