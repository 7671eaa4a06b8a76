//! Reads typed data out of parsed JSON.
//!
//! A general deserializer explains each mismatch in a message. Nobody would see those messages, and
//! writing them would add the formatting of floats and of escaped text to the wasm.

use std::fmt;

use keywright_rules::Value;
use serde::{
    de::{
        self, DeserializeOwned, Deserializer, IntoDeserializer, Visitor,
        value::{MapDeserializer, SeqDeserializer},
    },
    forward_to_deserialize_any,
};

use super::failure::Failure;

pub fn read<T: DeserializeOwned>(json: &Value) -> Result<T, Failure> {
    T::deserialize(Json(json)).map_err(|Mismatch| Failure::unreadable())
}

#[derive(Debug)]
struct Mismatch;

impl fmt::Display for Mismatch {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("the JSON does not fit the type")
    }
}

impl std::error::Error for Mismatch {}

impl de::Error for Mismatch {
    fn custom<T>(_: T) -> Self {
        Self
    }
}

struct Json<'a>(&'a Value);

impl<'de> IntoDeserializer<'de, Mismatch> for Json<'de> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> Deserializer<'de> for Json<'de> {
    type Error = Mismatch;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mismatch> {
        match self.0 {
            Value::Null => visitor.visit_unit(),
            &Value::Bool(value) => visitor.visit_bool(value),
            &Value::Number(number) if number as i64 as f64 == number => {
                visitor.visit_i64(number as i64)
            }
            &Value::Number(number) => visitor.visit_f64(number),
            Value::Text(text) => visitor.visit_borrowed_str(text),
            Value::List(items) => visitor.visit_seq(SeqDeserializer::new(items.iter().map(Json))),
            _ => self.deserialize_map(visitor),
        }
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mismatch> {
        let Value::Object(entries) = self.0 else { return Err(Mismatch) };
        visitor.visit_map(map_of(entries))
    }

    /// Only from an object, which leaves out each struct's code for reading it from a list.
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _name: &str,
        _fields: &[&str],
        visitor: V,
    ) -> Result<V::Value, Mismatch> {
        self.deserialize_map(visitor)
    }

    /// Only variants without data.
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _name: &str,
        _variants: &[&str],
        visitor: V,
    ) -> Result<V::Value, Mismatch> {
        let Value::Text(variant) = self.0 else { return Err(Mismatch) };
        visitor.visit_enum(variant.as_str().into_deserializer())
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mismatch> {
        if matches!(self.0, Value::Null) { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _name: &str,
        visitor: V,
    ) -> Result<V::Value, Mismatch> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Mismatch> {
        visitor.visit_unit()
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct
        seq tuple tuple_struct identifier
    }
}

/// Not generic, so that every struct is read through one type of map.
fn map_of(
    entries: &[(String, Value)],
) -> MapDeserializer<'_, impl Iterator<Item = (&str, Json<'_>)>, Mismatch> {
    MapDeserializer::new(entries.iter().map(|(name, value)| (name.as_str(), Json(value))))
}

#[cfg(test)]
mod tests {
    use keywright_rules::{life::Status, read::file};
    use serde::Deserialize;

    use super::*;

    #[derive(Debug, PartialEq, Deserialize)]
    struct Sample {
        count: u32,
        statuses: Vec<Status>,
        note: Option<String>,
    }

    fn sample(text: &str) -> Result<Sample, Failure> {
        read(&file(text.as_bytes()).unwrap())
    }

    #[test]
    fn unknown_fields_are_ignored_and_null_is_none() {
        let text = r#"{"count": 3, "statuses": ["paused"], "note": null, "new": [{"a": 1.5}]}"#;
        let expected = Sample { count: 3, statuses: vec![Status::Paused], note: None };
        assert_eq!(sample(text), Ok(expected));
    }

    #[test]
    fn json_of_another_shape_is_unreadable() {
        for text in [
            r#"{"statuses": []}"#,
            r#"{"count": -1, "statuses": []}"#,
            r#"{"count": 1.5, "statuses": []}"#,
            r#"{"count": 1e30, "statuses": []}"#,
            r#"{"count": "1", "statuses": []}"#,
            r#"{"count": 1, "statuses": ["lost"]}"#,
            r#"{"count": 1, "statuses": [], "note": 2}"#,
            "[1, [], null]",
            "null",
        ] {
            assert_eq!(sample(text), Err(Failure::unreadable()), "{text}");
        }
    }
}
