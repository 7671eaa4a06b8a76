//! Keys. A key is live while it is neither deleted nor expired, whether it is active or paused.

mod ancestry;
mod create;
mod customer;
mod edit;
mod expiries;
mod key;
mod records;
mod rotation;
mod stats;
mod stop;
mod upgrade;
mod warnings;

use std::sync::Arc;

pub use key::{KEY_COLUMNS, KeyId, StoredKey};
use keywright_rules::{ActiveNames, life::Status};
pub use records::{StoredRecord, removed_creator};
use sqlx::{Any, AssertSqlSafe, Executor, any::AnyArguments, query::Query};
pub use warnings::ExpiringKey;

use super::{Change, Engine, Store, StoreResult, Table};
use crate::{clock, secret::SecretHash};

/// The SQL condition for a live key, in a [`query_at`]. In a subquery it is about the subquery's table.
pub const LIVE: &str = "(deleted_at IS NULL AND expires_at > $1)";

/// A query with the time bound as `$1`. Only the store's own text may be formatted into `sql`.
pub fn query_at<'q>(now: i64, sql: String) -> Query<'q, Any, AnyArguments> {
    sqlx::query(AssertSqlSafe(sql)).bind(now)
}

/// The SQL condition for a status, in a [`query_at`].
pub fn has_status(status: Status) -> String {
    match status {
        Status::Active => format!("{LIVE} AND paused = 0"),
        Status::Paused => format!("{LIVE} AND paused = 1"),
        Status::Expired => "deleted_at IS NULL AND expires_at <= $1".to_owned(),
        Status::Deleted => "deleted_at IS NOT NULL".to_owned(),
    }
}

pub fn find_by_secret_sql() -> String {
    format!("SELECT {KEY_COLUMNS} FROM api_keys k WHERE secret_hash = $1")
}

impl Store {
    /// The key with this secret, in any state. It reflects every change committed before the call.
    pub async fn key_by_secret(&self, hash: &SecretHash) -> StoreResult<Option<Arc<StoredKey>>> {
        let reader = match &self.engine {
            Engine::Postgres(batcher) => return batcher.key(*hash).await,
            Engine::Sqlite(reader) => reader,
        };
        if let Ok(key) = reader.key(hash).await {
            return Ok(key);
        }
        let find = sqlx::query(AssertSqlSafe(find_by_secret_sql())).bind(hash.to_hex());
        // Boxed, so that this rare path does not enlarge the future of every request.
        let row = Box::pin(find.fetch_optional(&self.reads)).await?;
        Ok(row.as_ref().map(StoredKey::read).transpose()?.map(Arc::new))
    }

    /// The company's key with this id, in any state.
    pub async fn key(&self, company_id: &str, id: KeyId) -> StoreResult<Option<StoredKey>> {
        Ok(self.key_by_id(id).await?.filter(|key| key.company_id == company_id))
    }

    /// The key with this id, in any company and any state.
    pub async fn key_by_id(&self, id: KeyId) -> StoreResult<Option<StoredKey>> {
        find_key(&self.reads, id).await
    }

    pub async fn live_keys(&self, company_id: &str) -> StoreResult<Vec<StoredKey>> {
        live_keys(&self.reads, company_id).await
    }
}

impl Change<'_> {
    async fn live_names(&mut self) -> StoreResult<ActiveNames> {
        let sql = format!("SELECT name, id FROM api_keys WHERE company_id = $2 AND {LIVE}");
        let find = query_at(self.now, sql).bind(self.author.company_id);
        let names = find.try_map(Table::KEYS.first_column::<String>());
        Ok(names.fetch_all(&mut *self.transaction).await?.iter().collect())
    }
}

/// Oldest first.
async fn live_keys(
    database: impl Executor<'_, Database = Any>,
    company_id: &str,
) -> StoreResult<Vec<StoredKey>> {
    let sql = format!(
        "SELECT {KEY_COLUMNS} FROM api_keys k WHERE company_id = $2 AND {LIVE} ORDER BY sequence"
    );
    let find = query_at(clock::now(), sql).bind(company_id);
    Ok(find.try_map(|row| StoredKey::read(&row)).fetch_all(database).await?)
}

pub async fn find_key(
    database: impl Executor<'_, Database = Any>,
    id: KeyId,
) -> StoreResult<Option<StoredKey>> {
    let sql = format!("SELECT {KEY_COLUMNS} FROM api_keys k WHERE id = $1");
    let find = sqlx::query(AssertSqlSafe(sql)).bind(id.as_str());
    Ok(find.try_map(|row| StoredKey::read(&row)).fetch_optional(database).await?)
}
