//! Deletes old rows from the tables that would otherwise grow without limit.

use crate::{
    clock::{self, DAY_MS, HOUR_MS},
    store::{Engine, Store, StoreResult, usage::first_day_kept},
};

/// For how long a notice that was never delivered still shows as a failure.
const NOTICE_MS: i64 = 30 * DAY_MS;
/// A server that has fallen further behind than this forgets its copies of keys, and reads them again.
const KEY_CHANGES_KEPT: i64 = 1000;

impl Store {
    pub async fn prune(&self) -> StoreResult<()> {
        let now = clock::now();
        let activity_start = first_day_kept() * DAY_MS;
        let key_changes = (
            "DELETE FROM key_changes WHERE number <= (SELECT MAX(number) FROM key_changes) - $1",
            KEY_CHANGES_KEPT,
        );
        let statements = [
            ("DELETE FROM tickets WHERE expires_at <= $1", now),
            ("DELETE FROM notices WHERE created_at < $1", now - NOTICE_MS),
            ("DELETE FROM key_days WHERE day < $1", first_day_kept()),
            ("DELETE FROM key_refusals WHERE last_refused_at < $1", activity_start),
            ("DELETE FROM key_addresses WHERE last_used_at < $1", activity_start),
            // A bucket is full again after a minute. The rest allows for the database's clock.
            ("DELETE FROM rate_buckets WHERE counted_at < $1", now - HOUR_MS),
            (
                "DELETE FROM key_usage WHERE last_used_at < $1 AND EXISTS \
                 (SELECT 1 FROM api_keys k WHERE k.id = key_id AND COALESCE(k.deleted_at, k.expires_at) < $1)",
                activity_start,
            ),
        ];
        let is_sqlite = matches!(self.engine, Engine::Sqlite(_));
        for (sql, bound) in is_sqlite.then_some(key_changes).into_iter().chain(statements) {
            sqlx::query(sql).bind(bound).execute(&self.writes).await?;
        }
        Ok(())
    }
}
