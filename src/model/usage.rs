//! How keys have been used, and which were made by which.

use keywright_api::Refused;
use keywright_rules::{Catalogue, Expiry, Scope, life::warning::IN_USE_MS};

use super::{
    key::{Key, KeyFacts},
    search::sorted_by,
    summary, time, words,
};

/// A key or a scope counts as unused after this many days without a request.
pub const UNUSED_DAYS: i64 = 30;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Usage {
    pub key_id: String,
    pub last_used_at: Option<i64>,
    /// Each scope that was used, and when it last was.
    pub scopes: Vec<(Scope, i64)>,
    /// The nearest active key among those that led to this one.
    pub descends_from: Option<String>,
    /// Each cause of its last refused request, if that was recent.
    pub last_refusal: Vec<Refused>,
    pub last_refused_at: Option<i64>,
    pub last_own_change_at: Option<i64>,
    pub removed_creator: Option<String>,
}

impl Usage {
    /// The scopes that were used in the last [`UNUSED_DAYS`].
    pub fn recent_scopes(&self, now: i64) -> Vec<Scope> {
        let recent = self.scopes.iter().filter(|(_, at)| now - at <= UNUSED_DAYS * Expiry::DAY_MS);
        recent.map(|&(scope, _)| scope).collect()
    }

    pub fn describe_scope(&self, scope: Scope, catalogue: &Catalogue, now: i64) -> String {
        if let Some(&(_, at)) = self.scopes.iter().find(|(it, _)| *it == scope) {
            return format!("Used {}", time::ago(at, now));
        }
        let implied: Vec<_> =
            self.scopes.iter().filter(|(it, _)| catalogue.opens(&[scope], *it)).collect();
        let Some(at) = implied.iter().map(|(_, at)| *at).max() else {
            return "Never used".to_owned();
        };
        let weaker = match &summary::maskable(&[scope], catalogue)[..] {
            [(_, masked)] if implied.iter().all(|(it, _)| it == masked) => "masked".to_owned(),
            _ => words::short_list(implied.iter().map(|(it, _)| words::verbatim(it.id())), 3),
        };
        format!("Used only as {weaker}, {}", time::ago(at, now))
    }
}

/// The usage of every key, in the server's order.
#[derive(Clone, Default, PartialEq)]
pub struct UsageIndex {
    all: Vec<Usage>,
    /// Positions in `all`, sorted by key id.
    by_id: Vec<usize>,
    /// The expired keys that are still being called.
    pub expired_ids: Vec<String>,
}

impl UsageIndex {
    pub fn new(all: Vec<Usage>) -> Self {
        let positions: Vec<usize> = (0..all.len()).collect();
        Self {
            by_id: sorted_by(&positions, |&at| (0, all[at].key_id.clone())),
            all,
            expired_ids: Vec::new(),
        }
    }

    /// `None` where it is not known.
    pub fn of(&self, key: &KeyFacts) -> Option<&Usage> {
        let found = self.by_id.binary_search_by_key(&&key.id, |&at| &self.all[at].key_id).ok()?;
        Some(&self.all[self.by_id[found]])
    }
}

pub fn last_use(usage: Option<&Usage>, now: i64) -> String {
    match usage.map(|usage| usage.last_used_at) {
        Some(Some(at)) => words::capitalised(&time::ago(at, now)),
        Some(None) => "Never used".to_owned(),
        None => "Not known".to_owned(),
    }
}

/// Whether a replacement has taken over, and whether anything still depends on the old key.
pub fn replacement(old: &Key, new: &Key, all: &UsageIndex) -> String {
    let (Some(old_usage), Some(new_usage)) = (all.of(old), all.of(new)) else {
        return format!("This old key has been replaced by {}.", words::quoted(&new.name));
    };
    match (old_usage.last_used_at > new.created_at, new_usage.last_used_at.is_some()) {
        (true, false) => "This old key is still receiving requests. Its replacement has had none.",
        (true, true) => {
            "This old key and its replacement have both had requests since the rotation."
        }
        (false, true) => {
            "This old key has had no requests since the rotation. Its replacement is in use."
        }
        (false, false) => {
            "Neither this old key nor its replacement has had a request since the rotation."
        }
    }
    .to_owned()
}

/// What to say before the key is stopped, if something seems to depend on it.
pub fn warning(key: &Key, all: &UsageIndex, now: i64) -> Option<String> {
    let at = all.of(key)?.last_used_at.filter(|at| now - at < IN_USE_MS)?;
    let (name, when) = (words::quoted(&key.name), time::ago(at, now));
    Some(format!("{name} is still in use: its last request was {when}."))
}

/// The ids of the keys that descend from any of `ids`, parents first: a key that is deleted can
/// make no more.
pub fn descendants(ids: &[String], usage: &UsageIndex) -> Vec<String> {
    let mut line = ids.to_vec();
    let mut next = 0;
    while let Some(parent) = line.get(next).cloned() {
        for child in usage.all.iter().filter(|it| it.descends_from.as_ref() == Some(&parent)) {
            if !line.contains(&child.key_id) {
                line.push(child.key_id.clone());
            }
        }
        next += 1;
    }
    line.split_off(ids.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn usage_is_found_by_key_id_whatever_the_order() {
        let ids = ["c", "a", "d", "b"];
        let usage =
            UsageIndex::new(ids.map(|id| Usage { key_id: id.into(), ..Usage::default() }).into());
        let find = |id: &str| usage.of(&KeyFacts { id: id.into(), ..KeyFacts::default() });
        assert_eq!(ids.map(|id| find(id).unwrap().key_id.as_str()), ids);
        assert_eq!(find("e"), None);
    }

    #[test]
    fn grandchildren_count_and_chosen_keys_are_not_repeated() {
        let made = |id: &str, by: &str| Usage {
            key_id: id.into(),
            descends_from: Some(by.into()),
            ..Usage::default()
        };
        let usage =
            UsageIndex::new(vec![made("d", "c"), made("c", "a"), made("b", "a"), made("y", "x")]);
        assert_eq!(descendants(&["a".into(), "b".into()], &usage), ["c", "d"]);
    }
}
