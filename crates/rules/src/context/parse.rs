//! Reads a context from loose input. It is strict: a misspelt field would switch a check off.

use std::fmt;

use crate::{Accounts, Context, Grant, Policy, Scope, Value, problem::quoted};

/// Why loose input is not a [`Context`] or a [`Grant`]. The message names the field.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ContextError(String);

impl fmt::Display for ContextError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for ContextError {}

type Parsed<T> = Result<T, ContextError>;

impl Context {
    /// Reads `{caller?, accounts?, activeNames?, policy?}`.
    pub fn from_value(value: &Value) -> Parsed<Self> {
        let mut context = Self::new();
        for (key, field) in Located::new("context", value).fields()? {
            context = match key {
                "caller" => context.with_caller(field.grant()?),
                "accounts" => context.with_accounts(field.texts()?),
                "activeNames" => context.with_active_names(field.texts()?),
                "policy" => context.with_policy(field.policy()?),
                _ => return Err(field.unknown("caller, accounts, activeNames or policy")),
            };
        }
        Ok(context)
    }
}

impl Grant {
    /// Reads `{permissions?, accountIds?, enforceMtls?}`, where an omitted list means "all".
    /// Errors call the value `name`.
    pub fn from_value(name: &str, value: &Value) -> Parsed<Self> {
        Located::new(name, value).grant()
    }
}

/// A value, and the path to it for messages.
struct Located<'a> {
    path: String,
    value: &'a Value,
}

impl<'a> Located<'a> {
    fn new(path: &str, value: &'a Value) -> Self {
        Self { path: path.to_owned(), value }
    }

    fn grant(&self) -> Parsed<Grant> {
        let mut grant = Grant::full();
        for (key, field) in self.fields()? {
            match key {
                "permissions" => grant.scopes = field.scopes()?,
                "accountIds" => {
                    let ids = field.texts()?.into_iter().map(str::to_owned);
                    grant.accounts = Accounts::Only(ids.collect());
                }
                "enforceMtls" => grant.enforce_mtls = field.boolean()?,
                _ => return Err(field.unknown("permissions, accountIds or enforceMtls")),
            }
        }
        Ok(grant)
    }

    fn policy(&self) -> Parsed<Policy> {
        let mut policy = Policy::default();
        for (key, field) in self.fields()? {
            match key {
                "maxActiveKeys" => policy.max_active_keys = field.count()?,
                "anyExpiry" => policy.any_expiry = field.boolean()?,
                _ => return Err(field.unknown("maxActiveKeys or anyExpiry")),
            }
        }
        Ok(policy)
    }

    fn scopes(&self) -> Parsed<Vec<Scope>> {
        let mut scopes = Vec::new();
        for (index, id) in self.texts()?.into_iter().enumerate() {
            let unknown = || self.error(&format!("[{index}] is {}, which is no scope", quoted(id)));
            let scope = Scope::from_id(id).ok_or_else(unknown)?;
            if !scopes.contains(&scope) {
                scopes.push(scope);
            }
        }
        Ok(scopes)
    }

    fn fields(&self) -> Parsed<Vec<(&'a str, Self)>> {
        let Value::Object(entries) = self.value else { return Err(self.expected("an object")) };
        let locate = |(key, value): &'a (String, Value)| {
            (key.as_str(), Self { path: [&self.path, ".", key].concat(), value })
        };
        Ok(entries.iter().map(locate).collect())
    }

    fn texts(&self) -> Parsed<Vec<&'a str>> {
        let Value::List(items) = self.value else { return Err(self.expected("a list of strings")) };
        let text = |(index, item): (usize, &'a Value)| match item {
            Value::Text(text) => Ok(text.as_str()),
            _ => Err(self.error(&format!("[{index}] must be a string, not {}", item.kind()))),
        };
        items.iter().enumerate().map(text).collect()
    }

    fn boolean(&self) -> Parsed<bool> {
        match *self.value {
            Value::Bool(value) => Ok(value),
            _ => Err(self.expected("true or false")),
        }
    }

    fn count(&self) -> Parsed<u32> {
        match *self.value {
            Value::Number(number) if f64::from(number as u32) == number => Ok(number as u32),
            _ => Err(self.error(" must be a whole number, 0 or more")),
        }
    }

    fn expected(&self, wanted: &str) -> ContextError {
        self.error(&[" must be ", wanted, ", not ", self.value.kind()].concat())
    }

    fn unknown(&self, known: &str) -> ContextError {
        self.error(&[" is not a field; use ", known].concat())
    }

    fn error(&self, complaint: &str) -> ContextError {
        ContextError([&self.path, complaint].concat())
    }
}
