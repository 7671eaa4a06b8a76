//! Connections, migrations, helpers for queries, and what only one of the two databases needs.

pub mod case_insensitive;
mod migrations;
mod paging;
mod postgres;
mod prune;
mod rows;
mod settings;
mod sqlite;

use std::{
    num::NonZeroU32,
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};

use anyhow::Context;
pub use paging::{PageRequest, sequence_of};
pub use rows::{Columns, Table, malformed};
use secrecy::{ExposeSecret, SecretString};
pub use settings::Setting;
pub use sqlite::{back_up, restore};
use sqlx::{AnyPool, Connection, Database, Executor, Pool, pool::PoolOptions};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::{StoreError, StoreResult};

/// Longer than the store's own timeouts, for a database that has stopped answering altogether.
pub const STORE_DEADLINE: Duration = Duration::from_secs(5);
/// How long a request waits for a connection before it gets a 503.
const ACQUIRE_TIMEOUT: Duration = Duration::from_secs(3);
/// A connection that was idle this long is tested first, in case the database has restarted.
const TEST_AFTER_IDLE: Duration = Duration::from_millis(100);

/// FULL syncs each commit, so an answered create survives even a power cut; on macOS only a
/// `fullfsync` gets past the drive's cache. The page cache is small (in KiB), since the system caches
/// the file too.
const SQLITE_SETTINGS: &str = "PRAGMA synchronous = FULL; PRAGMA fullfsync = ON; \
    PRAGMA busy_timeout = 2000; PRAGMA cache_size = -512";
/// The last keeps a frozen replica from holding a company's lock.
const POSTGRES_SETTINGS: &str = "SET default_transaction_isolation = 'read committed'; \
    SET lock_timeout = '2s'; SET statement_timeout = '4s'; SET idle_in_transaction_session_timeout = '10s'";

pub enum Location {
    Sqlite(PathBuf),
    Postgres(SecretString),
}

#[derive(Clone)]
pub struct Store {
    pub(super) reads: AnyPool,
    /// A separate pool, so that writers which wait for a lock do not hold up readers.
    pub(super) writes: AnyPool,
    pub(super) engine: Engine,
    /// Limits how many writes requested by keys may use or wait for that pool at once.
    key_write_permits: Arc<Semaphore>,
    /// Whether each change to a key puts a webhook call in the outbox.
    pub has_webhook: bool,
}

/// Which database it is, with its fast way to find a key by its secret.
#[derive(Clone)]
pub enum Engine {
    Sqlite(Arc<sqlite::SyncReader>),
    Postgres(postgres::Batchers),
}

impl Store {
    pub async fn open(location: &Location) -> anyhow::Result<Self> {
        sqlx::any::install_default_drivers();
        match location {
            Location::Sqlite(file) => Self::open_sqlite(file)
                .await
                .with_context(|| format!("cannot use {}", file.display())),
            Location::Postgres(url) => {
                Self::open_postgres(url).await.context("cannot use the PostgreSQL database")
            }
        }
    }

    async fn open_sqlite(file: &Path) -> anyhow::Result<Self> {
        let _first_start_lock = sqlite::prepare(file)?;
        let url = sqlite::url(file)?;
        migrations::run(&url, migrations::SQLITE_ONLY).await?;
        let writes = pool(&url, 1, SQLITE_SETTINGS)?;
        sqlx::raw_sql("PRAGMA journal_mode = WAL").execute(&writes).await?;
        Ok(Self {
            reads: pool(&url, 2, SQLITE_SETTINGS)?,
            writes,
            engine: Engine::Sqlite(Arc::new(sqlite::SyncReader::new(file))),
            key_write_permits: Arc::new(Semaphore::new(1)),
            has_webhook: false,
        })
    }

    async fn open_postgres(url: &SecretString) -> anyhow::Result<Self> {
        let url = postgres::url::for_sqlx(url.expose_secret())?;
        let url = url.expose_secret();
        migrations::run(url, &[]).await?;
        let reads = pool(url, 6, POSTGRES_SETTINGS)?;
        let lookups = pool(url, 2, POSTGRES_SETTINGS)?;
        Ok(Self {
            engine: Engine::Postgres(postgres::Batchers::start(lookups, &reads)),
            reads,
            writes: pool(url, 4, POSTGRES_SETTINGS)?,
            // One of the four connections stays free for people.
            key_write_permits: Arc::new(Semaphore::new(3)),
            has_webhook: false,
        })
    }

    pub async fn ping(&self) -> StoreResult<()> {
        sqlx::query("SELECT 1 FROM settings LIMIT 1").execute(&self.reads).await?;
        Ok(())
    }

    /// Keys queue here before they write, so that a person's write never waits behind their backlog.
    pub async fn key_write_permit(&self) -> StoreResult<OwnedSemaphorePermit> {
        self.key_write_permits.clone().acquire_owned().await.map_err(StoreError::other)
    }

    /// Takes tokens from the bucket that all replicas share for this subject and limit, if it has them,
    /// and gives how many it had. A negative count puts tokens back. SQLite keeps no buckets, and gives `None`.
    pub async fn take_shared_tokens(
        &self,
        subject: &str,
        per_minute: NonZeroU32,
        count: i32,
    ) -> StoreResult<Option<f64>> {
        let Engine::Postgres(batchers) = &self.engine else { return Ok(None) };
        batchers.take_tokens(subject, per_minute, count).await.map(Some)
    }

    /// Names the rows behind [`StoreError::UnknownDamagedRow`]. PostgreSQL stores no such rows.
    pub async fn find_damaged_rows(&self) -> Option<String> {
        let Engine::Sqlite(reader) = self.engine.clone() else { return None };
        tokio::task::spawn_blocking(move || reader.find_invalid_text()).await.ok()?
    }

    pub async fn close(&self) {
        match &self.engine {
            Engine::Sqlite(reader) => reader.close(),
            Engine::Postgres(batchers) => batchers.close().await,
        }
        self.reads.close().await;
        self.writes.close().await;
    }
}

fn pool<D: Database>(url: &str, size: u32, settings: &'static str) -> sqlx::Result<Pool<D>>
where
    for<'c> &'c mut D::Connection: Executor<'c, Database = D>,
{
    PoolOptions::<D>::new()
        .max_connections(size)
        .acquire_timeout(ACQUIRE_TIMEOUT)
        .test_before_acquire(false)
        .before_acquire(|connection, state| {
            Box::pin(async move {
                Ok(state.idle_for < TEST_AFTER_IDLE || connection.ping().await.is_ok())
            })
        })
        .after_connect(move |connection, _| {
            Box::pin(async move { sqlx::raw_sql(settings).execute(connection).await.map(drop) })
        })
        .connect_lazy(url)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn sqlite_syncs_every_commit_to_disk() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(&Location::Sqlite(folder.path().join("db"))).await.unwrap();
        let read = sqlx::query_as("SELECT * FROM pragma_synchronous, pragma_fullfsync");
        let settings: (i64, i64) = read.fetch_one(&store.writes).await.unwrap();
        assert_eq!(settings, (2, 1));
    }
}
