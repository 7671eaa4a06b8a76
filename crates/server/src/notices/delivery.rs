//! Sends what is in the outbox, and tries again with growing pauses.

use std::{sync::Arc, time::Duration};

use tokio::{task::JoinSet, time::sleep};

use super::{DeliveryError, Notifier, Retry, send_mail, webhook};
use crate::{
    auth::session::SignInLink,
    clock::{self, DAY_MS, HOUR_MS},
    mail,
    store::{Channel, QueuedNotice},
};

const POLL_INTERVAL: Duration = Duration::from_millis(500);
const AT_ONCE: usize = 8;
/// Beyond a send's own time limit, for writing down how it went.
const LEASE_MARGIN: Duration = Duration::from_secs(6);
const KEEP_TRYING_MS: i64 = 3 * DAY_MS;
/// A link that lives only minutes still gets about this many tries.
const MIN_TRIES: i64 = 15;

/// For how long a try keeps other replicas off its notice.
pub fn lease_ms(channel: Channel) -> i64 {
    let limit = if channel == Channel::Mail { mail::TIMEOUT } else { webhook::TIMEOUT };
    (limit + LEASE_MARGIN).as_millis() as i64
}

/// Ends at once if the server has no such channel, and otherwise never.
pub async fn run(notifier: &Arc<Notifier>, channel: Channel) {
    let mut sending = JoinSet::new();
    while notifier.channels().any(|it| it == channel) {
        while sending.try_join_next().is_some() {}
        if sending.len() == AT_ONCE {
            sending.join_next().await;
        }
        match notifier.store.claim_notice(channel, lease_ms(channel)).await {
            Ok(Some(notice)) => _ = sending.spawn(deliver(notifier.clone(), channel, notice, None)),
            Ok(None) => sleep(POLL_INTERVAL).await,
            Err(error) => {
                tracing::warn!(cause = %error, "cannot read the notices that are due");
                sleep(LEASE_MARGIN).await;
            }
        }
    }
}

/// Makes one try, and tells whether it succeeded. `url` is the notice's link, if that has been issued.
pub async fn deliver(
    notifier: Arc<Notifier>,
    channel: Channel,
    notice: QueuedNotice,
    url: Option<String>,
) -> bool {
    let (id, created_at, attempts) = (notice.id.clone(), notice.created_at, notice.attempts);
    let link = notice.link.as_deref().map(serde_json::from_str::<SignInLink>);
    let lifetime_ms = link.iter().flatten().next().map_or(KEEP_TRYING_MS, SignInLink::lifetime_ms);
    let sent = match (channel, &notifier.mailer, &notifier.webhook) {
        (Channel::Mail, Some(mailer), _) => match link {
            None => send_mail(mailer, &id, notice.message).await.map(|()| true),
            Some(Ok(link)) => notifier.send_link(mailer, notice, &link, url).await,
            Some(Err(_)) => Err(DeliveryError::of_mail(
                &notice.message.to,
                "its stored link is damaged",
                Retry::Never,
            )),
        },
        (Channel::Webhook, _, Some(webhook)) => {
            webhook.send(&id, notice.message.body).await.map(|()| true)
        }
        _ => return false,
    };
    let recorded = match &sent {
        Ok(_) => notifier.store.delete_notice(&id).await,
        Err(DeliveryError { summary, cause, retry }) => {
            let now = clock::now();
            let next = pause(*retry, attempts, now - created_at, lifetime_ms).map(|ms| now + ms);
            tracing::warn!(
                channel = channel.id(),
                attempts,
                given_up = next.is_none(),
                cause,
                "cannot deliver a notice"
            );
            // One wrong Retry-After must not hold up every other notice for long.
            let hold = match retry {
                Retry::After(ms) => Some(now + HOUR_MS.min(*ms)),
                Retry::Backoff | Retry::Never => None,
            };
            notifier.store.notice_failed(&id, summary, next, hold).await
        }
    };
    if let Err(error) = recorded {
        tracing::warn!(cause = %error, "cannot record the result of a delivery, so it will be sent again");
    }
    sent.unwrap_or(false)
}

/// The time until the next try: 1, 2, 4… seconds, and at most an hour. `None` gives the notice up.
fn pause(retry: Retry, attempts: i64, age_ms: i64, lifetime_ms: i64) -> Option<i64> {
    let backoff = (500 << attempts.min(20)).min(HOUR_MS).min(lifetime_ms / MIN_TRIES);
    let pause = match retry {
        Retry::Backoff => backoff,
        Retry::After(ms) => ms.clamp(backoff, DAY_MS),
        Retry::Never => return None,
    };
    (age_ms + pause < lifetime_ms).then_some(pause)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tries_come_within_seconds_at_first_and_go_on_until_nearly_the_end() {
        for (lifetime, margin) in [(KEEP_TRYING_MS, HOUR_MS), (15 * 60_000, 60_000)] {
            let tries: Vec<i64> = std::iter::successors(Some((1, 0)), |&(count, at)| {
                Some((count + 1, at + pause(Retry::Backoff, count, at, lifetime)?))
            })
            .map(|it| it.1)
            .collect();
            assert_eq!(tries[..4], [0, 1000, 3000, 7000]);
            assert!((lifetime - margin..lifetime).contains(&tries[tries.len() - 1]));
            assert!(tries.len() < 100);
        }
    }
}
