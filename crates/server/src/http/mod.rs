//! HTTP plumbing that knows nothing of keys.

pub mod assets;
pub mod body;
pub mod credentials;
mod error;
pub mod listener;
pub mod page_policy;
mod params;

use axum::http::HeaderName;
pub use body::JsonBody;
pub use error::{ApiError, ApiResult, Cause};
pub use listener::Peer;
pub use params::{CommonParams, Paging, Query, at_most_one, single_header};

pub const RESOURCE_POLICY: HeaderName = HeaderName::from_static("cross-origin-resource-policy");

/// In a response's extensions: its own CSP says who may frame it.
#[derive(Clone, Copy)]
pub struct Frameable;

/// In a response's extensions: the request is too frequent to log at the default level.
#[derive(Clone, Copy)]
pub struct LogAtDebug;
