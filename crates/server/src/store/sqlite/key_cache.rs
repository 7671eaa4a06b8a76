//! Keys' rows in memory, within a limit.

use std::{collections::HashMap, ops::Range};

use crate::{secret::SecretHash, store::key::KeyRow};

/// Room for about 200,000 ordinary keys.
const MAX_BYTES: usize = 32 * 1024 * 1024;

#[derive(Default)]
pub struct KeyCache {
    /// The rows, end to end. As separate strings they take twice the memory, and slow the allocator.
    json: Vec<u8>,
    places: HashMap<SecretHash, Range<usize>>,
}

impl KeyCache {
    pub fn get(&self, hash: &SecretHash) -> Option<KeyRow> {
        serde_json::from_slice(&self.json[self.places.get(hash)?.clone()]).ok()
    }

    /// When it is full it starts again, and the keys that are in use soon come back.
    pub fn insert(&mut self, hash: SecretHash, row: &KeyRow) {
        if self.json.len() >= MAX_BYTES {
            *self = Self::default();
        }
        let start = self.json.len();
        if serde_json::to_writer(&mut self.json, row).is_ok() {
            self.places.insert(hash, start..self.json.len());
        }
    }

    pub fn remove(&mut self, hash: &SecretHash) {
        self.places.remove(hash);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_cache_drops_the_old_rows_and_keeps_the_new_one() {
        let row: KeyRow = (
            "id".into(),
            "company".into(),
            "a".repeat(MAX_BYTES / 64),
            String::new(),
            None,
            0,
            1,
            2,
            None,
        );
        let hashes: Vec<_> =
            (0..=64).map(|number| SecretHash::of(&number.to_string().into())).collect();
        let mut cache = KeyCache::default();
        hashes.iter().for_each(|&hash| cache.insert(hash, &row));
        assert!(cache.get(&hashes[0]).is_none() && cache.get(&hashes[64]) == Some(row));
    }
}
