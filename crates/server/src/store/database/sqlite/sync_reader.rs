//! The reads that verification makes, on the calling thread. sqlx hands each query to another
//! thread, which costs many times what an indexed read does; and in WAL mode a read never waits for
//! a writer.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
    time::{Duration, Instant},
};

use anyhow::{Result, ensure};
use parking_lot::Mutex;
use rusqlite::{Connection, OpenFlags, Row};

use super::{invalid_text, key_cache::KeyCache};
use crate::{
    secret::SecretHash,
    store::{StoredKey, companies::FIND_ACCOUNT, keys::find_by_secret_sql},
};

/// It never waits, even for a locked file. After any error, the caller asks through sqlx instead.
pub struct SyncReader {
    file: PathBuf,
    reader: Mutex<Option<Reader>>,
    searching: Mutex<()>,
}

/// A row of `key_changes`.
#[derive(PartialEq)]
struct KeyChange {
    number: i64,
    secret_hash: String,
}

impl KeyChange {
    fn read(row: &Row) -> rusqlite::Result<Self> {
        Ok(Self { number: row.get(0)?, secret_hash: row.get(1)? })
    }
}

struct Reader {
    connection: Connection,
    keys: KeyCache,
    /// The newest row of `key_changes` that `keys` reflects.
    last_change: KeyChange,
    /// When the last check of `key_changes` began.
    checked_at: Instant,
}

impl SyncReader {
    pub fn new(file: &Path) -> Self {
        Self { file: file.to_owned(), reader: Mutex::default(), searching: Mutex::default() }
    }

    pub async fn key(&self, hash: &SecretHash) -> Result<Option<Arc<StoredKey>>> {
        let asked_at = Instant::now();
        // Lets the other requests that have arrived get this far, so that one check serves them all.
        tokio::task::yield_now().await;
        self.with_reader(|reader| reader.key(hash, asked_at))
    }

    pub fn has_account(&self, company_id: &str, id: &str) -> Result<bool> {
        self.with_reader(|reader| {
            Ok(reader.connection.prepare_cached(FIND_ACCOUNT)?.exists([company_id, id])?)
        })
    }

    /// It reads the whole database, so it gives up if another search is running.
    pub fn find_invalid_text(&self) -> Option<String> {
        let _guard = self.searching.try_lock()?;
        Some(invalid_text::find(&self.file).ok()?.join("; ")).filter(|rows| !rows.is_empty())
    }

    pub fn close(&self) {
        self.reader.lock().take();
    }

    /// After an error, the next read starts with a new connection and an empty cache.
    fn with_reader<T>(&self, read: impl FnOnce(&mut Reader) -> Result<T>) -> Result<T> {
        let mut slot = self.reader.lock();
        let reader = match &mut *slot {
            Some(reader) => reader,
            None => slot.insert(Reader::open(&self.file)?),
        };
        read(reader).inspect_err(|_| *slot = None)
    }
}

impl Reader {
    fn open(file: &Path) -> Result<Self> {
        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        let connection = Connection::open_with_flags(file, flags)?;
        connection.busy_timeout(Duration::ZERO)?;
        let newest = "SELECT number, secret_hash FROM key_changes ORDER BY number DESC LIMIT 1";
        let last_change = connection.query_one(newest, [], KeyChange::read)?;
        Ok(Self { connection, keys: KeyCache::default(), last_change, checked_at: Instant::now() })
    }

    fn key(&mut self, hash: &SecretHash, asked_at: Instant) -> Result<Option<Arc<StoredKey>>> {
        // A check that began before this request arrived could have missed a deletion.
        if self.checked_at <= asked_at {
            self.checked_at = Instant::now();
            self.forget_changed_keys()?;
        }
        if let Some(key) = self.keys.get(hash) {
            return Ok(Some(key.clone()));
        }
        let mut find = self.connection.prepare_cached(&find_by_secret_sql())?;
        let key = find.query([hash.to_hex()])?.next()?.map(StoredKey::from_columns).transpose()?;
        Ok(key.map(Arc::new).inspect(|key| self.keys.insert(*hash, key.clone())))
    }

    fn forget_changed_keys(&mut self) -> Result<()> {
        const SQL: &str =
            "SELECT number, secret_hash FROM key_changes WHERE number >= $1 ORDER BY number";
        let mut since = self.connection.prepare_cached(SQL)?;
        let mut changes = since.query_map([self.last_change.number], KeyChange::read)?;
        // If the table was pruned or older data was restored, changes could go unseen.
        let first = changes.next().transpose()?;
        ensure!(first.as_ref() == Some(&self.last_change), "the last change seen is gone");
        for change in changes {
            self.last_change = change?;
            if let Some(hash) = SecretHash::from_hex(&self.last_change.secret_hash) {
                self.keys.remove(&hash);
            }
        }
        Ok(())
    }
}
