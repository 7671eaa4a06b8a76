//! Telling people and programs what happens to keys, off every request's path.

mod calendar;
mod delivery;
mod expiry_mail;
mod link_mail;
mod webhook;

use std::{sync::Arc, time::Duration};

pub use calendar::{CalendarEntry, calendar};
use tokio::time::sleep;
use url::Url;
pub use webhook::Webhook;

use crate::{
    mail::{Email, MailError, Mailer},
    store::{ChangeError, Channel, ExpiringKey, Message, Store},
    tls,
};

const EXPIRY_CHECK_INTERVAL: Duration = Duration::from_secs(5);

pub struct Notifier {
    pub store: Store,
    pub mailer: Option<Mailer>,
    pub webhook: Option<Webhook>,
    /// The base of the links in a notice.
    pub url: Url,
}

impl Notifier {
    /// The ways in which this server sends notices.
    pub fn channels(&self) -> impl Iterator<Item = Channel> + use<> {
        let mail = self.mailer.as_ref().map(|_| Channel::Mail);
        mail.into_iter().chain(self.webhook.as_ref().map(|_| Channel::Webhook))
    }

    /// Queues warnings about expiring keys, and delivers the outbox. It never ends.
    pub async fn run(self: &Arc<Self>) {
        let watch = async {
            loop {
                if let Err(error) = self.check_expiries().await {
                    tracing::warn!(cause = %error, "cannot look for keys that expire");
                }
                sleep(EXPIRY_CHECK_INTERVAL).await;
            }
        };
        tokio::join!(
            watch,
            delivery::run(self, Channel::Mail),
            delivery::run(self, Channel::Webhook)
        );
    }

    async fn check_expiries(&self) -> Result<(), ChangeError> {
        if let Err(error) = self.store.record_expiries().await {
            tracing::warn!(cause = %error, "cannot look for keys that have expired");
        }
        if self.channels().next().is_none() {
            return Ok(());
        }
        let compose = |company: &str, admins: &[String], keys: &[ExpiringKey]| match self.mailer {
            Some(_) => expiry_mail::compose(keys, company, admins, &self.url),
            None => Vec::new(),
        };
        for company_id in self.store.companies_to_warn().await? {
            if let Err(error) = self.store.warn(&company_id, &compose).await {
                tracing::warn!(company_id, cause = %error, "cannot warn a company of keys that expire");
            }
        }
        Ok(())
    }
}

/// Why a notice was not delivered.
struct DeliveryError {
    /// For any company's admins, so it names no host.
    summary: String,
    /// For the log.
    cause: String,
    retry: Retry,
}

#[derive(Clone, Copy)]
enum Retry {
    Backoff,
    /// The receiver asked for a pause of this many milliseconds.
    After(i64),
    Never,
}

impl DeliveryError {
    fn new(summary: String, retry: Retry) -> Self {
        Self { cause: summary.clone(), summary, retry }
    }

    fn of_mail(to: &str, reason: &str, retry: Retry) -> Self {
        Self::new(format!("Email to {to} failed: {reason}."), retry)
    }
}

async fn send_mail(mailer: &Mailer, id: &str, message: Message) -> Result<(), DeliveryError> {
    let Message { to, subject, body } = message;
    mailer.send(id, Email { to: to.clone(), subject, body }).await.map_err(|error| {
        let reason = match (&error, error.code()) {
            (MailError::Invalid(_), _) => "the address is not valid".to_owned(),
            (MailError::Connection(_), Some(code)) => {
                format!("the email server refused the connection with code {code}")
            }
            (MailError::Connection(_), None) => {
                "Keywright could not connect to the email server".to_owned()
            }
            (_, Some(code)) => format!("the email server refused the message with code {code}"),
            (_, None) => "the email server did not answer".to_owned(),
        };
        let retry = if error.is_permanent() { Retry::Never } else { Retry::Backoff };
        DeliveryError {
            cause: tls::with_hint(error),
            ..DeliveryError::of_mail(&to, &reason, retry)
        }
    })
}

/// The address of a key's page.
fn key_page_url(base: &Url, id: &str) -> String {
    format!(
        "{base}#/keys/{}",
        percent_encoding::utf8_percent_encode(id, percent_encoding::NON_ALPHANUMERIC)
    )
}
