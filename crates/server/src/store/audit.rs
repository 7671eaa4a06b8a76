//! The audit log.

use std::collections::HashMap;

use keywright_api::{Action, AuditEvent, Page};
use keywright_rules::{Accounts, Grant};
use sqlx::{AssertSqlSafe, Row, any::AnyRow, query::Query};

use super::{
    Change, KeyId, PageRequest, Store, StoreResult, StoredKey,
    database::{Table, case_insensitive, sequence_of},
    keys::{KEY_COLUMNS, LIVE, query_at},
};
use crate::clock;

/// A value before and after a change.
#[derive(Default)]
pub struct Difference {
    pub from: Option<String>,
    pub to: Option<String>,
}

impl Difference {
    pub fn of(from: impl Into<String>, to: impl Into<String>) -> Self {
        Self { from: Some(from.into()), to: Some(to.into()) }
    }

    pub fn added(value: impl Into<String>) -> Self {
        Self { from: None, to: Some(value.into()) }
    }
}

impl Change<'_> {
    /// Takes the key as it is after the change.
    pub async fn audit_key(
        &mut self,
        action: Action,
        key: &StoredKey,
        difference: Difference,
    ) -> StoreResult<()> {
        self.audit(action, &key.name, Some(key), difference).await?;
        if self.has_webhook
            && let Some(record) = self.record(key.id).await?
        {
            self.enqueue_webhook(action.id(), record).await?;
        }
        Ok(())
    }

    pub async fn has_event(&mut self, key: KeyId, action: Action) -> StoreResult<bool> {
        let find =
            sqlx::query("SELECT 1 FROM audit_events WHERE key_id = $1 AND action = $2 LIMIT 1");
        let find = find.bind(key.as_str()).bind(action.id());
        Ok(find.fetch_optional(&mut *self.transaction).await?.is_some())
    }

    pub async fn audit(
        &mut self,
        action: Action,
        subject: &str,
        key: Option<&StoredKey>,
        difference: Difference,
    ) -> StoreResult<()> {
        self.sequence += 1;
        sqlx::query(
            "INSERT INTO audit_events (company_id, sequence, happened_at, action, key_id, actor, \
             actor_key_id, request_source, subject, key_expires_at, changed_from, changed_to) \
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12)",
        )
        .bind(self.author.company_id)
        .bind(self.sequence)
        .bind(self.now)
        .bind(action.id())
        .bind(key.map(|key| key.id.as_str()))
        .bind(self.author.name)
        .bind(self.author.key_id())
        .bind(self.author.request_source)
        .bind(subject)
        .bind(key.map(|key| key.expires_at))
        .bind(difference.from)
        .bind(difference.to)
        .execute(&mut *self.transaction)
        .await?;
        Ok(())
    }
}

pub struct AuditFilter {
    pub key: Option<KeyId>,
    /// Part of a name, in any letter case.
    pub actor: Option<String>,
    /// Like `actor`, but also part of the address of the person whom an event is about.
    pub person: Option<String>,
    pub action: Option<Action>,
    /// Leaves out the events of people, accounts and the company.
    pub keys_only: bool,
}

impl Store {
    /// How often each live key has been renamed, by its id.
    pub async fn rename_counts(&self, company_id: &str) -> StoreResult<HashMap<String, i64>> {
        let sql = format!(
            "SELECT id, (SELECT COUNT(*) FROM audit_events WHERE key_id = k.id AND action = $3) AS renames \
             FROM api_keys k WHERE company_id = $2 AND {LIVE}"
        );
        let find = query_at(clock::now(), sql).bind(company_id).bind(Action::Renamed.id());
        let read = Table::KEYS.reader(|row| Ok((row.try_get("id")?, row.try_get("renames")?)));
        Ok(find.try_map(read).fetch_all(&self.reads).await?.into_iter().collect())
    }

