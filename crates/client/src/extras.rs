//! Describes the powers in a key's [`Extras`], for the pages and the export.

use keywright_api::AuditEvent;
use keywright_rules::Extras;

use crate::{key::KeyFacts, words::yes_or_no};

/// What a key may do to keys, if anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyManagement {
    Manage,
    Renew,
}

impl KeyManagement {
    pub fn of(extras: &Extras) -> Option<Self> {
        Self::from_flags(extras.manage_keys, extras.renew_self)
    }

    pub fn of_event(event: &AuditEvent) -> Option<Self> {
        Self::from_flags(event.manage_keys != Some(false), event.renew_self == Some(true))
    }

    /// A key that manages keys can renew itself anyway.
    fn from_flags(manage_keys: bool, renew_self: bool) -> Option<Self> {
        if manage_keys { Some(Self::Manage) } else { renew_self.then_some(Self::Renew) }
    }

    pub const fn badge(self) -> &'static str {
        match self {
            Self::Manage => "Manages keys",
            Self::Renew => "Renews itself",
        }
    }

    /// An item for the list under "This key can".
    pub const fn list_item(self) -> &'static str {
        match self {
            Self::Manage => "Manage keys: list all, and create and delete its equals",
            Self::Renew => "Renew itself",
        }
    }

    /// A sentence to follow a key's permissions.
    pub const fn sentence(self) -> &'static str {
        match self {
            Self::Manage => "It may manage keys too",
            Self::Renew => "It may renew itself too",
        }
    }
}

/// The labelled rows under "Permissions" on a key's page.
pub fn permission_rows(extras: &Extras) -> Vec<(&'static str, String)> {
    let management = match KeyManagement::of(extras) {
        Some(KeyManagement::Manage) => {
            "May manage keys: list all, and create and delete its equals"
        }
        Some(KeyManagement::Renew) => "May renew itself, and touch no other key",
        None => "May not manage keys",
    };
    vec![("Other keys", management.to_owned())]
}

/// The headings and cells of the exported list. Snappy's keys have no extras, so what is not true
/// of them all is unknown.
pub fn columns(key: &KeyFacts) -> Vec<(&'static str, Option<String>)> {
    let (extras, restrictions) = (key.extras(), &key.restrictions);
    let ips = restrictions.allowed_ips.as_ref().map_or("any".to_owned(), |it| it.texts().join(" "));
    let rate = restrictions.requests_per_minute.map_or("unlimited".to_owned(), |it| it.to_string());
    vec![
        ("May manage keys", Some(yes_or_no(extras.is_none_or(|it| it.manage_keys)))),
        ("May renew itself", extras.map(|it| yes_or_no(it.renew_self))),
        ("Allowed IP addresses", extras.map(|_| ips)),
        ("Requests per minute", extras.map(|_| rate)),
    ]
}
