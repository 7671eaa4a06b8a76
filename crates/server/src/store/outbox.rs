//! Notices that wait to be sent. Each is stored in the transaction that causes it.

use keywright_api::{Delivery, KeyRecord};
use serde_json::json;
use sqlx::{Row, any::AnyRow};

use super::{Change, Store, StoreResult, Table, keys::StoredRecord};
use crate::{clock, secret::random_hex};

/// How many different errors a report lists.
const MAX_ERRORS: i64 = 50;

#[derive(Clone, Copy, PartialEq)]
pub enum Channel {
    Mail,
    Webhook,
}

impl Channel {
    pub const ALL: [Self; 2] = [Self::Mail, Self::Webhook];

    pub const fn id(self) -> &'static str {
        match self {
            Self::Mail => "mail",
            Self::Webhook => "webhook",
        }
    }
}

/// For a webhook, the recipient and the subject are empty.
#[derive(Default)]
pub struct Message {
    pub to: String,
    pub subject: String,
    pub body: String,
}

pub struct QueuedNotice {
    pub id: String,
    pub message: Message,
    /// Whom the sign-in link at the end of the mail is for. Its token is never stored.
    pub link: Option<String>,
    pub created_at: i64,
    /// Includes the attempt that is about to be made.
    pub attempts: i64,
}

impl QueuedNotice {
    fn from_row(row: &AnyRow) -> sqlx::Result<Self> {
        Ok(Self {
            id: row.try_get("id")?,
            message: Message {
                to: row.try_get("recipient")?,
                subject: row.try_get("subject")?,
                body: row.try_get("body")?,
            },
            link: row.try_get("link")?,
            created_at: row.try_get("created_at")?,
            attempts: row.try_get("attempts")?,
        })
    }
}

pub struct NoticeCounts {
    pub waiting: i64,
    pub abandoned: i64,
}

impl Change<'_> {
    /// Does nothing without a webhook, so that one which is added later gets no past events.
    pub async fn enqueue_webhook(&mut self, event: &str, record: StoredRecord) -> StoreResult<()> {
        if !self.has_webhook {
            return Ok(());
        }
        let customer = record.key.customer.clone();
        let mut data = json!(KeyRecord { secret_ends_with: None, ..record.into() });
        data["actor"] = self.author.name.into();
        if let Some(customer) = customer {
            data["customerId"] = customer.id.as_str().into();
        }
        let body = json!({"type": format!("key.{event}"), "timestamp": clock::to_rfc3339(self.now), "data": data});
        let message = Message { body: body.to_string(), ..Message::default() };
        self.enqueue(Channel::Webhook, message).await
    }

    pub async fn enqueue(&mut self, channel: Channel, message: Message) -> StoreResult<()> {
        sqlx::query(
            "INSERT INTO notices (id, company_id, channel, recipient, subject, body, created_at, next_try_at) \
             VALUES ($1, $2, $3, $4, $5, $6, $7, $7)",
        )
        .bind(new_id())
        .bind(self.author.company_id)
        .bind(channel.id())
        .bind(message.to)
        .bind(message.subject)
        .bind(message.body)
        .bind(clock::now())
        .execute(&mut *self.transaction)
        .await?;
        Ok(())
    }
}

fn new_id() -> String {
    format!("msg_{}", random_hex(32))
}

impl Store {
    /// Stores a mail that ends in a link, claimed by the caller for `lease_ms`. It takes the place of
    /// the same mail if that has failed, so that repeated requests do not fill the outbox.
    pub async fn enqueue_link(
        &self,
        company_id: &str,
        message: Message,
        link: String,
        created_at: i64,
        lease_ms: i64,
    ) -> StoreResult<QueuedNotice> {
        let (id, mut transaction) = (new_id(), self.writes.begin().await?);
        let failed = sqlx::query(
            "DELETE FROM notices WHERE company_id = $1 AND recipient = $2 AND subject = $3 \
             AND link IS NOT NULL AND last_error IS NOT NULL",
        );
        let failed = failed.bind(company_id).bind(&message.to).bind(&message.subject);
        failed.execute(&mut *transaction).await?;
        sqlx::query(
            "INSERT INTO notices (id, company_id, channel, recipient, subject, body, link, created_at, next_try_at, attempts) \
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, 1)",
        )
        .bind(&id)
        .bind(company_id)
        .bind(Channel::Mail.id())
        .bind(&message.to)
        .bind(&message.subject)
        .bind(&message.body)
        .bind(&link)
        .bind(created_at)
        .bind(clock::now() + lease_ms)
        .execute(&mut *transaction)
        .await?;
        transaction.commit().await?;
        Ok(QueuedNotice { id, message, link: Some(link), created_at, attempts: 1 })
    }

