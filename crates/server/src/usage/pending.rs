//! Rows that gather in memory until they are written.

use std::{collections::BTreeMap, mem};

use parking_lot::{MappedMutexGuard, Mutex, MutexGuard};
use smallvec::SmallVec;

use crate::store::{KeyId, Store, StoreError, UsageCounts, UsageRow};

/// Rows per statement: few enough that a create never queues long behind one.
const BATCH_ROWS: usize = 2000;

/// A hash table finds a key slightly sooner, but needs more memory when many keys are in use.
pub struct Pending<Row: UsageRow>(Mutex<BTreeMap<KeyId, KeyRows<Row>>>);

impl<Row: UsageRow> Default for Pending<Row> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<Row: Ord + UsageRow> Pending<Row> {
    pub fn rows_of(&self, key: KeyId) -> MappedMutexGuard<'_, KeyRows<Row>> {
        MutexGuard::map(self.0.lock(), |keys| keys.entry(key).or_insert(KeyRows(SmallVec::new())))
    }

    /// What cannot be written is kept for the next flush.
    pub async fn flush(&self, store: &Store) -> Result<(), StoreError> {
        let mut rows = self.take_sorted().peekable();
        while rows.peek().is_some() {
            let batch: Vec<_> = rows.by_ref().take(BATCH_ROWS).collect();
            if let Err(error) = store.add_usage(&batch).await {
                for (key, row, counts) in batch.into_iter().chain(rows) {
                    self.rows_of(key).add(row, counts);
                }
                return Err(error);
            }
        }
        Ok(())
    }

    /// Sorted, so that the batches of two replicas cannot deadlock.
    fn take_sorted(&self) -> impl Iterator<Item = (KeyId, Row, UsageCounts<Row::Detail>)> {
        let keys = mem::take(&mut *self.0.lock());
        keys.into_iter()
            .flat_map(|(key, rows)| rows.0.into_iter().map(move |(row, counts)| (key, row, counts)))
    }
}

/// One key's rows, in order. Most keys have only one, which then needs no allocation.
pub struct KeyRows<Row: UsageRow>(SmallVec<[(Row, UsageCounts<Row::Detail>); 1]>);

impl<Row: Ord + UsageRow> KeyRows<Row> {
    pub fn add(&mut self, row: Row, counts: UsageCounts<Row::Detail>) {
        match self.position(&row) {
            Ok(at) => self.0[at].1.add(counts),
            Err(at) => self.0.insert(at, (row, counts)),
        }
    }

    /// Whether there are fewer than `limit` rows, or this row is among them already.
    pub fn has_room_for(&self, row: &Row, limit: usize) -> bool {
        self.0.len() < limit || self.position(row).is_ok()
    }

    pub fn remove_oldest(&mut self) {
        if let Some(at) = (0..self.0.len()).min_by_key(|&at| self.0[at].1.last_at) {
            self.0.remove(at);
        }
    }

    fn position(&self, row: &Row) -> Result<usize, usize> {
        self.0.binary_search_by(|(known, _)| known.cmp(row))
    }
}
