//! Reading rows, so that an error names the row that cannot be decoded.

use std::num::NonZeroU32;

use rusqlite::types::FromSql;
use sqlx::{Any, Column, Decode, Error, Postgres, Result, Row, Type, any::AnyRow, postgres::PgRow};

use crate::store::error::RowError;

/// A table, and the columns that name one of its rows. A query must select those, and none of them
/// may hold a secret.
#[derive(Clone, Copy)]
pub struct Table {
    name: &'static str,
    identity: &'static [&'static str],
}

impl Table {
    pub const ACCOUNTS: Self = Self::new("accounts", &["company_id", "id"]);
    pub const AUDIT_EVENTS: Self = Self::new("audit_events", &["company", "sequence"]);
    pub const COMPANIES: Self = Self::new("companies", &["id"]);
    pub const KEYS: Self = Self::new("api_keys", &["id"]);
    pub const KEY_ADDRESSES: Self = Self::new("key_addresses", &["key_id", "address"]);
    pub const KEY_DAYS: Self = Self::new("key_days", &["key_id", "day"]);
    pub const KEY_REFUSALS: Self = Self::new("key_refusals", &["key_id", "route", "reason"]);
    pub const KEY_USAGE: Self = Self::new("key_usage", &["key_id", "scope"]);
    pub const NOTICES: Self = Self::new("notices", &["id"]);
    pub const PEOPLE: Self = Self::new("people", &["id"]);
    pub const SETTINGS: Self = Self::new("settings", &["name"]);
    pub const TICKETS: Self = Self::new("tickets", &["token_hash"]);

    const fn new(name: &'static str, identity: &'static [&'static str]) -> Self {
        Self { name, identity }
    }

    /// [`Self::read`] as an argument for `try_map`.
    pub fn reader<T>(self, read: impl Fn(&AnyRow) -> Result<T>) -> impl Fn(AnyRow) -> Result<T> {
        move |row| self.read(&row, &read)
    }

    pub fn first_column<T: Type<Any> + for<'r> Decode<'r, Any>>(
        self,
    ) -> impl Fn(AnyRow) -> Result<T> {
        self.reader(|row| row.try_get(0))
    }

    /// Adds the row's identity to any error from `read`.
    pub fn read<T>(self, row: &AnyRow, read: impl FnOnce(&AnyRow) -> Result<T>) -> Result<T> {
        read(row).map_err(|error| {
            let identity: Vec<String> =
                self.identity.iter().map(|name| format!("{name} {}", shown(row, name))).collect();
            let (table, identity, fault) = (self.name, identity.join(", "), fault(row, error));
            Error::Decode(RowError(format!("the row of {table} with {identity}: {fault}")).into())
        })
    }
}

/// A type that every driver can read.
pub trait ColumnValue:
    FromSql + Type<Any> + for<'r> Decode<'r, Any> + Type<Postgres> + for<'r> Decode<'r, Postgres>
{
}

impl ColumnValue for i64 {}
impl ColumnValue for Option<i64> {}
impl ColumnValue for String {}
impl ColumnValue for Option<String> {}

/// A row from any of the drivers, so that one function can read them all.
pub trait Columns {
    fn value<T: ColumnValue>(&self, column: &str) -> Result<T>;

    /// A rate limit, where NULL means none.
    fn rate(&self, column: &str) -> Result<Option<NonZeroU32>> {
        let read = |rate: i64| rate.try_into().ok().and_then(NonZeroU32::new);
        let rate = self.value::<Option<i64>>(column)?;
        rate.map(|rate| read(rate).ok_or_else(|| malformed(column))).transpose()
    }
}

pub fn malformed(column: &str) -> Error {
    Error::Decode(format!("its {column} is malformed").into())
}

impl Columns for AnyRow {
    fn value<T: ColumnValue>(&self, column: &str) -> Result<T> {
        self.try_get(column)
    }
}

impl Columns for PgRow {
    fn value<T: ColumnValue>(&self, column: &str) -> Result<T> {
        self.try_get(column)
    }
}

impl Columns for rusqlite::Row<'_> {
    fn value<T: ColumnValue>(&self, column: &str) -> Result<T> {
        self.get(column).map_err(|error| Error::Decode(error.into()))
    }
}

/// A column's value as text. It tries every type, since this column may be the damaged one.
fn shown(row: &AnyRow, column: &str) -> String {
    let text = row.try_get::<String, _>(column).map(|text| format!("'{text:.400}'"));
    text.or_else(|_| row.try_get::<i64, _>(column).map(|number| number.to_string()))
        .or_else(|_| row.try_get::<f64, _>(column).map(|number| number.to_string()))
        .or_else(|_| {
            row.try_get::<Vec<u8>, _>(column).map(|it| format!("x'{:.400}'", hex::encode(it)))
        })
        .unwrap_or_else(|_| "NULL".to_owned())
}

/// Describes the error without the driver's message for a column, which may quote the value.
fn fault(row: &AnyRow, error: Error) -> String {
    match error {
        Error::ColumnDecode { index, .. } => {
            let column = index.parse::<usize>().ok().and_then(|at| row.columns().get(at));
            let name = column.map_or(index.trim_matches('"'), |column| column.name());
            format!("its {name} has the wrong type")
        }
        Error::Decode(cause) => cause.to_string(),
        other => other.to_string(),
    }
}
