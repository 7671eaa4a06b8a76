//! The part of a key that verification needs. A new column that it needs is read here, and any other
//! in `records.rs`. Both kinds are written in `create.rs`.

use std::{borrow::Cow, sync::Arc};

use keywright_api::RefusalReason;
use keywright_rules::{
    Accounts, AllowedIps, Catalogue, Grant, Restrictions, Scope, formats, life::Status,
};
use sqlx::any::AnyRow;

use crate::{
    clock,
    secret::random_hex,
    store::{
        Customer,
        database::{Columns, Table, malformed},
    },
};

/// 24 hex digits, held inline: the usage log keeps one for every key in use.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct KeyId([u8; formats::SECRET_LENGTH]);

impl KeyId {
    pub(super) fn generate() -> Self {
        let mut digits = [0; formats::SECRET_LENGTH];
        digits.copy_from_slice(random_hex(formats::SECRET_LENGTH).as_bytes());
        Self(digits)
    }

    pub fn parse(text: &str) -> Option<Self> {
        text.as_bytes().try_into().ok().filter(|_| formats::is_key_id(text)).map(Self)
    }

    pub fn as_str(&self) -> &str {
        str::from_utf8(&self.0).unwrap_or_default()
    }
}

#[derive(Clone)]
pub struct StoredKey {
    pub id: KeyId,
    pub company_id: String,
    pub customer: Option<Arc<Customer>>,
    pub name: String,
    /// As it was given. What the key can do now is [`Self::scopes`].
    pub grant: Grant,
    pub restrictions: Restrictions,
    pub created_at: i64,
    pub expires_at: i64,
    /// Never `Expired`, which depends on the time: see [`Self::status`].
    pub(in crate::store) state: Status,
    pub manage_keys: bool,
    pub renew_self: bool,
}

/// What [`StoredKey::from_columns`] reads, from `api_keys k`.
pub const KEY_COLUMNS: &str = "k.id, k.company_id, k.name, k.scopes, k.account_ids, k.enforce_mtls, \
    k.created_at, k.expires_at, k.deleted_at, k.paused, k.manage_keys, k.renew_self, \
    k.allowed_ips, k.requests_per_minute, \
    k.customer_id, k.plan_scopes, k.plan_requests_per_minute, k.customer_paused";

impl StoredKey {
    pub(in crate::store) fn read(row: &AnyRow) -> sqlx::Result<Self> {
        Table::KEYS.read(row, Self::from_columns)
    }

    pub(in crate::store) fn from_columns(row: &impl Columns) -> sqlx::Result<Self> {
        let flag = |column| row.value::<i64>(column).map(|value| value != 0);
        let only =
            |ids: String| Accounts::Only(ids.split_ascii_whitespace().map(str::to_owned).collect());
        let id = KeyId::parse(&row.value::<String>("id")?);
        Ok(Self {
            id: id.ok_or_else(|| sqlx::Error::Decode("its id is malformed".into()))?,
            company_id: row.value("company_id")?,
            customer: Customer::from_columns(row)?.map(Arc::new),
            name: row.value("name")?,
            grant: Grant {
                scopes: row
                    .value::<String>("scopes")?
                    .split_whitespace()
                    .map(Scope::named)
                    .collect(),
                accounts: row.value::<Option<String>>("account_ids")?.map_or(Accounts::All, only),
                enforce_mtls: flag("enforce_mtls")?,
            },
            restrictions: read_restrictions(row)?,
            created_at: row.value("created_at")?,
            expires_at: row.value("expires_at")?,
            state: match (row.value::<Option<i64>>("deleted_at")?, flag("paused")?) {
                (Some(_), _) => Status::Deleted,
                (None, true) => Status::Paused,
                (None, false) => Status::Active,
            },
            manage_keys: flag("manage_keys")?,
            renew_self: flag("renew_self")?,
        })
    }

    /// The values of `allowed_ips` and `requests_per_minute`.
    pub(super) fn restriction_columns(&self) -> (Option<String>, Option<i64>) {
        let Restrictions { allowed_ips, requests_per_minute, .. } = &self.restrictions;
        (
            allowed_ips.as_ref().map(|it| it.texts().join(" ")),
            requests_per_minute.map(|it| it.get().into()),
        )
    }

    pub fn status(&self) -> Status {
        self.state.at(self.expires_at, clock::now())
    }

    pub fn is_active(&self) -> bool {
        self.status() == Status::Active
    }

    /// Why it is refused whatever it asks. Pausing a customer stops its keys, but keeps their states.
    pub fn standing_refusal(&self) -> Option<RefusalReason> {
        let is_stopped = self.customer.as_ref().is_some_and(|it| it.paused);
        RefusalReason::of_status(self.status()).or(is_stopped.then_some(RefusalReason::Paused))
    }

    pub fn works(&self) -> bool {
        self.standing_refusal().is_none()
    }

    pub fn customer_id(&self) -> Option<&str> {
        self.customer.as_ref().map(|it| it.id.as_str())
    }

    /// The customer's plan, if there is one.
    pub fn plan(&self) -> Option<&[Scope]> {
        self.customer.as_ref()?.plan.as_deref()
    }

    /// The scopes that it can use now.
    pub fn scopes(&self, catalogue: &Catalogue) -> Cow<'_, [Scope]> {
        catalogue.within_plan(&self.grant.scopes, self.plan())
    }
}

/// A value that cannot be read is an error, since ignoring it would widen the key.
fn read_restrictions(row: &impl Columns) -> sqlx::Result<Restrictions> {
    let ips = row.value::<Option<String>>("allowed_ips")?.map(|text| {
        AllowedIps::parse(text.split_ascii_whitespace()).map_err(|_| malformed("allowed_ips"))
    });
    Ok(Restrictions::new(ips.transpose()?, row.rate("requests_per_minute")?))
}

impl From<StoredKey> for keywright_api::Key {
    fn from(key: StoredKey) -> Self {
        Self {
            id: key.id.as_str().to_owned(),
            name: key.name,
            company_id: key.company_id,
            created_at: clock::to_rfc3339(key.created_at),
            expiration_date: clock::to_rfc3339(key.expires_at),
            enforce_mtls: key.grant.enforce_mtls,
            permissions: key.grant.scopes,
            accounts_access: key.grant.accounts.into(),
        }
    }
}
