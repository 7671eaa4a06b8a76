//! What is wrong with a key, how urgent that is, and what to do about it.

use keywright_api::{RefusalReason, Refused};
use keywright_rules::{
    Catalogue, Expiry, Scope,
    life::{
        Status,
        warning::{IN_USE_MS, WARNINGS_MS, is_still_needed},
    },
};

use super::{
    activity,
    key::KeyFacts,
    replacement::is_unfinished,
    restrictions, scope_list,
    search::sorted_by,
    time,
    usage::{UNUSED_DAYS, Usage, UsageIndex},
    words,
};

const SOON_MS: i64 = WARNINGS_MS[0];
const IMMINENT_MS: i64 = WARNINGS_MS[1];
const SCOPES_NAMED: usize = 2;

/// A key's problems, the most urgent first. A deleted key has none.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Health {
    pub problems: Vec<Problem>,
    is_replaced: bool,
    is_set_to_expire: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Problem {
    /// `causes` are those of its last refused request. `is_latest` if none has been allowed since.
    Refused {
        causes: Vec<Refused>,
        at: i64,
        is_latest: bool,
    },
    /// Its restrictions now allow its last request, which they refused at this time.
    CauseFixed(Vec<Refused>, i64),
    CalledAfterExpiry {
        at: i64,
        is_replaced: bool,
    },
    /// It was replaced, but still receives requests. `expires_at` is given if that is soon.
    StillInUse {
        expires_at: Option<i64>,
        is_replacement_unused: bool,
    },
    /// It expires soon, and no replacement has taken over.
    Expiring {
        at: i64,
        is_replaced: bool,
    },
    /// It has a replacement, whose secret may never have been saved.
    RotationUnfinished,
    /// With the creator's address.
    CreatorRemoved(String),
    UnusedScopes(Vec<Scope>),
    Unused,
}

/// The one action that is offered for a key's most urgent problem.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Remedy {
    AddScopes(Vec<String>),
    EditRestrictions,
    Rotate,
    Renew,
    SetToExpire,
    RemoveUnusedScopes,
    Delete,
    /// The fix lies outside Keywright, or needs a look at the key's page first.
    Review,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Severity {
    Good,
    Neutral,
    Warning,
    Danger,
}

impl Health {
    pub fn of(
        key: &KeyFacts,
        replacement: Option<&KeyFacts>,
        usage: &UsageIndex,
        catalogue: &Catalogue,
        now: i64,
    ) -> Self {
        let (mut problems, is_replaced) = (Vec::new(), replacement.is_some());
        let is_set_to_expire = key.is_set_to_expire();
        if !key.is_live(now) {
            problems.extend(usage.of(key).and_then(|it| called_after_expiry(it, is_replaced, now)));
            return Self { problems, is_replaced, is_set_to_expire };
        }
        let (own, expires_at) = (usage.of(key), key.expires_at().filter(|at| at - now <= SOON_MS));
        let replaced_at = replacement.and_then(|it| it.created_at);
        let is_replacement_unused =
            replacement.and_then(|it| usage.of(it)).is_some_and(|it| it.last_used_at.is_none());

        // A replacement may be the fix for what was refused before it.
        problems.extend(own.and_then(|it| refused(key, it, replaced_at, now)));
        if own.zip(replaced_at).is_some_and(|(own, at)| is_still_used(own, at, now)) {
            problems.push(Problem::StillInUse { expires_at, is_replacement_unused });
        } else if let Some(at) = expires_at.filter(|_| !is_replaced || is_replacement_unused) {
            problems.push(Problem::Expiring { at, is_replaced });
        }
        if replacement.is_some_and(|new| is_unfinished(key, new)) {
            problems.push(Problem::RotationUnfinished);
        }
        if let Some(own) = own {
            problems.extend(own.removed_creator.clone().map(Problem::CreatorRemoved));
            if !is_replaced && key.status(now) == Status::Active {
                problems.extend(unused(key, own, catalogue, now));
            }
        }
        let problems = sorted_by(&problems, |it| (it.urgency(now), String::new()));
        Self { problems, is_replaced, is_set_to_expire }
    }

