//! Keywright's server and command line.
//!
//! The modules are listed in layers, from the top. No module uses a layer above its own, and there is
//! no cycle. `tests/floors.rs` checks both.

// The command line.
mod cli;
mod key_client;

// Routes.
mod guard;
mod relay;
mod routes;

// Services.
mod access;
mod auth;
mod housekeeping;
mod metrics;
mod notices;
mod store_errors;
mod usage;

// Storage.
mod store;

// Base.
mod clock;
mod credential;
mod http;
mod mail;
mod outbound;
mod rate_limit;
mod secret;
mod terminal;
mod tls;

pub use cli::run;
