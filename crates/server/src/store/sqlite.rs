//! What only SQLite needs: its file, copies of it, and a shortcut for the hottest reads.

use std::{
    fs::{self, DirBuilder, File, OpenOptions},
    io,
    os::unix::fs::{DirBuilderExt, OpenOptionsExt},
    path::{self, Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, anyhow, ensure};
use parking_lot::Mutex;
use rusqlite::{Connection, OpenFlags, OptionalExtension, Params, Row};
use url::Url;

/// Holds most of 100,000 keys and their index. It fills only as far as pages are read.
const DIRECT_CACHE_KIB: i32 = 22 * 1024;

/// Makes the folder and the file, private to this user. The returned lock makes two first starts
/// take turns, since sqlx has no migration lock for SQLite.
pub(super) fn prepare(file: &Path) -> anyhow::Result<File> {
    let folder = make_folder_for(file)?;
    let lock = File::open(folder)?;
    lock.lock()?;
    if !file.exists() {
        create_private(file).context("its folder is not writable")?;
    }
    OpenOptions::new().write(true).open(file).context("it is not writable")?;
    Ok(lock)
}

pub(super) fn url(file: &Path) -> anyhow::Result<String> {
    let url =
        Url::from_file_path(path::absolute(file)?).map_err(|()| anyhow!("it is no file path"))?;
    Ok(format!("sqlite://{}", url.path()))
}

fn make_folder_for(file: &Path) -> anyhow::Result<PathBuf> {
    let folder = path::absolute(file)?.with_file_name("");
    DirBuilder::new()
        .recursive(true)
        .mode(0o700)
        .create(&folder)
        .context("its folder cannot be created")?;
    Ok(folder)
}

/// SQLite gives its side files the permissions of this one.
fn create_private(file: &Path) -> io::Result<File> {
    OpenOptions::new().write(true).create_new(true).mode(0o600).open(file)
}

/// Writes a consistent copy of a database that may be in use.
pub fn back_up(database: &Path, copy: &Path) -> anyhow::Result<()> {
    copy_database(database, copy).with_context(|| format!("cannot back up to {}", copy.display()))
}

pub fn restore(copy: &Path, database: &Path) -> anyhow::Result<()> {
    let restored = make_folder_for(database).and_then(|_| copy_database(copy, database));
    restored.with_context(|| format!("cannot restore to {}", database.display()))
}

fn copy_database(from: &Path, to: &Path) -> anyhow::Result<()> {
    ensure!(from.exists(), "{} does not exist", from.display());
    ensure!(!to.exists(), "it exists already, and is never overwritten");
    let source = Connection::open_with_flags(from, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
    source
        .prepare("SELECT secret_hash FROM api_keys")
        .map_err(|error| anyhow!("{} is not a Keywright database ({error})", from.display()))?;
    let file = create_private(to)?;
    if let Err(error) = source.execute("VACUUM INTO ?1", [path::absolute(to)?.to_string_lossy()]) {
        fs::remove_file(to)?;
        return Err(error.into());
    }
    Ok(file.sync_all()?)
}

/// Reads one row on the calling thread. sqlx hands each query to another thread, which costs
/// many times what an indexed read does; and in WAL mode a read never waits for a writer.
pub(super) struct DirectReader {
    file: PathBuf,
    /// One for all threads, since each connection has a page cache of its own.
    connection: Mutex<Option<Connection>>,
}

impl DirectReader {
    pub fn new(file: &Path) -> Self {
        Self { file: file.to_owned(), connection: Mutex::default() }
    }

    /// An error, a locked file included, comes at once: the caller then asks through sqlx.
    pub fn row<T>(
        &self,
        sql: &str,
        params: impl Params,
        read: impl FnOnce(&Row) -> rusqlite::Result<T>,
    ) -> rusqlite::Result<Option<T>> {
        let mut slot = self.connection.lock();
        let connection = slot.take().map_or_else(|| self.connect(), Ok)?;
        let row = connection.prepare_cached(sql)?.query_row(params, read).optional()?;
        *slot = Some(connection);
        Ok(row)
    }

    pub fn close(&self) {
        self.connection.lock().take();
    }

    fn connect(&self) -> rusqlite::Result<Connection> {
        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        let connection = Connection::open_with_flags(&self.file, flags)?;
        connection.busy_timeout(Duration::ZERO)?;
        connection.pragma_update(None, "cache_size", -DIRECT_CACHE_KIB)?;
        Ok(connection)
    }
}