    /// Sorts the keys that most need attention first, and healthy keys last.
    pub fn rank(&self, now: i64) -> i64 {
        self.problems.first().map_or(i64::MAX, |it| it.urgency(now))
    }

    /// Whether it expires soon while something may still depend on it.
    pub fn is_expiring(&self) -> bool {
        self.problems.iter().any(|it| it.deadline().is_some())
    }

    /// The key's status in a word or two, which is "Active" only if it works as it should.
    pub fn label(&self, status: Status) -> (&'static str, Severity) {
        match (status, self.problems.first()) {
            (Status::Paused, _) => ("Paused", Severity::Warning),
            (Status::Expired, _) => ("Expired", Severity::Neutral),
            (Status::Deleted, _) => ("Deleted", Severity::Neutral),
            (_, Some(problem)) if problem.severity() != Severity::Neutral => {
                (problem.title(), problem.severity())
            }
            _ if self.is_replaced && self.is_set_to_expire => ("Set to expire", Severity::Neutral),
            _ if self.is_replaced => ("Replaced", Severity::Neutral),
            _ => ("Active", Severity::Good),
        }
    }

    /// The title of the first problem that the label leaves out.
    pub fn remark(&self, status: Status) -> Option<&'static str> {
        let is_used = |it: &&Problem| matches!(it, Problem::StillInUse { .. });
        let still_used = self.problems.iter().find(is_used).map(|_| STILL_IN_USE);
        let mut titles = self.problems.iter().map(Problem::title).chain(still_used);
        titles.find(|&it| it != self.label(status).0)
    }

    pub fn remedy(&self, problem: &Problem) -> Remedy {
        let is_restricted =
            |it: &Refused| matches!(it.reason, RefusalReason::Address | RefusalReason::Rate);
        match problem {
            Problem::Refused { causes, .. } if causes.iter().any(is_restricted) => {
                Remedy::EditRestrictions
            }
            Problem::Refused { causes, .. } if !self.is_replaced => match missing_scopes(causes) {
                scopes if scopes.is_empty() => Remedy::Review,
                scopes => Remedy::AddScopes(scopes),
            },
            Problem::StillInUse { expires_at: None, .. } | Problem::RotationUnfinished => {
                Remedy::SetToExpire
            }
            Problem::CreatorRemoved(_) if self.is_replaced => Remedy::Delete,
            Problem::Expiring { is_replaced: false, .. } | Problem::CreatorRemoved(_) => {
                Remedy::Rotate
            }
            Problem::CalledAfterExpiry { .. } if !self.is_replaced => Remedy::Renew,
            Problem::UnusedScopes(_) => Remedy::RemoveUnusedScopes,
            Problem::Unused => Remedy::Delete,
            _ => Remedy::Review,
        }
    }
}

const STILL_IN_USE: &str = "Still in use";

