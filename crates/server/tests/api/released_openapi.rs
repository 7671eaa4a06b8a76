//! Everything that the released OpenAPI document promised, today's still promises. Additions pass.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::support::start;

fn released() -> Value {
    serde_json::from_str(include_str!("../fixtures/released-openapi.json")).unwrap()
}

fn members(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

/// A line for each thing that a generated client could depend on.
struct Promises<'a> {
    schemas: &'a Value,
    lines: BTreeSet<String>,
}

impl Promises<'_> {
    fn of(document: &Value) -> BTreeSet<String> {
        let schemas = &document["components"]["schemas"];
        let mut promises = Promises { schemas, lines: BTreeSet::new() };
        for (name, schema) in members(schemas) {
            promises.schema(name, schema);
        }
        for (path, operations) in members(&document["paths"]) {
            for (method, operation) in members(operations) {
                promises.operation(&format!("{method} {path}"), operation);
            }
        }
        promises.lines
    }

    fn operation(&mut self, place: &str, operation: &Value) {
        self.lines.insert(format!("{place} is named {}", operation["operationId"]));
        for parameter in items(&operation["parameters"]) {
            let place = format!("{place} {} {}", parameter["in"], parameter["name"]);
            self.field(&place, &parameter["schema"], parameter["required"] == true);
        }
        self.message(&format!("{place} request"), &operation["requestBody"]);
        for (status, response) in members(&operation["responses"]) {
            self.lines.insert(format!("{place} answers {status}"));
            self.message(&format!("{place} {status}"), response);
        }
    }

    fn message(&mut self, place: &str, message: &Value) {
        for (name, part) in members(&message["content"]).chain(members(&message["headers"])) {
            self.schema(&format!("{place} {name}"), &part["schema"]);
        }
    }

    fn field(&mut self, place: &str, schema: &Value, is_required: bool) {
        self.lines
            .insert(format!("{place} is {}", if is_required { "required" } else { "optional" }));
        self.schema(place, schema);
    }

    fn schema(&mut self, place: &str, schema: &Value) {
        for keyword in ["$ref", "type", "format"] {
            self.lines.extend(schema.get(keyword).map(|it| format!("{place} has {keyword} {it}")));
        }
        self.lines.extend(items(&schema["enum"]).map(|it| format!("{place} may be {it}")));
        for (name, field) in members(&schema["properties"]) {
            let is_required = items(&schema["required"]).any(|it| it == name);
            self.field(&format!("{place}.{name}"), field, is_required);
        }
        if let Some(item) = schema.get("items") {
            self.schema(&format!("{place}[]"), item);
        }
        for choice in items(&schema["oneOf"]) {
            self.schema(&format!("{place} (one choice)"), choice);
        }
        // How an object is put together is no promise, but its fields are.
        for part in items(&schema["allOf"]) {
            let (schemas, name) =
                (self.schemas, part["$ref"].as_str().and_then(|it| it.rsplit('/').next()));
            self.schema(place, name.map_or(part, |name| &schemas[name]));
        }
    }
}

fn broken_promises(document: &Value) -> Vec<String> {
    Promises::of(&released()).difference(&Promises::of(document)).cloned().collect()
}

#[tokio::test]
async fn no_released_endpoint_field_or_schema_name_has_gone_or_changed() {
    let (_server, owner) = start(&[]).await;
    let broken = broken_promises(&owner.get("/openapi.json").await.expect(200));
    assert!(broken.is_empty(), "no longer true: {broken:#?}");
}

#[test]
fn each_kind_of_break_is_found_and_an_addition_is_none() {
    let breaks = |pointer: &str, name: &str, value: Option<Value>| {
        let mut document = released();
        let object = document.pointer_mut(pointer).unwrap().as_object_mut().unwrap();
        match value {
            Some(value) => object.insert(name.to_owned(), value),
            None => object.remove(name),
        };
        !broken_promises(&document).is_empty()
    };
    let (key, audit) = ("/components/schemas/Key", "/paths/~1keywright~1v1~1audit/get");
    let fields = &format!("{key}/properties");
    assert!(breaks("/paths", "/keywright/v1/audit", None));
    assert!(breaks(audit, "parameters", None));
    assert!(breaks(
        &format!("{audit}/responses/200/content/application~1json"),
        "schema",
        Some(json!({"type": "string"}))
    ));
    assert!(breaks("/components/schemas", "Advertised", None));
    assert!(breaks(fields, "name", None));
    assert!(breaks(fields, "name", Some(json!({"type": ["string", "null"]}))));
    assert!(breaks(key, "required", None));
    assert!(!breaks(fields, "colour", Some(json!({"type": "string"}))));
    assert!(!breaks("/paths", "/new", Some(json!({"get": {"operationId": "new"}}))));
}
