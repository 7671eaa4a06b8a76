//! Runs `rule-cases.json`, whose expected values are model-written from the contract.
//! The browser tests include this file too, so both run the same comparison.

use keywright_rules::{Context, check_json, read};
use serde_json::{Value, json};

pub fn assert_every_case_holds() {
    let cases: Vec<Value> = serde_json::from_str(include_str!("../rule-cases.json")).unwrap();
    assert!(cases.len() > 50);
    for case in cases {
        let context = case.get("context").unwrap_or(&json!({})).to_string();
        let context = Context::from_value(&read::file(context.as_bytes()).unwrap()).unwrap();
        let outcome = json!(check_json(&case["request"].to_string(), &context));

        let title = &case["title"];
        assert_eq!(codes_and_paths(&outcome), codes_and_paths(&case), "{title}");
        assert_eq!(outcome["ok"], case["problems"] == json!([]), "{title}");
        for (field, expected) in case["result"].as_object().into_iter().flatten() {
            assert_eq!(&outcome["request"][field], expected, "{title}: {field}");
        }
    }
}

fn codes_and_paths(holder: &Value) -> Vec<(&Value, &Value)> {
    holder["problems"].as_array().unwrap().iter().map(|it| (&it["code"], &it["path"])).collect()
}
