//! Finds many keys by their secrets in one query.

use std::{collections::HashMap, sync::Arc};

use sqlx::{AnyPool, AssertSqlSafe, Row};

use super::batcher::Batched;
use crate::{
    secret::SecretHash,
    store::{StoreResult, StoredKey, keys::KEY_COLUMNS},
};

#[derive(Clone)]
pub struct KeyLookup(pub SecretHash);

impl Batched for KeyLookup {
    type Answer = Option<Arc<StoredKey>>;

    async fn run(batch: &[Self], pool: &AnyPool) -> sqlx::Result<Vec<StoreResult<Self::Answer>>> {
        let sql = format!(
            "SELECT {KEY_COLUMNS}, secret_hash FROM api_keys k WHERE secret_hash = ANY (string_to_array($1, ' '))"
        );
        let hashes: Vec<String> = batch.iter().map(|Self(hash)| hash.to_hex()).collect();
        let mut found = HashMap::with_capacity(batch.len());
        for row in sqlx::query(AssertSqlSafe(sql)).bind(hashes.join(" ")).fetch_all(pool).await? {
            if let Some(hash) = SecretHash::from_hex(row.try_get("secret_hash")?) {
                // Decoded one by one, so that a damaged row fails no other key's request.
                found.insert(hash, (StoredKey::read(&row).ok().map(Arc::new), row));
            }
        }
        let answer = |Self(hash): &Self| match found.get(hash) {
            None => Ok(None),
            Some((Some(key), _)) => Ok(Some(key.clone())),
            // Read again for its error, which cannot be cloned.
            Some((None, damaged)) => Ok(Some(Arc::new(StoredKey::read(damaged)?))),
        };
        Ok(batch.iter().map(answer).collect())
    }
}
