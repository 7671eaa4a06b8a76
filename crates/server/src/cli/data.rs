//! The flags that say where the data is.

use std::path::{self, PathBuf};

use anyhow::{Context, bail};
use etcetera::BaseStrategy;

use super::shell_word;
use crate::store::{Location, Store};
use crate::terminal::print_diagnostic;

const FILE_NAME: &str = "keywright.db";

#[derive(clap::Args)]
#[command(next_help_heading = "Database")]
pub struct DataFlags {
    /// The folder for the SQLite database [default: ~/.local/share/keywright]
    #[arg(long, env = "KEYWRIGHT_DATA", value_name = "DIR")]
    data: Option<PathBuf>,
    /// The database to use instead of --data, as postgres://… or sqlite:FILE
    #[arg(long, env = "KEYWRIGHT_DATABASE_URL", value_name = "URL", hide_env_values = true)]
    database_url: Option<String>,
}

impl DataFlags {
    /// Runs `work` on the store and closes it, which folds SQLite's side files back into one.
    pub async fn with_store(
        &self,
        work: impl AsyncFnOnce(&Store) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let location = self.location()?;
        let is_new = matches!(&location, Location::Sqlite(file) if !file.exists());
        let store = Store::open(&location).await?;
        if let (true, Location::Sqlite(file)) = (is_new, &location) {
            print_diagnostic(format_args!(
                "warning: there was no database at {}, so a new, empty one was made there.\n\
                 If a server is running, give this command the same --data or --database-url.",
                file.display()
            ));
        }
        let done = work(&store).await;
        store.close().await;
        done
    }

    pub async fn open(&self) -> anyhow::Result<Store> {
        Store::open(&self.location()?).await
    }

    /// These flags again, for a shell. A URL may hold a password, so it is only named.
    pub fn to_shell_args(&self) -> anyhow::Result<String> {
        Ok(match &self.database_url {
            Some(_) => r#"--database-url "$KEYWRIGHT_DATABASE_URL""#.to_owned(),
            None => format!("--data {}", shell_word(&path::absolute(self.folder()?)?)?),
        })
    }

    pub fn sqlite_file(&self) -> anyhow::Result<PathBuf> {
        match self.location()? {
            Location::Sqlite(file) => Ok(file),
            Location::Postgres(_) => {
                bail!("this command is for SQLite; for PostgreSQL use pg_dump and pg_restore")
            }
        }
    }

    fn location(&self) -> anyhow::Result<Location> {
        let Some(url) = &self.database_url else {
            return Ok(Location::Sqlite(self.folder()?.join(FILE_NAME)));
        };
        match url.split_once(':') {
            Some(("postgres" | "postgresql", _)) => Ok(Location::Postgres(url.as_str().into())),
            Some(("sqlite", file)) if !file.contains('?') && file != ":memory:" => {
                Ok(Location::Sqlite(file.strip_prefix("//").unwrap_or(file).into()))
            }
            // The URL may hold a password, so it is not repeated.
            _ => bail!("--database-url must be postgres://… or sqlite:FILE"),
        }
    }

    fn folder(&self) -> anyhow::Result<PathBuf> {
        if let Some(folder) = &self.data {
            return Ok(folder.clone());
        }
        let home =
            etcetera::choose_base_strategy().context("there is no home folder; pass --data DIR")?;
        Ok(home.data_dir().join("keywright"))
    }
}
