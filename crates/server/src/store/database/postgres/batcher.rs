//! Requests that wait for the database at the same time share one statement. It begins after
//! each of them arrived, so a change still holds from the very next request.

use std::{iter, sync::Arc, time::Duration};

use sqlx::{Database, Pool};
use tokio::{
    sync::{Mutex, mpsc, oneshot},
    task::yield_now,
    time::timeout,
};

use crate::store::{StoreError, StoreResult};

/// More would make the batches smaller. A second one keeps a slow query from holding up all others.
const QUERIES_AT_ONCE: usize = 2;
const MAX_BATCH: usize = 500;
/// For a database that has stopped answering, whose own timeouts then do not help.
const TIMEOUT: Duration = Duration::from_secs(4);

/// What one request asks of the database.
pub trait Batched: Sized + Send + Sync + 'static {
    type Database: Database;
    type Answer: Send;

    /// One answer for each item, in the same order.
    fn run(
        batch: &[Self],
        pool: &Pool<Self::Database>,
    ) -> impl Future<Output = sqlx::Result<Vec<StoreResult<Self::Answer>>>> + Send;
}

type Waiting<T> = (T, oneshot::Sender<StoreResult<<T as Batched>::Answer>>);

#[derive(Clone)]
pub struct Batcher<T: Batched>(mpsc::Sender<Waiting<T>>);

impl<T: Batched> Batcher<T> {
    pub fn start(pool: &Pool<T::Database>) -> Self {
        let (sender, receiver) = mpsc::channel(MAX_BATCH * QUERIES_AT_ONCE);
        let receiver = Arc::new(Mutex::new(receiver));
        for _ in 0..QUERIES_AT_ONCE {
            tokio::spawn(serve(receiver.clone(), pool.clone()));
        }
        Self(sender)
    }

    pub async fn ask(&self, item: T) -> StoreResult<T::Answer> {
        let (reply, answer) = oneshot::channel();
        self.0.send((item, reply)).await.map_err(StoreError::other)?;
        answer.await.map_err(StoreError::other)?
    }
}

async fn serve<T: Batched>(queue: Arc<Mutex<mpsc::Receiver<Waiting<T>>>>, pool: Pool<T::Database>) {
    loop {
        let (batch, replies): (Vec<T>, Vec<_>) = {
            let mut queue = queue.lock().await;
            let Some(first) = queue.recv().await else { return };
            // Lets the other requests that have arrived get this far.
            yield_now().await;
            iter::once(first).chain(iter::from_fn(|| queue.try_recv().ok())).take(MAX_BATCH).unzip()
        };
        let answers = timeout(TIMEOUT, T::run(&batch, &pool))
            .await
            .unwrap_or(Err(sqlx::Error::PoolTimedOut))
            .unwrap_or_else(|error| batch.iter().map(|_| Err(StoreError::other(&error))).collect());
        for (reply, answer) in replies.into_iter().zip(answers) {
            reply.send(answer).ok();
        }
    }
}
