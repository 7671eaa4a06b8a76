//! Which keys the list shows, and in what order.

use keywright_rules::{Accounts, Catalogue, life::Status};

use super::{
    directory::Directory,
    health::Health,
    key::{Key, KeyFacts},
    search::{Search, Searchable, sorted_by},
    summary,
    usage::{Usage, UsageIndex},
};

#[derive(Clone, Copy, PartialEq)]
pub enum Filter {
    NeedsAttention,
    ExpiringSoon,
    Risky,
    Mtls,
    NeverUsed,
    Paused,
}

impl Filter {
    pub const ALL: [Self; 6] = [
        Self::NeedsAttention,
        Self::ExpiringSoon,
        Self::Risky,
        Self::Mtls,
        Self::NeverUsed,
        Self::Paused,
    ];

    /// Its name in the address.
    pub const fn id(self) -> &'static str {
        match self {
            Self::NeedsAttention => "attention",
            Self::ExpiringSoon => "expiring",
            Self::Risky => "risky",
            Self::Mtls => "mtls",
            Self::NeverUsed => "unused",
            Self::Paused => "paused",
        }
    }

    /// Whether it could tell apart keys that have this status.
    pub fn applies_to(self, status: Status, has_usage: bool) -> bool {
        match self {
            Self::NeedsAttention => status != Status::Deleted,
            Self::ExpiringSoon => status.is_live(),
            Self::NeverUsed | Self::Paused => has_usage,
            Self::Risky | Self::Mtls => true,
        }
    }

    pub const fn title(self) -> &'static str {
        match self {
            Self::NeedsAttention => "Needs attention",
            Self::ExpiringSoon => "Expiring soon",
            Self::Risky => "Risky",
            Self::Mtls => "mTLS",
            Self::NeverUsed => "Never used",
            Self::Paused => "Paused",
        }
    }

    pub fn admits(
        self,
        key: &KeyFacts,
        usage: Option<&Usage>,
        health: &dyn Fn() -> Health,
        catalogue: &Catalogue,
        now: i64,
    ) -> bool {
        match self {
            Self::NeedsAttention => !health().problems.is_empty(),
            Self::ExpiringSoon => health().is_expiring(),
            // Scopes that are unreported or unknown are not known to be harmless.
            Self::Risky => {
                key.scopes.is_none()
                    || key.management().is_some()
                    || key.has_unknown_scopes(catalogue)
                    || !summary::flags(&key.known_scopes(catalogue), catalogue).is_empty()
            }
            Self::Mtls => key.enforce_mtls == Some(true),
            Self::NeverUsed => usage.is_some_and(|it| it.last_used_at.is_none()),
            Self::Paused => key.status(now) == Status::Paused,
        }
    }
}

/// The text to search: everything that the list or the form shows about the key.
pub fn searchable(key: &KeyFacts, directory: &Directory, catalogue: &Catalogue) -> Searchable {
    let account_ids = key.accounts.as_ref().and_then(Accounts::ids).unwrap_or_default();
    let mut parts = vec![key.name.clone()];
    if account_ids.is_empty() {
        parts.push(directory.describe(key.accounts.as_ref(), 0));
    }
    parts.extend(account_ids.iter().filter_map(|id| directory.known()?.get(id)).cloned());
    parts.extend(key.scopes.iter().flatten().cloned());
    let scopes = key.known_scopes(catalogue);
    parts.extend(summary::abilities(&scopes, catalogue));
    parts.extend(
        summary::flags(&scopes, catalogue).into_iter().map(|it| summary::flag_title(it).to_owned()),
    );
    let tasks = catalogue
        .presets()
        .iter()
        .filter(|task| task.scopes.iter().all(|&it| catalogue.opens(&scopes, it)));
    parts.extend(tasks.map(|task| task.title.clone()));
    parts.extend(key.management().map(|it| it.badge().to_owned()));
    parts.extend(key.record.iter().flat_map(|it| [it.created_by.clone(), it.extras.note.clone()]));
    let secret_end = key.record.iter().flat_map(|it| &it.secret_ends_with);
    Searchable::new(&parts.join(" "), account_ids.iter().chain([&key.id]).chain(secret_end))
}

