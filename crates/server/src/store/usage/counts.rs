//! Adds what the usage log has gathered to its tables.

use std::{net::IpAddr, num::NonZeroU32};

use keywright_api::{ADDRESSES_KEPT, RefusalReason};
use keywright_rules::Scope;
use serde::Serialize;

use crate::{
    clock,
    store::{Engine, KeyId, Store, StoreError, StoreResult},
};

/// How many kinds of refusal are kept for one key: the latest. A macro, for use in SQL.
macro_rules! max_refusals {
    () => {
        50
    };
}

pub const MAX_REFUSALS: usize = max_refusals!();

/// How many requests a group has had, and when the last one came.
#[derive(Clone, Copy)]
pub struct UsageCounts<Detail = ()> {
    pub requests: u32,
    pub refused: u32,
    pub last_at: i64,
    /// Of the last request alone.
    pub detail: Detail,
}

impl UsageCounts {
    /// One request, made now.
    pub fn one(is_refused: bool) -> Self {
        Self { requests: 1, refused: is_refused.into(), last_at: clock::now(), detail: () }
    }

    /// The time without the counts, for a request that is already counted under another scope.
    pub const fn time_only(self) -> Self {
        Self { requests: 0, refused: 0, ..self }
    }

    pub const fn with<Detail>(self, detail: Detail) -> UsageCounts<Detail> {
        UsageCounts {
            requests: self.requests,
            refused: self.refused,
            last_at: self.last_at,
            detail,
        }
    }
}

impl<Detail> UsageCounts<Detail> {
    pub fn add(&mut self, other: Self) {
        self.requests = self.requests.saturating_add(other.requests);
        self.refused = self.refused.saturating_add(other.refused);
        if other.last_at >= self.last_at {
            (self.last_at, self.detail) = (other.last_at, other.detail);
        }
    }
}

/// The columns by which a usage table groups the requests of one key.
pub trait UsageRow: Sync {
    /// What the table keeps of a row's last request.
    type Detail: Copy + Sync;

    /// They run in order, with the batch as `$1`.
    const STATEMENTS: &[Statement];

    /// The row as an array, in the order that the statements read it.
    fn values(&self, key: &KeyId, counts: UsageCounts<Self::Detail>) -> impl Serialize;
}

pub struct Statement {
    sqlite: &'static str,
    postgres: &'static str,
}

/// Joins two pieces of SQL around a table of the batch's rows, each named `value`. The batch is bound
/// as one JSON array, because sqlx binds a long list of parameters to SQLite in quadratic time.
macro_rules! batch_statement {
    ($before:literal, $after:expr) => {
        Statement {
            sqlite: concat!($before, " jsonb_each($1) ", $after),
            postgres: concat!($before, " jsonb_array_elements($1::text::jsonb) ", $after),
        }
    };
}

/// One row serves both `key_usage` and `key_days`, which saves memory.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct UseRow {
    pub day: i64,
    /// `None` for a use that needed no scope.
    pub scope: Option<Scope>,
}

impl UsageRow for UseRow {
    type Detail = ();

    const STATEMENTS: &[Statement] = &[
        batch_statement!(
            "INSERT INTO key_usage (key_id, scope, last_used_at) \
             SELECT value ->> 0, value ->> 1, MAX(CAST(value ->> 2 AS BIGINT)) FROM",
            "GROUP BY 1, 2 ORDER BY 1, 2 \
             ON CONFLICT (key_id, scope) DO UPDATE SET last_used_at = excluded.last_used_at \
             WHERE excluded.last_used_at > key_usage.last_used_at"
        ),
        batch_statement!(
            "INSERT INTO key_days (key_id, day, requests, refused) \
             SELECT value ->> 0, CAST(value ->> 3 AS BIGINT), SUM(CAST(value ->> 4 AS BIGINT)), \
             SUM(CAST(value ->> 5 AS BIGINT)) FROM",
            "GROUP BY 1, 2 ORDER BY 1, 2 ON CONFLICT (key_id, day) DO UPDATE SET \
             requests = key_days.requests + excluded.requests, refused = key_days.refused + excluded.refused"
        ),
    ];

