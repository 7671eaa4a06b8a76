//! What the fake server knows, and how it responds unless a test says otherwise. It checks no rules.

use std::time::Duration;

use js_sys::Date;
use keywright_rules::{Catalogue, Expiry, Policy};
use serde_json::{Value, json};

use super::{Key, Request, Response, SECRET, With, id, iso, key, ms, owner};

/// The fields of a key that Snappy's routes report.
const SNAPPY_FIELDS: [&str; 7] =
    ["id", "name", "createdAt", "expirationDate", "enforceMtls", "permissions", "accountsAccess"];

pub struct Store {
    /// Oldest first.
    pub keys: Vec<Key>,
    /// Their ids and names.
    pub accounts: Vec<(String, String)>,
    /// Whose session a sign-in starts.
    pub user: Value,
    pub is_signed_in: bool,
    pub capabilities: Value,
    pub catalogue: Value,
    /// How far the server's clock is behind the browser's.
    pub clock_lag: Duration,
}

impl Store {
    pub(super) fn new(keys: Vec<Key>) -> Self {
        Self {
            keys,
            accounts: Vec::new(),
            user: owner("Ada", "Acme"),
            is_signed_in: true,
            capabilities: json!({
                "policy": Policy::default(), "builtInCatalogue": true, "callerAddresses": true,
                "mtls": true, "usage": true, "audit": true, "identify": true,
            }),
            catalogue: json!(**Catalogue::snappy()),
            clock_lag: Duration::ZERO,
        }
    }

    pub(super) fn respond(&mut self, request: &Request) -> Response {
        let ok = |body| Response::json(200, body);
        let segments: Vec<&str> = request.path.split('/').skip(1).collect();
        match (request.method.as_str(), &segments[..]) {
            ("GET", [.., "capabilities"]) => {
                ok(self.capabilities.clone().with(json!({"now": iso(self.now())})))
            }
            (method @ ("POST" | "DELETE"), [.., "session"]) => {
                self.is_signed_in = method == "POST";
                ok(self.user.clone())
            }
            _ if !self.is_signed_in => Response::error(401, "Sign in first."),
            ("GET", [.., "session"]) => ok(self.user.clone()),
            ("GET", [.., "catalogue"]) => ok(self.catalogue.clone()),
            ("GET", ["v2", "accounts"]) => self.list_accounts(request),
            ("GET", [.., "apiKeys"]) => {
                Response::results(self.live().map(|key| as_snappy(&key.record)))
            }
            ("POST", [.., "apiKeys"]) => ok(self.create(request)),
            ("DELETE", [.., "apiKeys", id]) => {
                self.edit(id, json!({"status": "deleted", "deletedAt": iso(self.now())}))
            }
            _ if self.capabilities["upstream"].is_string() => not_found(),
            ("GET", [.., "keys"]) => self.list_records(request),
            ("GET", [.., "keys", id]) => {
                self.find(id).map_or_else(not_found, |it| ok(self.record(it)))
            }
            ("PATCH", [.., "keys", id]) => match request.body["paused"].as_bool() {
                Some(true) => self.edit(id, json!({"status": "paused"})),
                Some(false) => self.edit(id, json!({"status": "active"})),
                None => self.edit(id, request.body.clone()),
            },
            ("GET", [.., "keys", id, "activity"]) => {
                self.find(id).map_or_else(not_found, |key| ok(key.activity.clone()))
            }
            ("GET", [.., "usage"]) => ok(self.usage()),
            ("GET", [.., "audit"]) => Response::results([]),
            _ => not_found(),
        }
    }

    fn now(&self) -> f64 {
        Date::now() - ms(self.clock_lag)
    }

    fn find(&self, id: &str) -> Option<&Key> {
        self.keys.iter().find(|key| key.record["id"] == id)
    }

    fn status<'a>(&self, key: &'a Key) -> &'a str {
        let expiry = key.record["expirationDate"].as_str().map(Date::parse);
        match key.record["status"].as_str().unwrap_or("active") {
            "active" | "paused" if expiry.is_some_and(|at| at <= self.now()) => "expired",
            status => status,
        }
    }

    fn live(&self) -> impl Iterator<Item = &Key> {
        self.keys.iter().filter(|key| matches!(self.status(key), "active" | "paused"))
    }

    /// With the fields that follow from the time and from other keys.
    fn record(&self, key: &Key) -> Value {
        let replacement = self.live().filter(|it| it.record["replaces"] == key.record["id"]).last();
        json!({"firstExpirationDate": key.record["expirationDate"]}).with(key.record.clone()).with(
            json!({"status": self.status(key), "replacedBy": replacement.map(|it| &it.record["id"])}),
        )
    }

    fn usage(&self) -> Value {
        let entry = |key: &Key| key.usage.clone().with(json!({"keyId": key.record["id"]}));
        let is_called = |key: &&Key| key.usage["lastRefusal"][0]["reason"] == "expired";
        let expired = Value::from_iter(self.keys.iter().filter(is_called).map(entry));
        json!({"results": Value::from_iter(self.live().map(entry)), "expired": expired})
    }

    fn list_records(&self, Request { query, .. }: &Request) -> Response {
        let is_wanted = |key: &&Key| {
            query.get("status").is_none_or(|it| it.contains(self.status(key)))
                && query.get("madeBy").is_none_or(|id| key.record["createdByKeyId"] == **id)
        };
        Response::results(self.keys.iter().rev().filter(is_wanted).map(|key| self.record(key)))
    }

    fn list_accounts(&self, request: &Request) -> Response {
        let number = |name| request.query[name].parse().unwrap();
        let page = self.accounts.iter().skip(number("skip")).take(number("limit"));
        Response::results(page.map(|(id, name)| json!({"id": id, "name": name})))
    }

    fn create(&mut self, Request { body: request, headers, .. }: &Request) -> Value {
        let name = request["name"].as_str().unwrap();
        let lifetime = request["expirationInDays"].as_f64().unwrap() * Expiry::DAY_MS as f64;
        let mut created = key(name).with(json!({
            "createdAt": iso(self.now()), "expirationDate": iso(self.now() + lifetime),
            "permissions": request["permissions"], "enforceMtls": request["enforceMtls"],
            "attemptId": headers.get("x-keywright-attempt-id"),
        }));
        if self.find(&id(name)).is_some() {
            created.record["id"] = id(&format!("{name} {}", self.keys.len())).into();
        }
        if let Some(ids) = request.get("accountIds") {
            created.record["accountsAccess"] = json!({"scope": "specific-accounts", "ids": ids});
        }
        let extras = request.get("keywright").cloned().unwrap_or(json!({}));
        let response = as_snappy(&created.record).with(extras.clone());
        self.keys.push(created.with(extras));
        response.with(json!({"apiKey": SECRET}))
    }

    fn edit(&mut self, id: &str, fields: Value) -> Response {
        let Some(at) = self.keys.iter().position(|key| key.record["id"] == id) else {
            return not_found();
        };
        self.keys[at] = self.keys[at].clone().with(fields);
        Response::json(200, self.record(&self.keys[at]))
    }
}

fn as_snappy(record: &Value) -> Value {
    SNAPPY_FIELDS.into_iter().filter_map(|name| Some((name, record.get(name)?.clone()))).collect()
}

fn not_found() -> Response {
    Response::error(404, "Not found.")
}
