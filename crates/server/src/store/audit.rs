//! Reading the audit log.

use keywright_rules::wire::{AuditEvent, AuditPage};
use sqlx::{FromRow, Row, any::AnyRow};

use super::{
    Store, StoreError, Stored, StoredKey,
    key::{KeyRow, select_key},
};
use crate::clock;

impl Store {
    pub async fn audit_page(&self, company_id: &str, before: u32, limit: u32) -> Stored<AuditPage> {
        let rows = sqlx::query(select_key!(
            "e.sequence, e.happened_at, e.action, e.actor, e.actor_key_id, e.request_source",
            FROM "audit_events e JOIN api_keys k ON k.id = e.key_id \
                  WHERE e.company_id = $1 AND e.sequence < $2 ORDER BY e.sequence DESC LIMIT $3"
        ))
        .bind(company_id)
        .bind(i64::from(before))
        .bind(i64::from(limit))
        .fetch_all(&self.reads)
        .await?;
        let results: Vec<AuditEvent> = rows.iter().map(event).collect::<Stored<_>>()?;
        // Sequences start at 1 and have no gaps.
        let next = results.last().map(|event| event.sequence).filter(|&oldest| oldest > 1);
        Ok(AuditPage { results, next })
    }
}

fn event(row: &AnyRow) -> Stored<AuditEvent> {
    let key = StoredKey::from_row(KeyRow::from_row(row)?)?;
    let sequence: i64 = row.try_get("sequence")?;
    Ok(AuditEvent {
        sequence: u32::try_from(sequence).map_err(|error| StoreError::Decode(error.into()))?,
        at: clock::on_the_wire(row.try_get("happened_at")?),
        action: row.try_get("action")?,
        actor: row.try_get("actor")?,
        actor_key_id: row.try_get("actor_key_id")?,
        request_source: row.try_get("request_source")?,
        key_id: key.id.as_str().to_owned(),
        key_name: key.name,
        expiration_date: clock::on_the_wire(key.expires_at),
        grant: key.grant,
    })
}
