//! The JSON bodies of the HTTP API: one plain struct for each thing.
//!
//! The crate is not offered to other programs, so a struct can simply gain a field. The JSON and
//! the schema names are released, and only ever grow. Times are UTC with milliseconds:
//! `2027-03-20T09:50:38.536Z`.

mod any_scope;
mod audit;
mod capabilities;
mod company;
mod delivery;
mod embed;
mod error;
mod keys;
mod lists;
mod paths;
mod session;
mod usage;

pub use audit::*;
pub use capabilities::*;
pub use company::*;
pub use delivery::*;
pub use embed::*;
pub use error::*;
pub use keys::*;
pub use lists::*;
pub use paths::*;
pub use session::*;
pub use usage::*;
