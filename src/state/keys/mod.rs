//! The one place where the page keeps keys. A view holds a key's id, and reads the key from here.

mod changes;

use leptos::prelude::*;

use super::Server;
use crate::{
    api::Api,
    model::{
        filter::Order,
        health::Health,
        key::Key,
        replacement,
        time::MINUTE_MS,
        usage::{self, Usage, UsageIndex},
        words,
    },
    ui::Query,
};

/// The company's keys, and how they are used.
#[derive(Clone, Copy)]
pub struct Keys {
    api: Api,
    server: Server,
    /// A key that expires stays in it until the next reload.
    pub list: Query<Vec<Key>>,
    pub live: Memo<Option<Vec<Key>>>,
    /// The expired and deleted keys that any request has brought.
    ended: RwSignal<Vec<Key>>,
    pub usage_query: Query<UsageIndex>,
    /// Empty after a failure, so that old figures are never taken for current ones.
    pub usage: Memo<UsageIndex>,
    /// The keys whose secrets never arrived, for as long as the page is open.
    pub lost_ids: RwSignal<Vec<String>>,
    /// A key that was just created, until the list has shown it.
    pub unseen_id: RwSignal<Option<String>>,
    /// The keys that could take over from another.
    replacements: Memo<Option<Vec<Key>>>,
    /// Changes once a minute, which is often enough to judge every key again.
    minute: Memo<i64>,
}

impl Keys {
    pub fn new(api: Api, server: Server) -> Self {
        let (list, usage_query) = (Query::<Vec<Key>>::default(), Query::default());
        let usage =
            Memo::new(move |_| usage_query.result().and_then(Result::ok).unwrap_or_default());
        let (lost_ids, unseen_id) = (RwSignal::new(Vec::new()), RwSignal::new(None));
        let those = move |test: &dyn Fn(&Key) -> bool| {
            list.data.get().map(|keys| keys.into_iter().filter(test).collect::<Vec<_>>())
        };
        let live = Memo::new(move |_| {
            let now = server.clock.now();
            those(&|key| key.is_live(now))
        });
        let replacements = Memo::new(move |_| {
            those(&|key| replacement::is_rotated(key) && !lost_ids.read().contains(&key.id))
        });
        let minute = Memo::new(move |_| server.clock.now() / MINUTE_MS);
        let keys = Self {
            api,
            server,
            list,
            live,
            ended: RwSignal::default(),
            usage_query,
            usage,
            lost_ids,
            unseen_id,
            replacements,
            minute,
        };
        Effect::new(move || {
            list.track_responses();
            usage.track();
            untrack(|| keys.load_called_expired_keys());
        });
        keys
    }

    /// A key in any state.
    pub fn get(self, id: &str) -> Option<Key> {
        let (listed, ended) = (self.list.data.read(), self.ended.read());
        listed.iter().flatten().chain(ended.iter()).find(|key| key.id == id).cloned()
    }

    pub fn is_listed(self, id: &str) -> bool {
        self.list.data.read().iter().flatten().any(|key| key.id == id)
    }

    /// Those of the keys that are in the list.
    pub fn listed(self, ids: &[String]) -> Vec<Key> {
        ids.iter().filter(|id| self.is_listed(id)).filter_map(|id| self.get(id)).collect()
    }

    /// The live keys that descend from these, parents first.
    pub fn descendants(self, ids: &[String]) -> Vec<Key> {
        self.listed(&usage::descendants(ids, &self.usage.read()))
    }

    /// The keys that have a problem, the most urgent first.
    pub fn needing_attention(self) -> Vec<Key> {
        let mut keys = self.live.get().unwrap_or_default();
        let expired = self.usage.read().expired_ids.clone();
        keys.retain(|key| !expired.contains(&key.id));
        keys.extend(expired.iter().filter_map(|id| self.get(id)));
        keys.retain(|key| !self.health(key).problems.is_empty());
        self.sorted(&keys, Order::Problems)
    }

    /// The options of a `Select` of the live keys, after one for no key.
    pub fn options(self, none: &str) -> Vec<(String, String)> {
        let keys = self.live.get().into_iter().flatten();
        let options = keys.map(|key| (key.id.clone(), words::verbatim(&key.name)));
        [(String::new(), none.to_owned())].into_iter().chain(options).collect()
    }

    pub fn usage_of(self, key: &Key) -> Option<Usage> {
        self.usage.read().of(key).cloned()
    }

    pub fn last_use(self, key: &Key) -> String {
        usage::last_use(self.usage_of(key).as_ref(), self.server.clock.now())
    }

    pub fn replacement_of(self, key: &Key) -> Option<Key> {
        replacement::replacement_of(key, self.replacements.read().as_deref()?).cloned()
    }

    pub fn sorted(self, keys: &[Key], order: Order) -> Vec<Key> {
        let now = self.server.clock.exact();
        order.apply(keys, &self.usage.read(), &|key| self.health(key).rank(now))
    }

    pub fn health(self, key: &Key) -> Health {
        self.minute.with(|_| ());
        let (replacement, now) = (self.replacement_of(key), self.server.clock.exact());
        Health::of(key, replacement.as_deref(), &self.usage.read(), &self.server.catalogue(), now)
    }

    /// The old key and its replacement, if `key` is one of two such keys that are both live.
    pub fn rotation_of(self, key: &Key) -> Option<[Key; 2]> {
        let replaced = || self.get(key.extras()?.replaces.as_ref()?);
        let old = if self.replacement_of(key).is_some() { key.clone() } else { replaced()? };
        let (new, now) = (self.replacement_of(&old)?, self.server.clock.now());
        let is_involved = old.id == key.id || new.id == key.id;
        (is_involved && old.is_live(now) && new.is_live(now)).then_some([old, new])
    }

    /// Empty for a key that has no replacement.
    pub fn replacement(self, key: &Key) -> String {
        let describe = |replacement: Key| usage::replacement(key, &replacement, &self.usage.read());
        self.replacement_of(key).map(describe).unwrap_or_default()
    }

    /// What to say before the key is stopped, if something seems to depend on it.
    pub fn warning(self, key: &Key) -> Option<String> {
        usage::warning(key, &self.usage.read(), self.server.clock.now())
    }
}
