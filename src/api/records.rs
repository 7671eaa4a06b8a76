//! Calls that only a server which stores the keys supports. A relay does not.

use std::num::NonZeroU32;

use keywright_api::{AUDIT_PATH, Activity, AuditEvent, KEY_RECORDS_PATH, Page, Results, StopKeys};
use keywright_client::listed_key::ListedKey;
use keywright_rules::{AllowedIps, life::Status};
use serde::{Deserialize, Serialize};

use super::{
    Api, ApiResult, Method, encoded,
    json::{self, to_json_with_nulls},
    read_key,
};
use crate::model::{
    key::Key,
    params::{self, Params},
};

/// The server's largest page size.
pub const MAX_PAGE: u32 = 1000;

/// A field that is `None` is not changed. `Some(None)` removes a restriction.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct KeyEdit {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub paused: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub allowed_ips: Option<Option<AllowedIps>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub requests_per_minute: Option<Option<NonZeroU32>>,
}

impl KeyEdit {
    /// Whether the key is as this edit would leave it.
    pub fn is_made_to(&self, key: &Key) -> bool {
        let Some(record) = &key.record else { return false };
        self.name.iter().all(|it| *it == key.name)
            && self.note.iter().all(|it| *it == record.extras.note)
            && self.paused.iter().all(|&it| it == (record.status == Status::Paused))
            && self.allowed_ips.iter().all(|it| *it == key.restrictions.allowed_ips)
            && self.requests_per_minute.iter().all(|&it| it == key.restrictions.requests_per_minute)
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct FinishRotation {
    grace_seconds: Option<u32>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct RotatedKeys {
    old_key: ListedKey,
    new_key: ListedKey,
}

impl Api {
    pub async fn live_records(self) -> ApiResult<Vec<Key>> {
        let (mut keys, mut before) = (Vec::new(), Some(u32::MAX));
        while let Some(start) = before {
            let page = self.records(&format!("status=active,paused&before={start}")).await?;
            keys.extend(page.results);
            before = page.next;
        }
        Ok(keys)
    }

    /// Only the newest page, since the number of ended keys has no limit.
    pub async fn ended_keys(self, status: Status) -> ApiResult<Page<Key>> {
        self.records(&format!("status={}", status.id())).await
    }

    pub async fn keys_made_by(self, id: &str) -> ApiResult<Vec<Key>> {
        Ok(self.records(&format!("madeBy={}", encoded(id))).await?.results)
    }

    pub async fn record(self, id: &str) -> ApiResult<Key> {
        self.get::<ListedKey>(&path_of(id)).await.map(read_key)
    }

    pub async fn edit_key(self, id: &str, edit: &KeyEdit) -> ApiResult<Key> {
        let body = to_json_with_nulls(edit);
        json::read(&self.send(Method::PATCH, &path_of(id), Some(&body)).await?).map(read_key)
    }

    /// Takes the new key's id, and gives the old key and the new one.
    pub async fn finish_rotation(
        self,
        id: &str,
        grace_seconds: Option<u32>,
    ) -> ApiResult<[Key; 2]> {
        let path = format!("{}/finish-rotation", path_of(id));
        let keys: RotatedKeys = self.post(&path, &FinishRotation { grace_seconds }).await?;
        Ok([read_key(keys.old_key), read_key(keys.new_key)])
    }

    /// The ids of the live keys that the key created, directly or through others.
    pub async fn descendants(self, id: &str) -> ApiResult<Vec<String>> {
        self.list(&format!("{}/descendants", path_of(id))).await
    }

    /// The keys that were stopped.
    pub async fn stop_keys(self, id: &str, request: StopKeys) -> ApiResult<Vec<Key>> {
        let keys: Results<ListedKey> =
            self.post(&format!("{}/stop", path_of(id)), &request).await?;
        Ok(keys.results.into_iter().map(read_key).collect())
    }

    pub async fn activity(self, id: &str) -> ApiResult<Activity> {
        self.get(&format!("{}/activity", path_of(id))).await
    }

    /// `filter` holds the audit page's URL parameters.
    pub async fn audit(
        self,
        filter: &Params,
        before: Option<u32>,
        limit: u32,
    ) -> ApiResult<Page<AuditEvent>> {
        let mut path = format!("{AUDIT_PATH}?before={}&limit={limit}", before.unwrap_or(u32::MAX));
        for (ours, theirs) in [(params::KEY, "keyId"), ("person", "person"), ("action", "action")] {
            let value = filter.for_a_url(ours).trim();
            if !value.is_empty() {
                path += &format!("&{theirs}={}", encoded(value));
            }
        }
        self.get(&path).await
    }

    async fn records(self, query: &str) -> ApiResult<Page<Key>> {
        let page: Page<ListedKey> =
            self.get(&format!("{KEY_RECORDS_PATH}?{query}&limit={MAX_PAGE}")).await?;
        Ok(Page { results: page.results.into_iter().map(read_key).collect(), next: page.next })
    }
}

fn path_of(id: &str) -> String {
    format!("{KEY_RECORDS_PATH}/{}", encoded(id))
}
