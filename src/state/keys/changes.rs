//! Loading the keys, and following what the server says of them.

use futures_util::future::join;
use keywright_api::{StopAction, StopKeys};
use keywright_rules::life::Status;
use leptos::{prelude::*, task::spawn_local};

use super::Keys;
use crate::{
    api::{ApiResult, KeyEdit},
    embed,
    model::{
        key::{Key, ids_of},
        search::sorted_by,
    },
};

impl Keys {
    pub fn refresh(self) {
        self.list.fetch(self.request_list());
    }

    pub fn refresh_usage(self) {
        if self.server.can(|it| it.usage) {
            self.usage_query.fetch(self.api.usage());
        }
    }

    pub async fn load(self) -> ApiResult<Vec<Key>> {
        self.list.load(self.request_list()).await
    }

    /// Loads a key that is not in the list: one that has ended, or is newer than the list.
    pub async fn load_unlisted(self, id: &str) -> ApiResult<()> {
        if untrack(|| !self.is_listed(id)) {
            self.put(self.api.record(id).await?);
        }
        Ok(())
    }

    /// Loads the expired keys if the usage names one that is not known yet.
    pub(super) fn load_called_expired_keys(self) {
        if self.usage.read().expired_ids.iter().any(|id| self.get(id).is_none()) {
            spawn_local(async move {
                _ = self
                    .api
                    .ended_keys(Status::Expired)
                    .await
                    .map(|it| self.put_ended(&it.results));
            });
        }
    }

    /// Snappy's route lists the keys on any server. Keywright's records add details to each.
    async fn request_list(self) -> ApiResult<Vec<Key>> {
        if !self.server.keeps_keys() {
            return self.api.keys().await;
        }
        let (keys, records) = join(self.api.keys(), self.api.live_records()).await;
        let (keys, records) = (keys?, sorted_by(&records?, |it| (0, it.id.clone())));
        let with_record = |key: Key| {
            let found = records.binary_search_by_key(&&key.id, |it| &it.id);
            found.map_or(key, |at| records[at].clone())
        };
        Ok(keys.into_iter().map(with_record).collect())
    }

    pub async fn edit(self, id: &str, edit: KeyEdit) -> ApiResult<()> {
        match self.api.edit_key(id, &edit).await {
            Ok(key) => self.put(key),
            Err(failure) => {
                // The list shows whether a change whose response was lost was made.
                let is_made =
                    |keys: Vec<Key>| keys.iter().any(|it| it.id == id && edit.is_made_to(it));
                if !(failure.is_inconclusive() && self.load().await.is_ok_and(is_made)) {
                    return Err(failure);
                }
            }
        }
        Ok(())
    }

    /// Pauses or deletes a key's descendants in one transaction, and gives the keys that it changed.
    pub async fn stop(self, id: &str, request: StopKeys) -> ApiResult<Vec<Key>> {
        let stopped = match self.api.stop_keys(id, request).await {
            // It is safe to repeat. The second answer leaves out the keys that the first request stopped.
            Err(failure) if failure.is_inconclusive() => {
                let repeated = self.api.stop_keys(id, request).await;
                _ = self.load().await;
                repeated?
            }
            answer => answer?,
        };
        for key in &stopped {
            if request.action == StopAction::Delete {
                self.remove_deleted(key);
            }
            self.put(key.clone());
        }
        Ok(stopped)
    }

    /// Shows a key that was just created, without waiting for the next list.
    pub fn add(self, key: Key) {
        self.unseen_id.set(Some(key.id.clone()));
        self.put(key);
    }

    /// Shows a key as the server has confirmed it, in whatever state.
    pub fn put(self, key: Key) {
        if untrack(|| self.is_listed(&key.id)) {
            self.list.update(|keys| keys.retain(|it| it.id != key.id));
        }
        if key.record.iter().all(|it| it.status.is_live()) {
            self.list.update(|keys| keys.push(key));
        } else {
            self.put_ended(&[key]);
        }
    }

    pub fn put_ended(self, keys: &[Key]) {
        let (ids, mut ended) = (ids_of(keys), self.ended.write());
        ended.retain(|key| !ids.contains(&key.id));
        ended.extend_from_slice(keys);
    }

    pub fn remove_deleted(self, key: &Key) {
        self.list.update(|keys| keys.retain(|it| it.id != key.id));
        embed::emit("deleted", &key.id, &key.name);
    }

    pub fn mark_lost(self, keys: &[Key]) {
        let mut ids = ids_of(keys);
        ids.retain(|id| !self.lost_ids.read().contains(id));
        self.lost_ids.write().extend(ids);
    }

    pub(in crate::state) fn reset(self) {
        self.list.reset();
        self.usage_query.reset();
        self.ended.set(Vec::new());
        self.unseen_id.set(None);
    }
}
