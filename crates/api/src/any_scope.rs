//! Scopes in a server's answer, which follow its catalogue and need not be Snappy's.

use keywright_rules::{Accounts, Grant, Scope, catalogue::is_scope_id};
use serde::{Deserialize, Deserializer, de::Error as _};

struct AnyScope(Scope);

impl<'de> Deserialize<'de> for AnyScope {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let id = String::deserialize(deserializer)?;
        if is_scope_id(&id) {
            Ok(Self(Scope::named(&id)))
        } else {
            Err(D::Error::custom("not a scope's id"))
        }
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct AnyGrant {
    #[serde(deserialize_with = "scopes")]
    permissions: Vec<Scope>,
    account_ids: Accounts,
    enforce_mtls: bool,
}

impl From<AnyGrant> for Grant {
    fn from(grant: AnyGrant) -> Self {
        Self {
            scopes: grant.permissions,
            accounts: grant.account_ids,
            enforce_mtls: grant.enforce_mtls,
        }
    }
}

pub fn scope<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Scope, D::Error> {
    Ok(AnyScope::deserialize(deserializer)?.0)
}

fn scopes<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Scope>, D::Error> {
    Ok(Vec::<AnyScope>::deserialize(deserializer)?.into_iter().map(|it| it.0).collect())
}

pub fn grant<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Grant, D::Error> {
    AnyGrant::deserialize(deserializer).map(Grant::from)
}

pub fn optional_grant<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Option<Grant>, D::Error> {
    Ok(Option::<AnyGrant>::deserialize(deserializer)?.map(Grant::from))
}
