//! A change runs under its company's lock, and commits together with its audit events.

use keywright_rules::{Restrictions, company::Role, life::Authority};
use sqlx::{Any, AssertSqlSafe, Row, Transaction};
use tokio::sync::OwnedSemaphorePermit;

use super::{
    Admission, ChangeError, ChangeResult, Company, Store, StoreResult, StoredKey, Table,
    companies::CUSTOMER_COLUMNS,
    keys::find_key,
    people::{lost_access, person},
};
use crate::clock;

/// Who makes a change.
pub struct Author<'a> {
    pub company_id: &'a str,
    pub name: &'a str,
    /// A person's verified address.
    pub email: Option<&'a str>,
    /// `None` for a key, and for a person who has no address.
    pub admission: Option<Admission<'a>>,
    /// `None` for an admin.
    pub key: Option<&'a StoredKey>,
    pub request_source: Option<&'a str>,
}

impl<'a> Author<'a> {
    /// The author of events that nobody requests, such as an expiry.
    pub(super) const fn keywright(company_id: &'a str) -> Self {
        Self {
            company_id,
            name: "Keywright",
            email: None,
            admission: None,
            key: None,
            request_source: None,
        }
    }

    /// The API's backend, which manages its customers.
    pub(super) fn backend(company_id: &'a str) -> Self {
        Self { name: "Backend", ..Self::keywright(company_id) }
    }

    pub fn authority(&self) -> Authority<'a> {
        match self.key {
            None => Authority::Admin,
            Some(key) if key.manage_keys => Authority::Manager(&key.grant),
            Some(key) => Authority::Renewer(key.id.as_str()),
        }
    }

    pub(super) fn key_id(&self) -> Option<&'a str> {
        self.key.map(|key| key.id.as_str())
    }
}

pub(super) struct Change<'a> {
    pub transaction: Transaction<'static, Any>,
    pub author: &'a Author<'a>,
    /// The company as it is under the lock.
    pub company: Company,
    /// The author's role now, if the company's list is what lets them in.
    pub listed_role: Option<Role>,
    /// The author's restrictions now, which an admin may have changed since the request began.
    pub author_restrictions: Restrictions,
    pub now: i64,
    /// The number of the company's newest audit event.
    pub sequence: i64,
    pub has_webhook: bool,
    _permit: Option<OwnedSemaphorePermit>,
}

impl<'a> Change<'a> {
    pub async fn begin(store: &Store, author: &'a Author<'a>) -> ChangeResult<Self> {
        let key_write_permit =
            if author.key.is_some() { Some(store.key_write_permit().await?) } else { None };
        let mut transaction = store.writes.begin().await?;
        // Writing first takes the row's lock on PostgreSQL, and the file's on SQLite.
        let lock = sqlx::query(AssertSqlSafe(format!(
            "UPDATE companies SET name = name WHERE id = $1 AND deleted_at IS NULL \
             RETURNING last_sequence, id, name, {CUSTOMER_COLUMNS}"
        )));
        let read = Table::COMPANIES.reader(|row| Ok((row.try_get(0)?, Company::from_row(row)?)));
        let locked = lock.bind(author.company_id).try_map(read).fetch_optional(&mut *transaction);
        let (sequence, company) = locked.await?.ok_or(ChangeError::AuthorGone)?;
        // The author may have lost their access while this request waited for the lock.
        let mut author_restrictions = Restrictions::default();
        if let Some(key) = author.key {
            let key = find_key(&mut *transaction, key.id).await?;
            author_restrictions =
                key.filter(StoredKey::works).ok_or(ChangeError::AuthorGone)?.restrictions;
        }
        let listed_role = match &author.admission {
            Some(Admission::Listed(id)) => {
                Some(person(&mut *transaction, id).await?.ok_or(ChangeError::AuthorGone)?.role)
            }
            Some(Admission::Vouched { address, at }) => {
                if lost_access(&mut *transaction, author.company_id, address, *at).await? {
                    return Err(ChangeError::AuthorGone);
                }
                None
            }
            None => None,
        };
        Ok(Self {
            transaction,
            listed_role,
            author_restrictions,
            author,
            company,
            sequence,
            now: clock::now(),
            has_webhook: store.has_webhook,
            _permit: key_write_permit,
        })
    }

    pub async fn commit(mut self) -> StoreResult<()> {
        let count = sqlx::query("UPDATE companies SET last_sequence = $1 WHERE id = $2");
        let count = count.bind(self.sequence).bind(self.author.company_id);
        count.execute(&mut *self.transaction).await?;
        Ok(self.transaction.commit().await?)
    }
}
