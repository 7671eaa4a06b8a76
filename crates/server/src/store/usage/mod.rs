//! How keys are used: when each scope was last needed, requests by day, refusals and addresses.

mod activity;
mod counts;

use std::collections::HashMap;

pub use activity::first_day_kept;
pub use counts::{
    AddressRow, MAX_REFUSALS, RefusalDetail, RefusalRow, UsageCounts, UsageRow, UseRow,
};
use keywright_api::{KeyUsage, ScopeUsage, UsageReport};
use keywright_rules::Scope;
use sqlx::Row;

use super::{
    Store, StoreResult, Table,
    keys::{LIVE, query_at, removed_creator},
};
use crate::clock;

struct LastUse {
    /// Empty for a use that needed no scope.
    scope: String,
    at: i64,
}

impl LastUse {
    fn of_scope(&self) -> Option<ScopeUsage> {
        (!self.scope.is_empty()).then(|| ScopeUsage {
            scope: Scope::named(&self.scope),
            last_used_at: clock::to_rfc3339(self.at),
        })
    }
}

impl Store {
    pub async fn usage(&self, company_id: &str) -> StoreResult<UsageReport> {
        let now = clock::now();
        let mut ancestors = self.nearest_live_ancestors(company_id, now).await?;
        let mut refusals = self.last_refusals(company_id, now).await?;
        let mut uses = self.last_uses(company_id, now).await?;
        let mut results = self.live_key_entries(company_id, now).await?;
        for entry in &mut results {
            let uses = uses.remove(&entry.key_id).unwrap_or_default();
            entry.last_used_at = uses.iter().map(|it| it.at).max().map(clock::to_rfc3339);
            entry.scopes = uses.iter().filter_map(LastUse::of_scope).collect();
            entry.descends_from = ancestors.remove(&entry.key_id);
            entry.last_refusal = refusals.remove(&entry.key_id).unwrap_or_default();
        }
        Ok(UsageReport { results, expired: self.expired_keys_in_use(company_id, now).await? })
    }

    /// An entry for each live key, oldest first, with what the audit log knows of it.
    async fn live_key_entries(&self, company_id: &str, now: i64) -> StoreResult<Vec<KeyUsage>> {
        let sql = format!(
            "SELECT id, {} AS removed_creator, \
             (SELECT MAX(happened_at) FROM audit_events WHERE key_id = k.id AND actor_key_id = k.id) AS own_change_at \
             FROM api_keys k WHERE company_id = $2 AND {LIVE} ORDER BY sequence",
            removed_creator()
        );
        let read = Table::KEYS.reader(|row| {
            let own_change_at: Option<i64> = row.try_get("own_change_at")?;
            Ok(KeyUsage {
                key_id: row.try_get("id")?,
                removed_creator: row.try_get("removed_creator")?,
                last_own_change_at: own_change_at.map(clock::to_rfc3339),
                ..KeyUsage::default()
            })
        });
        Ok(query_at(now, sql).bind(company_id).try_map(read).fetch_all(&self.reads).await?)
    }

    async fn last_uses(&self, company_id: &str, now: i64) -> StoreResult<ByKey<LastUse>> {
        let sql = format!(
            "SELECT key_id, scope, last_used_at FROM api_keys k JOIN key_usage ON key_id = k.id \
             WHERE company_id = $2 AND {LIVE} ORDER BY sequence"
        );
        let read = Table::KEY_USAGE.reader(|row| {
            let used = LastUse { scope: row.try_get("scope")?, at: row.try_get("last_used_at")? };
            Ok((row.try_get("key_id")?, used))
        });
        Ok(by_key(query_at(now, sql).bind(company_id).try_map(read).fetch_all(&self.reads).await?))
    }
}

/// Rows by their key's id.
type ByKey<T> = HashMap<String, Vec<T>>;

fn by_key<T>(rows: Vec<(String, T)>) -> ByKey<T> {
    let mut groups = ByKey::new();
    for (key_id, row) in rows {
        groups.entry(key_id).or_default().push(row);
    }
    groups
}
