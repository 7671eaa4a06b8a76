//! Drafts that start from a key: a copy, or a replacement, whose scopes may differ.

use keywright_rules::{Accounts, Catalogue, Context, Expiry, Policy, Scope, life::succession};

use super::{
    draft::{AccountChoice, Draft, PrefilledDraft},
    key::{Key, KeyFacts},
    restrictions::RestrictionsDraft,
};

impl PrefilledDraft {
    /// The same permissions under a new name. It has notes only for what could not be carried over.
    pub fn copy_of(key: &Key, context: &Context) -> Self {
        Self::from_key(
            key,
            succession::copy_name(&key.name, context.active_names.as_ref()),
            context,
        )
    }

    /// A [copy](Self::copy_of) that is to replace the key. An expired key's name is free to take.
    pub fn rotation_of(key: &Key, context: &Context) -> Self {
        let taken = context.active_names.as_ref();
        let is_free = key.record.is_some() && taken.is_some_and(|taken| !taken.contains(&key.name));
        let name =
            if is_free { key.name.clone() } else { succession::successor_name(&key.name, taken) };
        let mut start = Self::from_key(key, name, context);
        start.draft.extras.replaces = Some(key.id.clone());
        // The server passes on the restrictions that the old key has then, which may be narrower.
        start.draft.restrictions = RestrictionsDraft::default();
        start
    }

    fn from_key(key: &Key, name: String, context: &Context) -> Self {
        let mut notes = Vec::new();
        let mut missing = |note: &str| notes.push(note.to_owned());
        let days = lifetime(key, context.policy).unwrap_or_else(|| {
            missing(
                "The old key's lifetime is unknown or no longer allowed, so the default is chosen.",
            );
            Expiry::DEFAULT
        });
        let scopes = key.scopes.clone().unwrap_or_else(|| {
            missing("The old key's scopes were not reported. Choose the ones that it needs.");
            Vec::new()
        });
        if key.has_unknown_scopes(&context.catalogue) {
            missing(
                "The old key has scopes that Keywright does not know and cannot grant. To go on without them, remove them below.",
            );
        }
        let accounts = match &key.accounts {
            Some(Accounts::All) => AccountChoice::default(),
            Some(Accounts::Only(ids)) => AccountChoice::only(ids.clone()),
            None => {
                missing("The old key's accounts were not reported. Choose the ones that it needs.");
                AccountChoice::only(Vec::new())
            }
        };
        let enforce_mtls = key.enforce_mtls.unwrap_or_else(|| {
            missing("Whether the old key requires mTLS was not reported, so it is on. Turn it off if it should not be.");
            true
        });
        let mut extras = key.extras().cloned().unwrap_or_else(|| Draft::default().extras);
        extras.replaces = None;
        let restrictions = (&key.restrictions).into();
        Self {
            draft: Draft {
                name,
                days: days.days(),
                enforce_mtls,
                scopes,
                accounts,
                extras,
                restrictions,
            },
            notes,
        }
    }
}

/// How a replacement's scopes would differ from its key's, by id.
#[derive(Clone, Debug, PartialEq)]
pub struct ScopeChange {
    pub kept: Vec<String>,
    pub removed: Vec<String>,
    pub added: Vec<String>,
}

impl ScopeChange {
    pub fn adding(key: &Key, ids: &[String]) -> Self {
        Self::to(key, key.scopes.iter().flatten().chain(ids).cloned().collect())
    }

    /// A scope that was used only for a weaker one that it implies gives way to that one.
    pub fn keeping_only(key: &Key, used: &[Scope], catalogue: &Catalogue) -> Self {
        // The catalogue may have changed, so that the key no longer has a scope that it once used.
        let held = key.known_scopes(catalogue);
        let used = used.iter().filter(|&&scope| catalogue.opens(&held, scope));
        let is_needed = |scope: &&Scope| {
            let mut stronger = used.clone().filter(|it| it != scope && held.contains(it));
            held.contains(scope) || !stronger.any(|&it| catalogue.opens(&[it], **scope))
        };
        Self::to(key, used.clone().filter(is_needed).map(|it| it.id().to_owned()).collect())
    }

    fn to(key: &Key, wanted: Vec<String>) -> Self {
        let held = key.scopes.iter().flatten().cloned();
        let (kept, removed): (Vec<_>, _) = held.partition(|id| wanted.contains(id));
        let mut added = Vec::new();
        for id in wanted {
            if !kept.contains(&id) && !added.contains(&id) {
                added.push(id);
            }
        }
        Self { kept, removed, added }
    }

    /// Whether it takes scopes away and leaves at least one.
    pub fn removes_some(&self) -> bool {
        !self.removed.is_empty() && self.kept.len() + self.added.len() > 0
    }

    /// The replacement's scopes, if the user declines the change to each of `declined`.
    pub fn result(&self, declined: &[String]) -> Vec<String> {
        let spared = self.removed.iter().filter(|id| declined.contains(id));
        let added = self.added.iter().filter(|id| !declined.contains(id));
        self.kept.iter().chain(spared).chain(added).cloned().collect()
    }
}

