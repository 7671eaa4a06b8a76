//! The server's log, on standard error.

use std::io::{self, IsTerminal};

use tracing::{Event, Level, Subscriber};
use tracing_subscriber::{
    filter::Targets,
    fmt::{self, FmtContext, FormatEvent, FormatFields, format::Writer},
    prelude::*,
    registry::LookupSpan,
};

/// The modules that log while the server starts and stops, and never for a request.
const START_UP_MODULES: [&str; 2] = ["keywright::cli", "keywright_openapi"];

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum LogFormat {
    Text,
    Json,
}

pub fn start(level: Option<Level>, format: Option<LogFormat>, is_quiet: bool) {
    let lines = fmt::layer().with_writer(io::stderr).with_target(false).log_internal_errors(false);
    let lines = match format {
        None if is_quiet => lines.event_format(PlainLine).boxed(),
        None if io::stderr().is_terminal() => lines.boxed(),
        Some(LogFormat::Text) => lines.boxed(),
        Some(LogFormat::Json) | None => lines.json().flatten_event(true).boxed(),
    };
    // Only Keywright's own lines are known to hold no secret.
    let own_lines = |level| Targets::new().with_target("keywright", level);
    let filter = match level {
        None if is_quiet => {
            own_lines(Level::WARN).with_targets(START_UP_MODULES.map(|it| (it, Level::INFO)))
        }
        _ => own_lines(level.unwrap_or(Level::INFO)),
    };
    tracing_subscriber::registry().with(lines).with(filter).init();
}

/// A line with no timestamp, like the messages of the other commands.
struct PlainLine;

impl<S, N> FormatEvent<S, N> for PlainLine
where
    S: Subscriber + for<'a> LookupSpan<'a>,
    N: for<'a> FormatFields<'a> + 'static,
{
    fn format_event(
        &self,
        context: &FmtContext<'_, S, N>,
        mut writer: Writer<'_>,
        event: &Event<'_>,
    ) -> std::fmt::Result {
        match *event.metadata().level() {
            Level::ERROR => writer.write_str("error: ")?,
            Level::WARN => writer.write_str("warning: ")?,
            _ => {}
        }
        context.format_fields(writer.by_ref(), event)?;
        writeln!(writer)
    }
}
