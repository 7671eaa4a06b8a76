//! Collects uses and refusals of keys in memory, so that no request waits for a write.

mod pending;

use std::{net::IpAddr, sync::Arc, time::Duration};

use keywright_api::{ADDRESSES_KEPT, RefusalReason};
use keywright_rules::{Scope, catalogue::Route};
use pending::Pending;

use crate::{
    clock,
    metrics::RequestMetrics,
    store::{
        AddressRow, KeyId, MAX_REFUSALS, RefusalDetail, RefusalRow, Store, StoreError, UsageCounts,
        UseRow,
    },
};

/// Also the most usage that a crash can lose.
pub const FLUSH_INTERVAL: Duration = Duration::from_secs(10);

/// Keeps a row well within what PostgreSQL can index.
const MAX_ROUTE_CHARS: usize = 400;

#[derive(Default)]
pub struct UsageLog {
    uses: Pending<UseRow>,
    refusals: Pending<RefusalRow>,
    addresses: Pending<AddressRow>,
    metrics: Option<Arc<RequestMetrics>>,
    /// Makes a reader that flushes first wait for a flush that is under way.
    flushing: tokio::sync::Mutex<()>,
}

impl UsageLog {
    pub fn new(metrics: Option<Arc<RequestMetrics>>) -> Self {
        Self { metrics, ..Self::default() }
    }

    /// A request that was let through, with the scopes that it needed.
    pub fn record(&self, key: KeyId, address: Option<IpAddr>, scopes: &[Scope]) {
        let counts = UsageCounts::one(false);
        self.count(key, scopes, counts);
        if let Some(address) = address {
            self.count_address(key, AddressRow { address }, counts);
        }
    }

    /// A scope that a request, already recorded, turned out to need.
    pub fn record_scope(&self, key: KeyId, scope: Scope) {
        self.count(key, &[scope], UsageCounts::one(false).time_only());
    }

    /// It counts as a use too, since it shows that a client still has the key.
    pub fn record_refusal(
        &self,
        key: KeyId,
        route: Option<&Route>,
        reason: RefusalReason,
        missing: &[Scope],
        detail: RefusalDetail,
    ) {
        if let Some(metrics) = &self.metrics {
            metrics.observe_refusal(reason);
        }
        let counts = UsageCounts::one(true);
        self.count(key, &[], counts);
        let route = route.map(|route| format!("{} {:.MAX_ROUTE_CHARS$}", route.method, route.path));
        let mut rows = self.refusals.rows_of(key);
        for missing_scope in each_or_none(missing) {
            let row = RefusalRow { route: route.clone(), reason, missing_scope };
            if rows.has_room_for(&row, MAX_REFUSALS) {
                rows.add(row, counts.with(detail));
            }
        }
    }

    fn count(&self, key: KeyId, scopes: &[Scope], counts: UsageCounts) {
        let day = clock::day_of(counts.last_at);
        let mut rows = self.uses.rows_of(key);
        for (at, scope) in each_or_none(scopes).enumerate() {
            rows.add(UseRow { day, scope }, if at == 0 { counts } else { counts.time_only() });
        }
    }

    /// A new address takes the place of the key's oldest, so that many addresses use no more memory.
    fn count_address(&self, key: KeyId, row: AddressRow, counts: UsageCounts) {
        let mut rows = self.addresses.rows_of(key);
        if !rows.has_room_for(&row, ADDRESSES_KEPT) {
            rows.remove_oldest();
        }
        rows.add(row, counts);
    }

    /// Writes what has gathered. It runs on even if the caller stops waiting, because a batch that
    /// was abandoned halfway could be neither kept nor dropped without miscounting.
    pub async fn flush(self: &Arc<Self>, store: &Store) -> Result<(), StoreError> {
        let (log, store) = (self.clone(), store.clone());
        let flush = tokio::spawn(async move {
            let _guard = log.flushing.lock().await;
            log.uses.flush(&store).await?;
            log.refusals.flush(&store).await?;
            log.addresses.flush(&store).await
        });
        flush.await.map_err(StoreError::other)?
    }
}

fn each_or_none(scopes: &[Scope]) -> impl Iterator<Item = Option<Scope>> {
    scopes.iter().copied().map(Some).chain(scopes.is_empty().then_some(None))
}
