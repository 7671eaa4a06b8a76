//! Keywright's dashboard.
//!
//! Each folder is one thing that a user does. In it, plain state comes first and is tested
//! natively; the views over it stay thin.

/// Leptos's `view!`, with its type erased: see [`ui`] for why.
macro_rules! any_view {
    ($($markup:tt)*) => {
        leptos::prelude::IntoAny::into_any(leptos::view! { $($markup)* })
    };
}

pub mod api;
mod app;
mod audit;
pub mod company;
pub mod create;
mod csv;
mod directory;
mod identify;
pub mod keys;
mod paste;
pub mod route;
mod search;
pub mod secret;
mod session;
mod shell;
mod time;
pub mod ui;
mod words;

pub use app::App;
pub use shell::Shell;
