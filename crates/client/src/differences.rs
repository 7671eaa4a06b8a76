//! Compares the key that came back with the one that was asked for. An API that ignored a field
//! would answer 200 all the same. What the answer leaves out is not taken as a match.

use keywright_rules::{Accounts, CheckedRequest};

use super::{
    key::{Expires, KeyFacts},
    time::{self, HOUR_MS, MINUTE_MS},
    words,
};

const ITEMS_NAMED: usize = 5;

/// A sentence for each difference.
pub fn differences(asked: &CheckedRequest, key: &KeyFacts, now: i64) -> Vec<String> {
    let grant = asked.grant();
    let mut found = Vec::new();
    let unconfirmed = |what: &str| format!("The answer does not say {what}.");

    match &key.scopes {
        // The request inherits its scopes from an unknown caller, so there is nothing to compare.
        _ if asked.scopes().is_none() => {}
        Some(got) => {
            let wanted: Vec<String> =
                grant.scopes.iter().map(|scope| scope.id().to_owned()).collect();
            compare("scopes", &wanted, got, &mut found);
        }
        None => found.push(unconfirmed("which scopes it has")),
    }
    match (&grant.accounts, &key.accounts) {
        (Accounts::All, Some(Accounts::All)) => {}
        (Accounts::Only(wanted), Some(Accounts::Only(got))) => {
            compare("accounts", wanted, got, &mut found)
        }
        (Accounts::Only(_), Some(Accounts::All)) => {
            found.push("It reaches all accounts, not just the ones you chose.".to_owned())
        }
        (Accounts::All, Some(Accounts::Only(_))) => {
            found.push("It reaches only some accounts, not all.".to_owned())
        }
        (_, None) => found.push(unconfirmed("which accounts it reaches")),
    }
    let lifetime = asked.expiry().after(0);
    match key.expires {
        Expires::At(at) => {
            let got = at - key.created_at.unwrap_or(now);
            if !is_same_lifetime(lifetime, got) {
                found.push(format!(
                    "It expires in {}, not {}.",
                    time::span(got),
                    time::span(lifetime)
                ));
            }
        }
        Expires::Never => found.push("It never expires.".to_owned()),
        Expires::Unknown => found.push(unconfirmed("when it expires")),
    }
    match (grant.enforce_mtls, key.enforce_mtls) {
        (true, Some(false)) => found.push("It does not require mTLS.".to_owned()),
        (false, Some(true)) => found.push("It requires mTLS.".to_owned()),
        (true, None) => found.push(unconfirmed("whether it requires mTLS")),
        _ => {}
    }
    // What the request leaves out is inherited, so any answer fits it.
    if asked.restrictions().or(&key.restrictions) != key.restrictions {
        found
            .push("It does not have the IP addresses or the rate limit that you chose.".to_owned());
    }
    found
}

/// An upstream may count calendar days, which a change to summer time shortens.
pub fn is_same_lifetime(asked: i64, got: i64) -> bool {
    (got - asked).abs() <= HOUR_MS.min(asked / 10) + MINUTE_MS
}

fn compare(what: &str, wanted: &[String], got: &[String], found: &mut Vec<String>) {
    for (verb, these, not_in) in [("has extra", got, wanted), ("lacks these", wanted, got)] {
        let odd: Vec<String> = these
            .iter()
            .filter(|item| !not_in.contains(item))
            .map(|id| words::verbatim(id))
            .collect();
        if !odd.is_empty() {
            let odd = words::short_list(odd.into_iter(), ITEMS_NAMED);
            found.push(format!("It {verb} {what}: {odd}."));
        }
    }
}

#[cfg(test)]
mod tests {
    use keywright_rules::{Context, Expiry, check_json};

    use super::*;

    fn against(change: fn(&mut KeyFacts)) -> Vec<String> {
        let json = r#"{"name":"a","enforceMtls":true,"permissions":["gifts:create","gifts:update"],"accountIds":["a1"]}"#;
        let mut key = KeyFacts {
            created_at: Some(0),
            expires: Expires::At(90 * Expiry::DAY_MS - HOUR_MS),
            scopes: Some(vec!["gifts:update".into(), "gifts:create".into()]),
            accounts: Some(Accounts::Only(vec!["a1".into()])),
            enforce_mtls: Some(true),
            ..KeyFacts::default()
        };
        change(&mut key);
        let found = differences(&check_json(json, &Context::new()).request.unwrap(), &key, 0);
        found.iter().map(|sentence| words::plain(sentence)).collect()
    }

    #[test]
    fn each_kind_of_difference_is_named() {
        assert!(against(|_| ()).is_empty());
        assert_eq!(
            against(|key| key.accounts = Some(Accounts::All)),
            ["It reaches all accounts, not just the ones you chose."]
        );
        assert_eq!(
            against(|key| key.expires = Expires::At(365 * Expiry::DAY_MS)),
            ["It expires in 365 days, not 90 days."]
        );
        assert_eq!(against(|key| key.enforce_mtls = Some(false)), ["It does not require mTLS."]);
        assert_eq!(
            against(|key| key.scopes = Some(vec!["gifts:create".into(), "x:y".into()])),
            ["It has extra scopes: x:y.", "It lacks these scopes: gifts:update."]
        );
    }

    #[test]
    fn a_restriction_must_come_back_and_an_inherited_one_may() {
        let asked = |json| check_json(json, &Context::new()).request.unwrap();
        let (plain, limited) = (
            asked(r#"{"name":"a"}"#),
            asked(r#"{"name":"a","keywright":{"requestsPerMinute":5}}"#),
        );
        let mut key = KeyFacts {
            expires: Expires::At(90 * Expiry::DAY_MS),
            accounts: Some(Accounts::All),
            ..KeyFacts::default()
        };
        assert_eq!(differences(&limited, &key, 0).len(), 1);
        key.restrictions = limited.restrictions();
        assert!(
            differences(&limited, &key, 0).is_empty() && differences(&plain, &key, 0).is_empty()
        );
    }

    #[test]
    fn a_field_left_out_of_the_answer_is_a_difference() {
        assert_eq!(against(|key| *key = KeyFacts::default()).len(), 4);
    }
}
