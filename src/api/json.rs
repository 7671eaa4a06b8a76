//! JSON, which the browser parses and writes.

use js_sys::{Array, JSON, Object, Reflect};
use keywright_rules::Value;
use serde::{Serialize, de::DeserializeOwned};
use serde_wasm_bindgen::Serializer;
use wasm_bindgen::prelude::*;

use super::ApiResult;
use crate::model::failure::Failure;

/// Null if the text is not JSON.
pub fn parse(text: &str) -> JsValue {
    JSON::parse(text).unwrap_or(JsValue::NULL)
}

pub fn read<T: DeserializeOwned>(json: &JsValue) -> ApiResult<T> {
    serde_wasm_bindgen::from_value(json.clone()).map_err(|_| Failure::unreadable())
}

pub fn from_json<T: DeserializeOwned>(text: &str) -> Option<T> {
    read(&parse(text)).ok()
}

/// Leaves out a field that is `None`.
pub fn to_json(value: &impl Serialize) -> String {
    stringify(value, &Serializer::new().serialize_maps_as_objects(true))
}

pub fn to_json_with_nulls(value: &impl Serialize) -> String {
    stringify(value, &Serializer::json_compatible())
}

fn stringify(value: &impl Serialize, serializer: &Serializer) -> String {
    let value = value.serialize(serializer).unwrap_or_default();
    JSON::stringify(&value).ok().and_then(|text| text.as_string()).unwrap_or_default()
}

/// As the rules take it.
pub fn to_value(json: JsValue) -> Value {
    if let Some(text) = json.as_string() {
        Value::Text(text)
    } else if let Some(number) = json.as_f64() {
        Value::Number(number)
    } else if let Some(value) = json.as_bool() {
        Value::Bool(value)
    } else if json.is_null() {
        Value::Null
    } else if Array::is_array(&json) {
        Value::List(json.unchecked_into::<Array>().iter().map(to_value).collect())
    } else {
        let entry = |name: JsValue| {
            let value = Reflect::get(&json, &name).map_or(Value::Null, to_value);
            (name.as_string().unwrap_or_default(), value)
        };
        Value::Object(Object::keys(json.unchecked_ref::<Object>()).iter().map(entry).collect())
    }
}
