//! A key with the details that verification does not need, such as its note and its creator.

use keywright_api::{Action, KeyRecord, Page};
use keywright_rules::life::{Status, Subject};
use sqlx::{Any, Executor, Row, any::AnyRow};

use super::{KEY_COLUMNS, KeyId, LIVE, StoredKey, has_status, query_at};
use crate::{
    clock,
    store::{Change, PageRequest, Store, StoreResult, Table},
};

/// The start of a [`query_at`] for the records of company `$2`. A successor that was deleted or
/// expired before its predecessor does not count as its replacement.
fn select_records() -> String {
    let removed = removed_creator();
    format!(
        "SELECT {KEY_COLUMNS}, sequence, note, secret_end, replaces_id, parent_id, created_by, attempt_id, \
         CASE WHEN {removed} IS NULL THEN creator_email END AS creator_email, first_lifetime, \
         (SELECT s.id FROM api_keys s WHERE s.replaces_id = k.id \
            AND ({LIVE} OR COALESCE(s.deleted_at, s.expires_at) >= COALESCE(k.deleted_at, k.expires_at)) \
          ORDER BY s.deleted_at IS NULL DESC, s.sequence DESC LIMIT 1) AS successor_id \
         FROM api_keys k WHERE company_id = $2"
    )
}

/// SQL for the address of the creator of key `k`, if that person was removed and has not come back.
/// A key that a key made inherits its creator, even after the removal. An older key has only a name.
pub fn removed_creator() -> String {
    format!(
        "(SELECT e.subject FROM audit_events e WHERE e.company_id = k.company_id AND e.key_id IS NULL \
          AND e.subject = COALESCE(k.creator_email, CASE WHEN k.parent_id IS NULL THEN LOWER(k.created_by) END) \
          AND e.action = '{}' AND (e.sequence > k.sequence OR k.parent_id IS NOT NULL) \
          AND NOT EXISTS (SELECT 1 FROM people p WHERE p.company_id = k.company_id AND p.email = e.subject) \
          LIMIT 1)",
        Action::PersonRemoved.id()
    )
}

#[derive(Clone)]
pub struct StoredRecord {
    pub key: StoredKey,
    pub note: String,
    pub created_by: String,
    /// The key that created this one, if a key did.
    pub made_by: Option<String>,
    /// `None` once that person has been removed, so that they get no more mail.
    pub creator_email: Option<String>,
    pub replaces: Option<String>,
    pub replaced_by: Option<String>,
    pub first_expires_at: i64,
    secret_end: Option<String>,
    deleted_at: Option<i64>,
    attempt_id: Option<String>,
}

impl StoredRecord {
    pub fn as_subject(&self) -> Subject<'_> {
        Subject {
            id: self.key.id.as_str(),
            grant: &self.key.grant,
            made_by: self.made_by.as_deref(),
            replaces: self.replaces.as_deref(),
            is_paused: self.key.state == Status::Paused,
        }
    }

    fn from_row(row: &AnyRow) -> sqlx::Result<Self> {
        let key = StoredKey::from_columns(row)?;
        let first_lifetime: Option<i64> = row.try_get("first_lifetime")?;
        Ok(Self {
            note: row.try_get("note")?,
            created_by: row.try_get("created_by")?,
            made_by: row.try_get("parent_id")?,
            creator_email: row.try_get("creator_email")?,
            replaces: row.try_get("replaces_id")?,
            replaced_by: row.try_get("successor_id")?,
            first_expires_at: first_lifetime.map_or(key.expires_at, |ms| key.created_at + ms),
            secret_end: row.try_get("secret_end")?,
            deleted_at: row.try_get("deleted_at")?,
            attempt_id: row.try_get("attempt_id")?,
            key,
        })
    }
}

impl From<StoredRecord> for KeyRecord {
    fn from(record: StoredRecord) -> Self {
        Self {
            status: record.key.status(),
            manage_keys: record.key.manage_keys,
            renew_self: record.key.renew_self,
            restrictions: record.key.restrictions.clone(),
            key: record.key.into(),
            note: record.note,
            created_by: record.created_by,
            created_by_key_id: record.made_by,
            creator_email: record.creator_email,
            replaces: record.replaces,
            replaced_by: record.replaced_by,
            secret_ends_with: record.secret_end,
            first_expiration_date: clock::to_rfc3339(record.first_expires_at),
            deleted_at: record.deleted_at.map(clock::to_rfc3339),
            attempt_id: record.attempt_id,
        }
    }
}

impl Store {
    pub async fn record(&self, company_id: &str, id: KeyId) -> StoreResult<Option<StoredRecord>> {
        record(&self.reads, company_id, id).await
    }

    pub async fn records(
        &self,
        company_id: &str,
        statuses: &[Status],
        made_by: Option<KeyId>,
        page: PageRequest,
    ) -> StoreResult<Page<KeyRecord>> {
        let statuses: Vec<String> = statuses.iter().copied().map(has_status).collect();
        let (select, statuses) = (select_records(), statuses.join(" OR "));
        let maker = if made_by.is_some() { "AND parent_id = $3" } else { "" };
        let sql = format!("{select} AND ({statuses}) {maker} {}", page.sql("k"));
        let query =
            query_at(clock::now(), sql).bind(company_id).bind(made_by.as_ref().map(KeyId::as_str));
        let read = |row: &AnyRow| StoredRecord::from_row(row).map(KeyRecord::from);
        Ok(page.read(&query.fetch_all(&self.reads).await?, Table::KEYS, read)?)
    }
}

impl Change<'_> {
    /// The company's key with this id, in any state.
    pub async fn record(&mut self, id: KeyId) -> StoreResult<Option<StoredRecord>> {
        record(&mut *self.transaction, self.author.company_id, id).await
    }
}

async fn record(
    database: impl Executor<'_, Database = Any>,
    company_id: &str,
    id: KeyId,
) -> StoreResult<Option<StoredRecord>> {
    let find = query_at(clock::now(), format!("{} AND id = $3", select_records()));
    let find = find.bind(company_id).bind(id.as_str());
    Ok(find.try_map(Table::KEYS.reader(StoredRecord::from_row)).fetch_optional(database).await?)
}
