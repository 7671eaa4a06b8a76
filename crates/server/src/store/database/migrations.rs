//! Brings a database to the current format.
//!
//! The lists are written out, because `sqlx::migrate!` compiles both drivers a second time.

use std::{fmt::Display, time::Duration};

use anyhow::{Context, anyhow, bail, ensure};
use sqlx::{
    AnyConnection, Connection, SqlSafeStr,
    migrate::{AppliedMigration, Migrate, Migration, MigrationType, Migrator},
};

/// A format's number, its name, and the SQL that leads to it.
type Step = (i64, &'static str, &'static str);

const STEPS: &[Step] = &[
    (1, "initial", include_str!("../../../migrations/0001_initial.sql")),
    (3, "activity", include_str!("../../../migrations/0003_activity.sql")),
    (4, "life", include_str!("../../../migrations/0004_life.sql")),
    (5, "people", include_str!("../../../migrations/0005_people.sql")),
    (6, "notices", include_str!("../../../migrations/0006_notices.sql")),
    (7, "creators and chains", include_str!("../../../migrations/0007_creators_and_chains.sql")),
    (8, "restrictions", include_str!("../../../migrations/0008_restrictions.sql")),
    (9, "customers", include_str!("../../../migrations/0009_customers.sql")),
    (
        10,
        "attempts and refusals",
        include_str!("../../../migrations/0010_attempts_and_refusals.sql"),
    ),
];
pub const SQLITE_ONLY: &[Step] =
    &[(2, "key changes", include_str!("../../../migrations/0002_key_changes.sqlite.sql"))];

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// Every program that migrates with sqlx uses this name.
const TABLE: &str = "_sqlx_migrations";
/// Formats count up from 1. Other programs mostly number their migrations by date.
const MAX_FORMAT: i64 = 9999;

const ADVICE: [(&str, &str); 3] = [
    (
        "startup parameter: extra_float_digits",
        "In pgbouncer.ini, set `ignore_startup_parameters = extra_float_digits`",
    ),
    (
        "permission denied",
        "To make or upgrade the tables, run `keywright company list` once as their owner. After \
         that, a role needs only SELECT, INSERT, UPDATE and DELETE on each",
    ),
    (
        "already exists",
        "Another program has a table of that name; give Keywright a database or a schema of its own",
    ),
];

pub async fn run(url: &str, extra_steps: &[Step]) -> anyhow::Result<()> {
    let migration = |&(format, name, sql): &Step| {
        Migration::new(format, name.into(), MigrationType::Simple, sql.into_sql_str(), false)
    };
    let mut migrations: Vec<Migration> = STEPS.iter().chain(extra_steps).map(migration).collect();
    migrations.sort_by_key(|migration| migration.version);
    let migrator = Migrator::with_migrations(migrations);
    let connecting = tokio::time::timeout(CONNECT_TIMEOUT, AnyConnection::connect(url));
    let mut connection = connecting.await.context("it did not answer")?.map_err(with_advice)?;
    let migrated = migrate(&migrator, &mut connection).await;
    connection.close().await?;
    migrated
}

async fn migrate(migrator: &Migrator, connection: &mut AnyConnection) -> anyhow::Result<()> {
    // Without the table there is nothing to compare. The migrator meets any other fault again.
    let applied = connection.list_applied_migrations(TABLE).await.unwrap_or_default();
    let is_ours = |row: &AppliedMigration| migrator.iter().any(|it| it.checksum == row.checksum);
    ensure!(
        (applied.is_empty() || applied.iter().any(is_ours))
            && applied.iter().all(|row| row.version <= MAX_FORMAT),
        "its {TABLE} table lists another program's migrations. Give Keywright a database or a \
         schema of its own; nothing was changed"
    );
    if let Some(newer) = applied.iter().find(|row| !migrator.version_exists(row.version)) {
        bail!(
            "it was written by a newer release of Keywright (format {}). Upgrade Keywright; nothing was changed",
            newer.version
        );
    }
    // Even with nothing to do, the migrator would need the right to create tables.
    if applied.len() == migrator.iter().len() && applied.iter().all(is_ours) {
        return Ok(());
    }
    migrator.run(connection).await.map_err(with_advice)
}

/// sqlx's messages already hold their causes, which a chain would repeat.
fn with_advice(error: impl Display) -> anyhow::Error {
    let mut text = error.to_string();
    // sqlx ends a message from PostgreSQL with a line number in PostgreSQL's own source code.
    if let Some((message, line)) = text.rsplit_once(" at line ")
        && line.parse::<u32>().is_ok()
    {
        text.truncate(message.len());
    }
    match ADVICE.iter().find(|(sign, _)| text.contains(sign)) {
        Some((_, advice)) => anyhow!("{text}. {advice}"),
        None => anyhow!(text),
    }
}
