//! The answer of a check.

use serde::{Serialize, Serializer, ser::SerializeStruct};

use crate::{CheckedRequest, Code, Problem};

/// Something about a request that is allowed but easy to overlook.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Notice {
    /// The stable name of the notice.
    pub code: &'static str,
    /// The field that it is about.
    pub path: &'static str,
    /// What to consider, for a person.
    pub message: &'static str,
}

impl Notice {
    /// `permissions` was left out.
    pub const SCOPES_INHERITED: Self = Self {
        code: "scope.inherited",
        path: "permissions",
        message: "Without permissions, the key gets every scope that its creator holds. List only the ones it needs.",
    };
}

/// Everything that one check found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The request, present exactly when there are no problems.
    pub request: Option<CheckedRequest>,
    /// Every problem.
    pub problems: Vec<Problem>,
    /// What is allowed but worth a look.
    pub notices: Vec<Notice>,
    /// The checks that the context lacked the facts for, each named by the code it would give.
    pub unchecked: Vec<Code>,
}

impl Outcome {
    /// The checked request, or every problem.
    pub fn into_result(self) -> Result<CheckedRequest, Vec<Problem>> {
        self.request.ok_or(self.problems)
    }
}

impl From<Problem> for Outcome {
    fn from(problem: Problem) -> Self {
        Self { request: None, problems: vec![problem], notices: vec![], unchecked: vec![] }
    }
}

impl Serialize for Outcome {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let ok = self.request.is_some();
        let mut outcome = serializer.serialize_struct("Outcome", 4 + usize::from(ok))?;
        outcome.serialize_field("ok", &ok)?;
        if let Some(request) = &self.request {
            outcome.serialize_field("request", request)?;
        }
        outcome.serialize_field("problems", &self.problems)?;
        outcome.serialize_field("notices", &self.notices)?;
        outcome.serialize_field("unchecked", &self.unchecked)?;
        outcome.end()
    }
}
