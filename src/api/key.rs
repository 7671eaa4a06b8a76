//! A key as the page knows it. An upstream may leave any fact out, and what is missing stays
//! unknown: it never becomes "all accounts" or "no scopes".

use std::{ops::Deref, sync::Arc};

use keywright_rules::{Accounts, Expiry, Grant, Scope, wire::AccountsAccess};
use serde::{Deserialize, Deserializer};

use crate::time;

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
    /// Ids, since an upstream may have scopes that the rules do not know.
    pub scopes: Option<Vec<String>>,
    pub accounts: Option<Accounts>,
    pub enforce_mtls: Option<bool>,
}

/// Shared, so that a clone is cheap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Key(Arc<KeyFacts>);

impl From<KeyFacts> for Key {
    fn from(facts: KeyFacts) -> Self {
        Self(Arc::new(facts))
    }
}

impl Deref for Key {
    type Target = KeyFacts;

    fn deref(&self) -> &KeyFacts {
        &self.0
    }
}

impl KeyFacts {
    pub fn is_active(&self, now: i64) -> bool {
        self.expires_at().is_none_or(|at| Expiry::is_active(at, now))
    }

    pub fn expires_at(&self) -> Option<i64> {
        if let Expires::At(at) = self.expires { Some(at) } else { None }
    }

    pub fn known_scopes(&self) -> Vec<Scope> {
        self.scopes.iter().flatten().filter_map(|id| Scope::from_id(id)).collect()
    }

    pub fn has_unknown_scopes(&self) -> bool {
        self.scopes.iter().flatten().any(|id| Scope::from_id(id).is_none())
    }

    /// What the key can pass on, if all of it was reported.
    pub fn held_grant(&self) -> Option<Grant> {
        self.scopes.as_ref()?;
        Some(Grant {
            scopes: self.known_scopes(),
            accounts: self.accounts.clone()?,
            enforce_mtls: self.enforce_mtls?,
        })
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct ListedKey {
    id: Option<String>,
    pub name: Option<String>,
    created_at: Option<String>,
    /// `null` means never, which is not the same as left out.
    #[serde(default, deserialize_with = "present")]
    expiration_date: Option<Option<String>>,
    enforce_mtls: Option<bool>,
    permissions: Option<Vec<String>>,
    accounts_access: Option<ListedAccess>,
    pub api_key: Option<String>,
}

#[derive(Deserialize)]
struct ListedAccess {
    scope: Option<String>,
    ids: Option<Vec<String>>,
}

fn present<'de, D: Deserializer<'de>>(value: D) -> Result<Option<Option<String>>, D::Error> {
    Option::deserialize(value).map(Some)
}

impl From<ListedKey> for Key {
    fn from(listed: ListedKey) -> Self {
        let id = listed.id.unwrap_or_default();
        let facts = KeyFacts {
            name: listed.name.filter(|name| !name.is_empty()).unwrap_or_else(|| id.clone()),
            id,
            created_at: listed.created_at.as_deref().and_then(time::parse),
            expires: match listed.expiration_date {
                Some(None) => Expires::Never,
                date => date
                    .flatten()
                    .as_deref()
                    .and_then(time::parse)
                    .map_or(Expires::Unknown, Expires::At),
            },
            scopes: listed.permissions,
            accounts: listed.accounts_access.and_then(|access| match access.scope.as_deref() {
                Some(AccountsAccess::ALL) => Some(Accounts::All),
                Some(AccountsAccess::SPECIFIC) => access.ids.map(Accounts::Only),
                _ => None,
            }),
            enforce_mtls: listed.enforce_mtls,
        };
        facts.into()
    }
}
