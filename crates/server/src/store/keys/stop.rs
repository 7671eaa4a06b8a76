//! Pausing or deleting a key together with the keys that it created.

use keywright_api::{Action, KeyRecord, StopAction, StopKeys};

use super::{KeyId, LIVE, ancestry::live_descendants, query_at};
use crate::store::{Author, Change, ChangeError, ChangeResult, Difference, Store};

impl Store {
    /// Returns the keys that changed, oldest first. None can escape by creating another meanwhile,
    /// since a create waits for the same lock and then finds its author stopped.
    pub async fn stop_keys(
        &self,
        author: &Author<'_>,
        id: KeyId,
        request: StopKeys,
    ) -> ChangeResult<Vec<KeyRecord>> {
        let (action, update) = match request.action {
            StopAction::Pause => (Action::Paused, "SET paused = 1 WHERE paused = 0 AND id = $2"),
            StopAction::Delete => (Action::Deleted, "SET deleted_at = $1 WHERE id = $2"),
        };
        let mut change = Change::begin(self, author).await?;
        let key = change.record(id).await?.ok_or(ChangeError::NoSuchKey)?.key;
        let descendants = live_descendants(&mut *change.transaction, &key, change.now).await?;
        let mut changed = Vec::new();
        for id in (!request.descendants_only).then_some(id).into_iter().chain(descendants) {
            let stop = query_at(change.now, format!("UPDATE api_keys {update} AND {LIVE}"));
            if stop.bind(id.as_str()).execute(&mut *change.transaction).await?.rows_affected() > 0 {
                changed.push(id);
            }
        }
        // Read only now, because a record's `replaced_by` depends on the other keys' states.
        let mut records = Vec::new();
        for id in changed {
            let record = change.record(id).await?.ok_or(ChangeError::NoSuchKey)?;
            change.audit_key(action, &record.key, Difference::default()).await?;
            records.push(record.into());
        }
        change.commit().await?;
        Ok(records)
    }
}
