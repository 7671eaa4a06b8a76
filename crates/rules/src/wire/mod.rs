//! The JSON bodies of the HTTP API, for programs that were written against them.
//!
//! This module is frozen. Its types go on reading a later server's responses, but they gain none of
//! its new fields, and Keywright itself does not use them. For every field, generate a client from the
//! server's `/openapi.json`.
//!
//! Times are UTC with milliseconds: `2027-03-20T09:50:38.536Z`.

#![expect(missing_docs, reason = "most fields are named by the wire contract and say it all")]

mod activity;
mod any_scope;
mod embed;
mod keywright;
mod notices;
mod records;
mod snappy;
mod team;

pub use activity::*;
pub use embed::*;
pub use keywright::*;
pub use notices::*;
pub use records::*;
pub use snappy::*;
pub use team::*;
