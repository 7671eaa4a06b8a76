//! Reading keys. No answer is cached, so a deletion holds from the very next request.

use sqlx::{Any, Executor};

use super::{
    KeyId, Store, Stored, StoredKey,
    key::{KeyRow, select_key},
};
use crate::{clock, secret::SecretHash};

impl Store {
    /// The key with this secret, in whatever state.
    pub async fn key_by_secret(&self, hash: &SecretHash) -> Stored<Option<StoredKey>> {
        const SQL: &str = select_key!(FROM "api_keys k WHERE secret_hash = $1");
        let direct =
            self.sqlite.as_ref().map(|it| it.row(SQL, [hash.as_str()], KeyRow::from_direct));
        let row = match direct {
            Some(Ok(row)) => row,
            _ => {
                Box::pin(sqlx::query_as(SQL).bind(hash.as_str()).fetch_optional(&self.reads))
                    .await?
            }
        };
        row.map(KeyRow::into_key).transpose()
    }

    pub async fn active_key(&self, id: KeyId) -> Stored<Option<StoredKey>> {
        active_key(&self.reads, id).await
    }

    /// Oldest first.
    pub async fn active_keys(&self, company_id: &str) -> Stored<Vec<StoredKey>> {
        let rows: Vec<KeyRow> = sqlx::query_as(select_key!(
            FROM "api_keys k WHERE company_id = $1 AND deleted_at IS NULL AND expires_at > $2 ORDER BY sequence"
        ))
        .bind(company_id)
        .bind(clock::now())
        .fetch_all(&self.reads)
        .await?;
        rows.into_iter().map(KeyRow::into_key).collect()
    }
}

pub(super) async fn active_key(
    database: impl Executor<'_, Database = Any>,
    id: KeyId,
) -> Stored<Option<StoredKey>> {
    let row = sqlx::query_as(select_key!(FROM "api_keys k WHERE id = $1"))
        .bind(id.as_str())
        .fetch_optional(database)
        .await?;
    Ok(row.map(KeyRow::into_key).transpose()?.filter(StoredKey::is_active))
}