    fn values(&self, key: &KeyId, counts: UsageCounts) -> impl Serialize {
        let scope = self.scope.map_or("", Scope::id);
        (key.as_str(), scope, counts.last_at, self.day, counts.requests, counts.refused)
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct RefusalRow {
    pub route: Option<String>,
    pub reason: RefusalReason,
    pub missing_scope: Option<Scope>,
}

#[derive(Clone, Copy, Default)]
pub struct RefusalDetail {
    /// Where the request came from, if that is why it was refused.
    pub address: Option<IpAddr>,
    /// The key's own limit, if that is what refused it.
    pub own_rate_limit: Option<NonZeroU32>,
}

impl UsageRow for RefusalRow {
    type Detail = RefusalDetail;

    const STATEMENTS: &[Statement] = &[
        batch_statement!(
            "INSERT INTO key_refusals AS kept \
             (key_id, route, reason, missing_scope, times, last_refused_at, address, own_rate_limit) \
             SELECT value ->> 0, value ->> 1, value ->> 2, value ->> 3, CAST(value ->> 4 AS BIGINT), \
             CAST(value ->> 5 AS BIGINT), value ->> 6, CAST(value ->> 7 AS BIGINT) FROM",
            "WHERE true ON CONFLICT (key_id, route, reason, missing_scope) DO UPDATE SET \
             times = kept.times + excluded.times, \
             last_refused_at = CASE WHEN excluded.last_refused_at < kept.last_refused_at \
                 THEN kept.last_refused_at ELSE excluded.last_refused_at END, \
             address = CASE WHEN excluded.last_refused_at < kept.last_refused_at \
                 THEN kept.address ELSE excluded.address END, \
             own_rate_limit = CASE WHEN excluded.last_refused_at < kept.last_refused_at \
                 THEN kept.own_rate_limit ELSE excluded.own_rate_limit END"
        ),
        batch_statement!(
            "DELETE FROM key_refusals WHERE (key_id, route, reason, missing_scope) IN ( \
             SELECT key_id, route, reason, missing_scope FROM ( \
             SELECT *, ROW_NUMBER() OVER (PARTITION BY key_id ORDER BY last_refused_at DESC) AS place \
             FROM key_refusals WHERE key_id IN (SELECT value ->> 0 FROM",
            concat!(")) AS ranked WHERE place > ", max_refusals!(), ")")
        ),
    ];

    fn values(&self, key: &KeyId, counts: UsageCounts<RefusalDetail>) -> impl Serialize {
        let RefusalDetail { address, own_rate_limit } = counts.detail;
        let route = self.route.as_deref().unwrap_or_default();
        let scope = self.missing_scope.map_or("", Scope::id);
        (
            key.as_str(),
            route,
            self.reason,
            scope,
            counts.refused,
            counts.last_at,
            address,
            own_rate_limit,
        )
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct AddressRow {
    pub address: IpAddr,
}

// The SQL below has the number written out.
const _: () = assert!(ADDRESSES_KEPT == 10);

impl UsageRow for AddressRow {
    type Detail = ();

    const STATEMENTS: &[Statement] = &[
        batch_statement!(
            "INSERT INTO key_addresses (key_id, address, last_used_at) \
             SELECT value ->> 0, value ->> 1, CAST(value ->> 2 AS BIGINT) FROM",
            "WHERE true ON CONFLICT (key_id, address) DO UPDATE SET last_used_at = excluded.last_used_at \
             WHERE excluded.last_used_at > key_addresses.last_used_at"
        ),
        batch_statement!(
            "DELETE FROM key_addresses WHERE (key_id, address) IN (SELECT key_id, address FROM ( \
             SELECT *, ROW_NUMBER() OVER (PARTITION BY key_id ORDER BY last_used_at DESC, address) AS place \
             FROM key_addresses WHERE key_id IN (SELECT value ->> 0 FROM",
            ")) AS ranked WHERE place > 10)"
        ),
    ];

    fn values(&self, key: &KeyId, counts: UsageCounts) -> impl Serialize {
        (key.as_str(), self.address, counts.last_at)
    }
}

impl Store {
    /// All or nothing, so that a batch that failed can be sent again.
    pub async fn add_usage<Row: UsageRow>(
        &self,
        batch: &[(KeyId, Row, UsageCounts<Row::Detail>)],
    ) -> StoreResult<()> {
        let rows = batch.iter().map(|(key, row, counts)| row.values(key, *counts));
        let rows = serde_json::to_string(&rows.collect::<Vec<_>>()).map_err(StoreError::other)?;
        let mut transaction = self.writes.begin().await?;
        for statement in Row::STATEMENTS {
            let sql = match self.engine {
                Engine::Sqlite(_) => statement.sqlite,
                Engine::Postgres(_) => statement.postgres,
            };
            sqlx::query(sql).bind(rows.as_str()).execute(&mut *transaction).await?;
        }
        Ok(transaction.commit().await?)
    }
}
