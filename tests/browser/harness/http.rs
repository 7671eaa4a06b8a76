//! Requests and responses. A route is a method and a path, in which `*` stands for one segment.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Value, json};

pub const ACCOUNTS: &str = "GET /v2/accounts";
pub const CATALOGUE: &str = "GET /keywright/v1/catalogue";
pub const CREATE: &str = "POST /v2/authentication/apiKeys";
pub const DELETE: &str = "DELETE /v2/authentication/apiKeys/*";
pub const EDIT: &str = "PATCH /keywright/v1/keys/*";
pub const LIST: &str = "GET /v2/authentication/apiKeys";
pub const RECORDS: &str = "GET /keywright/v1/keys";
pub const SESSION: &str = "GET /keywright/v1/session";
pub const SIGN_IN: &str = "POST /keywright/v1/session";

#[derive(Clone, Debug, Deserialize)]
pub struct Request {
    pub method: String,
    pub path: String,
    pub query: BTreeMap<String, String>,
    /// Their names are in lower case.
    pub headers: BTreeMap<String, String>,
    /// `Null` if it has none.
    pub body: Value,
}

impl Request {
    pub fn is(&self, route: &str) -> bool {
        let (method, path) = route.split_once(' ').expect("a method and a path");
        let (wanted, own) = (path.split('/'), self.path.split('/'));
        method == self.method
            && wanted.clone().count() == own.clone().count()
            && wanted.zip(own).all(|(wanted, own)| wanted == "*" || wanted == own)
    }
}

#[derive(Clone)]
pub enum Response {
    Http { status: u16, headers: BTreeMap<String, String>, body: String },
    NetworkFailure,
}

impl Response {
    pub fn text(status: u16, body: &str) -> Self {
        Self::Http { status, headers: BTreeMap::new(), body: body.to_owned() }
    }

    pub fn json(status: u16, body: Value) -> Self {
        Self::text(status, &body.to_string()).header("content-type", "application/json")
    }

    pub fn results(items: impl IntoIterator<Item = Value>) -> Self {
        Self::json(200, json!({"results": Value::from_iter(items)}))
    }

    /// An error of the server's own, which unlike a proxy's has a code.
    pub fn error(status: u16, message: &str) -> Self {
        Self::json(status, json!({"status": status, "errorCode": "ERROR", "message": message}))
    }

    pub fn header(mut self, name: &str, value: &str) -> Self {
        if let Self::Http { headers, .. } = &mut self {
            headers.insert(name.to_owned(), value.to_owned());
        }
        self
    }

    /// As `browser.js` takes it.
    pub(super) fn encode(&self) -> Option<String> {
        let Self::Http { status, headers, body } = self else { return None };
        Some(json!({"status": status, "headers": headers, "body": body}).to_string())
    }
}
