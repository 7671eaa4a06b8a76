//! A key's requests by day and its refusals, as the page shows them.

use keywright_api::{ACTIVITY_DAYS, DayOfUse, RefusalReason, Refused};
use keywright_rules::Expiry;

use super::words;

const SHORT_PERIOD: i64 = 30;

/// Every day of a period, oldest first, including days with no requests.
pub struct Period(pub Vec<DayOfUse>);

impl Period {
    /// The period ends today, and is shorter for a new key. `iso_time` formats a time.
    pub fn of(
        counted: &[DayOfUse],
        created_at: i64,
        now: i64,
        iso_time: fn(i64) -> String,
    ) -> Self {
        let is_young = now - created_at < (SHORT_PERIOD - 1) * Expiry::DAY_MS;
        let length = if is_young { SHORT_PERIOD } else { ACTIVITY_DAYS.into() };
        let day = |ago: i64| {
            let date: String =
                iso_time(now - ago * Expiry::DAY_MS).chars().take_while(|&c| c != 'T').collect();
            counted.iter().find(|it| it.date == date).cloned().unwrap_or(DayOfUse {
                date,
                requests: 0,
                refused: 0,
            })
        };
        Self((0..length).rev().map(day).collect())
    }

    pub fn peak(&self) -> u64 {
        self.0.iter().map(|day| day.requests).max().unwrap_or_default()
    }

    pub fn summary(&self) -> String {
        let (requests, refused) =
            self.0.iter().fold((0, 0), |sum, day| (sum.0 + day.requests, sum.1 + day.refused));
        match (requests, self.0.len()) {
            (0, days) => format!("No requests in the last {days} days."),
            (_, days) => format!("{} in the last {days} days.", count_text(requests, refused)),
        }
    }
}

/// `1,200 requests (3 refused)`.
pub fn count_text(requests: u64, refused: u64) -> String {
    let requests =
        format!("{} request{}", words::number(requests), if requests == 1 { "" } else { "s" });
    if refused == 0 { requests } else { format!("{requests} ({} refused)", words::number(refused)) }
}

pub fn cause(refused: &Refused) -> String {
    if let Some(address) = &refused.address {
        return format!("IP address not allowed: {}", words::verbatim(address));
    }
    match (refused.reason, &refused.missing_scope) {
        (_, Some(scope)) => return format!("Missing scope {}", words::verbatim(scope)),
        (RefusalReason::Account, _) => "No access to this account",
        (RefusalReason::Certificate, _) => "No verified client certificate",
        (RefusalReason::Address, _) => "IP address not allowed",
        (RefusalReason::UnknownAddress, _) => {
            "IP address unknown, since no proxy in --trust-forwarded-for reported it"
        }
        (RefusalReason::Rate, _) => "Over the rate limit",
        (RefusalReason::Company, _) => "The API belongs to another company",
        (RefusalReason::Unlisted, _) => "Unknown endpoint",
        (RefusalReason::Closed, _) => "No scope allows this endpoint",
        (RefusalReason::Paused, _) => "The key was paused",
        (RefusalReason::Expired, _) => "The key had expired",
        (RefusalReason::Deleted, _) => "The key had been deleted",
        (RefusalReason::Misleading, _) => "A method override or a reserved header was sent",
        _ => "The request was not allowed",
    }
    .to_owned()
}

/// The scopes that would have let the request through. A route that needs two has a row for each.
pub fn missing_scopes(refused: &Refused, all: &[Refused]) -> Vec<String> {
    let is_alike = |it: &&Refused| {
        *it == refused
            || it.route.is_some() && it.route == refused.route && it.reason == refused.reason
    };
    all.iter().filter(is_alike).filter_map(|it| it.missing_scope.clone()).collect()
}

#[cfg(test)]
mod tests {
    use keywright_rules::life::Status;

    use super::*;

    #[test]
    fn missing_scopes_include_every_scope_that_the_route_needs() {
        let rows = [(Some("GET /a"), "a"), (Some("GET /a"), "b"), (None, "c"), (None, "d")];
        let all = rows.map(|(route, scope)| Refused {
            route: route.map(str::to_owned),
            reason: RefusalReason::Scope,
            missing_scope: Some(scope.to_owned()),
            count: 1,
            last_refused_at: String::new(),
            address: None,
            requests_per_minute: None,
        });
        assert_eq!(missing_scopes(&all[1], &all), ["a", "b"]);
        assert_eq!(missing_scopes(&all[2], &all), ["c"]);
    }

    #[test]
    fn the_refusal_of_a_key_that_was_not_active_names_its_state() {
        for status in [Status::Paused, Status::Expired, Status::Deleted] {
            let refused = Refused {
                route: None,
                reason: RefusalReason::of_status(status).unwrap(),
                missing_scope: None,
                count: 1,
                last_refused_at: String::new(),
                address: None,
                requests_per_minute: None,
            };
            assert!(cause(&refused).ends_with(status.id()));
        }
    }

    #[test]
    fn a_period_fills_in_days_without_requests_and_drops_older_days() {
        let day =
            |number: i64, requests| DayOfUse { date: number.to_string(), requests, refused: 1 };
        let now = 100 * Expiry::DAY_MS;
        let period = Period::of(&[day(10, 7), day(11, 1200), day(100, 2)], 0, now, |ms| {
            format!("{}T", ms / Expiry::DAY_MS)
        });
        assert_eq!((period.0.len(), period.peak()), (90, 1200));
        assert_eq!(period.summary(), "1,202 requests (2 refused) in the last 90 days.");
    }
}
