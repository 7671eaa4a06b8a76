//! The rules, for JavaScript. `package/src/index.ts` wraps these exports and gives them types.

mod input;
mod words;

use js_sys::{RangeError, TypeError};
use keywright_rules::{
    Code, Context, ContextError, Expiry, Flag, Grant, Policy, Problem, Scope, check,
};
use serde::Serialize;
use wasm_bindgen::prelude::*;

/// A context, read once.
#[wasm_bindgen]
pub struct Checker(Context);

#[wasm_bindgen]
impl Checker {
    #[wasm_bindgen(constructor)]
    pub fn new(context: &JsValue) -> Result<Self, JsValue> {
        if context.is_undefined() {
            return Ok(Self(Context::new()));
        }
        Context::from_value(&input::context(context)).map(Self).map_err(type_error)
    }

    pub fn value(&self, request: &JsValue) -> JsValue {
        to_js(&check(&input::request(request), &self.0))
    }

    pub fn json(&self, json: &JsValue) -> JsValue {
        to_js(&match input::json(json) {
            Ok(request) => check(&request, &self.0),
            Err(unreadable) => Problem::from(unreadable).into(),
        })
    }
}

#[derive(Serialize)]
struct ScopeInfo {
    id: Scope,
    resource: &'static str,
    description: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    flag: Option<Flag>,
}

#[wasm_bindgen]
pub fn scopes() -> JsValue {
    let info = |&id: &Scope| ScopeInfo {
        id,
        resource: id.resource(),
        description: id.description(),
        flag: id.flag(),
    };
    to_js(&Scope::ALL.iter().map(info).collect::<Vec<_>>())
}

#[wasm_bindgen]
pub fn codes() -> JsValue {
    to_js(&Code::ALL)
}

#[wasm_bindgen]
pub fn is_subset(wanted: &JsValue, held: &JsValue) -> Result<bool, JsValue> {
    let grant = |name, value| Grant::from_value(name, &input::context(value)).map_err(type_error);
    Ok(grant("held", held)?.covers(&grant("wanted", wanted)?))
}

#[wasm_bindgen]
pub fn expires_at(days: f64, created_ms: f64) -> Result<f64, JsValue> {
    let widest = Policy { any_expiry: true, ..Policy::default() };
    let expiry =
        Expiry::from_days(days, widest).map_err(|problem| RangeError::new(&problem.message))?;
    Ok(expiry.after(created_ms as i64) as f64)
}

fn to_js(value: &impl Serialize) -> JsValue {
    serde_wasm_bindgen::to_value(value).unwrap_or_default()
}

fn type_error(error: ContextError) -> JsValue {
    TypeError::new(&error.to_string()).into()
}
