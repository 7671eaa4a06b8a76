//! The addresses that `keywright serve` listens on.

use std::{io, net::SocketAddr, time::Duration};

use anyhow::anyhow;
use tokio::net::TcpListener;
use url::Url;

use super::serve_flags::ServeFlags;
use crate::http::listener::Listener;

/// In each list, the plain listener comes first.
pub struct Listeners {
    pub own: Vec<Listener>,
    pub guard: Vec<Listener>,
    pub metrics: Option<Listener>,
}

impl Listeners {
    pub async fn bind(flags: &ServeFlags, has_guard: bool) -> anyhow::Result<Self> {
        let (acceptor, idle_timeout) =
            (flags.tls.acceptor()?, Duration::from_secs(flags.idle_timeout));
        let listen = async |address: Option<SocketAddr>, flag: &str, is_tls: bool| {
            let Some(address) = address else { return anyhow::Ok(None) };
            let tls = acceptor.clone().filter(|_| is_tls);
            Ok(Some(Listener { socket: bind(address, flag).await?, tls, idle_timeout }))
        };
        let own = [
            listen(Some(flags.listen), "--listen", false).await?,
            listen(flags.tls.tls_listen, "--tls-listen", true).await?,
        ];
        let guard = [
            listen(has_guard.then_some(flags.guard.guard_listen), "--guard-listen", false).await?,
            listen(flags.guard.guard_tls_listen, "--guard-tls-listen", true).await?,
        ];
        let [own, guard] = [own, guard].map(|pair| pair.into_iter().flatten().collect());
        Ok(Self {
            own,
            guard,
            metrics: listen(flags.metrics_listen, "--metrics-listen", false).await?,
        })
    }

    /// A URL that a browser on this machine can open.
    pub fn local_url(&self) -> anyhow::Result<Url> {
        reachable(&self.own[0].url()?, "127.0.0.1")
    }

    /// Where callers reach the guard. If it listens on every address, that is the dashboard's host.
    pub fn guard_url(&self, dashboard: &Url) -> anyhow::Result<Option<Url>> {
        let host = dashboard.host_str().unwrap_or_default();
        self.guard.last().map(|listener| reachable(&listener.url()?, host)).transpose()
    }
}

/// A listener's URL, with `host` in place of an address such as 0.0.0.0, which browsers refuse.
fn reachable(listener_url: &str, host: &str) -> anyhow::Result<Url> {
    let mut url = Url::parse(listener_url)?;
    if matches!(url.host_str(), Some("0.0.0.0" | "[::]")) {
        url.set_host(Some(host))?;
    }
    Ok(url)
}

async fn bind(address: SocketAddr, flag: &str) -> anyhow::Result<TcpListener> {
    TcpListener::bind(address).await.map_err(|error| match error.kind() {
        io::ErrorKind::AddrInUse => {
            anyhow!("{address} is in use. Stop what is there, or choose another with {flag}")
        }
        _ => anyhow!("cannot listen on {address}: {error}"),
    })
}

#[cfg(test)]
mod tests {
    use super::reachable;

    #[test]
    fn a_listener_on_every_address_gets_a_host_that_browsers_open() {
        for (listener, expected) in [
            ("http://0.0.0.0:8080", "http://127.0.0.1:8080/"),
            ("https://[::]:8443", "https://127.0.0.1:8443/"),
            ("http://[::1]:8080", "http://[::1]:8080/"),
        ] {
            assert_eq!(reachable(listener, "127.0.0.1").unwrap().as_str(), expected);
        }
    }
}
