//! Every command, flag, variable and value that was released is still there, and takes the same kind
//! of value. The list is read from `--help`, and additions pass.

use crate::support::{keywright, text};

/// A line for each thing that the command and its subcommands offer.
fn offers(command: &[&str]) -> Vec<String> {
    let help = text(&keywright().args(command).arg("--help").output().unwrap().stdout);
    let name = [&["keywright"], command].concat().join(" ");
    let mut lines = vec![name.clone()];
    lines.extend(arguments(&help).iter().map(|it| format!("{name} {it}")));
    for subcommand in subcommands(&help) {
        lines.extend(offers(&[command, &[subcommand]].concat()));
    }
    lines
}

fn subcommands(help: &str) -> impl Iterator<Item = &str> {
    let section =
        help.lines().skip_while(|&line| line != "Commands:").take_while(|it| !it.is_empty());
    let names = section.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    names.filter(|name| !["", "help"].contains(name))
}

fn arguments(help: &str) -> Vec<String> {
    let starts = ["  -", "      --", "  <", "  ["];
    let lines = Vec::from_iter(help.lines());
    let entries = lines.chunk_by(|_, next| !starts.iter().any(|start| next.starts_with(start)));
    let mut found = Vec::new();
    for entry in entries.skip(1) {
        let names = Vec::from_iter(entry[0].trim().split("  ").next().unwrap().split(", "));
        found.extend(names.iter().map(|&name| name.to_owned()));
        let words = Vec::from_iter(entry.iter().flat_map(|line| line.split_whitespace())).join(" ");
        for label in ["env", "possible values"] {
            let Some((_, rest)) = words.split_once(&format!("[{label}: ")) else { continue };
            for value in rest.split(['=', ']']).next().unwrap().split(", ") {
                found.push(format!("{} [{label}: {value}]", names[names.len() - 1]));
            }
        }
    }
    found
}

#[test]
fn no_released_flag_has_gone_or_changed() {
    let today = offers(&[]);
    let released = include_str!("../fixtures/released-flags.txt").lines();
    let lost = Vec::from_iter(released.filter(|&line| !today.iter().any(|it| it == line)));
    assert!(lost.is_empty(), "gone or changed: {lost:#?}");
}
