//! Keywright's dashboard, in layers. Each uses only those below it:
//!
//! ```text
//! shell  →  pages  →  components  →  state  →  api, ui  →  embed  →  model
//! ```
//!
//! The layers are public only so that `tests/browser` can mount their components.

#![expect(clippy::new_without_default, reason = "these constructors need a reactive context")]

pub mod api;
pub mod components;
mod embed;
pub mod model;
pub mod pages;
pub mod shell;
pub mod state;
pub mod ui;

pub use shell::App;
