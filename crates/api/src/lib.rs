//! The JSON bodies of the HTTP API: one plain struct for each thing.
//!
//! The crate is not offered to other programs, so a struct can simply gain a field. The JSON and
//! the schema names are released, and only ever grow. Times are UTC with milliseconds:
//! `2027-03-20T09:50:38.536Z`.

mod capabilities;
mod keys;
mod usage;

pub use capabilities::*;
pub use keys::*;
pub use usage::*;
