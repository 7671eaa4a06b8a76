//! Embeds the dashboard. The library holds everything else, so it can build before the dashboard exists.

use std::process::ExitCode;

use include_dir::Dir;

#[cfg(has_dashboard)]
static DASHBOARD: Dir = include_dir::include_dir!("$DASHBOARD_FOLDER");
#[cfg(not(has_dashboard))]
static DASHBOARD: Dir = Dir::new("", &[]);

fn main() -> ExitCode {
    keywright::run(&DASHBOARD)
}