/// How long the key was made to live, if the policy still allows that.
fn lifetime(key: &Key, policy: Policy) -> Option<Expiry> {
    let end = key.record.as_ref().and_then(|it| it.first_expires_at).or(key.expires_at())?;
    succession::lifetime(end - key.created_at?, policy)
}

/// Whether the key is some other key's replacement.
pub fn is_rotated(key: &Key) -> bool {
    key.record
        .as_ref()
        .map_or(succession::split_generation(&key.name).1 > 0, |it| it.extras.replaces.is_some())
}

/// The newest key that was made to replace `key`. At Snappy, only their names say so.
pub fn replacement_of<'a>(key: &Key, keys: &'a [Key]) -> Option<&'a Key> {
    let replacements = keys.iter().filter(|other| match &key.record {
        Some(_) => other.extras().is_some_and(|it| it.replaces.as_ref() == Some(&key.id)),
        None => other.created_at >= key.created_at && succession::follows(&other.name, &key.name),
    });
    replacements.max_by_key(|it| it.created_at)
}

/// Whether `new` was made to replace `old`, and nothing more was done. Its secret may not have been saved.
pub fn is_unfinished(old: &KeyFacts, new: &KeyFacts) -> bool {
    old.record.is_some() && !old.is_set_to_expire() && succession::follows(&new.name, &old.name)
}

#[cfg(test)]
mod tests {
    use keywright_rules::Name;

    use super::*;
    use crate::key::Expires;

    fn key(name: &str, created_at: i64) -> Key {
        Key::from(KeyFacts {
            name: name.to_owned(),
            created_at: Some(created_at),
            expires: Expires::At(created_at + 180 * Expiry::DAY_MS),
            scopes: Some(vec!["gifts:read:unmasked".into(), "orders:create".into()]),
            accounts: Some(Accounts::Only(vec!["a1".into()])),
            enforce_mtls: Some(false),
            ..KeyFacts::default()
        })
    }

    #[test]
    fn a_replacement_has_the_same_permissions_a_full_lifetime_and_a_free_name() {
        let context = Context::new().with_active_names(["Billing", "billing (ROTATED)"]);
        let PrefilledDraft { draft, notes, .. } =
            PrefilledDraft::rotation_of(&key("Billing", 0), &context);
        assert_eq!(
            (draft.name.as_str(), draft.days, draft.scopes.len()),
            ("Billing (rotated 2)", 180.0, 2)
        );
        assert_eq!(draft.accounts, AccountChoice::only(vec!["a1".into()]));
        assert!(notes.is_empty());
    }

    #[test]
    fn a_replacement_is_found_again_by_its_name() {
        for name in ["Billing", "Billing (rotated 9)", &"é".repeat(200)] {
            let old = key(name, 0);
            let new = key(&PrefilledDraft::rotation_of(&old, &Context::new()).draft.name, 1);
            assert!(Name::parse(&new.name).is_ok());
            let keys = [old, new, key("Other (rotated)", 2)];
            assert_eq!(replacement_of(&keys[0], &keys), Some(&keys[1]));
            assert_eq!(replacement_of(&keys[1], &keys), None);
        }
    }

    #[test]
    fn what_was_not_reported_is_never_taken_as_the_wider_choice() {
        let PrefilledDraft { draft, notes, .. } =
            PrefilledDraft::copy_of(&KeyFacts::default().into(), &Context::new());
        assert!(draft.scopes.is_empty() && draft.enforce_mtls);
        assert_eq!(draft.accounts, AccountChoice::only(vec![]));
        assert_eq!(notes.len(), 4);
    }

    #[test]
    fn removing_unused_scopes_keeps_the_least_that_covers_their_use() {
        let keeping = |used| ScopeChange::keeping_only(&key("a", 0), used, Catalogue::snappy());
        let change = keeping(&[Scope::GiftsReadMasked, Scope::ProductsRead]);
        assert_eq!(change.removed, ["gifts:read:unmasked", "orders:create"]);
        assert_eq!(change.result(&[]), ["gifts:read:masked"]);
        assert_eq!(
            change.result(&["orders:create".into()]),
            ["orders:create", "gifts:read:masked"]
        );

        let both = keeping(&[Scope::GiftsReadMasked, Scope::GiftsReadUnmasked]);
        assert_eq!(both.result(&[]), ["gifts:read:unmasked"]);
    }

    #[test]
    fn a_scope_is_added_once_and_only_if_the_key_lacks_it() {
        let ids = ["products:read", "orders:create", "products:read"].map(str::to_owned);
        let change = ScopeChange::adding(&key("a", 0), &ids);
        assert_eq!((change.kept.len(), change.removed.len()), (2, 0));
        assert_eq!(change.added, ["products:read"]);
        assert_eq!(change.result(&change.added), change.kept);
    }
}
