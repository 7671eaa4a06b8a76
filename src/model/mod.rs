//! Plain Rust, with no Leptos and no browser, and so tested natively.

pub mod activity;
pub mod creation;
pub mod csv;
pub mod directory;
pub mod endpoints;
pub mod export;
pub mod failure;
pub mod feedback;
pub mod filter;
pub mod first_call;
pub mod health;
pub mod history;
pub mod import;
pub mod paging;
pub mod params;
pub mod presets;
pub mod restrictions;
pub mod retry;
pub mod scope_list;
pub mod search;
pub mod session;
pub mod snippets;
pub mod suggestion;
pub mod summary;
pub mod usage;

pub use keywright_client::{differences, draft, extras, key, paste, replacement, time, words};
