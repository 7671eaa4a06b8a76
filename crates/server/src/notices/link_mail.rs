//! Mail that ends in a sign-in link. The outbox holds only whom the link is for, and each try issues
//! a token of its own, so the database never holds one.

use std::sync::Arc;

use tokio::task::JoinHandle;

use super::{DeliveryError, Notifier, Retry, delivery, send_mail};
use crate::{
    auth::session::SignInLink,
    clock,
    mail::Mailer,
    store::{Channel, Message, QueuedNotice, StoreError},
};

impl Notifier {
    /// Stores the mail and makes the first try, which tells whether the mail server took it.
    /// That try sends `url`, if the link has been issued already.
    pub async fn mail_link(
        self: &Arc<Self>,
        message: Message,
        link: &SignInLink,
        created_at: i64,
        url: Option<String>,
    ) -> Result<JoinHandle<bool>, StoreError> {
        let json = serde_json::to_string(link).map_err(StoreError::other)?;
        let (company_id, lease_ms) = (&link.user.company_id, delivery::lease_ms(Channel::Mail));
        let notice =
            self.store.enqueue_link(company_id, message, json, created_at, lease_ms).await?;
        Ok(tokio::spawn(delivery::deliver(self.clone(), Channel::Mail, notice, url)))
    }

    /// Gives `false` if the link has ended, so that there is nothing to send.
    pub(super) async fn send_link(
        &self,
        mailer: &Mailer,
        QueuedNotice { id, mut message, created_at, .. }: QueuedNotice,
        link: &SignInLink,
        url: Option<String>,
    ) -> Result<bool, DeliveryError> {
        let (to, expires_at) = (message.to.clone(), created_at + link.lifetime_ms());
        let unavailable = |error: StoreError| DeliveryError {
            cause: error.to_string(),
            ..DeliveryError::of_mail(&to, "the database was unavailable", Retry::Backoff)
        };
        if !link.is_valid(&self.store).await.map_err(unavailable)? {
            return Ok(false);
        }
        if clock::now() >= expires_at {
            return Err(DeliveryError::of_mail(
                &to,
                "its link expired before it was sent",
                Retry::Never,
            ));
        }
        let url = match url {
            Some(url) => url,
            None => link
                .issue_for_mail(expires_at, &self.store, &self.url)
                .await
                .map_err(unavailable)?,
        };
        message.body = format!("{}\n\n{url}\n", message.body);
        // A spam filter's refusal may quote the link.
        let token = url.rsplit('=').next().unwrap_or(&url);
        let redact =
            |it: DeliveryError| DeliveryError { cause: it.cause.replace(token, "…"), ..it };
        send_mail(mailer, &id, message).await.map_err(redact)?;
        if let Err(error) = link.record_mailed(&self.store).await {
            tracing::warn!(cause = %error, "cannot end a person's older links");
        }
        Ok(true)
    }
}
