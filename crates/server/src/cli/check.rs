//! `keywright check`.

use std::{
    path::{Path, PathBuf},
    process::ExitCode,
};

use anyhow::{Context as _, ensure};
use keywright_rules::{Context, Problem, check, read};

use super::catalogue::CatalogueFlags;

use crate::terminal::{UNREADABLE, describe_outcome, is_stdin, label, print_line, read_at_most};

const INVALID: u8 = 1;

#[derive(clap::Args)]
pub struct CheckFlags {
    /// A JSON file with the request. Use - for standard input
    file: PathBuf,
    /// A JSON file that describes the caller and the company, with the fields caller, accounts, activeNames and policy
    #[arg(long, value_name = "FILE")]
    context: Option<PathBuf>,
    #[command(flatten)]
    catalogue: CatalogueFlags,
    /// Print the result as JSON, in the format that the npm package returns
    #[arg(long)]
    json: bool,
}

pub fn run(flags: &CheckFlags) -> anyhow::Result<ExitCode> {
    let bare = Context::new().with_catalogue(flags.catalogue.load(|_| ())?);
    let context = match &flags.context {
        None => bare,
        Some(file) => {
            ensure!(
                !(is_stdin(file) && is_stdin(&flags.file)),
                "only one file can be standard input"
            );
            read_context(file, bare, flags.catalogue.is_given())
                .with_context(|| format!("cannot use the context in {}", label(file)))?
        }
    };
    let cannot_read = || format!("cannot read {}", label(&flags.file));
    let bytes = read_at_most(&flags.file, read::MAX_FILE_BYTES).with_context(cannot_read)?;
    let (outcome, status) = match read::request_file(&bytes) {
        Ok(request) => {
            let outcome = check(&request, &context);
            let status = if outcome.request.is_some() { ExitCode::SUCCESS } else { INVALID.into() };
            (outcome, status)
        }
        Err(unreadable) if flags.json => (Problem::from(unreadable).into(), UNREADABLE.into()),
        Err(unreadable) => return Err(unreadable).with_context(cannot_read),
    };
    print_line(if flags.json {
        serde_json::to_string_pretty(&outcome)?
    } else {
        describe_outcome(&outcome)
    })?;
    Ok(status)
}

fn read_context(file: &Path, bare: Context, has_catalogue: bool) -> anyhow::Result<Context> {
    let bytes = read_at_most(file, read::MAX_CONTEXT_BYTES)?;
    ensure!(bytes.len() <= read::MAX_CONTEXT_BYTES, "it is over 16 MiB");
    let value = read::file(&bytes)?;
    ensure!(
        !has_catalogue || value.get("catalogue").is_none(),
        "it has a catalogue, and so has --catalogue; give one"
    );
    Ok(bare.with_value(&value)?)
}
