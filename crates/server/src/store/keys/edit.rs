//! Changing and deleting a live key.

use std::{fmt::Display, mem};

use keywright_api::Action;
use keywright_rules::{
    Catalogue, Value,
    life::{Authority, Edit, Edited, Status, check_edit},
};

use super::{KeyId, StoredRecord};
use crate::{
    clock,
    store::{Author, Change, ChangeError, ChangeResult, Difference, Store, StoreResult},
};

impl Store {
    pub async fn edit_key(
        &self,
        author: &Author<'_>,
        id: KeyId,
        request: &Value,
        catalogue: &Catalogue,
    ) -> ChangeResult<StoredRecord> {
        let mut change = Change::begin(self, author).await?;
        let mut record = change.editable_key(id, catalogue).await?;
        let edited = Edited {
            name: &record.key.name,
            expires_ms: record.key.expires_at,
            active_names: &change.live_names().await?,
            by_admin: author.key.is_none(),
            parse_time: clock::parse,
        };
        let edit = check_edit(request, edited).map_err(ChangeError::Refused)?;
        for (action, difference) in apply(edit, &mut record, change.now) {
            change.save(&record).await?;
            change.audit_key(action, &record.key, difference).await?;
        }
        change.commit().await?;
        Ok(record)
    }

    pub async fn delete_key(
        &self,
        author: &Author<'_>,
        id: KeyId,
        catalogue: &Catalogue,
    ) -> ChangeResult<()> {
        let mut change = Change::begin(self, author).await?;
        let record = change.editable_key(id, catalogue).await?;
        let delete = sqlx::query("UPDATE api_keys SET deleted_at = $1 WHERE id = $2");
        delete.bind(change.now).bind(id.as_str()).execute(&mut *change.transaction).await?;
        change.audit_key(Action::Deleted, &record.key, Difference::default()).await?;
        Ok(change.commit().await?)
    }
}

/// Returns the changes that made a difference.
fn apply(edit: Edit, record: &mut StoredRecord, now: i64) -> Vec<(Action, Difference)> {
    let (key, mut changes) = (&mut record.key, Vec::new());
    if let Some(name) = edit.name.filter(|name| name.as_str() != key.name) {
        let old = mem::replace(&mut key.name, name.as_str().to_owned());
        changes.push((Action::Renamed, Difference::of(old, name.as_str())));
    }
    if let Some(note) = edit.note.filter(|note| *note != record.note) {
        let old = mem::replace(&mut record.note, note.clone());
        changes.push((Action::Noted, Difference::of(old, note)));
    }
    match (edit.paused, key.state) {
        (Some(true), Status::Active) => {
            key.state = Status::Paused;
            changes.push((Action::Paused, Difference::default()));
        }
        (Some(false), Status::Paused) => {
            key.state = Status::Active;
            changes.push((Action::Resumed, Difference::default()));
        }
        _ => {}
    }
    if let Some(difference) = restrict(&mut key.restrictions.allowed_ips, edit.allowed_ips) {
        changes.push((Action::AllowedIpsChanged, difference));
    }
    if let Some(difference) =
        restrict(&mut key.restrictions.requests_per_minute, edit.requests_per_minute)
    {
        changes.push((Action::RateLimitChanged, difference));
    }
    // An expiry in the past is moved to now, since the key did work until now.
    if let Some(at) = edit.expires_ms.map(|at| at.max(now)).filter(|&at| at < key.expires_at) {
        let old = mem::replace(&mut key.expires_at, at);
        let difference = Difference::of(clock::to_rfc3339(old), clock::to_rfc3339(at));
        changes.push((Action::Shortened, difference));
    }
    changes
}

/// Sets one restriction, if the edit changes it. In the difference, empty text means unlimited.
fn restrict<T: PartialEq + Display>(
    value: &mut Option<T>,
    edit: Option<Option<T>>,
) -> Option<Difference> {
    let new = edit.filter(|new| new != value)?;
    let old = mem::replace(value, new);
    let text = |it: &Option<T>| it.as_ref().map(T::to_string).unwrap_or_default();
    Some(Difference::of(text(&old), text(value)))
}

impl Change<'_> {
    /// Whether the author may delete the key, bring its expiry forward, or replace it.
    pub(super) fn may_end(&self, record: &StoredRecord, catalogue: &Catalogue) -> bool {
        self.author.authority().may_end(record.as_subject(), catalogue)
            && self.author_restrictions.covers(&record.key.restrictions)
    }

    pub(super) async fn editable_key(
        &mut self,
        id: KeyId,
        catalogue: &Catalogue,
    ) -> ChangeResult<StoredRecord> {
        let (found, authority) = (self.record(id).await?, self.author.authority());
        let is_live = found.as_ref().is_some_and(|it| it.key.status().is_live());
        match found {
            Some(it) if is_live && self.may_end(&it, catalogue) => Ok(it),
            Some(it) if !is_live && authority.may_see(it.as_subject()) => {
                Err(ChangeError::NoSuchKey)
            }
            // A key that may not list keys must not learn which ids exist.
            None if !matches!(authority, Authority::Renewer(_)) => Err(ChangeError::NoSuchKey),
            _ => Err(ChangeError::NotPermitted),
        }
    }

    pub(super) async fn save(
        &mut self,
        StoredRecord { key, note, .. }: &StoredRecord,
    ) -> StoreResult<()> {
        let (allowed_ips, requests_per_minute) = key.restriction_columns();
        sqlx::query(
            "UPDATE api_keys SET name = $1, note = $2, paused = $3, expires_at = $4, \
             allowed_ips = $5, requests_per_minute = $6 WHERE id = $7",
        )
        .bind(key.name.as_str())
        .bind(note.as_str())
        .bind(i64::from(key.state == Status::Paused))
        .bind(key.expires_at)
        .bind(allowed_ips)
        .bind(requests_per_minute)
        .bind(key.id.as_str())
        .execute(&mut *self.transaction)
        .await?;
        Ok(())
    }
}
