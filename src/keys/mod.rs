//! Looking after keys: the list, a key's details, and deleting.

mod deletion;
mod export;
mod filter;
mod handover;
mod lineage;
mod list;
mod view;

pub use view::{DeleteDialog, DetailsDialog, KeysPage, flag_badge, flag_badges};
