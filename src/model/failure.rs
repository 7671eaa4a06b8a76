//! Why a request, or the input for one, did not succeed.

use keywright_rules::Problem;
use serde::Deserialize;

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default)]
pub struct Failure {
    /// `None` unless the server refused the request.
    #[serde(skip)]
    pub status: Option<u16>,
    /// Whether the request was sent, and no usable answer came.
    #[serde(skip)]
    pub is_unanswered: bool,
    pub message: String,
    pub path: Option<String>,
    pub errors: Vec<FieldError>,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
pub struct FieldError {
    pub path: String,
    pub message: String,
}

impl From<Problem> for Failure {
    fn from(problem: Problem) -> Self {
        Self::new(&problem.message)
    }
}

impl Failure {
    pub fn new(message: &str) -> Self {
        Self { message: message.to_owned(), ..Self::default() }
    }

    pub fn no_answer() -> Self {
        Self { is_unanswered: true, ..Self::new("The server did not answer.") }
    }

    pub fn unreadable() -> Self {
        Self { is_unanswered: true, ..Self::new("The server's answer could not be read.") }
    }

    /// The server never acted on the request, and the session itself may be fine.
    pub fn blocked_by_proxy() -> Self {
        let message = "Sign in at the proxy again, in a new tab, and then try again here.";
        Self { status: Some(407), ..Self::new(message) }
    }

    /// Nothing was sent, since a part of the page that the answer needs is missing.
    pub fn not_loaded() -> Self {
        let message = "A part of the page did not load. Try again, or reload the page if Keywright has just been upgraded.";
        Self { status: Some(412), ..Self::new(message) }
    }

    /// The message, and whatever the listed errors add to it.
    pub fn with_details(&self) -> String {
        let details =
            self.errors.iter().map(|it| it.message.as_str()).filter(|&it| it != self.message);
        [self.message.as_str()].into_iter().chain(details).collect::<Vec<_>>().join(" ")
    }

    /// Such as `The key was not deleted. Its reason.`, for the arguments `The key` and `deleted`.
    pub fn report(&self, subject: &str, participle: &str) -> String {
        let verb = if self.is_inconclusive() { "may not have been" } else { "was not" };
        format!("{subject} {verb} {participle}. {}", self.message)
    }

    pub fn is_unauthorized(&self) -> bool {
        self.status == Some(401)
    }

    /// Several companies list the user's address, and none has been chosen.
    pub fn needs_company(&self) -> bool {
        self.is_unauthorized() && self.path.as_deref() == Some("companyId")
    }

    pub fn is_from_proxy(&self) -> bool {
        self.status == Some(407)
    }

    /// Whether the server may have done what was asked all the same.
    pub fn is_inconclusive(&self) -> bool {
        self.is_unanswered || self.status.is_some_and(|status| status == 408 || status >= 500)
    }
}
