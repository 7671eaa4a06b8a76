//! A key as any server may list it.

use std::num::NonZeroU32;

use keywright_api::AccountsAccess;
use keywright_rules::{Accounts, AllowedIps, Extras, Restrictions, life::Status};
use serde::{Deserialize, Deserializer};

use crate::key::{Expires, Key, KeyFacts, Record};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ListedKey {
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
    allowed_ips: Option<AllowedIps>,
    requests_per_minute: Option<NonZeroU32>,
    // Only Keywright's own routes have the rest.
    status: Option<String>,
    // The fields of `Extras`, without the `flatten` that would enlarge the wasm.
    note: Option<String>,
    manage_keys: Option<bool>,
    renew_self: Option<bool>,
    replaces: Option<String>,
    created_by: Option<String>,
    created_by_key_id: Option<String>,
    creator_email: Option<String>,
    replaced_by: Option<String>,
    secret_ends_with: Option<String>,
    first_expiration_date: Option<String>,
    deleted_at: Option<String>,
    attempt_id: Option<String>,
}

#[derive(Deserialize)]
struct ListedAccess {
    scope: Option<String>,
    ids: Option<Vec<String>>,
}

fn present<'de, D: Deserializer<'de>>(value: D) -> Result<Option<Option<String>>, D::Error> {
    Option::deserialize(value).map(Some)
}

impl ListedKey {
    /// `parse_time` gives Unix milliseconds. The caller supplies it, so that the wasm needs no date library.
    pub fn read(self, parse_time: fn(&str) -> Option<i64>) -> Key {
        let id = self.id.unwrap_or_default();
        let extras = self.manage_keys.map(|manage_keys| {
            let mut extras = Extras::default();
            extras.note = self.note.unwrap_or_default();
            extras.manage_keys = manage_keys;
            extras.renew_self = self.renew_self.unwrap_or_default();
            extras.replaces = self.replaces;
            extras
        });
        let facts = KeyFacts {
            name: self.name.filter(|name| !name.is_empty()).unwrap_or_else(|| id.clone()),
            id,
            created_at: self.created_at.as_deref().and_then(parse_time),
            expires: match self.expiration_date {
                Some(None) => Expires::Never,
                date => date
                    .flatten()
                    .as_deref()
                    .and_then(parse_time)
                    .map_or(Expires::Unknown, Expires::At),
            },
            scopes: self.permissions,
            accounts: self.accounts_access.and_then(|access| match access.scope.as_deref() {
                Some(AccountsAccess::ALL) => Some(Accounts::All),
                Some(AccountsAccess::SPECIFIC) => access.ids.map(Accounts::Only),
                _ => None,
            }),
            enforce_mtls: self.enforce_mtls,
            restrictions: Restrictions::new(self.allowed_ips, self.requests_per_minute),
            record: extras.map(|extras| Record {
                status: Status::ALL
                    .into_iter()
                    .find(|it| Some(it.id()) == self.status.as_deref())
                    .unwrap_or_default(),
                extras,
                created_by: self.created_by.unwrap_or_default(),
                created_by_key_id: self.created_by_key_id,
                creator_email: self.creator_email,
                replaced_by: self.replaced_by,
                secret_ends_with: self.secret_ends_with,
                first_expires_at: self.first_expiration_date.as_deref().and_then(parse_time),
                deleted_at: self.deleted_at.as_deref().and_then(parse_time),
                attempt_id: self.attempt_id,
            }),
        };
        facts.into()
    }
}
