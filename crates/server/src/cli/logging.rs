//! The server's log, on standard error.

use std::io::{self, IsTerminal};

use tracing::Level;
use tracing_subscriber::{filter::Targets, fmt, prelude::*};

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum LogFormat {
    Text,
    Json,
}

pub fn start(level: Level, format: Option<LogFormat>) {
    let by_stream = if io::stderr().is_terminal() { LogFormat::Text } else { LogFormat::Json };
    let lines = fmt::layer().with_writer(io::stderr).with_target(false).log_internal_errors(false);
    let lines = match format.unwrap_or(by_stream) {
        LogFormat::Text => lines.boxed(),
        LogFormat::Json => lines.json().flatten_event(true).boxed(),
    };
    // Only this crate's lines are known to hold no secret.
    tracing_subscriber::registry()
        .with(lines)
        .with(Targets::new().with_target("keywright", level))
        .init();
}
