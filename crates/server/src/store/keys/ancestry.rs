//! Which key created which. Both queries walk up from the live keys, which are few.

use std::collections::{HashMap, HashSet};

use sqlx::{Any, Executor, Row};

use super::{KeyId, LIVE, StoredKey, query_at};
use crate::{
    clock,
    store::{Store, StoreResult, Table, database::malformed},
};

impl Store {
    /// The live keys that `key` created, directly or through others, oldest first.
    pub async fn live_descendants(&self, key: &StoredKey) -> StoreResult<Vec<String>> {
        let ids = live_descendants(&self.reads, key, clock::now()).await?;
        Ok(ids.iter().map(|id| id.as_str().to_owned()).collect())
    }

    /// Maps each live key to its nearest live ancestor. It skips deleted and expired keys, so that a
    /// key cannot hide its descendants by deleting the one between them.
    pub(in crate::store) async fn nearest_live_ancestors(
        &self,
        company_id: &str,
        now: i64,
    ) -> StoreResult<HashMap<String, String>> {
        let sql = format!(
            "WITH RECURSIVE line (key_id, ancestor_id) AS ( \
                 SELECT id, parent_id FROM api_keys WHERE company_id = $2 AND {LIVE} \
               UNION ALL \
                 SELECT key_id, parent_id FROM line JOIN api_keys ON id = ancestor_id WHERE NOT {LIVE} \
             ) \
             SELECT key_id AS id, ancestor_id FROM line JOIN api_keys k ON k.id = ancestor_id WHERE {LIVE}"
        );
        let read = Table::KEYS.reader(|row| Ok((row.try_get("id")?, row.try_get("ancestor_id")?)));
        let entries = query_at(now, sql).bind(company_id).try_map(read);
        Ok(entries.fetch_all(&self.reads).await?.into_iter().collect())
    }
}

/// It visits each ancestor once, however many live keys share it, so that a leaked key cannot
/// easily make this too slow with a long line of deleted keys.
pub(super) async fn live_descendants(
    database: impl Executor<'_, Database = Any>,
    key: &StoredKey,
    now: i64,
) -> StoreResult<Vec<KeyId>> {
    let sql = format!(
        "WITH RECURSIVE line (id, parent_id, sequence, is_live) AS ( \
             SELECT id, parent_id, sequence, 1 FROM api_keys WHERE company_id = $2 AND {LIVE} \
           UNION \
             SELECT k.id, k.parent_id, k.sequence, 0 FROM line JOIN api_keys k ON k.id = line.parent_id \
             WHERE NOT {LIVE} \
         ) \
         SELECT id, parent_id, is_live FROM line WHERE parent_id IS NOT NULL ORDER BY sequence"
    );
    let read = Table::KEYS.reader(|row| {
        let id = |column| KeyId::parse(row.try_get(column)?).ok_or_else(|| malformed(column));
        Ok((id("id")?, id("parent_id")?, row.try_get::<i64, _>("is_live")? != 0))
    });
    let line = query_at(now, sql).bind(key.company_id.as_str()).try_map(read);
    // A key is older than those that it created, so one pass finds them all.
    let (mut family, mut live) = (HashSet::from([key.id]), Vec::new());
    for (id, parent, is_live) in line.fetch_all(database).await? {
        if family.contains(&parent) {
            family.insert(id);
            live.extend(is_live.then_some(id));
        }
    }
    Ok(live)
}
