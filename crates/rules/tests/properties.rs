//! Seeded property tests.

#![cfg(test)]

use std::collections::HashSet;

use keywright_rules::{Accounts, Context, Grant, Name, Scope, check_json, read};
use proptest::{collection::vec, option, prelude::*, sample, test_runner::RngSeed};
use serde_json::{Value, json};

fn accounts() -> impl Strategy<Value = Option<Vec<String>>> {
    option::of(vec("a[1-3]", 1..3))
}

fn grant(scope_count: std::ops::Range<usize>) -> impl Strategy<Value = Grant> {
    (sample::subsequence(Scope::ALL, scope_count), accounts(), prop::bool::weighted(0.3)).prop_map(
        |(scopes, ids, enforce_mtls)| Grant { scopes, accounts: ids.into(), enforce_mtls },
    )
}

fn request_for(grant: &Grant) -> Value {
    let mut request =
        json!({"name": "a", "permissions": grant.scopes, "enforceMtls": grant.enforce_mtls});
    if let Accounts::Only(ids) = &grant.accounts {
        request["accountIds"] = json!(ids);
    }
    request
}

/// The contract's wording, on strings, sharing no code with the rules.
fn is_no_stronger(key: &Value, caller: &Value) -> bool {
    let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
    let held = list(&caller["permissions"]);
    let scope_held = |scope: &Value| {
        held.contains(scope)
            || held.contains(&json!(scope.as_str().unwrap().replace(":masked", ":unmasked")))
    };
    let accounts_held = caller["accountIds"].is_null()
        || key["accountIds"].is_array()
            && list(&key["accountIds"]).iter().all(|id| list(&caller["accountIds"]).contains(id));
    list(&key["permissions"]).iter().all(scope_held)
        && accounts_held
        && (key["enforceMtls"] == true || caller["enforceMtls"] == false)
}

const AWKWARD_TEXT: &str =
    "[aAeEİΣ \t\u{A0}\u{2000}\u{200B}\u{200D}\u{FEFF}\u{301}\u{323}é🔑]{0,10}";

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(22),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_request_is_accepted_exactly_when_no_stronger_than_its_caller(caller in grant(12..22), wanted in grant(1..4)) {
        let context = Context::new().with_caller(caller.clone());
        let request = request_for(&wanted);
        let checked = check_json(&request.to_string(), &context).request;
        prop_assert_eq!(checked.is_some(), is_no_stronger(&request, &json!(caller)));
        prop_assert_eq!(checked.is_some(), caller.covers(&wanted));
        if let Some(checked) = checked {
            prop_assert!(is_no_stronger(&json!(checked), &request));
        }
    }

    #[test]
    fn omitted_fields_never_widen_a_key(caller in grant(1..22)) {
        let outcome = check_json(r#"{"name":"a"}"#, &Context::new().with_caller(caller.clone()));
        prop_assert!(outcome.request.is_none_or(|it| is_no_stronger(&json!(it), &json!(caller))));
    }

    #[test]
    fn a_checked_request_checks_as_itself(name in AWKWARD_TEXT, wanted in grant(1..5)) {
        let mut request = request_for(&wanted);
        request["name"] = json!(name);
        if let Some(checked) = check_json(&request.to_string(), &Context::new()).request {
            let again = check_json(&json!(checked).to_string(), &Context::new()).request;
            prop_assert_eq!(again, Some(checked));
        }
    }

    #[test]
    fn cleaning_a_name_keeps_its_identity(typed in AWKWARD_TEXT) {
        if let Ok(name) = Name::parse(&typed) {
            prop_assert_eq!(Name::identity(name.as_str()), Name::identity(&typed));
        }
    }

    #[test]
    fn each_path_gets_at_most_one_problem(entries in vec((
        sample::select(&["name", "permissions", "accountIds", "enforceMtls", "ttl"][..]),
        sample::select(&["null", "\"\"", "[]", "[1,\"x\",\"-\"]", "{}", "7"][..]),
    ), 0..8)) {
        let entries: Vec<_> = entries.iter().map(|(key, value)| format!("\"{key}\":{value}")).collect();
        let problems = check_json(&format!("{{{}}}", entries.join(",")), &Context::new()).problems;
        let paths: HashSet<_> = problems.iter().map(|problem| &problem.path).collect();
        prop_assert_eq!(paths.len(), problems.len());
    }

    #[test]
    fn damaged_files_get_a_message(text in "[{}\\[\\]\",:“é\\\\u1\n\r /]{0,20}", noise in vec(any::<u8>(), 0..4)) {
        let bytes = [&noise, text.as_bytes()].concat();
        if let Err(error) = read::request_file(&bytes) {
            prop_assert!(error.to_string().starts_with("Line ") || bytes.len() < 8, "{}", error);
        }
    }
}
