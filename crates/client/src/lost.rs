//! Finds the key of a create request that got no answer, since such a request is not safe to retry.

use keywright_rules::{CheckedRequest, Name};
use serde::{Deserialize, Serialize};

use crate::{
    differences::is_same_lifetime,
    key::{Key, KeyFacts},
};

/// A key that was made longer than this after a create was sent is someone else's, whatever its name.
pub const LATEST_LANDING_MS: i64 = 10 * 60_000;

/// What it takes to recognise the key of one request. It holds no secret.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Attempt {
    /// It goes with the request, and Keywright keeps it with the key.
    pub id: String,
    name: String,
    /// By the server's clock.
    pub sent_at: i64,
    /// `None` where the keys are listed without their creators.
    creator: Option<String>,
    /// `None` if the request inherits them.
    scopes: Option<Vec<String>>,
    /// `None` for all accounts.
    account_ids: Option<Vec<String>>,
    enforce_mtls: bool,
    lifetime_ms: i64,
}

impl Attempt {
    pub fn new(id: String, request: &CheckedRequest, creator: Option<String>, now: i64) -> Self {
        Self {
            id,
            name: request.name().as_str().to_owned(),
            sent_at: now,
            creator,
            scopes: request.scopes().map(|all| all.iter().map(|it| it.id().to_owned()).collect()),
            account_ids: request.grant().accounts.ids().map(<[_]>::to_vec),
            enforce_mtls: request.grant().enforce_mtls,
            lifetime_ms: request.expiry().after(0),
        }
    }

    pub fn has_name_of(&self, key: &KeyFacts) -> bool {
        Name::identity(&key.name) == Name::identity(&self.name)
    }

    /// Whether this attempt created the key. Snappy keeps no id, and a proxy may drop one, so a key
    /// without an id is judged by all that is known of it.
    pub fn made(&self, key: &KeyFacts) -> bool {
        let record = key.record.as_ref();
        if let Some(id) = record.and_then(|it| it.attempt_id.as_ref()) {
            return *id == self.id;
        }
        let is_in_time = |at: i64| (0..=LATEST_LANDING_MS).contains(&(at - self.sent_at));
        let has_scopes = |asked: &Vec<String>| is_same_set(Some(asked), key.scopes.as_deref());
        let lifetime = key.expires_at().zip(key.created_at).map(|(end, start)| end - start);
        self.has_name_of(key)
            && key.enforce_mtls.is_none_or(|it| it == self.enforce_mtls)
            && lifetime.is_none_or(|it| is_same_lifetime(self.lifetime_ms, it))
            && record.map(|it| &it.created_by) == self.creator.as_ref()
            && key.created_at.is_some_and(is_in_time)
            && self.scopes.as_ref().is_none_or(has_scopes)
            && key
                .accounts
                .as_ref()
                .is_some_and(|it| is_same_set(self.account_ids.as_deref(), it.ids()))
    }
}

fn is_same_set(a: Option<&[String]>, b: Option<&[String]>) -> bool {
    match a.zip(b) {
        Some((a, b)) => a.iter().all(|it| b.contains(it)) && b.iter().all(|it| a.contains(it)),
        None => a == b,
    }
}

/// The key that has the request's name and was not there before it.
pub fn find(name: &str, older_ids: &[String], keys: Vec<Key>) -> Option<Key> {
    let identity = Name::identity(name);
    keys.into_iter()
        .find(|key| Name::identity(&key.name) == identity && !older_ids.contains(&key.id))
}

#[cfg(test)]
mod tests {
    use keywright_rules::{Accounts, Context, Expiry, check_json};

    use super::*;
    use crate::key::{Expires, Record};

    fn is_own(change: fn(&mut KeyFacts)) -> bool {
        let json = r#"{"name": "Billing", "permissions": ["gifts:create", "products:read"]}"#;
        let request = check_json(json, &Context::new()).request.unwrap();
        let mut key = KeyFacts {
            name: "billing".into(),
            created_at: Some(1000),
            scopes: Some(vec!["products:read".into(), "gifts:create".into()]),
            accounts: Some(Accounts::All),
            record: Some(Record { created_by: "Ada".into(), ..Record::default() }),
            ..KeyFacts::default()
        };
        change(&mut key);
        Attempt::new("mine".into(), &request, Some("Ada".into()), 1000).made(&key)
    }

    #[test]
    fn an_attempt_id_decides_alone() {
        assert!(!is_own(|key| key.record.as_mut().unwrap().attempt_id = Some("theirs".into())));
        assert!(is_own(|key| {
            key.name = "Renamed since".into();
            key.record.as_mut().unwrap().attempt_id = Some("mine".into());
        }));
    }

    #[test]
    fn without_an_id_the_name_creator_time_and_permissions_must_all_fit() {
        assert!(is_own(|_| ()));
        let misfits: [fn(&mut KeyFacts); _] = [
            |key| key.name = "Other".into(),
            |key| key.record.as_mut().unwrap().created_by = "Bo".into(),
            |key| key.created_at = Some(999),
            |key| key.created_at = Some(1001 + LATEST_LANDING_MS),
            |key| key.created_at = None,
            |key| key.scopes = Some(vec!["products:read".into()]),
            |key| key.scopes = None,
            |key| key.enforce_mtls = Some(true),
            |key| key.expires = Expires::At(30 * Expiry::DAY_MS),
            |key| key.accounts = Some(Accounts::Only(vec!["a1".into()])),
        ];
        assert_eq!(misfits.map(is_own), [false; _]);
    }
}
