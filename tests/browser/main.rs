//! The rules and the components, in a real browser. `scripts/test` runs these.

#![cfg(test)]
#![cfg(target_arch = "wasm32")]

mod attention;
#[path = "../../crates/rules/tests/cases/mod.rs"]
mod cases;
mod catalogue;
mod company;
mod deletion;
mod dialog;
mod following;
mod form;
mod harness;
mod key_page;
mod list;
mod lost_answer;
mod mutation;
mod query;
mod rate_limit;
mod relay;
mod restrictions;
mod secret;
mod session;
mod start_from;

use keywright_rules::Name;
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};

wasm_bindgen_test_configure!(run_in_browser);

#[wasm_bindgen_test]
fn the_contract_cases_hold() {
    cases::assert_every_case_holds();
}

/// In the browser the host lower-cases; on the server the standard library does.
#[wasm_bindgen_test]
fn the_browser_and_the_server_lower_case_names_alike() {
    for name in ["ΟΔΟΣ", "İ", "ẞ", "ǅ", "Ⅷ"] {
        assert_eq!(Name::identity(name), name.to_lowercase());
    }
}
