//! Reads any JavaScript value as loose input.
//!
//! serde-wasm-bindgen cannot do this: it follows cycles, copies whatever size it is given, and
//! lets an exception unwind through the wasm, which leaks its stack. Here depth and size are
//! bounded, and every call that can run the user's code is caught.

use js_sys::{Array, ArrayBuffer, JsString, Object, Reflect, Uint8Array};
use keywright_rules::{
    Value,
    read::{self, MAX_CONTEXT_BYTES, MAX_FILE_BYTES, MAX_REQUEST_BYTES, Unreadable},
};
use wasm_bindgen::prelude::*;

use crate::words;

// Each returns an `Option`, in which `None` is null or undefined. With a bare `JsValue`,
// wasm-bindgen leaks a slot of its table every time that the call throws.
#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(catch, js_namespace = Array, js_name = isArray)]
    fn is_array(value: &JsValue) -> Result<bool, JsValue>;
    #[wasm_bindgen(catch, js_namespace = Object, js_name = keys)]
    fn keys_of(value: &JsValue) -> Result<Option<Array>, JsValue>;
    #[wasm_bindgen(catch, js_namespace = Object, js_name = getPrototypeOf)]
    fn prototype_of(value: &JsValue) -> Result<Option<Loose>, JsValue>;

    type Loose;
    #[wasm_bindgen(catch, method, getter)]
    fn length(this: &Loose) -> Result<Option<Loose>, JsValue>;
    #[wasm_bindgen(catch, method, indexing_getter)]
    fn item(this: &Loose, index: u32) -> Result<Option<Loose>, JsValue>;
    #[wasm_bindgen(catch, method, indexing_getter)]
    fn field(this: &Loose, key: &JsValue) -> Result<Option<Loose>, JsValue>;
}

/// The least that a list item or a field takes in JSON text.
const ITEM_BYTES: usize = 2;

/// A request is an object of lists.
pub fn request(value: &JsValue) -> Value {
    Reader { bytes_left: MAX_REQUEST_BYTES }.read(value, 2)
}

/// A context is an object of objects of lists.
pub fn context(value: &JsValue) -> Value {
    Reader { bytes_left: MAX_CONTEXT_BYTES }.read(value, 3)
}

pub fn json(value: &JsValue) -> Result<Value, Unreadable> {
    // `instanceof` would miss another realm's bytes, and take a proxy's word.
    if ArrayBuffer::is_view(value) {
        let view: &Uint8Array = value.unchecked_ref();
        let length = view.byte_length().min(MAX_FILE_BYTES as u32 + 1);
        // An empty view may be a detached one, over which no other can be made.
        let copy = || {
            Uint8Array::new_with_byte_offset_and_length(&view.buffer(), view.byte_offset(), length)
                .to_vec()
        };
        return read::request_file(&if length == 0 { Vec::new() } else { copy() });
    }
    match (Reader { bytes_left: MAX_REQUEST_BYTES }).read(value, 0) {
        Value::Text(text) => read::request_text(&text),
        Value::OversizedText => Err(Unreadable::too_large()),
        _ => Ok(Value::Foreign("a value that is not JSON text")),
    }
}

struct Reader {
    bytes_left: usize,
}

impl Reader {
    /// Past `depth`, a list or an object is read as empty: the rules need only its type.
    fn read(&mut self, value: &JsValue, depth: u8) -> Value {
        if let Some(word) = words::known(value) {
            Value::Text(word.to_owned())
        } else if let Some(text) = value.dyn_ref::<JsString>() {
            self.text(text)
        } else if value.is_object() {
            self.container(value, depth).unwrap_or(Value::Foreign("a value that throws when read"))
        } else if let Some(number) = value.as_f64() {
            Value::Number(number)
        } else if let Some(boolean) = value.as_bool() {
            Value::Bool(boolean)
        } else if value.is_null() {
            Value::Null
        } else if value.is_undefined() {
            Value::Foreign("undefined")
        } else {
            Value::Foreign("a function, a symbol or a BigInt")
        }
    }

    fn text(&mut self, text: &JsString) -> Value {
        if !self.spend(text.length() as usize) {
            return Value::OversizedText;
        }
        let copied = String::from(text);
        // The copy has U+FFFD in place of a lone surrogate, and so differs from its source.
        if !copied.is_ascii()
            && copied.contains(char::REPLACEMENT_CHARACTER)
            && !Object::is(&JsValue::from(&copied), text)
        {
            return Value::Foreign("text with a lone surrogate");
        }
        Value::Text(copied)
    }

    fn container(&mut self, value: &JsValue, depth: u8) -> Result<Value, JsValue> {
        match (is_array(value)?, depth) {
            (true, 0) => Ok(Value::List(Vec::new())),
            (false, 0) => Ok(Value::Object(Vec::new())),
            (true, _) => self.list(value.unchecked_ref(), depth - 1),
            (false, _) => self.object(value.unchecked_ref(), depth - 1),
        }
    }

    fn list(&mut self, list: &Loose, depth: u8) -> Result<Value, JsValue> {
        let length = list.length()?.and_then(|it| it.as_f64()).unwrap_or_default() as u32;
        if !self.spend((length as usize).saturating_mul(ITEM_BYTES)) {
            return Ok(Value::OversizedList);
        }
        let mut items = Vec::with_capacity(length as usize);
        for index in 0..length {
            items.push(list.item(index)?.map_or(Value::Null, |item| self.read(&item, depth)));
        }
        Ok(Value::List(items))
    }

    fn object(&mut self, object: &Loose, depth: u8) -> Result<Value, JsValue> {
        // A Map's entries, or a class's getters, would go unseen and pass as omitted fields.
        if let Some(prototype) = prototype_of(object)?
            && prototype_of(&prototype)?.is_some()
        {
            return Ok(Value::Foreign("an instance of a class (use a plain object)"));
        }
        let mut entries = Vec::new();
        for key in keys_of(object)?.unwrap_or_default().iter() {
            let key: JsString = key.unchecked_into();
            let known = words::known(&key);
            if !self.spend(ITEM_BYTES + known.map_or_else(|| key.length() as usize, str::len)) {
                return Ok(Value::Foreign("an object past the size limit"));
            }
            let value = match object.field(&key)? {
                Some(value) => self.read(&value, depth),
                None if Reflect::get(object, &key)?.is_undefined() => continue,
                None => Value::Null,
            };
            entries.push((known.map_or_else(|| key.into(), str::to_owned), value));
        }
        Ok(Value::Object(entries))
    }

    fn spend(&mut self, bytes: usize) -> bool {
        self.bytes_left.checked_sub(bytes).map(|left| self.bytes_left = left).is_some()
    }
}
