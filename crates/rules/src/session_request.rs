//! The request with which an API's backend opens a session for a customer's user.

use crate::{
    Code, Name, Problem, Value,
    check::{
        members::{read_members, text},
        not_an_object,
    },
};

const USER: &str = "user";

#[derive(Clone, Copy)]
enum Member {
    User,
    ReturnUrl,
}

/// A checked request for a customer's session.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(rename_all = "camelCase"))]
#[non_exhaustive]
pub struct SessionRequest {
    /// Who acts, for the audit log.
    pub user: String,
    /// An http or https URL for the link back to the API's own site.
    pub return_url: Option<String>,
}

impl SessionRequest {
    /// The most bytes that `returnUrl` may have.
    pub const MAX_URL_LENGTH: usize = 2048;

    /// Checks a body. `normalize_url` is the caller's URL parser, since this crate has none.
    pub fn check(
        body: &Value,
        normalize_url: impl Fn(&str) -> Option<String>,
    ) -> Result<Self, Vec<Problem>> {
        let Value::Object(entries) = body else {
            return Err(vec![not_an_object(body)]);
        };
        let mut request = Self::default();
        let members = [(USER, Member::User), ("returnUrl", Member::ReturnUrl)];
        let mut problems = read_members(entries, &members, "", |member, value| {
            match member {
                Member::User => request.user = user(text(value)?)?,
                Member::ReturnUrl if *value == Value::Null => {}
                Member::ReturnUrl => {
                    let url = Some(text(value)?).filter(|url| url.len() <= Self::MAX_URL_LENGTH);
                    let url = url.and_then(&normalize_url).filter(|url| is_web_url(url));
                    request.return_url = Some(url.ok_or_else(not_a_web_url)?);
                }
            }
            Ok(())
        });
        problems.extend(body.get(USER).is_none().then(no_user));
        if problems.is_empty() { Ok(request) } else { Err(problems) }
    }
}

fn user(typed: &str) -> Result<String, Problem> {
    match Name::parse(typed) {
        Ok(name) => Ok(name.as_str().to_owned()),
        Err(problem) if problem.code == Code::NameRequired => Err(no_user()),
        Err(problem) => Err(problem),
    }
}

fn no_user() -> Problem {
    Problem::at(
        USER,
        Code::NameRequired,
        "Give a user, such as an email address, for the audit log.",
    )
}

fn is_web_url(normalized: &str) -> bool {
    normalized.starts_with("https://") || normalized.starts_with("http://")
}

fn not_a_web_url() -> Problem {
    let message = format!(
        "returnUrl must be a whole http or https URL, of at most {} characters.",
        SessionRequest::MAX_URL_LENGTH
    );
    Problem::at("", Code::FieldType, message)
}
