//! Counts a request against the limits of its key and its customer, and tells the caller where it stands.

use std::num::NonZeroU32;

use axum::http::{HeaderName, HeaderValue, StatusCode, header::RETRY_AFTER};

use super::AccessControl;
use crate::{
    http::{ApiError, ApiResult},
    rate_limit::{Decision, Rate},
    store::StoredKey,
};

const RATE_LIMIT: HeaderName = HeaderName::from_static("ratelimit");
const RATE_LIMIT_POLICY: HeaderName = HeaderName::from_static("ratelimit-policy");

/// If the request is refused, it holds only the limit that refused it.
#[derive(Clone, Copy)]
pub struct RateStatus {
    key: Option<Count>,
    customer: Option<Count>,
}

/// What one limit said to the request.
#[derive(Clone, Copy)]
struct Count {
    per_minute: NonZeroU32,
    decision: Decision,
}

impl RateStatus {
    /// Uses one request of each limit, or none if either refuses. The key's own comes first, so that
    /// a key which is over it never holds a request that its customer's other keys could use.
    pub async fn take(key: &StoredKey, access: &AccessControl) -> ApiResult<Option<Self>> {
        let mut status = Self { key: None, customer: None };
        if let Some(limit) = key.restrictions.requests_per_minute {
            status.key = Some(Count::take(key.id.as_str(), limit, access).await?);
        }
        if let Some(limit) = key.customer.as_ref().and_then(|it| it.requests_per_minute)
            && !status.key.is_some_and(Count::is_refused)
        {
            let shared = Count::take(&key.company_id, limit, access).await?;
            if let Some(own) = status.key.take_if(|_| shared.is_refused()) {
                own.give_back(key.id.as_str(), access).await?;
            }
            status.customer = Some(shared);
        }
        Ok(status.key.or(status.customer).map(|_| status))
    }

    /// The key's own limit, unless its customer's refused the request.
    pub fn own_limit(self) -> Option<NonZeroU32> {
        self.key.map(|count| count.per_minute)
    }

    pub fn is_refused(self) -> bool {
        self.key.or(self.customer).is_some_and(Count::is_refused)
    }

    /// The 429 of a request that was refused.
    pub fn error(self) -> ApiError {
        let message = match self.key {
            Some(_) => "This key is over its rate limit. Wait and try again.",
            None => "This customer's keys are over their shared rate limit. Wait and try again.",
        };
        let mut error = ApiError::new(StatusCode::TOO_MANY_REQUESTS, message);
        let wait = self.key.or(self.customer).map(Count::seconds_to_next_token);
        error.headers.extend(wait.map(|seconds| (RETRY_AFTER, seconds.into())));
        error.headers.extend(self.headers());
        error
    }

    /// As in draft-ietf-httpapi-ratelimit-headers.
    pub fn headers(self) -> impl Iterator<Item = (HeaderName, HeaderValue)> {
        let list = |parameters: fn(Count) -> String| {
            let counts = [("key", self.key), ("customer", self.customer)].into_iter();
            let items =
                counts.filter_map(|(name, it)| Some(format!(r#""{name}";{}"#, parameters(it?))));
            Vec::from_iter(items).join(", ")
        };
        let headers = [
            (RATE_LIMIT_POLICY, list(|it| format!("q={};w=60", it.per_minute))),
            (
                RATE_LIMIT,
                list(|it| format!("r={};t={}", it.remaining(), it.seconds_to_next_token())),
            ),
        ];
        headers.into_iter().filter_map(|(name, text)| Some((name, text.try_into().ok()?)))
    }
}

impl Count {
    async fn take(
        subject: &str,
        per_minute: NonZeroU32,
        access: &AccessControl,
    ) -> ApiResult<Self> {
        let decision = match access.store.take_shared_tokens(subject, per_minute, 1).await? {
            Some(tokens) => Decision::of_tokens(tokens, Rate::per_minute(per_minute)),
            None => access.buckets.take(subject.to_owned(), Rate::per_minute(per_minute)),
        };
        Ok(Self { per_minute, decision })
    }

    async fn give_back(self, subject: &str, access: &AccessControl) -> ApiResult<()> {
        if access.store.take_shared_tokens(subject, self.per_minute, -1).await?.is_none() {
            access.buckets.give_back(subject.to_owned(), Rate::per_minute(self.per_minute));
        }
        Ok(())
    }

    const fn is_refused(self) -> bool {
        matches!(self.decision, Decision::Refused { .. })
    }

    const fn remaining(self) -> u32 {
        if let Decision::Admitted { remaining } = self.decision { remaining } else { 0 }
    }

    /// Rounded up, so that a caller who waits this long finds the token.
    fn seconds_to_next_token(self) -> u32 {
        match self.decision {
            Decision::Admitted { .. } => 60_u32.div_ceil(self.per_minute.get()),
            Decision::Refused { wait } => (wait.as_secs_f64().ceil() as u32).max(1),
        }
    }
}
