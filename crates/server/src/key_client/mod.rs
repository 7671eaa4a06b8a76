//! `keywright key`: a client for Keywright, and for Snappy's V2. It uses no server code.

mod create;
mod journal;
mod remote;
mod rotate;
mod secret_file;
mod table;

use std::{env, path::PathBuf};

use anyhow::{Context, bail, ensure};
use keywright_client::paste;
use remote::{Client, Remote, RemoteFlags};
use serde_json::json;

use crate::{credential::Credential, outbound, terminal::print_line};

#[derive(clap::Subcommand)]
#[command(
    after_help = "To authenticate, set KEYWRIGHT_API_KEY to an API key or KEYWRIGHT_TOKEN to a JWT. The rotate command uses the key in its file instead."
)]
pub enum KeyCommand {
    /// Create a key, and print it with its secret
    Create {
        /// A JSON file with the request. Use - for standard input
        file: PathBuf,
        #[command(flatten)]
        remote: RemoteFlags,
    },
    /// List the active and paused keys
    List(RemoteFlags),
    /// Delete a key immediately and permanently
    Delete {
        /// The key's id, as shown by `keywright key list`
        id: String,
        #[command(flatten)]
        remote: RemoteFlags,
    },
    /// Replace the key in a file if it expires soon. No secret is printed, so you can run this from cron
    Rotate(rotate::RotateFlags),
}

impl KeyCommand {
    pub async fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Create { file, remote: flags } => {
                let (credential, request) = (own_credential()?, create::read_request(&file)?);
                let remote = Remote::find(&flags).await?;
                create::run(&Client { remote: &remote, credential }, &request, flags.json).await
            }
            Self::List(flags) => {
                let (credential, remote) = (own_credential()?, Remote::find(&flags).await?);
                let (answer, keys) = Client { remote: &remote, credential }.list().await?;
                Ok(print_line(if flags.json { format!("{answer:#}") } else { table::of(&keys)? })?)
            }
            Self::Delete { id, remote: flags } => {
                ensure!(
                    outbound::is_one_segment(&id),
                    "that is not a key's id; `keywright key list` shows them"
                );
                let (credential, remote) = (own_credential()?, Remote::find(&flags).await?);
                Client { remote: &remote, credential }.delete(&id).await?;
                let report = json!({"id": id, "deleted": true}).to_string();
                print_line(if flags.json { &report } else { "Deleted." })
                    .context("the key was deleted")
            }
            Self::Rotate(flags) => rotate::run(&flags).await,
        }
    }
}

/// Never from a flag, which other users and the shell's history would see.
fn own_credential() -> anyhow::Result<Credential> {
    let read =
        |name| env::var(name).ok().map(|it| paste::credential(&it)).filter(|it| !it.is_empty());
    match (read("KEYWRIGHT_API_KEY"), read("KEYWRIGHT_TOKEN")) {
        (Some(key), None) => Ok(Credential::ApiKey(key.into())),
        (None, Some(token)) => Ok(Credential::Jwt(token.into())),
        (Some(_), Some(_)) => {
            bail!("KEYWRIGHT_API_KEY and KEYWRIGHT_TOKEN are both set; unset one")
        }
        (None, None) => bail!("put an API key in KEYWRIGHT_API_KEY, or a JWT in KEYWRIGHT_TOKEN"),
    }
}
