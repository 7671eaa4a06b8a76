//! What only PostgreSQL needs.

mod batcher;
mod key_lookup;
mod rate_buckets;
pub mod url;

use std::{num::NonZeroU32, sync::Arc};

use batcher::Batcher;
use key_lookup::KeyLookup;
use rate_buckets::TakeToken;
use sqlx::{AnyPool, PgPool};

use crate::{
    secret::SecretHash,
    store::{StoreResult, StoredKey},
};

/// The statements that run for each request to verify, the gate or the guard.
#[derive(Clone)]
pub struct Batchers {
    lookups: PgPool,
    keys: Batcher<KeyLookup>,
    tokens: Batcher<TakeToken>,
}

impl Batchers {
    pub fn start(lookups: PgPool, reads: &AnyPool) -> Self {
        Self { keys: Batcher::start(&lookups), tokens: Batcher::start(reads), lookups }
    }

    pub async fn close(&self) {
        self.lookups.close().await;
    }

    pub async fn key(&self, hash: SecretHash) -> StoreResult<Option<Arc<StoredKey>>> {
        self.keys.ask(KeyLookup(hash)).await
    }

    pub async fn take_tokens(
        &self,
        subject: &str,
        per_minute: NonZeroU32,
        count: i32,
    ) -> StoreResult<f64> {
        self.tokens.ask(TakeToken { subject: subject.to_owned(), per_minute, count }).await
    }
}
