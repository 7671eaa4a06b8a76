//! The layout of `keywright serve --help`: examples first, then the flags under headings.

use clap::{Arg, ArgAction, Command};

pub const GETTING_STARTED: &str = "Getting started";
pub const GUARD: &str = "Guarding your own service";
pub const KEYS: &str = "Keys and limits";
pub const PROXY: &str = "Running behind a proxy";
pub const LOGS: &str = "Logs and metrics";
pub const CUSTOMERS: &str = "Keys for your customers";

/// Flags that a newcomer needs, but that are declared with others of their subject.
const FIRST_FLAGS: [&str; 4] = ["data", "guard", "catalogue", "upstream"];

const TEMPLATE: &str = "\
{about}

{usage-heading} {usage}

Examples:
  Start the server and print a sign-in link:
    keywright serve --link

  Require API keys for your own service:
    keywright serve --link --guard http://127.0.0.1:3000

{all-args}{after-help}";

const FOOTER: &str = "\
Set secrets and passwords with environment variables, because other users of the machine can see flags.

If a guarded service requires a credential of its own, set KEYWRIGHT_GUARD_HEADER='Name: value'. \
The guard then adds that header to the requests that a key allows.";

pub fn arrange(serve: Command) -> Command {
    // Clap's own --help would come first, alone under "Options".
    let help = Arg::new("help").short('h').long("help").action(ArgAction::Help).help("Print help");
    serve
        .help_template(TEMPLATE)
        .after_help(FOOTER)
        .next_line_help(true)
        .disable_help_flag(true)
        .arg(help.help_heading(GETTING_STARTED))
        .mut_args(|arg| match arg.get_id().as_str() {
            id if FIRST_FLAGS.contains(&id) => arg.help_heading(GETTING_STARTED),
            "scopes_by_method" => arg.help_heading(GUARD),
            _ => arg,
        })
}
