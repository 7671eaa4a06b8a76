//! Scopes from calls: the answer is enough and no more.

#![cfg(test)]

use keywright_rules::{Catalogue, Scope, calls::scopes_for};
use proptest::{collection::vec, prelude::*, test_runner::RngSeed};
use serde_json::{Value, json};

fn catalogue(file: &Value) -> Catalogue {
    Catalogue::from_file(file.to_string().as_bytes()).unwrap()
}

#[test]
fn the_answer_says_which_call_needs_what_and_guesses_nothing() {
    let shop = catalogue(&json!({
        "basePath": "/v1",
        "scopes": [{"id": "read"}, {"id": "write", "implies": ["read"]}, {"id": "all", "flag": "destructive"}, {"id": "wide"}],
        "routes": [
            {"method": "GET", "path": "/a/{id}", "anyOf": [["all"], ["wide"], ["read"]]},
            {"method": "PUT", "path": "/a/{id}", "anyOf": [["write"]]},
            {"method": "GET", "path": "/b", "anyOf": [["wide"]]},
            {"method": "GET", "path": "/status", "public": true},
            {"method": "GET", "path": "/closed", "anyOf": []},
        ],
    }));
    let answer = |text: &str| json!(scopes_for(text.as_bytes(), &shop).unwrap());
    assert_eq!(answer("GET /a/1")["scopes"], json!(["read"]));
    assert_eq!(answer("GET /a/1\nGET /b")["scopes"], json!(["wide"]));
    assert_eq!(
        answer("GET /v1/a/1\nPUT /a/{id}\nwhat?\nGET /status\nGET /closed\nGET /a/../b"),
        json!({
            "scopes": ["write"],
            "needs": [{"scope": "write", "calls": ["GET /v1/a/1", "PUT /a/{id}"]}],
            "needNoScope": ["GET /status"],
            "unmatched": ["GET /closed", "GET /a/../b"],
            "skippedLines": [3],
        })
    );
    assert!(scopes_for(&vec![b'\n'; (32 << 20) + 1], &shop).is_err());
}

/// Scopes as numbers: what each implies, whether it is flagged, and each route's alternatives.
#[derive(Debug)]
struct Api {
    scopes: Vec<(Vec<usize>, bool)>,
    routes: Vec<(Vec<Vec<usize>>, bool)>,
}

fn api(scopes: usize, routes: usize) -> impl Strategy<Value = Api> {
    let scope = (vec(0..2 * scopes, 0..3), prop::bool::weighted(0.3));
    let route = (vec(vec(0..scopes, 1..3), 1..4), any::<bool>());
    (vec(scope, scopes), vec(route, 1..routes)).prop_map(|(mut scopes, routes)| {
        // A scope implies only earlier ones, so there is no cycle.
        scopes
            .iter_mut()
            .enumerate()
            .for_each(|(own, (implied, _))| implied.retain(|&it| it < own));
        Api { scopes, routes }
    })
}

/// The catalogue's own words, on numbers, sharing no code with the rules.
impl Api {
    fn answer(&self) -> Vec<usize> {
        let ids = |numbers: &[usize]| numbers.iter().map(usize::to_string).collect::<Vec<_>>();
        let scope = |(n, (implied, is_flagged)): (usize, &(Vec<usize>, bool))| match is_flagged {
            true => json!({"id": n.to_string(), "implies": ids(implied), "flag": "destructive"}),
            false => json!({"id": n.to_string(), "implies": ids(implied)}),
        };
        let route = |(n, (any_of, _)): (usize, &(Vec<Vec<usize>>, bool))| json!({"method": "GET", "path": format!("/{n}"), "anyOf": any_of.iter().map(|all| ids(all)).collect::<Vec<_>>()});
        let catalogue = catalogue(&json!({
            "scopes": self.scopes.iter().enumerate().map(scope).collect::<Value>(),
            "routes": self.routes.iter().enumerate().map(route).collect::<Value>(),
        }));
        let called = self.routes.iter().enumerate().filter(|(_, (_, is_called))| *is_called);
        let text: String = called.map(|(n, _)| format!("GET /{n}\n")).collect();
        let scopes = scopes_for(text.as_bytes(), &catalogue).unwrap().scopes;
        scopes.into_iter().map(Scope::id).map(|id| id.parse().unwrap()).collect()
    }

    fn opened(&self, held: &[usize]) -> Vec<bool> {
        let mut opened = vec![false; self.scopes.len()];
        for scope in (0..opened.len()).rev() {
            opened[scope] |= held.contains(&scope);
            if opened[scope] {
                self.scopes[scope].0.iter().for_each(|&implied| opened[implied] = true);
            }
        }
        opened
    }

    /// Flagged scopes and routes opened; `None` if a call would fail.
    fn cost(&self, held: &[usize]) -> Option<(usize, usize)> {
        let opened = self.opened(held);
        let is_open =
            |any_of: &[Vec<usize>]| any_of.iter().any(|all| all.iter().all(|&it| opened[it]));
        let flagged = self
            .scopes
            .iter()
            .zip(&opened)
            .filter(|((_, flagged), held)| *flagged && **held)
            .count();
        let is_enough = self.routes.iter().all(|(any_of, is_called)| !is_called || is_open(any_of));
        is_enough
            .then(|| (flagged, self.routes.iter().filter(|(any_of, _)| is_open(any_of)).count()))
    }

    fn assert_minimal(&self, answer: &[usize]) {
        assert!(self.cost(answer).is_some(), "not enough");
        for &scope in answer {
            let others: Vec<usize> = answer.iter().copied().filter(|&it| it != scope).collect();
            assert!(self.cost(&others).is_none(), "{scope} is spare");
            for &weaker in &self.scopes[scope].0 {
                assert!(
                    self.cost(&[&others[..], &[weaker]].concat()).is_none(),
                    "{weaker} would do"
                );
            }
        }
    }
}

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(16),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_scopes_are_sufficient_minimal_and_the_cheapest_of_all_sets(api in api(7, 12)) {
        let answer = api.answer();
        api.assert_minimal(&answer);
        let sets = (0..1 << 7).map(|bits| (0..7).filter(|n| bits >> n & 1 == 1).collect::<Vec<_>>());
        prop_assert_eq!(api.cost(&answer), sets.filter_map(|set| api.cost(&set)).min());
    }
}

proptest! {
    #![proptest_config(seeded(2))]

    #[test]
    fn past_the_search_budget_the_scopes_are_still_sufficient_and_minimal(api in api(150, 600)) {
        api.assert_minimal(&api.answer());
    }
}
