//! Most strings in a request are field names and scope ids. Looking one up on the JavaScript side
//! costs a fraction of copying it across.

use js_sys::Map;
use keywright_rules::{Field, Scope};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    type Numbers;
    /// A `Map`'s `get`, whose `undefined` arrives as 0.
    #[wasm_bindgen(method)]
    fn get(this: &Numbers, key: &JsValue) -> u32;
}

thread_local! {
    static WORDS: (Vec<&'static str>, Numbers) = {
        let fields = Field::ALL.iter().map(|field| field.key());
        let words: Vec<&str> = fields.chain(Scope::ALL.iter().map(|scope| scope.id())).collect();
        let numbers = Map::new();
        for (&word, number) in words.iter().zip(1_u32..) {
            numbers.set(&word.into(), &number.into());
        }
        (words, numbers.unchecked_into())
    };
}

/// The value's text, if it is a field's name or a scope's id.
pub fn known(value: &JsValue) -> Option<&'static str> {
    WORDS.with(|(words, numbers)| words.get(numbers.get(value).checked_sub(1)? as usize).copied())
}
