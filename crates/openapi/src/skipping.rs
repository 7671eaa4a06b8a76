//! Reads a document without building the parts that an import seldom uses, which are most of it.
//!
//! Such a part becomes a [`Value::Foreign`] that holds its entry in [`SKIPPED`].

use std::fmt;

use keywright_rules::Value;
use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

/// Stands for every extension.
const EXTENSION: &str = "x-";
const SKIPPED: [&str; 16] = [
    EXTENSION,
    "callbacks",
    "content",
    "definitions",
    "description",
    "example",
    "examples",
    "externalDocs",
    "headers",
    "parameters",
    "properties",
    "requestBodies",
    "requestBody",
    "responses",
    "schema",
    "schemas",
];
/// These are small, and hold names of the author's choice, such as a scheme called `x-api-key`.
const READ_WHOLE: [&str; 5] =
    ["scopes", "security", "securityDefinitions", "securitySchemes", "servers"];

#[derive(Clone, Copy)]
pub struct Skipping<'a> {
    /// The entries of [`SKIPPED`] to read after all.
    pub except: &'a [&'a str],
}

impl Skipping<'_> {
    fn skipped(self, key: &str) -> Option<&'static str> {
        let key = if key.starts_with(EXTENSION) { EXTENSION } else { key };
        SKIPPED.into_iter().find(|&it| it == key && !self.except.contains(&it))
    }
}

impl<'de> DeserializeSeed<'de> for Skipping<'_> {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! visit_numbers {
    ($($visit:ident: $number:ty),*) => {
        $(fn $visit<E>(self, number: $number) -> Result<Value, E> {
            Ok(Value::Number(number as f64))
        })*
    };
}

impl<'de> Visitor<'de> for Skipping<'_> {
    type Value = Value;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a JSON value")
    }

    visit_numbers!(visit_i64: i64, visit_u64: u64, visit_i128: i128, visit_u128: u128, visit_f64: f64);

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_none<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Value, E> {
        Ok(Value::Bool(value))
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        Ok(Value::Text(text.to_owned()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = access.next_element_seed(self)? {
            items.push(item);
        }
        Ok(Value::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let mut entries = Vec::new();
        while let Some(key) = access.next_key::<String>()? {
            let value = match self.skipped(&key) {
                Some(part) => access.next_value().map(|IgnoredAny| Value::Foreign(part))?,
                None if READ_WHOLE.contains(&key.as_str()) => access.next_value()?,
                None => access.next_value_seed(self)?,
            };
            entries.push((key, value));
        }
        Ok(Value::Object(entries))
    }
}
