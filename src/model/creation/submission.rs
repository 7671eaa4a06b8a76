//! One request to create a key, and what a list of keys says of it if its response is lost.

use keywright_client::lost::Attempt;
use keywright_rules::{CheckedRequest, Code, Context, Field, Value, check};

use super::Rotation;
use crate::model::{
    draft::Draft,
    failure::{Failure, FieldError},
    key::Key,
};

#[derive(Clone, Debug, PartialEq)]
pub struct Submission {
    pub request: CheckedRequest,
    pub attempt: Attempt,
    /// Present if the new key replaces a live one.
    pub rotation: Option<Rotation>,
    /// The form as it was sent; `None` if the request came from a dialog.
    pub draft: Option<Draft>,
}

#[derive(Clone)]
pub enum Lookup {
    /// The request made this key, or an earlier request for the same name did.
    Made(Key),
    /// Another key has the name, so the request cannot succeed.
    NameTaken(Failure),
    NotListed,
    Unreadable,
}

impl Submission {
    /// `unresolved` are the attempts that have had no clear answer.
    pub fn look_up(&self, keys: &[Key], unresolved: &[Attempt]) -> Lookup {
        let is_own = |key: &&Key| {
            self.attempt.made(key)
                || self.attempt.has_name_of(key) && unresolved.iter().any(|it| it.made(key))
        };
        match keys.iter().find(is_own) {
            Some(key) => Lookup::Made(key.clone()),
            None => self.name_conflict(keys).map_or(Lookup::NotListed, Lookup::NameTaken),
        }
    }

    fn name_conflict(&self, keys: &[Key]) -> Option<Failure> {
        let name = (Field::Name.key().to_owned(), Value::Text(self.request.name().as_str().into()));
        let context = Context::new().with_active_names(keys.iter().map(|key| key.name.clone()));
        let problems = check(&Value::Object(vec![name]), &context).problems;
        let problem = problems.into_iter().find(|it| it.code == Code::NameTaken)?;
        let error =
            FieldError { path: problem.path.to_string(), message: problem.message.to_string() };
        Some(Failure { errors: vec![error], ..problem.into() })
    }
}
