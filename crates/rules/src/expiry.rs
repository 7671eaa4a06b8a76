//! How long a key lives.

use serde::{Serialize, Serializer};

use crate::{Code, Field, Policy, Problem};

/// A lifetime that the policy allows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Expiry(f64);

impl Expiry {
    /// The lifetimes, in days, that every policy allows.
    pub const STANDARD_DAYS: [u16; 5] = [30, 60, 90, 180, 365];
    /// The lifetime of a key whose request names none.
    pub const DEFAULT: Self = Self(90.0);
    /// The shortest lifetime under [`Policy::any_expiry`]: about a minute.
    pub const MIN_DAYS: f64 = 0.00069;
    /// The longest lifetime under any policy.
    pub const MAX_DAYS: f64 = 365.0;
    /// A day is always this long, whatever the calendar and the time zone do.
    pub const DAY_MS: i64 = 86_400_000;

    /// Checks a number of days against the policy.
    pub fn from_days(days: f64, policy: Policy) -> Result<Self, Problem> {
        let (allowed, message) = if policy.any_expiry {
            let in_range = (Self::MIN_DAYS..=Self::MAX_DAYS).contains(&days);
            (in_range, "Choose a number of days from 0.00069 to 365.")
        } else {
            let standard = Self::STANDARD_DAYS.iter().any(|&it| f64::from(it) == days);
            (standard, "Choose 30, 60, 90, 180 or 365 days.")
        };
        let refusal = || Problem::on(Field::ExpirationInDays, Code::ExpiryNotAllowed, message);
        allowed.then_some(Self(days)).ok_or_else(refusal)
    }

    /// The lifetime in days.
    pub const fn days(self) -> f64 {
        self.0
    }

    /// When a key made at `created_ms` expires. Both are milliseconds since the Unix epoch.
    pub fn after(self, created_ms: i64) -> i64 {
        created_ms.saturating_add((self.0 * Self::DAY_MS as f64).round() as i64)
    }

    /// Whether a key that expires at `expires_ms` still works at `now_ms`.
    pub const fn is_active(expires_ms: i64, now_ms: i64) -> bool {
        now_ms < expires_ms
    }
}

impl Serialize for Expiry {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // `90.0` would be refused by an API that parses integers strictly.
        if self.0.fract() == 0.0 {
            serializer.serialize_u32(self.0 as u32)
        } else {
            serializer.serialize_f64(self.0)
        }
    }
}
