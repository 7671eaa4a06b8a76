//! Keys and sessions, as the server reports them.

use std::{
    hash::{DefaultHasher, Hash, Hasher},
    time::Duration,
};

use keywright_rules::Grant;
use serde_json::{Value, json};

use super::{DAY, HOUR, START_MS, ago, ahead, iso, ms};

/// The secret of every key that the fake server creates.
pub const SECRET: &str = "0123456789abcdef01234567";

/// The id of the key or the company with this name.
pub fn id(name: &str) -> String {
    let mut hasher = DefaultHasher::new();
    name.hash(&mut hasher);
    format!("{:024x}", hasher.finish())
}

pub trait With {
    /// The object, with these fields added or replaced.
    fn with(self, fields: Value) -> Self;
}

impl With for Value {
    fn with(mut self, fields: Value) -> Self {
        for (name, value) in fields.as_object().expect("an object") {
            self[name] = value.clone();
        }
        self
    }
}

#[derive(Clone)]
pub struct Key {
    pub record: Value,
    pub usage: Value,
    pub activity: Value,
}

/// A key that can read products, was made an hour ago and has never been used.
pub fn key(name: &str) -> Key {
    Key {
        record: json!({
            "id": id(name), "name": name, "permissions": ["products:read"], "enforceMtls": false,
            "accountsAccess": {"scope": "all-accounts", "ids": []},
            "status": "active", "note": "", "manageKeys": false, "renewSelf": false, "createdBy": "Ada",
        }),
        usage: json!({"lastUsedAt": null, "scopes": []}),
        activity: json!({"days": [], "refusals": [], "addresses": []}),
    }
    .aged(HOUR)
}

impl With for Key {
    fn with(self, fields: Value) -> Self {
        Self { record: self.record.with(fields), ..self }
    }
}

impl Key {
    pub fn scopes(self, ids: &[&str]) -> Self {
        self.with(json!({"permissions": ids}))
    }

    pub fn accounts(self, ids: &[&str]) -> Self {
        self.with(json!({"accountsAccess": {"scope": "specific-accounts", "ids": ids}}))
    }

    /// It was made that long ago, to last 90 days.
    pub fn aged(self, age: Duration) -> Self {
        let expiry = iso(START_MS - ms(age) + ms(90 * DAY));
        self.with(json!({"createdAt": ago(age), "expirationDate": expiry}))
    }

    /// Its expiry has been brought forward.
    pub fn set_to_expire_in(self, span: Duration) -> Self {
        let first = self.record["expirationDate"].clone();
        self.with(json!({"expirationDate": ahead(span), "firstExpirationDate": first}))
    }

    pub fn replacing(self, name: &str) -> Self {
        self.with(json!({"replaces": id(name)}))
    }

    pub fn with_usage(self, fields: Value) -> Self {
        Self { usage: self.usage.with(fields), ..self }
    }

    /// It has just been allowed a request that needed these scopes.
    pub fn used(self, scopes: &[&str]) -> Self {
        let now = ago(Duration::ZERO);
        let scopes =
            Value::from_iter(scopes.iter().map(|it| json!({"scope": it, "lastUsedAt": now})));
        self.with_usage(json!({"lastUsedAt": now, "scopes": scopes}))
    }

    /// It has just been refused. `cause` has the `reason`, and whatever goes with that.
    pub fn refused(mut self, cause: Value) -> Self {
        let refusal = json!({"count": 1, "lastRefusedAt": ago(Duration::ZERO)}).with(cause);
        self.activity["refusals"] = json!([refusal]);
        self.with_usage(json!({"lastRefusal": [refusal]}))
    }
}

/// The session of an owner.
pub fn owner(user: &str, company: &str) -> Value {
    json!({
        "companyId": id(company), "companyName": company, "user": user, "role": "owner",
        "grant": Grant::full(), "mayManageKeys": true, "isAdmin": true, "canSignOut": true,
    })
}

/// The session of someone who signed in with the key named "Mine".
pub fn key_holder(grant: Grant) -> Value {
    owner("Mine", "Acme")
        .with(json!({"role": null, "keyId": id("Mine"), "grant": grant, "isAdmin": false}))
}
