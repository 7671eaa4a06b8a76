//! The operations of a path, under every key that a document may put one.

use keywright_rules::Value;

use crate::documents::{Documents, Node, Object};

const METHODS: [&str; 10] =
    ["GET", "PUT", "POST", "DELETE", "OPTIONS", "HEAD", "PATCH", "TRACE", "QUERY", "CONNECT"];
const OTHER_FIELDS: [&str; 5] = ["summary", "description", "servers", "parameters", "security"];
const ANY_METHOD: &str = "x-amazon-apigateway-any-method";

pub struct Listed {
    /// In upper case.
    pub method: String,
    pub operation: Node,
    /// False if OpenAPI does not say that this is an operation.
    pub is_standard: bool,
}

pub fn of(item: &Object, documents: &mut Documents) -> anyhow::Result<Vec<Listed>> {
    let listed = |method: &str, operation, is_standard| Listed {
        method: method.to_ascii_uppercase(),
        operation,
        is_standard,
    };
    let mut all = Vec::new();
    for (key, node) in item.entries() {
        if METHODS.iter().any(|method| method.eq_ignore_ascii_case(key)) {
            all.push(listed(key, node, true));
        } else if key == "additionalOperations" {
            let more = documents.object(Some(node))?;
            all.extend(more.entries().into_iter().map(|(key, node)| listed(key, node, true)));
        } else if !key.starts_with("x-")
            && !OTHER_FIELDS.contains(&key)
            && matches!(node.value(), Value::Object(_))
        {
            all.push(listed(key, node, false));
        }
    }
    if let Some(any) = item.get(ANY_METHOD)? {
        let mut rest = METHODS.to_vec();
        // HEAD falls back to GET.
        rest.retain(|&method| method != "HEAD" && all.iter().all(|it| it.method != method));
        all.extend(rest.into_iter().map(|method| listed(method, any.clone(), false)));
    }
    Ok(all)
}
