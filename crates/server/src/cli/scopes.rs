//! `keywright scopes`.

use std::{path::PathBuf, process::ExitCode};

use anyhow::Context;
use keywright_client::words;
use keywright_rules::calls::{self, Answer};

use super::catalogue::CatalogueFlags;

use crate::terminal::{label, print_line, read_at_most};

const LINES_NAMED: usize = 10;

#[derive(clap::Args)]
pub struct ScopesFlags {
    /// A file of calls, such as GET /orders/42, URLs, curl commands, an access log or a HAR file. Use - for standard input
    file: PathBuf,
    #[command(flatten)]
    catalogue: CatalogueFlags,
    /// Print the result as JSON, in the format that the npm package returns
    #[arg(long)]
    json: bool,
}

pub fn run(flags: &ScopesFlags) -> anyhow::Result<ExitCode> {
    let catalogue = flags.catalogue.load(|_| ())?;
    let cannot_read = || format!("cannot read {}", label(&flags.file));
    let bytes = read_at_most(&flags.file, calls::MAX_BYTES).with_context(cannot_read)?;
    let answer = calls::scopes_for(&bytes, &catalogue).with_context(cannot_read)?;
    let has_ids = !answer.listed_scopes.is_empty() || !answer.unknown_scopes.is_empty();
    anyhow::ensure!(
        !answer.is_empty() || has_ids,
        "{} holds no call that can be understood, such as GET /orders/42",
        label(&flags.file)
    );
    print_line(if flags.json {
        serde_json::to_string_pretty(&answer)?
    } else {
        describe_answer(&answer, catalogue.is_snappy())
    })?;
    // Beside calls, only the calls decide the exit code.
    let faults = if answer.is_empty() { &answer.unknown_scopes } else { &answer.unmatched };
    Ok(if faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn describe_answer(answer: &Answer, is_incomplete: bool) -> String {
    let unmatched = if is_incomplete {
        "Not matched (the built-in list of Snappy's routes is incomplete):"
    } else {
        "Not matched, or closed to every key:"
    };
    let needs = answer.needs.iter().map(|need| (need.scope.id(), &need.calls));
    let listed = answer.listed_scopes.iter().map(|scope| scope.id().to_owned()).collect();
    let others = [
        ("Listed scopes:", &listed),
        ("Unknown scopes:", &answer.unknown_scopes),
        ("Needs no scope:", &answer.need_no_scope),
        (unmatched, &answer.unmatched),
    ];
    let sections = needs.chain(others).filter(|(_, calls)| !calls.is_empty());
    let mut sections: Vec<String> =
        sections.map(|(title, calls)| format!("{title}\n  {}", calls.join("\n  "))).collect();
    if !answer.skipped_lines.is_empty() {
        let noun = if answer.skipped_lines.len() == 1 { "line" } else { "lines" };
        let lines = words::short_list(answer.skipped_lines.iter().map(u32::to_string), LINES_NAMED);
        sections.push(format!("Some text was not understood on {noun} {lines}."));
    }
    sections.join("\n")
}
