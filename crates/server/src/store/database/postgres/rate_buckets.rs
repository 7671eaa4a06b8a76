//! Token buckets that all replicas share, as rows of `rate_buckets`.

use std::{collections::HashMap, num::NonZeroU32};

use serde_json::json;
use sqlx::{Any, AnyPool};

use super::batcher::Batched;
use crate::store::{StoreError, StoreResult};

/// A row keeps the tokens from before its last batch, so that the statement can return them. The next
/// batch subtracts what that one took, and adds what has refilled by the database's clock.
///
/// Rows are locked in order, so that replicas cannot deadlock. The commit waits for no disk, since a
/// crash then only gives back the tokens of the last moment.
const TAKE: &str = "INSERT INTO rate_buckets AS bucket (subject, per_minute, tokens, requests, counted_at) \
    SELECT value ->> 0, (value ->> 1)::bigint, (value ->> 1)::float8, (value ->> 2)::bigint, \
        (extract(epoch FROM statement_timestamp()) * 1000)::bigint \
    FROM jsonb_array_elements($1::text::jsonb), set_config('synchronous_commit', 'off', true) \
    ORDER BY 1, 2 \
    ON CONFLICT (subject, per_minute) DO UPDATE SET \
        tokens = LEAST(bucket.per_minute, bucket.tokens - LEAST(bucket.requests, floor(bucket.tokens)) \
            + GREATEST(excluded.counted_at - bucket.counted_at, 0)::float8 * bucket.per_minute / 60000), \
        requests = excluded.requests, \
        counted_at = GREATEST(excluded.counted_at, bucket.counted_at) \
    RETURNING subject, per_minute, tokens";

#[derive(Clone)]
pub struct TakeToken {
    pub subject: String,
    pub per_minute: NonZeroU32,
    /// 1, or -1 to give a token back.
    pub count: i32,
}

impl TakeToken {
    fn bucket(&self) -> (&str, i64) {
        (&self.subject, self.per_minute.get().into())
    }
}

impl Batched for TakeToken {
    type Database = Any;
    /// The tokens that the request found.
    type Answer = f64;

    async fn run(batch: &[Self], pool: &AnyPool) -> sqlx::Result<Vec<StoreResult<f64>>> {
        let mut requests = HashMap::<_, i32>::new();
        for take in batch {
            *requests.entry(take.bucket()).or_default() += take.count;
        }
        let asked = requests.iter().map(|((subject, limit), count)| (subject, limit, count));
        let asked = json!(Vec::from_iter(asked)).to_string();
        let rows: Vec<(String, i64, f64)> =
            sqlx::query_as(TAKE).bind(asked).fetch_all(pool).await?;

        let mut left: HashMap<_, _> = rows
            .iter()
            .map(|(subject, limit, tokens)| ((subject.as_str(), *limit), *tokens))
            .collect();
        // The row counts the batch as one sum, so tokens that come back are there for all of it.
        for returned in batch.iter().filter(|take| take.count < 0) {
            left.entry(returned.bucket()).and_modify(|tokens| *tokens += 1.0);
        }
        let answers = batch.iter().map(|take| {
            let tokens = left.get_mut(&take.bucket());
            let tokens =
                tokens.ok_or_else(|| StoreError::other("a rate bucket was not written"))?;
            let found = *tokens;
            if take.count > 0 && found >= 1.0 {
                *tokens -= 1.0;
            }
            Ok(found)
        });
        Ok(answers.collect())
    }
}
