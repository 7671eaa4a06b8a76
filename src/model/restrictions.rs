//! A key's allowed IP addresses and its rate limit, as the page shows them.

use std::num::NonZeroU32;

use keywright_api::AddressUse;
pub use keywright_client::restrictions::RestrictionsDraft;
use keywright_rules::{AllowedIps, IpRange, Problem, Restrictions};

use super::{feedback, paste, words};

pub const ADDRESSES_TERM: &str = "IP addresses";
pub const RATE_TERM: &str = "Rate limit";
const RANGES_NAMED: usize = 3;

pub fn describe_addresses(allowed: Option<&AllowedIps>) -> String {
    let Some(allowed) = allowed else { return "Any address".to_owned() };
    let ranges = allowed.ranges().iter().map(|range| words::verbatim(&range.to_string()));
    words::short_list(ranges, RANGES_NAMED)
}

pub fn describe_rate(limit: Option<NonZeroU32>) -> String {
    match limit.map(NonZeroU32::get) {
        None => "No limit".to_owned(),
        Some(1) => "1 request per minute".to_owned(),
        Some(limit) => format!("{} requests per minute", words::number(limit.into())),
    }
}

/// A term and a value for each restriction that is set.
pub fn rows(restrictions: &Restrictions) -> Vec<(&'static str, String)> {
    let Restrictions { allowed_ips, requests_per_minute, .. } = restrictions;
    let addresses = allowed_ips.as_ref().map(|it| (ADDRESSES_TERM, describe_addresses(Some(it))));
    let rate = requests_per_minute.map(|it| (RATE_TERM, describe_rate(Some(it))));
    addresses.into_iter().chain(rate).collect()
}

/// The [`rows`] of a new key, which inherits whatever `draft` leaves empty.
pub fn summary(draft: &RestrictionsDraft, inherited: &Restrictions) -> Vec<(&'static str, String)> {
    let addresses = RestrictionsDraft { requests_per_minute: String::new(), ..draft.clone() };
    let rate = RestrictionsDraft { allowed_ips: String::new(), ..draft.clone() };
    let row = |(term, field): (&'static str, RestrictionsDraft)| {
        let text = |of: &Restrictions| Some(rows(of).into_iter().find(|it| it.0 == term)?.1);
        let text = match field.check() {
            Ok(own) => text(&own).or_else(|| Some(format!("{} (inherited)", text(inherited)?)))?,
            Err(_) => "Not valid".to_owned(),
        };
        Some((term, text))
    };
    [(ADDRESSES_TERM, addresses), (RATE_TERM, rate)].into_iter().filter_map(row).collect()
}

/// The text under each field, which says what leaving it empty means.
#[derive(Clone, PartialEq)]
pub struct Hints {
    pub addresses: String,
    pub rate: String,
}

impl Default for Hints {
    fn default() -> Self {
        Self {
            addresses: "Type or paste addresses and CIDR ranges, or leave it empty to allow any."
                .to_owned(),
            rate: "Leave it empty for no limit.".to_owned(),
        }
    }
}

impl Hints {
    /// For a key that `caller` creates, to replace a key that is restricted as `replaced` is.
    pub fn for_new_key(caller: &Restrictions, replaced: &Restrictions) -> Self {
        let mut hints = Self::default();
        if replaced.allowed_ips.is_some() {
            hints.addresses = "If you leave it empty, the old key's addresses are kept.".to_owned();
        } else if let Some(own) = &caller.allowed_ips {
            hints.addresses = format!(
                "Your own key works only from {}. Leave it empty to use the same addresses, or narrow them.",
                describe_addresses(Some(own))
            );
        }
        if replaced.requests_per_minute.is_some() {
            hints.rate = "If you leave it empty, the old key's limit is kept.".to_owned();
        } else if let Some(own) = caller.requests_per_minute {
            hints.rate = format!(
                "Your own key is limited to {}. Leave it empty to use the same limit, or lower it.",
                words::number(own.get().into())
            );
        }
        hints
    }
}

/// The message for one of the two fields, such as [`Restrictions::ALLOWED_IPS`].
pub fn message(problems: &[Problem], field: &str) -> Option<String> {
    let own = problems.iter().filter(|it| it.path.contains(field));
    feedback::join(&own.map(|it| &*it.message).collect::<Vec<_>>())
}

/// The first typed address that the rules can correct, and the correction.
pub fn first_fix(text: &str) -> Option<(&str, IpRange)> {
    paste::addresses(text).find_map(|item| Some((item, IpRange::suggestion(item)?)))
}