    pub async fn audit_page(
        &self,
        company_id: &str,
        filter: &AuditFilter,
        page: PageRequest,
    ) -> StoreResult<Page<AuditEvent>> {
        let mut values = vec![company_id.to_owned()];
        let mut parameter = |value: String| {
            values.push(value);

            format!("${}", values.len())
        };
        let conditions = [
            filter.key.map(|id| concerns_key(&parameter(id.as_str().to_owned()))),
            filter.keys_only.then(|| "e.key_id IS NOT NULL".to_owned()),
            filter.action.map(|it| format!("e.action = {}", parameter(it.id().to_owned()))),
            filter
                .actor
                .as_ref()
                .map(|name| case_insensitive::contains("e.actor", name, &mut parameter)),
            filter.person.as_ref().map(|text| involves_person(text, &mut parameter)),
        ];
        let conditions: String =
            conditions.iter().flatten().flat_map(|sql| [" AND ", sql]).collect();
        let sql = format!(
            "SELECT {KEY_COLUMNS}, e.company_id AS company, e.sequence, e.happened_at, e.action, e.actor, \
             e.actor_key_id, e.request_source, e.key_id, e.subject, e.key_expires_at, e.changed_from, e.changed_to \
             FROM audit_events e LEFT JOIN api_keys k ON k.id = e.key_id WHERE e.company_id = $1{conditions} {}",
            page.sql("e")
        );
        let query = values.into_iter().fold(sqlx::query(AssertSqlSafe(sql)), Query::bind);
        Ok(page.read(&query.fetch_all(&self.reads).await?, Table::AUDIT_EVENTS, read_event)?)
    }
}

/// The SQL condition for a key's events. A rotation is stored under the new key, and concerns the old one too.
fn concerns_key(id: &str) -> String {
    format!(
        "e.key_id IN (SELECT {id} UNION SELECT id FROM api_keys WHERE replaces_id = {id}) \
         AND (e.key_id = {id} OR e.action = '{}')",
        Action::Rotated.id()
    )
}

/// The SQL condition for what a person did, and for what was done to them.
fn involves_person(text: &str, mut parameter: impl FnMut(String) -> String) -> String {
    let actions =
        [Action::PersonAdded, Action::PersonInvited, Action::RoleChanged, Action::PersonRemoved];
    format!(
        "({} OR e.action IN ('{}') AND {})",
        case_insensitive::contains("e.actor", text, &mut parameter),
        actions.map(Action::id).join("', '"),
        case_insensitive::contains("e.subject", text, &mut parameter),
    )
}

fn read_event(row: &AnyRow) -> sqlx::Result<AuditEvent> {
    let key_id: Option<String> = row.try_get("key_id")?;
    let key = key_id.as_ref().map(|_| StoredKey::read(row)).transpose()?;
    let subject: String = row.try_get("subject")?;
    let (key_name, subject) =
        if key.is_some() { (subject, None) } else { (String::new(), Some(subject)) };
    let no_grant =
        Grant { scopes: Vec::new(), accounts: Accounts::Only(Vec::new()), enforce_mtls: false };
    Ok(AuditEvent {
        subject,
        from: row.try_get("changed_from")?,
        to: row.try_get("changed_to")?,
        manage_keys: key.as_ref().map(|key| key.manage_keys).filter(|may| !may),
        renew_self: key.as_ref().map(|key| key.renew_self).filter(|&may| may),
        sequence: sequence_of(row)?,
        at: clock::to_rfc3339(row.try_get("happened_at")?),
        action: row.try_get("action")?,
        actor: row.try_get("actor")?,
        actor_key_id: row.try_get("actor_key_id")?,
        request_source: row.try_get("request_source")?,
        key_id: key_id.unwrap_or_default(),
        key_name,
        expiration_date: row
            .try_get::<Option<i64>, _>("key_expires_at")?
            .map(clock::to_rfc3339)
            .unwrap_or_default(),
        grant: key.map_or(no_grant, |key| key.grant),
    })
}
