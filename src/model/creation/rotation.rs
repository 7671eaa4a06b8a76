//! What is to become of the key that a new one replaces.

use crate::model::key::Key;

/// For how long the old key keeps working once the new secret is saved.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Grace {
    Now,
    Hour,
    Day,
    Week,
    #[default]
    NotYet,
}

impl Grace {
    pub const ALL: [Self; 5] = [Self::Now, Self::Hour, Self::Day, Self::Week, Self::NotYet];

    pub const fn label(self) -> &'static str {
        match self {
            Self::Now => "Now",
            Self::Hour => "1 hour",
            Self::Day => "1 day",
            Self::Week => "7 days",
            Self::NotYet => "Not yet",
        }
    }

    pub const fn seconds(self) -> Option<u32> {
        match self {
            Self::Now => Some(0),
            Self::Hour => Some(3600),
            Self::Day => Some(86_400),
            Self::Week => Some(7 * 86_400),
            Self::NotYet => None,
        }
    }

    /// Whether it would make the key expire sooner than it does anyway.
    pub fn shortens(self, key: &Key, now: i64) -> bool {
        self.seconds().is_some_and(|seconds| key.is_live(now + i64::from(seconds) * 1000))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Rotation {
    pub old: Key,
    pub grace: Grace,
    /// Whether the keys that the old key made are deleted too, as after a leak.
    pub deletes_descendants: bool,
}

impl Rotation {
    pub const fn of(old: Key, grace: Grace) -> Self {
        Self { old, grace, deletes_descendants: false }
    }

    /// What the secret's dialog says that "Done" will do.
    pub fn plan(&self, now: i64) -> String {
        let plan = match self.grace {
            Grace::Now => "When you press Done, the old key stops working.".to_owned(),
            grace if grace.shortens(&self.old, now) => {
                format!("When you press Done, the old key is set to expire in {}.", grace.label())
            }
            _ => "The old key keeps its current expiry.".to_owned(),
        };
        let descendants = " The keys that it made are deleted when you press Done.";
        if self.deletes_descendants { plan + descendants } else { plan }
    }
}