#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    /// The most urgent first, and then the newest.
    Problems,
    Newest,
    Oldest,
    Name,
    Expiry,
    LastUse,
    LongestUnused,
}

impl Order {
    pub const ALL: [Self; 7] = [
        Self::Problems,
        Self::Newest,
        Self::Oldest,
        Self::Name,
        Self::Expiry,
        Self::LastUse,
        Self::LongestUnused,
    ];

    /// Its name in the address.
    pub const fn id(self) -> &'static str {
        match self {
            Self::Problems => "",
            Self::Newest => "newest",
            Self::Oldest => "oldest",
            Self::Name => "name",
            Self::Expiry => "expiry",
            Self::LastUse => "used",
            Self::LongestUnused => "unused",
        }
    }

    pub const fn needs_usage(self) -> bool {
        matches!(self, Self::LastUse | Self::LongestUnused)
    }

    pub const fn title(self) -> &'static str {
        match self {
            Self::Problems => "Problems first",
            Self::Newest => "Newest first",
            Self::Oldest => "Oldest first",
            Self::Name => "A to Z",
            Self::Expiry => "Expiring first",
            Self::LastUse => "Last used first",
            Self::LongestUnused => "Longest unused first",
        }
    }

    /// `urgency` gives a key's [`Health::rank`].
    pub fn apply(
        self,
        keys: &[Key],
        usage: &UsageIndex,
        urgency: &dyn Fn(&Key) -> i64,
    ) -> Vec<Key> {
        let last_use = |key: &Key| usage.of(key).and_then(|it| it.last_used_at).unwrap_or_default();
        sorted_by(keys, |key| {
            let rank = match self {
                Self::Problems => {
                    urgency(key).min(i64::MAX.saturating_sub(key.created_at.unwrap_or_default()))
                }
                Self::Newest => -key.created_at.unwrap_or_default(),
                Self::Oldest => key.created_at.unwrap_or_default(),
                Self::Name => 0,
                Self::Expiry => key.expires_at().unwrap_or(i64::MAX),
                Self::LastUse => -last_use(key),
                Self::LongestUnused => last_use(key),
            };
            (rank, Search::fold(&key.name))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::directory::Account;

    #[test]
    fn a_key_is_found_by_its_accounts_name() {
        let directory =
            Directory::of(vec![Account { id: "a1".into(), name: Some("Berlin".into()) }]);
        let key =
            KeyFacts { accounts: Some(Accounts::Only(vec!["a1".into()])), ..KeyFacts::default() };
        assert!(Search::new("berlin A1").finds(&searchable(&key, &directory, Catalogue::snappy())));
    }

    #[test]
    fn a_key_is_found_by_its_risk_labels_and_preset_titles() {
        let key = KeyFacts { scopes: Some(vec!["gifts:create".into()]), ..KeyFacts::default() };
        let text = searchable(&key, &Directory::Loading, Catalogue::snappy());
        assert_eq!(
            ["spends money", "send gifts", "personal data"].map(|it| Search::new(it).finds(&text)),
            [true, true, false]
        );
    }

    #[test]
    fn unknown_scopes_count_as_risky() {
        let is_risky = |id: Option<&str>| {
            Filter::Risky.admits(
                &KeyFacts { scopes: id.map(|it| vec![it.to_owned()]), ..KeyFacts::default() },
                None,
                &Health::default,
                Catalogue::snappy(),
                0,
            )
        };
        assert_eq!(
            [Some("products:read"), Some("gifts:create"), Some("x:y"), None].map(is_risky),
            [false, true, true, true]
        );
    }
}
