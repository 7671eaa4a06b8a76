//! The command line.

mod catalogue;
mod check;
mod data;
mod directory;
mod discovery;
mod download;
mod embed_flags;
mod environment;
mod guard_flags;
mod listeners;
mod logging;
mod scopes;
mod serve;
mod serve_flags;
mod serve_help;
mod team_flags;
mod token;

use std::{
    path::{Path, PathBuf},
    process::ExitCode,
};

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use data::DataFlags;
use url::Url;

use crate::{
    http::assets::Dashboard,
    key_client::KeyCommand,
    store,
    terminal::{UNREADABLE, print_diagnostic, print_line},
    tls,
};

#[derive(Parser)]
#[command(
    version,
    about = "Create, verify and manage least-privilege API keys",
    after_help = "To get started, run `keywright serve --link` and open the link that it prints.",
    max_term_width = 100
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Start the server, with its dashboard and API
    Serve(Box<serve_flags::ServeFlags>),
    /// Print a sign-in link, or a JWT for calling the API
    Token(token::TokenFlags),
    /// Add or list companies
    #[command(subcommand)]
    Company(directory::CompanyCommand),
    /// Add or list a company's accounts
    #[command(subcommand)]
    Account(directory::AccountCommand),
    /// Create, list, delete and rotate keys on a running server
    #[command(subcommand)]
    Key(KeyCommand),
    /// Check a request to create a key, without sending it
    #[command(
        after_help = "Exits with 0 if the request is valid, 1 if it is not, and 2 if the input cannot be read."
    )]
    Check(check::CheckFlags),
    /// Find the scopes that a list of API calls needs
    #[command(
        after_help = "Exits with 0 if every call matched an endpoint, 1 if some did not, and 2 if the input cannot be read."
    )]
    Scopes(scopes::ScopesFlags),
    /// Show or import a catalogue, the list of an API's scopes and the endpoints that each allows
    #[command(subcommand)]
    Catalogue(catalogue::CatalogueCommand),
    /// Copy the SQLite database to a new file, even while the server is running
    Backup(CopyFlags),
    /// Create a new data folder from a backup
    Restore(CopyFlags),
    /// Print a completion script for a shell
    Completions {
        /// The shell that will load the script
        shell: clap_complete::Shell,
    },
}

#[derive(clap::Args)]
struct CopyFlags {
    /// The backup file
    file: PathBuf,
    #[command(flatten)]
    data: DataFlags,
}

/// Runs the command in the process's arguments.
pub fn run(dashboard: Dashboard) -> ExitCode {
    let cli = Cli::from_arg_matches(&environment::matches(command()));
    let done = match cli.unwrap_or_else(|error| error.exit()).command {
        Command::Check(flags) => return exit_code(check::run(&flags)),
        Command::Scopes(flags) => return exit_code(scopes::run(&flags)),
        Command::Catalogue(command) => block_on(command.run()),
        Command::Serve(flags) => block_on(serve::run(*flags, dashboard)),
        Command::Key(command) => block_on(command.run()),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut command(), env!("CARGO_PKG_NAME"), &mut script);
            print_line(String::from_utf8_lossy(&script)).map_err(Into::into)
        }
        Command::Token(flags) => block_on(token::run(flags)),
        Command::Company(command) => block_on(command.run()),
        Command::Account(command) => block_on(command.run()),
        Command::Backup(flags) => {
            flags.data.sqlite_file().and_then(|data| store::back_up(&data, &flags.file))
        }
        Command::Restore(flags) => {
            flags.data.sqlite_file().and_then(|data| store::restore(&flags.file, &data))
        }
    };
    let Err(error) = done else { return ExitCode::SUCCESS };
    print_diagnostic(format_args!("error: {}", tls::with_hint(error)));
    ExitCode::FAILURE
}

fn command() -> clap::Command {
    Cli::command()
        .mut_subcommands(|it| if it.get_name() == "serve" { serve_help::arrange(it) } else { it })
}

/// For a command whose exit code 1 means "no".
fn exit_code(outcome: anyhow::Result<ExitCode>) -> ExitCode {
    outcome.unwrap_or_else(|error| {
        print_diagnostic(format_args!("error: {error:#}"));
        UNREADABLE.into()
    })
}

fn block_on<T>(work: impl Future<Output = anyhow::Result<T>>) -> anyhow::Result<T> {
    // For the HTTP and database clients. It fails only if a provider is installed already.
    tls::provider().install_default().ok();
    tokio::runtime::Runtime::new()?.block_on(work)
}

fn shell_word(path: &Path) -> anyhow::Result<String> {
    Ok(shlex::try_quote(&path.to_string_lossy())?.into_owned())
}

/// The address at which a browser finds the dashboard.
fn parse_origin(text: &str) -> Result<Url, String> {
    let url = Url::parse(text.trim()).ok().filter(|url| {
        matches!(url.scheme(), "http" | "https")
            && url.as_str() == url.origin().ascii_serialization() + "/"
    });
    url.ok_or_else(|| {
        "give a scheme and a host and no path, such as https://keys.example.com".to_owned()
    })
}

/// A name for a company, an account or a user.
fn parse_name(text: &str) -> Result<String, String> {
    keywright_rules::company::name(text).map_err(|problem| problem.message.into_owned())
}
