//! What a change to a customer does to its keys.

use keywright_api::Action;
use sqlx::Row;

use super::live_keys;
use crate::store::{Change, Difference, StoreResult, Table};

impl Change<'_> {
    /// The expired keys are deleted too, but with no event, since they had stopped working.
    pub async fn delete_all_keys(&mut self) -> StoreResult<()> {
        let live = live_keys(&mut *self.transaction, self.author.company_id).await?;
        let delete = sqlx::query(
            "UPDATE api_keys SET deleted_at = $1 WHERE company_id = $2 AND deleted_at IS NULL",
        );
        delete.bind(self.now).bind(self.author.company_id).execute(&mut *self.transaction).await?;
        for key in &live {
            self.audit_key(Action::Deleted, key, Difference::default()).await?;
        }
        Ok(())
    }

    /// Makes each key that lists its accounts reach only those of them that exist now.
    pub async fn limit_keys_to_accounts(
        &mut self,
        exists: impl Fn(&str) -> bool,
    ) -> StoreResult<()> {
        let find = sqlx::query(
            "SELECT id, account_ids, removed_account_ids FROM api_keys \
             WHERE company_id = $1 AND deleted_at IS NULL AND account_ids IS NOT NULL",
        );
        let read =
            Table::KEYS.reader(|row| Ok([row.try_get(0)?, row.try_get(1)?, row.try_get(2)?]));
        let find = find.bind(self.author.company_id).try_map(read);
        let keys: Vec<[String; 3]> = find.fetch_all(&mut *self.transaction).await?;
        for [id, reached, removed] in &keys {
            let granted = reached.split_whitespace().chain(removed.split_whitespace());
            let (kept, lost): (Vec<_>, Vec<_>) = granted.partition(|account| exists(account));
            if kept.join(" ") != *reached {
                let update = sqlx::query(
                    "UPDATE api_keys SET account_ids = $1, removed_account_ids = $2 WHERE id = $3",
                );
                let update = update.bind(kept.join(" ")).bind(lost.join(" ")).bind(id);
                update.execute(&mut *self.transaction).await?;
            }
        }
        Ok(())
    }
}