impl Problem {
    pub const fn title(&self) -> &'static str {
        match self {
            Self::Refused { is_latest: true, .. } => "Being refused",
            Self::Refused { .. } => "Some refused",
            Self::CauseFixed(..) => "Cause fixed",
            Self::StillInUse { expires_at: None, .. } | Self::CalledAfterExpiry { .. } => {
                STILL_IN_USE
            }
            Self::StillInUse { .. } | Self::Expiring { .. } => "Expiring",
            Self::RotationUnfinished => "Rotation unfinished",
            Self::CreatorRemoved(_) => "Creator removed",
            Self::UnusedScopes(_) => "Unused scopes",
            Self::Unused => "Unused",
        }
    }

    pub const fn severity(&self) -> Severity {
        match self {
            Self::Refused { is_latest: true, .. }
            | Self::CalledAfterExpiry { .. }
            | Self::StillInUse { expires_at: Some(_), .. } => Severity::Danger,
            Self::Refused { .. } | Self::StillInUse { .. } | Self::Expiring { .. } => {
                Severity::Warning
            }
            Self::CauseFixed(..)
            | Self::RotationUnfinished
            | Self::CreatorRemoved(_)
            | Self::UnusedScopes(_)
            | Self::Unused => Severity::Neutral,
        }
    }

    pub fn describe(&self, now: i64) -> String {
        match self {
            Self::Refused { causes, at, .. } => describe_refusal(causes, &time::ago(*at, now)),
            Self::CauseFixed(causes, at) => format!(
                "{} The cause has been fixed, and the key has made no request since.",
                describe_refusal(causes, &time::ago(*at, now))
            ),
            Self::CalledAfterExpiry { at, is_replaced } => format!(
                "This key has expired, but is still being called. Its last request was refused {}.{}",
                time::ago(*at, now),
                if *is_replaced {
                    " Whatever calls it needs its replacement's secret."
                } else {
                    ""
                }
            ),
            Self::StillInUse { expires_at, is_replacement_unused } => format!(
                "This old key is still receiving requests{}.{}",
                expires_at
                    .map(|at| format!(" and expires in {}", time::span(at - now)))
                    .unwrap_or_default(),
                if *is_replacement_unused { " Its replacement has had none." } else { "" }
            ),
            Self::Expiring { at, is_replaced: false } => {
                format!("This key expires in {}.", time::span(at - now))
            }
            Self::Expiring { at, .. } => format!(
                "This old key expires in {}. Its replacement has had no requests yet.",
                time::span(at - now)
            ),
            Self::RotationUnfinished => {
                "Its rotation is unfinished: it has a replacement, but is not set to expire."
                    .to_owned()
            }
            Self::CreatorRemoved(address) => format!(
                "Its creator, {}, was removed and may still have the secret.",
                words::verbatim(address)
            ),
            Self::UnusedScopes(scopes) => format!(
                "This key has not used {} in the last {UNUSED_DAYS} days.",
                short_list(scopes)
            ),
            Self::Unused => format!("This key has had no requests in the last {UNUSED_DAYS} days."),
        }
    }

    const fn deadline(&self) -> Option<i64> {
        match *self {
            Self::StillInUse { expires_at, .. } => expires_at,
            Self::Expiring { at, .. } => Some(at),
            _ => None,
        }
    }

    /// Lower is more urgent. Among problems of one level, the earlier deadline comes first.
    fn urgency(&self, now: i64) -> i64 {
        let left = self.deadline().map(|at| at - now);
        let level = match (self, left) {
            (Self::StillInUse { .. }, Some(..=IMMINENT_MS)) => 0,
            (Self::Refused { is_latest: true, .. } | Self::CalledAfterExpiry { .. }, _) => 1,
            (_, Some(..=IMMINENT_MS)) => 2,
            (Self::Refused { .. }, _) => 3,
            (_, Some(_)) => 4,
            (Self::StillInUse { .. }, _) => 5,
            (Self::RotationUnfinished | Self::CreatorRemoved(_), _) => 6,
            (Self::UnusedScopes(_), _) => 7,
            (Self::Unused, _) => 8,
            _ => 9,
        };
        level * (SOON_MS + 1) + left.unwrap_or_default()
    }
}

/// A refusal counts for a day, or for longer if no request has been allowed since.
fn refused(key: &KeyFacts, usage: &Usage, since: Option<i64>, now: i64) -> Option<Problem> {
    let cause = usage.last_refusal.first().filter(|it| !is_lifted(it.reason, key))?;
    let at = usage.last_refused_at.filter(|&at| Some(at) > since)?;
    let (causes, is_latest) = (usage.last_refusal.clone(), Some(at) >= usage.last_used_at);
    if is_loosened(cause, key) {
        return (is_latest && now - at < Expiry::DAY_MS).then_some(Problem::CauseFixed(causes, at));
    }
    let counts_for = if is_latest { IN_USE_MS } else { Expiry::DAY_MS };
    (now - at < counts_for).then_some(Problem::Refused { causes, at, is_latest })
}

