//! The service behind the guard.

use std::{error::Error, io, iter, time::Duration};

use axum::{
    body::{Body, HttpBody},
    http::{
        HeaderName, HeaderValue, Request, Response, StatusCode, Uri, Version,
        header::{HOST, TRANSFER_ENCODING},
        request::Parts,
        uri::{self, Authority, Scheme},
    },
};
use hyper::body::Incoming;
use hyper_rustls::HttpsConnector;
use hyper_util::{
    client::legacy::{self, Client, connect::HttpConnector},
    rt::{TokioExecutor, TokioTimer},
};
use tokio::{
    net::TcpStream,
    sync::oneshot,
    time::{sleep, timeout},
};
use url::{Position, Url};

use super::body::Holding;
use crate::{
    http::{ApiError, ApiResult},
    tls,
};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(5);
/// From the end of the request to the start of the answer. A language model can take minutes.
const ANSWER_TIMEOUT: Duration = Duration::from_secs(10 * 60);
/// Below gunicorn's 2 seconds, the shortest among common servers, so that the service does not
/// close a connection just as the guard uses it again.
const IDLE_TIMEOUT: Duration = Duration::from_secs(1);

pub struct Service {
    pub url: Url,
    /// The service's own credential.
    pub credential: Option<(HeaderName, HeaderValue)>,
    scheme: Scheme,
    authority: Authority,
    host: HeaderValue,
    client: Client<HttpsConnector<HttpConnector>, Body>,
}

impl Service {
    pub fn new(url: Url, credential: Option<(HeaderName, HeaderValue)>) -> anyhow::Result<Self> {
        let mut tcp = HttpConnector::new();
        tcp.enforce_http(false);
        tcp.set_nodelay(true);
        tcp.set_connect_timeout(Some(CONNECT_TIMEOUT));
        let client = Client::builder(TokioExecutor::new())
            .pool_timer(TokioTimer::new())
            .pool_idle_timeout(IDLE_TIMEOUT)
            .build((tcp, tls::client_config(url.scheme() == "https")?).into());
        let authority = &url[Position::BeforeHost..Position::AfterPort];
        let (host, authority) = (authority.parse()?, authority.parse()?);
        Ok(Self { scheme: url.scheme().parse()?, authority, host, client, credential, url })
    }

    /// Its host, and its port unless that is the scheme's default.
    pub fn authority(&self) -> &str {
        self.authority.as_str()
    }

    /// Whether it accepts a connection.
    pub async fn probe(&self) -> io::Result<()> {
        let port = self.url.port_or_known_default().unwrap_or_default();
        let connect = TcpStream::connect(format!("{}:{port}", self.authority.host()));
        timeout(CONNECT_TIMEOUT, connect).await?.map(drop)
    }

    /// Sends the request with its path and query unchanged, and gives the start of the answer.
    pub async fn send(&self, mut request: Parts, body: Incoming) -> ApiResult<Response<Incoming>> {
        let mut uri = uri::Parts::from(request.uri);
        (uri.scheme, uri.authority) = (Some(self.scheme.clone()), Some(self.authority.clone()));
        request.uri =
            Uri::from_parts(uri).map_err(|_| ApiError::bad_request("The request has no path."))?;
        request.version = Version::HTTP_11;
        request.extensions.clear();
        request.headers.insert(HOST, self.host.clone());

        if body.is_end_stream() {
            let answer = timeout(ANSWER_TIMEOUT, self.send_without_body(request)).await;
            return answer.map_err(|_| no_answer_in_time())?.map_err(explain);
        }
        if body.size_hint().exact().is_none() {
            // Otherwise hyper would send a GET without its body.
            request.headers.insert(TRANSFER_ENCODING, HeaderValue::from_static("chunked"));
        }
        let (sending, sent) = oneshot::channel::<()>();
        let request = Request::from_parts(request, Body::new(Holding::new(body, sending)));
        tokio::select! {
            answer = self.client.request(request) => answer.map_err(explain),
            () = async { sent.await.ok(); sleep(ANSWER_TIMEOUT).await } => Err(no_answer_in_time()),
        }
    }

    /// Only a safe method is tried again, since the service may have acted on the first attempt.
    async fn send_without_body(&self, request: Parts) -> Result<Response<Incoming>, legacy::Error> {
        let send = |request| self.client.request(Request::from_parts(request, Body::empty()));
        let copy = request.method.is_safe().then(|| request.clone());
        match (send(request).await, copy) {
            (Err(error), Some(copy)) if !error.is_connect() => send(copy).await,
            (answer, _) => answer,
        }
    }
}

fn no_answer_in_time() -> ApiError {
    let message = "The service did not begin to answer within 10 minutes.";
    ApiError::new(StatusCode::GATEWAY_TIMEOUT, message).because(message)
}

/// The caller learns the kind of fault. Only the log gets details, which may name a host.
fn explain(error: legacy::Error) -> ApiError {
    let mut causes = iter::successors(error.source(), |&cause| cause.source());
    let kind = causes.find_map(|cause| cause.downcast_ref::<io::Error>()).map(io::Error::kind);
    let (status, message) = match (error.is_connect(), kind) {
        (true, Some(io::ErrorKind::TimedOut)) => {
            (StatusCode::GATEWAY_TIMEOUT, "The service did not accept a connection in time.")
        }
        (true, Some(io::ErrorKind::ConnectionRefused)) => (
            StatusCode::BAD_GATEWAY,
            "The service refused the connection. Check that it is running.",
        ),
        (true, _) => (
            StatusCode::BAD_GATEWAY,
            "The guard cannot connect to the service. Check its address and its certificate.",
        ),
        (false, _) => (
            StatusCode::BAD_GATEWAY,
            "The service closed the connection, or did not answer in HTTP. It may have acted on the request.",
        ),
    };
    ApiError::new(status, message).because(anyhow::Error::new(error))
}
