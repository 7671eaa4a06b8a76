//! Finds the address that a request came from.

use std::net::{IpAddr, SocketAddr};

use axum::http::{HeaderName, request::Parts};
use keywright_rules::IpRange;

use crate::http::Peer;

pub const FORWARDED_FOR: HeaderName = HeaderName::from_static("x-forwarded-for");

/// The proxies whose `X-Forwarded-For` counts.
pub struct ForwardingProxies(pub Vec<IpRange>);

impl ForwardingProxies {
    pub fn contains(&self, address: IpAddr) -> bool {
        self.0.iter().any(|range| range.contains(address))
    }

    /// The address that these proxies report or, if they report none, the connection's.
    pub fn caller_address(&self, request: &Parts) -> Option<IpAddr> {
        match self.entries(request).next() {
            Some(_) => self.forwarded_address(request),
            None => request.extensions.get::<Peer>().map(|peer| peer.address),
        }
    }

    /// The rightmost address that is not one of these proxies, or the leftmost if all are. An entry
    /// that cannot be read is not skipped, since the client may have written those before it.
    pub fn forwarded_address(&self, request: &Parts) -> Option<IpAddr> {
        let mut address = None;
        for entry in self.entries(request) {
            address = parse_entry(entry);
            if !self.contains(address?) {
                break;
            }
        }
        address
    }

    /// From right to left. There are none unless the connection is from one of these proxies.
    fn entries<'a>(&self, request: &'a Parts) -> impl Iterator<Item = &'a [u8]> {
        let peer = request.extensions.get::<Peer>().filter(|peer| self.contains(peer.address));
        let values = peer.into_iter().flat_map(|_| request.headers.get_all(FORWARDED_FOR)).rev();
        let entries = values.flat_map(|value| value.as_bytes().rsplit(|&byte| byte == b','));
        entries.map(<[u8]>::trim_ascii).filter(|entry| !entry.is_empty())
    }
}

/// Some load balancers add the client's port.
fn parse_entry(entry: &[u8]) -> Option<IpAddr> {
    let text = str::from_utf8(entry).ok()?;
    let address = text.parse().or_else(|_| text.parse::<SocketAddr>().map(|socket| socket.ip()));
    Some(address.ok()?.to_canonical())
}