    /// Takes a notice that is due. No other replica gets it before `lease_ms` have passed.
    pub async fn claim_notice(
        &self,
        channel: Channel,
        lease_ms: i64,
    ) -> StoreResult<Option<QueuedNotice>> {
        let due = sqlx::query(
            "SELECT id FROM notices WHERE channel = $1 AND next_try_at <= $2 AND NOT EXISTS \
             (SELECT 1 FROM notices WHERE channel = $1 AND next_try_at > $2 AND holds_channel_until > $2) \
             ORDER BY next_try_at LIMIT 8",
        );
        let due = due.bind(channel.id()).bind(clock::now());
        let ids = due.try_map(Table::NOTICES.first_column::<String>());
        for id in ids.fetch_all(&self.reads).await? {
            let claim = sqlx::query(
                "UPDATE notices SET next_try_at = $1 + $2, attempts = attempts + 1 WHERE id = $3 AND next_try_at <= $1 \
                 RETURNING recipient, subject, body, link, created_at, attempts, id",
            );
            // `fetch_optional` would return before the update is committed.
            let claim = claim.bind(clock::now()).bind(lease_ms).bind(id.as_str());
            if let Some(row) = claim.fetch_all(&self.writes).await?.first() {
                return Ok(Some(Table::NOTICES.read(row, QueuedNotice::from_row)?));
            }
        }
        Ok(None)
    }

    pub async fn delete_notice(&self, id: &str) -> StoreResult<()> {
        sqlx::query("DELETE FROM notices WHERE id = $1").bind(id).execute(&self.writes).await?;
        Ok(())
    }

    /// With no `next_try_at`, it is given up.
    pub async fn notice_failed(
        &self,
        id: &str,
        error: &str,
        next_try_at: Option<i64>,
        holds_channel_until: Option<i64>,
    ) -> StoreResult<()> {
        let update = sqlx::query(
            "UPDATE notices SET last_error = $1, next_try_at = $2, holds_channel_until = $3 WHERE id = $4",
        );
        let update = update.bind(error).bind(next_try_at).bind(holds_channel_until);
        update.bind(id).execute(&self.writes).await?;
        Ok(())
    }

    pub async fn delivery(&self, company_id: &str, channel: Channel) -> StoreResult<Delivery> {
        let find = sqlx::query(
            "WITH failed AS (SELECT * FROM notices WHERE company_id = $1 AND channel = $2 AND last_error IS NOT NULL) \
             SELECT COUNT(next_try_at) AS failing, COUNT(*) - COUNT(next_try_at) AS abandoned, MIN(created_at) AS since, \
             (SELECT last_error FROM failed ORDER BY created_at DESC LIMIT 1) AS last_error, \
             (SELECT id FROM failed ORDER BY created_at DESC LIMIT 1) AS id FROM failed",
        );
        let read = Table::NOTICES.reader(|row| {
            Ok(Delivery {
                channel: channel.id().to_owned(),
                failing: row.try_get::<i64, _>("failing")? as u32,
                abandoned: row.try_get::<i64, _>("abandoned")? as u32,
                since: row.try_get::<Option<i64>, _>("since")?.map(clock::to_rfc3339),
                last_error: row.try_get("last_error")?,
                errors: Vec::new(),
            })
        });
        let delivery =
            find.bind(company_id).bind(channel.id()).try_map(read).fetch_one(&self.reads).await?;
        let errors = sqlx::query(
            "SELECT last_error, MAX(id) AS id FROM notices WHERE company_id = $1 AND channel = $2 \
             AND last_error IS NOT NULL GROUP BY last_error ORDER BY MAX(created_at) DESC LIMIT $3",
        );
        let errors = errors.bind(company_id).bind(channel.id()).bind(MAX_ERRORS);
        let errors = errors.try_map(Table::NOTICES.first_column()).fetch_all(&self.reads).await?;
        Ok(Delivery { errors, ..delivery })
    }

    /// Across all companies.
    pub async fn count_notices(&self, channel: Channel) -> StoreResult<NoticeCounts> {
        let count = sqlx::query(
            "SELECT COUNT(next_try_at) AS waiting, COUNT(*) - COUNT(next_try_at) AS abandoned FROM notices WHERE channel = $1",
        );
        let row = count.bind(channel.id()).fetch_one(&self.reads).await?;
        Ok(NoticeCounts { waiting: row.try_get("waiting")?, abandoned: row.try_get("abandoned")? })
    }
}
