//! All stored data, by subject. Nearly all of the SQL is the same for SQLite and PostgreSQL.

mod audit;
mod change;
mod companies;
mod database;
mod error;
mod keys;
mod outbox;
mod people;
mod usage;

pub use audit::AuditFilter;
use audit::Difference;
pub use change::Author;
use change::Change;
pub use companies::{AccountFilter, Company, Customer};
use database::{Engine, Table};
pub use database::{Location, PageRequest, STORE_DEADLINE, Setting, Store, back_up, restore};
pub use error::{ChangeError, StoreError};
use error::{ChangeResult, StoreResult};
pub use keys::{ExpiringKey, KeyId, StoredKey};
pub use outbox::{Channel, Message, QueuedNotice};
pub use people::{Admission, Person, Ticket};
pub use usage::{
    AddressRow, MAX_REFUSALS, RefusalDetail, RefusalRow, UsageCounts, UsageRow, UseRow,
};
