//! A key's requests by day, its refusals and the addresses that used it.

use std::num::NonZeroU32;

use keywright_api::{
    ACTIVITY_DAYS, ADDRESSES_KEPT, Activity, AddressUse, DayOfUse, KeyUsage, RefusalReason, Refused,
};
use keywright_rules::life::{Status, warning::IN_USE_MS};
use serde::{Deserialize, de::IntoDeserializer};
use sqlx::{AssertSqlSafe, Row, any::AnyRow};

use super::{ByKey, by_key};
use crate::{
    clock::{self, DAY_MS},
    store::{
        KeyId, Store, StoreResult, Table,
        database::Columns,
        keys::{LIVE, has_status, query_at},
    },
};

/// Older keys are left out, so that the query need not read every key that ever expired.
const RECENTLY_EXPIRED_MS: i64 = 90 * DAY_MS;
const MAX_EXPIRED_KEYS: usize = 100;

/// What [`read_refusal`] reads.
const REFUSAL_COLUMNS: &str =
    "key_id, route, reason, missing_scope, times, last_refused_at, address, own_rate_limit";

impl Store {
    pub async fn activity(&self, key: KeyId) -> StoreResult<Activity> {
        let days = sqlx::query(
            "SELECT day, requests, refused, key_id FROM key_days WHERE key_id = $1 AND day >= $2 ORDER BY day",
        )
        .bind(key.as_str())
        .bind(first_day_kept())
        .try_map(Table::KEY_DAYS.reader(read_day))
        .fetch_all(&self.reads)
        .await?;
        let refusals = sqlx::query(AssertSqlSafe(format!(
            "SELECT {REFUSAL_COLUMNS} FROM key_refusals WHERE key_id = $1 AND last_refused_at >= $2 \
             ORDER BY last_refused_at DESC, route, missing_scope"
        )))
        .bind(key.as_str())
        .bind(first_day_kept() * DAY_MS)
        .try_map(Table::KEY_REFUSALS.reader(read_refusal))
        .fetch_all(&self.reads)
        .await?;
        // Replicas that write at the same time can leave more rows than are kept.
        let addresses = sqlx::query(
            "SELECT address, last_used_at, key_id FROM key_addresses \
             WHERE key_id = $1 AND last_used_at >= $2 ORDER BY last_used_at DESC, address LIMIT $3",
        )
        .bind(key.as_str())
        .bind(first_day_kept() * DAY_MS)
        .bind(ADDRESSES_KEPT as i64)
        .try_map(Table::KEY_ADDRESSES.reader(read_address))
        .fetch_all(&self.reads)
        .await?;
        Ok(Activity { days, refusals, addresses })
    }

    /// The causes of each live key's last recent refusal. Resuming a key settles what it
    /// was refused while it was paused.
    pub(super) async fn last_refusals(
        &self,
        company_id: &str,
        now: i64,
    ) -> StoreResult<ByKey<Refused>> {
        let sql = format!(
            "SELECT * FROM ( \
                 SELECT {REFUSAL_COLUMNS}, \
                 RANK() OVER (PARTITION BY key_id ORDER BY last_refused_at DESC) AS place \
                 FROM api_keys k JOIN key_refusals ON key_id = k.id WHERE company_id = $2 AND {LIVE} \
                 AND last_refused_at > $3 AND (reason <> 'paused' OR paused = 1) \
             ) AS ranked WHERE place = 1 ORDER BY route, missing_scope"
        );
        let read =
            Table::KEY_REFUSALS.reader(|row| Ok((row.try_get("key_id")?, read_refusal(row)?)));
        let find = query_at(now, sql).bind(company_id).bind(now - IN_USE_MS).try_map(read);
        Ok(by_key(find.fetch_all(&self.reads).await?))
    }

    /// The expired keys that something still calls, the most recently called first.
    pub(super) async fn expired_keys_in_use(
        &self,
        company_id: &str,
        now: i64,
    ) -> StoreResult<Vec<KeyUsage>> {
        let sql = format!(
            "SELECT * FROM ( \
                 SELECT {REFUSAL_COLUMNS}, \
                 ROW_NUMBER() OVER (PARTITION BY key_id ORDER BY last_refused_at DESC, route) AS place \
                 FROM api_keys k JOIN key_refusals ON key_id = k.id WHERE company_id = $2 AND {} \
                 AND expires_at > $3 AND reason = 'expired' AND last_refused_at > $4 \
             ) AS ranked WHERE place = 1 ORDER BY last_refused_at DESC, key_id LIMIT {MAX_EXPIRED_KEYS}",
            has_status(Status::Expired)
        );
        let read = Table::KEY_REFUSALS.reader(|row| {
            let refused = read_refusal(row)?;
            Ok(KeyUsage {
                key_id: row.try_get("key_id")?,
                last_used_at: Some(refused.last_refused_at.clone()),
                last_refusal: vec![refused],
                ..KeyUsage::default()
            })
        });
        let find = query_at(now, sql).bind(company_id).bind(now - RECENTLY_EXPIRED_MS);
        Ok(find.bind(now - IN_USE_MS).try_map(read).fetch_all(&self.reads).await?)
    }
}

/// Today counts as one of the days.
pub fn first_day_kept() -> i64 {
    clock::day_of(clock::now()) + 1 - i64::from(ACTIVITY_DAYS)
}

fn read_day(row: &AnyRow) -> sqlx::Result<DayOfUse> {
    Ok(DayOfUse {
        date: clock::date_of(row.try_get("day")?),
        requests: row.try_get::<i64, _>("requests")?.unsigned_abs(),
        refused: row.try_get::<i64, _>("refused")?.unsigned_abs(),
    })
}

fn read_address(row: &AnyRow) -> sqlx::Result<AddressUse> {
    Ok(AddressUse {
        address: row.try_get("address")?,
        last_used_at: clock::to_rfc3339(row.try_get("last_used_at")?),
    })
}

fn read_refusal(row: &AnyRow) -> sqlx::Result<Refused> {
    let reason =
        RefusalReason::deserialize(row.try_get::<String, _>("reason")?.into_deserializer())
            .map_err(|_: serde::de::value::Error| {
                sqlx::Error::Decode("its reason is unknown".into())
            })?;
    let unless_empty = |text: String| Some(text).filter(|text| !text.is_empty());
    Ok(Refused {
        route: unless_empty(row.try_get("route")?),
        reason,
        missing_scope: unless_empty(row.try_get("missing_scope")?),
        count: row.try_get::<i64, _>("times")?.unsigned_abs(),
        last_refused_at: clock::to_rfc3339(row.try_get("last_refused_at")?),
        address: row.try_get("address")?,
        requests_per_minute: row.rate("own_rate_limit")?.map(NonZeroU32::get),
    })
}
