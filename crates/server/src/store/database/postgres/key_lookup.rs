//! Finds many keys by their secrets in one query.

use std::{collections::HashMap, sync::Arc};

use sqlx::{AssertSqlSafe, PgPool, Postgres, Row, any::AnyRow};

use super::batcher::Batched;
use crate::{
    secret::SecretHash,
    store::{StoreResult, StoredKey, keys::KEY_COLUMNS},
};

#[derive(Clone)]
pub struct KeyLookup(pub SecretHash);

impl Batched for KeyLookup {
    /// `Any` would copy each value and each column's description for every row.
    type Database = Postgres;
    type Answer = Option<Arc<StoredKey>>;

    async fn run(batch: &[Self], pool: &PgPool) -> sqlx::Result<Vec<StoreResult<Self::Answer>>> {
        let sql = format!(
            "SELECT {KEY_COLUMNS}, secret_hash FROM api_keys k WHERE secret_hash = ANY (string_to_array($1, ' '))"
        );
        let hashes: Vec<String> = batch.iter().map(|Self(hash)| hash.to_hex()).collect();
        let rows = sqlx::query(AssertSqlSafe(sql)).bind(hashes.join(" ")).fetch_all(pool).await?;
        let mut found = HashMap::<&str, _>::with_capacity(rows.len());
        for row in &rows {
            // Decoded one by one, so that a damaged row fails no other key's request.
            let key = StoredKey::from_columns(row).map(Arc::new).map_err(|_| row);
            found.insert(row.try_get("secret_hash")?, key);
        }
        let answer = |hash: &String| match found.get(hash.as_str()) {
            None => Ok(None),
            Some(Ok(key)) => Ok(Some(key.clone())),
            // Read again for an error that names the row.
            Some(&Err(damaged)) => Ok(Some(StoredKey::read(&AnyRow::try_from(damaged)?)?.into())),
        };
        Ok(hashes.iter().map(answer).collect())
    }
}
