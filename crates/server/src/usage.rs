//! Collects uses of keys in memory, so that no request waits for a write.

use std::{collections::BTreeMap, mem, time::Duration};

use keywright_rules::Scope;
use parking_lot::Mutex;

use crate::{
    clock,
    store::{KeyId, Store, StoreError},
};

/// Also the most usage that a crash can lose.
pub const FLUSH_INTERVAL: Duration = Duration::from_secs(10);

/// Rows to a statement: few enough that a create never queues long behind one.
const BATCH_ROWS: usize = 2000;

/// A key, and the scope that it was used for if the use needed one.
pub type Use = (KeyId, Option<Scope>);

#[derive(Default)]
pub struct UsageLog {
    /// In order, so that the batches of two replicas cannot deadlock.
    unwritten: Mutex<BTreeMap<Use, i64>>,
    /// Makes a reader that flushes first wait for a flush that is under way.
    flushing: tokio::sync::Mutex<()>,
}

impl UsageLog {
    pub fn record(&self, key: KeyId, scopes: &[Scope]) {
        let now = clock::now();
        let mut unwritten = self.unwritten.lock();
        if scopes.is_empty() {
            unwritten.insert((key, None), now);
        }
        unwritten.extend(scopes.iter().map(|&scope| ((key, Some(scope)), now)));
    }

    /// Writes what has gathered. What could not be written is kept for the next flush.
    pub async fn flush(&self, store: &Store) -> Result<(), StoreError> {
        let _turn = self.flushing.lock().await;
        let mut taken = Taken { log: self, uses: mem::take(&mut *self.unwritten.lock()) };
        while !taken.uses.is_empty() {
            let batch: Vec<(Use, i64)> =
                taken.uses.iter().take(BATCH_ROWS).map(|(&used, &at)| (used, at)).collect();
            store.write_usage(&batch).await?;
            for (used, _) in &batch {
                taken.uses.remove(used);
            }
        }
        Ok(())
    }
}

/// Uses on their way to the store. They go back to the log if the flush fails or is cancelled.
struct Taken<'a> {
    log: &'a UsageLog,
    uses: BTreeMap<Use, i64>,
}

impl Drop for Taken<'_> {
    fn drop(&mut self) {
        let mut unwritten = self.log.unwritten.lock();
        for (used, at) in mem::take(&mut self.uses) {
            unwritten.entry(used).or_insert(at);
        }
    }
}
