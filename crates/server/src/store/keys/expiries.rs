//! Putting each key's expiry in the audit log, once. Its `expiry_stage` then becomes 3.

use keywright_api::Action;
use keywright_rules::life::Status;
use sqlx::{Row, any::AnyRow};

use super::{KeyId, has_status, query_at};
use crate::{
    clock,
    store::{Author, Change, ChangeResult, Difference, Store, Table},
};

impl Store {
    /// Up to 200 at a time, so that a backlog holds up no request that waits for this.
    pub async fn record_expiries(&self) -> ChangeResult<()> {
        let sql = format!(
            "SELECT company_id, id FROM api_keys WHERE {} AND expiry_stage < 3 ORDER BY expires_at LIMIT 200",
            has_status(Status::Expired)
        );
        for row in query_at(clock::now(), sql).fetch_all(&self.reads).await? {
            let read = |row: &AnyRow| Ok((row.try_get("company_id")?, row.try_get("id")?));
            let (company_id, id): (String, String) = Table::KEYS.read(&row, read)?;
            // One key's failure must not hold up those behind it.
            if let Err(cause) = self.record_expiry(&company_id, &id).await {
                tracing::warn!(company_id, key_id = id, %cause, "cannot record that a key has expired");
            }
        }
        Ok(())
    }

    async fn record_expiry(&self, company_id: &str, id: &str) -> ChangeResult<()> {
        let author = Author::keywright(company_id);
        let mut change = Change::begin(self, &author).await?;
        // Another replica may have been first.
        let claim =
            sqlx::query("UPDATE api_keys SET expiry_stage = 3 WHERE id = $1 AND expiry_stage < 3");
        if claim.bind(id).execute(&mut *change.transaction).await?.rows_affected() == 1
            && let Some(id) = KeyId::parse(id)
            && let Some(record) = change.record(id).await?
        {
            change.now = record.key.expires_at;
            change.audit_key(Action::Expired, &record.key, Difference::default()).await?;
        }
        Ok(change.commit().await?)
    }
}
