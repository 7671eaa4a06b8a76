//! Accepts connections, plain or TLS, and drains them at shutdown.

use std::{convert::Infallible, net::IpAddr, pin::pin, sync::Arc, time::Duration};

use axum::response::Response;
use hyper::{Request, body::Incoming, server::conn::http1, service::service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::{
    io::{AsyncRead, AsyncWrite},
    net::{TcpListener, TcpStream},
    sync::{Notify, watch},
    time::{sleep, timeout},
};
use tokio_rustls::TlsAcceptor;
use tower::{Service, ServiceExt};

use crate::tls::with_hint;

const HANDSHAKE_TIMEOUT: Duration = Duration::from_secs(10);
const MAX_HEADER_BYTES: usize = 64 * 1024;
/// Inside the 30 seconds that Kubernetes waits before it kills.
const DRAIN_TIMEOUT: Duration = Duration::from_secs(25);
const PAUSE_AFTER_ACCEPT_ERROR: Duration = Duration::from_millis(100);

/// The other end of a connection. It is in every request's extensions.
#[derive(Clone)]
pub struct Peer {
    pub address: IpAddr,
    pub is_tls: bool,
    pub has_verified_certificate: bool,
    /// Notifying it closes the connection at once.
    pub disconnect: Arc<Notify>,
}

/// Answers requests, as an axum `Router` does.
pub trait Handler:
    Service<Request<Incoming>, Response = Response, Error = Infallible, Future: Send>
    + Clone
    + Send
    + 'static
{
}

impl<T> Handler for T where
    T: Service<Request<Incoming>, Response = Response, Error = Infallible, Future: Send>
        + Clone
        + Send
        + 'static
{
}

pub struct Listener {
    pub socket: TcpListener,
    pub tls: Option<TlsAcceptor>,
    /// The longest wait for the whole of a request's headers, from the end of the last answer.
    pub idle_timeout: Duration,
}

/// An accepted connection, apart from its stream.
struct OpenConnection<H> {
    peer: Peer,
    handler: H,
    idle_timeout: Duration,
    shutdown: watch::Receiver<()>,
}

impl Listener {
    pub fn url(&self) -> std::io::Result<String> {
        let scheme = if self.tls.is_some() { "https" } else { "http" };
        Ok(format!("{scheme}://{}", self.socket.local_addr()?))
    }

    /// Serves until `stop` changes, then lets the requests under way finish.
    pub async fn serve(self, handler: impl Handler, mut stop: watch::Receiver<()>) {
        let Self { socket, tls, idle_timeout } = self;
        let shutdown = watch::Sender::new(());
        loop {
            let accepted = tokio::select! {
                accepted = socket.accept() => accepted,
                _ = stop.changed() => break,
            };
            match accepted {
                Ok((stream, from)) => {
                    let peer = Peer {
                        address: from.ip().to_canonical(),
                        is_tls: tls.is_some(),
                        has_verified_certificate: false,
                        disconnect: Arc::default(),
                    };
                    let (handler, shutdown) = (handler.clone(), shutdown.subscribe());
                    let connection = OpenConnection { peer, handler, idle_timeout, shutdown };
                    tokio::spawn(connection.handshake(stream, tls.clone()));
                }
                Err(error) => {
                    tracing::warn!(cause = %error, "cannot accept a connection");
                    sleep(PAUSE_AFTER_ACCEPT_ERROR).await;
                }
            }
        }
        drop(socket);
        shutdown.send_replace(());
        if timeout(DRAIN_TIMEOUT, shutdown.closed()).await.is_err() {
            tracing::warn!("stopped waiting for open connections");
        }
    }
}

impl<H: Handler> OpenConnection<H> {
    async fn handshake(mut self, stream: TcpStream, tls: Option<TlsAcceptor>) {
        // A failure here only makes answers slower.
        stream.set_nodelay(true).ok();
        let Some(tls) = tls else { return self.serve(stream).await };
        // Boxed, so that plain connections do not each carry the room for a TLS session.
        match Box::pin(timeout(HANDSHAKE_TIMEOUT, tls.accept(stream))).await {
            Ok(Ok(stream)) => {
                // rustls ends the handshake on a certificate that does not verify.
                self.peer.has_verified_certificate =
                    stream.get_ref().1.peer_certificates().is_some();
                self.serve(Box::new(stream)).await;
            }
            Ok(Err(error)) => tracing::info!(cause = with_hint(error), "TLS handshake failed"),
            Err(_) => tracing::debug!("TLS handshake timed out"),
        }
    }

    async fn serve(self, stream: impl AsyncRead + AsyncWrite + Unpin + Send + 'static) {
        let Self { peer, handler, idle_timeout, mut shutdown } = self;
        let disconnect = peer.disconnect.clone();
        let service = service_fn(move |mut request: Request<Incoming>| {
            request.extensions_mut().insert(peer.clone());
            handler.clone().oneshot(request)
        });
        let mut connection = pin!(
            http1::Builder::new()
                .timer(TokioTimer::new())
                .header_read_timeout(idle_timeout)
                .max_buf_size(MAX_HEADER_BYTES)
                .serve_connection(TokioIo::new(stream), service)
                .with_upgrades()
        );
        let ended = loop {
            tokio::select! {
                biased;
                ended = connection.as_mut() => break ended,
                Ok(()) = shutdown.changed() => connection.as_mut().graceful_shutdown(),
                () = disconnect.notified() => return,
            }
        };
        if let Err(error) = ended {
            tracing::debug!(cause = %error, "connection ended");
        }
    }
}
