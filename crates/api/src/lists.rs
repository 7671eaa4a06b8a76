//! The two shapes of a list.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Results<T> {
    pub results: Vec<T>,
}

/// One page of a list that is newest first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Page<T> {
    pub results: Vec<T>,
    /// The `before` that gives the next page, if there is one.
    pub next: Option<u32>,
}
