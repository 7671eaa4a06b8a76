//! Reading the audit log.

use keywright_rules::wire::{AuditEvent, AuditPage};
use sqlx::FromRow;

use super::{
    Store, Stored,
    key::{KeyRow, select_key},
};
use crate::clock;

#[derive(FromRow)]
struct EventRow {
    #[sqlx(try_from = "i64")]
    sequence: u32,
    happened_at: i64,
    action: String,
    actor: String,
    actor_key_id: Option<String>,
    request_source: Option<String>,
    #[sqlx(flatten)]
    key: KeyRow,
}

impl EventRow {
    fn into_event(self) -> Stored<AuditEvent> {
        let key = self.key.into_key()?;
        Ok(AuditEvent {
            sequence: self.sequence,
            at: clock::on_the_wire(self.happened_at),
            action: self.action,
            actor: self.actor,
            actor_key_id: self.actor_key_id,
            request_source: self.request_source,
            key_id: key.id.as_str().to_owned(),
            key_name: key.name,
            expiration_date: clock::on_the_wire(key.expires_at),
            grant: key.grant,
        })
    }
}

impl Store {
    pub async fn audit_page(&self, company_id: &str, before: u32, limit: u32) -> Stored<AuditPage> {
        let rows: Vec<EventRow> = sqlx::query_as(select_key!(
            "e.sequence, e.happened_at, e.action, e.actor, e.actor_key_id, e.request_source",
            FROM "audit_events e JOIN api_keys k ON k.id = e.key_id \
                  WHERE e.company_id = $1 AND e.sequence < $2 ORDER BY e.sequence DESC LIMIT $3"
        ))
        .bind(company_id)
        .bind(i64::from(before))
        .bind(i64::from(limit))
        .fetch_all(&self.reads)
        .await?;
        // Sequences start at 1 and have no gaps.
        let next = rows.last().map(|row| row.sequence).filter(|&oldest| oldest > 1);
        Ok(AuditPage {
            results: rows.into_iter().map(EventRow::into_event).collect::<Stored<_>>()?,
            next,
        })
    }
}
