//! Who is signed in, and what to say when that changes under an open page.

use keywright_api::{CUSTOMER_ROLE, ProviderOutcome, Session};
use keywright_rules::Scope;

use super::{failure::Failure, words};

#[derive(Clone, Default, PartialEq)]
pub struct SignedIn {
    pub session: Session,
    /// The company's id, or the tag that a relay gives in its place.
    pub company: String,
}

impl SignedIn {
    pub fn new(session: Session) -> Self {
        let company = session.company_tag.as_ref().or(session.company_id.as_ref());
        Self { company: company.cloned().unwrap_or_default(), session }
    }

    /// A relay may know neither the name nor the id.
    pub fn company_name(&self) -> Option<&str> {
        self.session.company_name.as_deref().or(self.session.company_id.as_deref())
    }

    /// A customer's user holds whatever the plan includes.
    pub fn plan(&self) -> Option<&[Scope]> {
        let is_customer = self.session.role.as_deref() == Some(CUSTOMER_ROLE);
        Some(&self.session.grant.as_ref().filter(|_| is_customer)?.scopes)
    }

    /// Such as `Ada (owner)`.
    pub fn user(&self) -> String {
        match (&self.session.user, &self.session.role) {
            (Some(user), Some(role)) if role == CUSTOMER_ROLE => words::verbatim(user),
            (Some(user), Some(role)) => format!("{} ({role})", words::verbatim(user)),
            (Some(key), None) => format!("Key {}", words::quoted(key)),
            (None, _) => "Relayed to Snappy".to_owned(),
        }
    }

    /// Ignores what a rename, a new plan or an edit of the key can change.
    pub fn is_same_user(&self, other: &Self) -> bool {
        let Session { company_name, grant, restrictions, paused, company_tag, .. } =
            other.session.clone();
        Session { company_name, grant, restrictions, paused, company_tag, ..self.session.clone() }
            == other.session
    }

    pub fn user_changed_text(&self) -> String {
        let user = words::quoted(self.session.user.as_deref().unwrap_or_default());
        format!("This browser is now signed in as {user}.")
    }

    pub fn company_changed_text(&self, may_have_lost_a_key: bool) -> String {
        let company =
            self.company_name().map_or("what may be another company".to_owned(), words::quoted);
        let warning = if may_have_lost_a_key {
            " Your last key may have been made in the earlier company, so check its list."
        } else {
            ""
        };
        format!(
            "This browser is now signed in to {company}. Nothing that you did on this page has changed anything there.{warning}"
        )
    }
}

/// Why a sign-in by redirect failed, and what to do about it.
pub fn provider_failure(outcome: ProviderOutcome) -> Option<Failure> {
    let message = match outcome {
        ProviderOutcome::SignedIn => return None,
        ProviderOutcome::Denied => {
            "The sign-in was cancelled or denied at your identity provider. Try again, and allow it."
        }
        ProviderOutcome::Stale => {
            "That sign-in has expired, was used already, or began in another browser. Try again from here."
        }
        ProviderOutcome::Unavailable => "Your identity provider cannot be reached. Try again soon.",
        ProviderOutcome::NotAllowed => {
            "Your identity provider knows you, but you have no access here. Ask an owner to add your email address, and make sure that the provider has verified it."
        }
        ProviderOutcome::Failed => {
            "The sign-in did not work. Try again; if it still fails, whoever runs Keywright will find the reason in its log."
        }
    };
    Some(Failure::new(message))
}
