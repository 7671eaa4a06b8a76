//! Token buckets in this process. Each allows a burst up to its limit and refills evenly, and a
//! refused request takes nothing from it.

use std::{
    collections::HashMap,
    hash::Hash,
    num::NonZeroU32,
    time::{Duration, Instant},
};

use parking_lot::Mutex;

const MINUTE: Duration = Duration::from_secs(60);

/// `burst` requests at once, and then one more after each `interval`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Rate {
    pub burst: u32,
    pub interval: Duration,
}

impl Rate {
    pub fn per_minute(limit: NonZeroU32) -> Self {
        Self::per(MINUTE, limit.get())
    }

    fn per(period: Duration, burst: u32) -> Self {
        Self { burst, interval: (period / burst).max(Duration::from_nanos(1)) }
    }
}

/// What a bucket says to one request.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Decision {
    Admitted { remaining: u32 },
    Refused { wait: Duration },
}

impl Decision {
    /// For a request that found this many tokens in its bucket, here or in the database.
    pub fn of_tokens(tokens: f64, rate: Rate) -> Self {
        match (tokens as u32).checked_sub(1) {
            Some(remaining) => Self::Admitted { remaining },
            None => Self::Refused { wait: rate.interval.mul_f64(1.0 - tokens) },
        }
    }
}

/// A bucket for each subject and rate, so a changed rate starts with a full one.
pub struct TokenBuckets<Subject>(Mutex<Buckets<Subject>>);

struct Buckets<Subject> {
    /// When each bucket is full again. One that is absent is full.
    full_at: HashMap<(Subject, Rate), Instant>,
    swept_at: Instant,
}

impl<Subject> Default for TokenBuckets<Subject> {
    fn default() -> Self {
        Self(Mutex::new(Buckets { full_at: HashMap::new(), swept_at: Instant::now() }))
    }
}

impl<Subject: Eq + Hash> TokenBuckets<Subject> {
    pub fn take(&self, subject: Subject, rate: Rate) -> Decision {
        self.0.lock().take(subject, rate, Instant::now())
    }

    pub fn admit(&self, subject: Subject, rate: Rate) -> bool {
        matches!(self.take(subject, rate), Decision::Admitted { .. })
    }

    /// Returns the token of a request that another limit has refused.
    pub fn give_back(&self, subject: Subject, rate: Rate) {
        if let Some(full_at) = self.0.lock().full_at.get_mut(&(subject, rate)) {
            *full_at -= rate.interval;
        }
    }
}

impl<Subject: Eq + Hash> Buckets<Subject> {
    fn take(&mut self, subject: Subject, rate: Rate, now: Instant) -> Decision {
        if now - self.swept_at > MINUTE {
            self.full_at.retain(|_, full_at| *full_at > now);
            self.swept_at = now;
        }
        let full_at = self.full_at.entry((subject, rate)).or_insert(now);
        let used = full_at.saturating_duration_since(now).div_duration_f64(rate.interval);
        let decision = Decision::of_tokens(f64::from(rate.burst) - used, rate);
        if let Decision::Admitted { .. } = decision {
            *full_at = now.max(*full_at) + rate.interval;
        }
        decision
    }
}

/// For what anyone may ask of the sign-in page.
#[derive(Default)]
pub struct SignInLimiter {
    redirects: TokenBuckets<()>,
    mails: TokenBuckets<()>,
    mails_by_address: TokenBuckets<String>,
}

impl SignInLimiter {
    pub fn admit_redirect(&self) -> bool {
        self.redirects.admit((), Rate::per(MINUTE, 600))
    }

    /// Alike for any address, listed or not. The limit on all of them comes first, to bound the memory.
    pub fn admit_mail(&self, address: &str) -> bool {
        self.mails.admit((), Rate::per(MINUTE, 60))
            && self
                .mails_by_address
                .admit(address.to_owned(), Rate { burst: 5, interval: 15 * MINUTE })
    }
}

/// Whose requests a bucket counts. They are apart so that a leaked key cannot keep an owner from
/// pausing it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Allowance {
    People,
    Keys,
}

/// A bucket for each company and allowance.
pub struct CompanyLimiter {
    rate: Option<Rate>,
    buckets: TokenBuckets<(String, Allowance)>,
}

impl CompanyLimiter {
    pub const PERIOD: Duration = Duration::from_secs(1);

    /// A limit of 0 admits everything.
    pub fn new(per_second: usize) -> Self {
        let limit = per_second.try_into().unwrap_or(u32::MAX);
        Self {
            rate: (limit > 0).then(|| Rate::per(Self::PERIOD, limit)),
            buckets: TokenBuckets::default(),
        }
    }

    pub fn admit(&self, company_id: &str, allowance: Allowance) -> bool {
        self.rate.is_none_or(|rate| self.buckets.admit((company_id.to_owned(), allowance), rate))
    }
}

#[cfg(test)]
mod tests {
    use super::{Decision::*, *};

    const THREE_A_MINUTE: Rate = Rate { burst: 3, interval: Duration::from_secs(20) };

    #[test]
    fn a_bucket_allows_a_burst_and_refills_evenly_up_to_its_limit() {
        let (mut buckets, start) = (TokenBuckets::default().0.into_inner(), Instant::now());
        let mut take =
            |seconds| buckets.take((), THREE_A_MINUTE, start + Duration::from_secs(seconds));
        assert_eq!([0, 0, 0].map(&mut take), [2, 1, 0].map(|remaining| Admitted { remaining }));
        assert_eq!(take(0), Refused { wait: Duration::from_secs(20) });
        assert_eq!(take(15), Refused { wait: Duration::from_secs(5) });
        assert_eq!(take(20), Admitted { remaining: 0 });
        assert_eq!(take(1000), Admitted { remaining: 2 });
    }

    #[test]
    fn a_token_that_is_given_back_can_be_taken_again() {
        let buckets = TokenBuckets::default();
        assert_eq!([(); 4].map(|it| buckets.admit(it, THREE_A_MINUTE)), [true, true, true, false]);
        buckets.give_back((), THREE_A_MINUTE);
        assert_eq!([(); 2].map(|it| buckets.admit(it, THREE_A_MINUTE)), [true, false]);
    }

    #[test]
    fn a_sweep_forgets_only_the_buckets_that_are_full() {
        let (mut buckets, start) = (TokenBuckets::default().0.into_inner(), Instant::now());
        let hourly = Rate { burst: 1, interval: 60 * MINUTE };
        buckets.take("soon full", THREE_A_MINUTE, start);
        buckets.take("slow", hourly, start);
        assert!(matches!(buckets.take("slow", hourly, start + 2 * MINUTE), Refused { .. }));
        assert_eq!(buckets.full_at.len(), 1);
    }
}
