//! Keys in memory, within a limit.

use std::{collections::HashMap, sync::Arc};

use crate::{secret::SecretHash, store::StoredKey};

/// Room for about 200,000 ordinary keys.
const MAX_BYTES: usize = 48 * 1024 * 1024;

#[derive(Default)]
pub struct KeyCache {
    keys: HashMap<SecretHash, Arc<StoredKey>>,
    bytes_inserted: usize,
}

impl KeyCache {
    pub fn get(&self, hash: &SecretHash) -> Option<&Arc<StoredKey>> {
        self.keys.get(hash)
    }

    /// A full cache is emptied first. The keys that are in use soon come back.
    pub fn insert(&mut self, hash: SecretHash, key: Arc<StoredKey>) {
        if self.bytes_inserted >= MAX_BYTES {
            *self = Self::default();
        }
        self.bytes_inserted += approximate_size(&key);
        self.keys.insert(hash, key);
    }

    pub fn remove(&mut self, hash: &SecretHash) {
        self.keys.remove(hash);
    }
}

fn approximate_size(key: &StoredKey) -> usize {
    let accounts = key.grant.accounts.ids().unwrap_or_default();
    let texts = accounts.iter().chain([&key.name, &key.company_id]);
    let ranges = key.restrictions.allowed_ips.as_ref().map_or(0, |ips| size_of_val(ips.ranges()));
    let lists = ranges + size_of_val(accounts) + size_of_val(key.grant.scopes.as_slice());
    let customer = key.customer.as_deref().map_or(0, |it| {
        size_of_val(it) + it.id.len() + size_of_val(key.plan().unwrap_or_default())
    });
    size_of::<StoredKey>() + customer + lists + texts.map(String::len).sum::<usize>()
}

#[cfg(test)]
mod tests {
    use keywright_rules::{Catalogue, Restrictions, life::Status};

    use super::*;
    use crate::store::KeyId;

    #[test]
    fn a_full_cache_drops_the_old_keys_and_keeps_the_new_one() {
        let key = StoredKey {
            id: KeyId::parse(&"0".repeat(24)).unwrap(),
            company_id: String::new(),
            customer: None,
            name: "a".repeat(MAX_BYTES / 64),
            grant: Catalogue::snappy().full_grant(),
            created_at: 0,
            expires_at: 0,
            state: Status::Active,
            manage_keys: false,
            renew_self: false,
            restrictions: Restrictions::default(),
        };
        let hashes: Vec<_> =
            (0..=64).map(|number| SecretHash::of(&number.to_string().into())).collect();
        let mut cache = KeyCache::default();
        hashes.iter().for_each(|&hash| cache.insert(hash, Arc::new(key.clone())));
        assert!(cache.get(&hashes[0]).is_none() && cache.get(&hashes[64]).is_some());
    }
}