/// Applies the [`first_fix`], and leaves the rest of the text as it was typed.
pub fn with_first_fix(text: &str) -> String {
    let mut fixed = text.to_owned();
    if let Some((item, range)) = first_fix(text) {
        // A search could find the same characters inside another address.
        let start = item.as_ptr().addr() - text.as_ptr().addr();
        fixed.replace_range(start..start + item.len(), &range.to_string());
    }
    fixed
}

/// [`Restrictions::allows_address`], for an address as the server writes it.
pub fn allows(restrictions: &Restrictions, address: &str) -> bool {
    let covers = |allowed: &AllowedIps| IpRange::parse(address).is_ok_and(|it| allowed.covers(it));
    restrictions.allowed_ips.as_ref().is_none_or(covers)
}

/// `theirs`, with the additions and removals that turned `start` into `mine`. It is `None` unless
/// all three, and the result, are lists of addresses.
pub fn merge_addresses(start: &str, mine: &str, theirs: &str) -> Option<AllowedIps> {
    let ranges = |text| AllowedIps::parse(paste::addresses(text)).ok().map(|it| it.texts());
    let (start, mine, theirs) = (ranges(start)?, ranges(mine)?, ranges(theirs)?);
    let kept = theirs.iter().filter(|it| mine.contains(it) || !start.contains(it));
    let added = mine.iter().filter(|it| !start.contains(it) && !theirs.contains(it));
    AllowedIps::parse(kept.chain(added).map(String::as_str)).ok()
}

/// The recent addresses to which a key could be restricted without allowing any new one. There
/// are none if that would change nothing.
pub fn narrower_addresses(recent: &[AddressUse], restrictions: &Restrictions) -> Vec<AddressUse> {
    let mut addresses = recent.to_vec();
    addresses.retain(|it| allows(restrictions, &it.address));
    let is_recent = |range: &IpRange| addresses.iter().any(|it| it.address == range.to_string());
    let is_same =
        restrictions.allowed_ips.as_ref().is_some_and(|it| it.ranges().iter().all(is_recent));
    if is_same { Vec::new() } else { addresses }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn draft(allowed_ips: &str, requests_per_minute: &str) -> RestrictionsDraft {
        RestrictionsDraft {
            allowed_ips: allowed_ips.to_owned(),
            requests_per_minute: requests_per_minute.to_owned(),
        }
    }

    #[test]
    fn the_summary_shows_what_is_inherited_only_for_an_empty_field() {
        let inherited = draft("10.0.0.0/8", "1200").check().unwrap();
        let texts = |draft| {
            summary(&draft, &inherited).iter().map(|it| words::plain(&it.1)).collect::<Vec<_>>()
        };
        assert_eq!(texts(draft("", "1")), ["10.0.0.0/8 (inherited)", "1 request per minute"]);
        assert_eq!(
            texts(draft("10.0", "")),
            ["Not valid", "1,200 requests per minute (inherited)"]
        );
        assert!(summary(&draft("", ""), &Restrictions::default()).is_empty());
    }

    #[test]
    fn a_fix_changes_one_address_and_nothing_around_it() {
        let text = "# was 10.0.0.1/8\n10.0.0.1/8; 192.0.2.9/24";
        let fixed = with_first_fix(text);
        assert_eq!(fixed, "# was 10.0.0.1/8\n10.0.0.0/8; 192.0.2.9/24");
        assert_eq!(first_fix(&with_first_fix(&fixed)), None);
    }

    #[test]
    fn a_merge_keeps_both_changes_and_restores_nothing() {
        let merged = |start, mine, theirs| {
            merge_addresses(start, mine, theirs).map(|it| it.texts().join(" "))
        };
        assert_eq!(merged("::1 ::2 ::3", "::2 ::3 ::4", "::1 ::3 ::5").unwrap(), "::3 ::5 ::4");
        assert_eq!(
            [merged("::1", "", "::2"), merged("", "::1", "::2"), merged("::1 ::2", "::1", "::2")],
            [None, None, None]
        );
    }

    #[test]
    fn restricting_to_recent_addresses_never_allows_a_new_one() {
        let recent = ["10.0.0.1", "192.0.2.9"]
            .map(|address| AddressUse { address: address.to_owned(), ..AddressUse::default() });
        let offered = |allowed| narrower_addresses(&recent, &draft(allowed, "").check().unwrap());
        assert_eq!(offered(""), recent);
        assert_eq!(offered("10.0.0.0/8"), recent[..1]);
        assert_eq!(offered("10.0.0.1"), []);
        assert_eq!(offered("198.51.100.1"), []);
    }
}
