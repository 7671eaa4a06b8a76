//! Keywright's dashboard, in layers. Each uses only those below it:
//!
//! ```text
//! shell  →  pages  →  components  →  state  →  api, ui  →  embed  →  model
//! ```
//!
//! The layers are public only so that `tests/browser` can mount their components.

pub mod api;
pub mod components;
mod embed;
pub mod model;
pub mod pages;
pub mod shell;
pub mod state;
pub mod ui;

pub use shell::App;
