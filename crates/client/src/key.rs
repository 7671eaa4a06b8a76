//! A key as the page knows it. An upstream may leave any fact out, and what is missing stays
//! unknown: it never becomes "all accounts" or "no scopes".

use std::sync::Arc;

use keywright_rules::{Accounts, Catalogue, Extras, Grant, Restrictions, Scope, life::Status};

use crate::extras::KeyManagement;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Expires {
    At(i64),
    Never,
    #[default]
    Unknown,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct KeyFacts {
    pub id: String,
    pub name: String,
    pub created_at: Option<i64>,
    pub expires: Expires,
    /// Ids, since an upstream may have scopes that the catalogue does not.
    pub scopes: Option<Vec<String>>,
    pub accounts: Option<Accounts>,
    pub enforce_mtls: Option<bool>,
    pub restrictions: Restrictions,
    /// `None` for a key at Snappy.
    pub record: Option<Record>,
}

/// What Keywright stores about a key beyond Snappy's fields.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Record {
    pub status: Status,
    /// Without the restrictions, which are in [`KeyFacts`].
    pub extras: Extras,
    /// A person's or a key's name. It is empty if unknown.
    pub created_by: String,
    pub created_by_key_id: Option<String>,
    pub creator_email: Option<String>,
    pub replaced_by: Option<String>,
    pub secret_ends_with: Option<String>,
    pub first_expires_at: Option<i64>,
    pub deleted_at: Option<i64>,
    /// The id that came with the request which created it.
    pub attempt_id: Option<String>,
}

/// Shared, so that a clone is cheap.
pub type Key = Arc<KeyFacts>;

pub fn ids_of(keys: &[Key]) -> Vec<String> {
    keys.iter().map(|key| key.id.clone()).collect()
}

impl KeyFacts {
    pub fn status(&self, now: i64) -> Status {
        let listed = self.record.as_ref().map_or(Status::Active, |it| it.status);
        listed.at(self.expires_at().unwrap_or(i64::MAX), now)
    }

    /// Active or paused.
    pub fn is_live(&self, now: i64) -> bool {
        self.status(now).is_live()
    }

    /// Snappy's keys have none.
    pub fn extras(&self) -> Option<&Extras> {
        self.record.as_ref().map(|it| &it.extras)
    }

    /// `None` at Snappy, where every key manages keys, so that a badge would tell the user nothing.
    pub fn management(&self) -> Option<KeyManagement> {
        self.extras().and_then(KeyManagement::of)
    }

    pub fn manages_keys(&self) -> bool {
        self.management() == Some(KeyManagement::Manage)
    }

    pub fn expires_at(&self) -> Option<i64> {
        if let Expires::At(at) = self.expires { Some(at) } else { None }
    }

    /// Whether its expiry has been brought forward since it was made.
    pub fn is_set_to_expire(&self) -> bool {
        let first = self.record.as_ref().and_then(|it| it.first_expires_at);
        self.expires_at().zip(first).is_some_and(|(at, first)| at < first)
    }

    pub fn known_scopes(&self, catalogue: &Catalogue) -> Vec<Scope> {
        self.scopes.iter().flatten().filter_map(|id| Some(catalogue.scope(id)?.id)).collect()
    }

    pub fn has_unknown_scopes(&self, catalogue: &Catalogue) -> bool {
        self.scopes.iter().flatten().any(|id| catalogue.scope(id).is_none())
    }

    /// The most that the key can grant to another, if the server reported all of it.
    pub fn held_grant(&self) -> Option<Grant> {
        Some(Grant {
            scopes: self.scopes.as_ref()?.iter().map(|id| Scope::named(id)).collect(),
            accounts: self.accounts.clone()?,
            enforce_mtls: self.enforce_mtls?,
        })
    }
}
