//! Brings a database to the current format.
//!
//! The lists are written out, because `sqlx::migrate!` compiles both drivers a second time.

use std::time::Duration;

use anyhow::{Context, anyhow};
use sqlx::{
    AnyConnection, Connection, SqlSafeStr,
    migrate::{MigrateError, Migration, MigrationType, Migrator},
};

/// A format's number, its name, and the SQL that leads to it.
type Step = (i64, &'static str, &'static str);

const INITIAL: Step = (1, "initial", include_str!("../../migrations/0001_initial.sql"));
const KEY_CHANGES: Step =
    (2, "key changes", include_str!("../../migrations/0002_key_changes.sqlite.sql"));

pub const SQLITE: &[Step] = &[INITIAL, KEY_CHANGES];
pub const POSTGRES: &[Step] = &[INITIAL];

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);

pub async fn run(url: &str, steps: &[Step]) -> anyhow::Result<()> {
    let migration = |&(format, name, sql): &Step| {
        Migration::new(format, name.into(), MigrationType::Simple, sql.into_sql_str(), false)
    };
    let migrator = Migrator::with_migrations(steps.iter().map(migration).collect());
    let connecting = tokio::time::timeout(CONNECT_TIMEOUT, AnyConnection::connect(url));
    // sqlx's messages already hold their causes, which a chain would repeat.
    let mut connection =
        connecting.await.context("it did not answer")?.map_err(|error| anyhow!("{error}"))?;
    let migrated = migrator.run(&mut connection).await;
    connection.close().await?;
    migrated.map_err(|error| match error {
        MigrateError::VersionMissing(version) => anyhow!(
            "it was written by a newer release of Keywright (format {version}). Upgrade Keywright; nothing was changed"
        ),
        other => anyhow!("{other}"),
    })
}
