//! Closes the streams and WebSockets of a key that is paused, deleted or expired, or that no longer
//! allows their address.

use std::{
    collections::{BTreeMap, HashMap},
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
    time::Duration,
};

use parking_lot::Mutex;
use tokio::{
    sync::Notify,
    time::{sleep, timeout},
};

use crate::{
    access::Connection,
    store::{KeyId, Store, StoreError},
};

/// Two rounds of these two stay under the 15 seconds that the manual promises.
const CHECK_INTERVAL: Duration = Duration::from_secs(3);
const CHECK_TIMEOUT: Duration = Duration::from_secs(4);

#[derive(Default)]
pub struct OpenRequests {
    next_id: AtomicU64,
    by_id: Mutex<HashMap<u64, Watched>>,
}

struct Watched {
    key: KeyId,
    connection: Connection,
    disconnect: Arc<Notify>,
}

/// A request that is under way. Dropping it ends the checks on its key.
pub struct OpenRequest {
    id: u64,
    disconnect: Arc<Notify>,
    registry: Arc<OpenRequests>,
}

impl OpenRequests {
    pub fn start(store: Store) -> Arc<Self> {
        let registry = Arc::<Self>::default();
        tokio::spawn(registry.clone().watch(store));
        registry
    }

    pub fn register(
        self: &Arc<Self>,
        key: KeyId,
        connection: Connection,
        disconnect: Arc<Notify>,
    ) -> OpenRequest {
        let id = self.next_id.fetch_add(1, Ordering::Relaxed);
        self.by_id.lock().insert(id, Watched { key, connection, disconnect: disconnect.clone() });
        OpenRequest { id, disconnect, registry: self.clone() }
    }

    async fn watch(self: Arc<Self>, store: Store) {
        let mut last_check_failed = false;
        loop {
            sleep(CHECK_INTERVAL).await;
            let failed = !matches!(timeout(CHECK_TIMEOUT, self.check(&store)).await, Ok(Ok(())));
            // One fault in the database cuts nothing, but no stream goes on unchecked.
            if failed && last_check_failed {
                tracing::warn!("cannot check the keys of open streams, so they are closed");
                self.by_id.lock().values().for_each(|open| open.disconnect.notify_one());
            }
            last_check_failed = failed;
        }
    }

    async fn check(&self, store: &Store) -> Result<(), StoreError> {
        let mut ids_by_key = BTreeMap::<KeyId, Vec<u64>>::new();
        for (&id, open) in self.by_id.lock().iter() {
            ids_by_key.entry(open.key).or_default().push(id);
        }
        for (key_id, ids) in ids_by_key {
            let key = store.key_by_id(key_id).await?;
            // A request may have ended meanwhile, and its connection may now carry another.
            let by_id = self.by_id.lock();
            for open in ids.iter().filter_map(|id| by_id.get(id)) {
                if key.as_ref().is_none_or(|key| open.connection.judge(key).is_err()) {
                    open.disconnect.notify_one();
                }
            }
        }
        Ok(())
    }
}

impl OpenRequest {
    /// For a WebSocket, whose connection the listener no longer holds.
    pub async fn revoked(&self) {
        self.disconnect.notified().await;
    }
}

impl Drop for OpenRequest {
    fn drop(&mut self) {
        self.registry.by_id.lock().remove(&self.id);
    }
}
