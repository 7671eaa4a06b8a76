//! The guard: a reverse proxy that passes on only the requests that the gate would allow.

mod body;
mod headers;
mod open_requests;
mod service;

use std::{convert::Infallible, sync::Arc};

use axum::{
    body::{Body, HttpBody},
    http::{HeaderValue, Request, StatusCode, header, request::Parts},
    response::{IntoResponse, Response},
};
use body::Holding;
use hyper::{body::Incoming, upgrade::OnUpgrade};
use hyper_util::rt::TokioIo;
use open_requests::{OpenRequest, OpenRequests};
pub use service::Service;
use tokio::{io::copy_bidirectional, time::timeout};

use crate::{
    access::{AccessControl, Admitted, Connection, identity},
    auth::Auth,
    http::{self, ApiError, ApiResult, Cause, Peer, listener::Handler},
    metrics::RequestMetrics,
    store::STORE_DEADLINE,
};

pub struct Guard {
    access: Arc<AccessControl>,
    auth: Arc<Auth>,
    metrics: Option<Arc<RequestMetrics>>,
    service: Service,
    open_requests: Arc<OpenRequests>,
}

impl Guard {
    pub fn start(
        access: Arc<AccessControl>,
        auth: Arc<Auth>,
        metrics: Option<Arc<RequestMetrics>>,
        service: Service,
    ) -> impl Handler {
        let open_requests = OpenRequests::start(access.store.clone());
        let guard = Arc::new(Self { access, auth, metrics, service, open_requests });
        tower::service_fn(move |request| {
            let guard = guard.clone();
            async move { Ok::<_, Infallible>(guard.handle(request).await.unwrap_or_else(log_refusal)) }
        })
    }

    async fn handle(&self, request: Request<Incoming>) -> ApiResult<Response> {
        let (mut request, body) = request.into_parts();
        let peer = request.extensions.get::<Peer>().cloned();
        let peer = peer.ok_or_else(|| ApiError::internal("The request has no connection."))?;
        let wants_websocket = headers::wants_websocket(&request);
        let address = self.auth.forwarding_proxies.caller_address(&request);
        headers::remove_untrusted(&mut request.headers, &peer, &self.auth);
        let connection = self.auth.connection(address, &request);

        let (key, rate) = match self.authorize(&request, connection).await {
            Ok(Some(Admitted { key, rate })) => (Some(key), rate),
            Ok(None) => (None, None),
            Err(mut refusal) => {
                if !body.is_end_stream() {
                    http::body::discard(Body::new(body));
                    refusal.headers.push((header::CONNECTION, HeaderValue::from_static("close")));
                }
                return Err(refusal);
            }
        };

        self.access.key_headers.remove_secrets(&mut request.headers);
        headers::remove_own_credentials(&mut request.headers);
        let origin = headers::add_forwarded(&mut request.headers, &peer);
        if let Some(key) = &key {
            request.headers.extend(identity::headers(key));
            if let Some((name, value)) = &self.service.credential {
                request.headers.insert(name, value.clone());
            }
        }
        let client_upgrade = request.extensions.remove::<OnUpgrade>().filter(|_| wants_websocket);
        if client_upgrade.is_some() {
            request.headers.extend(headers::WEBSOCKET);
        }

        let open = key.map(|key| self.open_requests.register(key.id, connection, peer.disconnect));
        let (mut answer, body) = self.service.send(request, body).await?.into_parts();
        let is_websocket = headers::is_websocket(&answer.headers);
        headers::prepare_answer(&mut answer, self.service.authority(), &origin);
        for (name, value) in rate.into_iter().flat_map(|rate| rate.headers()) {
            // The service may have limits of its own, and both headers are lists.
            answer.headers.append(name, value);
        }
        if answer.status != StatusCode::SWITCHING_PROTOCOLS {
            return Ok(Response::from_parts(answer, Body::new(Holding::new(body, open))));
        }
        let upgrades = client_upgrade.zip(answer.extensions.remove()).filter(|_| is_websocket);
        let (client, service) = upgrades.ok_or_else(|| {
            ApiError::new(
                StatusCode::BAD_GATEWAY,
                "The service switched to a protocol that the guard does not pass on.",
            )
        })?;
        tokio::spawn(tunnel(client, service, open));
        answer.headers.extend(headers::WEBSOCKET);
        Ok(Response::from_parts(answer, Body::empty()))
    }

    async fn authorize(
        &self,
        request: &Parts,
        connection: Connection,
    ) -> ApiResult<Option<Admitted>> {
        let target = request.uri.path_and_query().map_or("", |target| target.as_str());
        let check = self.access.admit_to_endpoint(
            request.method.as_str(),
            target,
            &request.headers,
            connection,
        );
        let verdict = timeout(STORE_DEADLINE, check).await.map_err(ApiError::timed_out).flatten();
        if let Some(metrics) = &self.metrics {
            let status = verdict.as_ref().map_or_else(ApiError::status, |_| StatusCode::OK);
            metrics.observe_verdict("guard", status);
        }
        verdict
    }
}

/// The log gets no path, since people paste secrets into those.
fn log_refusal(error: ApiError) -> Response {
    let response = error.into_response();
    let status = response.status().as_u16();
    let cause = response.extensions().get::<Cause>().map(|cause| &cause.0);
    if response.status().is_server_error() {
        tracing::error!(status, cause, "the guard could not pass on a request");
    } else {
        tracing::info!(status, "the guard refused a request");
    }
    response
}

/// Carries a WebSocket until either side closes it, or its key stops working.
async fn tunnel(client: OnUpgrade, service: OnUpgrade, open: Option<OpenRequest>) {
    let Ok((client, service)) = tokio::try_join!(client, service) else { return };
    let (mut client, mut service) = (TokioIo::new(client), TokioIo::new(service));
    tokio::select! {
        _ = copy_bidirectional(&mut client, &mut service) => {}
        Some(()) = async { open.as_ref()?.revoked().await; Some(()) } => {}
    }
}