/// A call counts for only a day once the key has a replacement, since the page has no remedy then.
fn called_after_expiry(usage: &Usage, is_replaced: bool, now: i64) -> Option<Problem> {
    usage.last_refusal.first().filter(|it| it.reason == RefusalReason::Expired)?;
    let counts_for = if is_replaced { Expiry::DAY_MS } else { IN_USE_MS };
    usage
        .last_refused_at
        .filter(|at| now - at < counts_for)
        .map(|at| Problem::CalledAfterExpiry { at, is_replaced })
}

/// Whether the key now allows the address that was refused, or has a higher limit than it had then.
fn is_loosened(refused: &Refused, key: &KeyFacts) -> bool {
    let limits = refused.requests_per_minute.zip(key.restrictions.requests_per_minute);
    limits.is_some_and(|(then, now)| now.get() > then)
        || refused.address.as_ref().is_some_and(|it| restrictions::allows(&key.restrictions, it))
}

/// Whether the restriction that caused a refusal has since been removed.
fn is_lifted(reason: RefusalReason, key: &KeyFacts) -> bool {
    match reason {
        RefusalReason::Address | RefusalReason::UnknownAddress => {
            key.restrictions.allowed_ips.is_none()
        }
        RefusalReason::Rate => key.restrictions.requests_per_minute.is_none(),
        _ => false,
    }
}

/// A key that renews itself sets its own expiry last, and that request does not count as use.
fn is_still_used(usage: &Usage, replaced_at: i64, now: i64) -> bool {
    let handed_over_at = replaced_at.max(usage.last_own_change_at.unwrap_or_default());
    is_still_needed(usage.last_used_at, handed_over_at, now)
}

fn unused(key: &KeyFacts, usage: &Usage, catalogue: &Catalogue, now: i64) -> Option<Problem> {
    let since = now - UNUSED_DAYS * Expiry::DAY_MS;
    if key.created_at? > since {
        return None;
    }
    if usage.last_used_at < Some(since) {
        return Some(Problem::Unused);
    }
    let recent = usage.recent_scopes(now);
    // A service may verify keys without naming a scope, which says nothing of what it needs.
    recent.first()?;
    let mut scopes = key.known_scopes(catalogue);
    scopes.retain(|scope| !recent.contains(scope));
    (!scopes.is_empty()).then_some(Problem::UnusedScopes(scopes))
}

fn missing_scopes(causes: &[Refused]) -> Vec<String> {
    causes.iter().filter_map(|it| it.missing_scope.clone()).collect()
}

fn short_list(scopes: &[Scope]) -> String {
    let names = scopes.iter().map(|&scope| words::verbatim(scope_list::name_of(scope)));
    words::short_list(names, SCOPES_NAMED)
}

fn describe_refusal(causes: &[Refused], when: &str) -> String {
    let Some(first) = causes.first() else { return String::new() };
    let missing: Vec<Scope> = missing_scopes(causes).iter().map(|id| Scope::named(id)).collect();
    let cause = match missing.len() {
        0 => activity::cause(first),
        1 => format!("Missing scope {}", short_list(&missing)),
        _ => format!("Missing scopes {}", short_list(&missing)),
    };
    let route = first.route.as_ref().map(|it| format!(" ({})", words::verbatim(it)));
    let times = match first.count {
        1 => "once,".to_owned(),
        count => format!("{} times, most recently", words::number(count)),
    };
    format!("{cause}{}. Refused {times} {when}.", route.unwrap_or_default())
}

#[cfg(test)]
mod tests;
