//! Creating a key, from the press to the saved secret, as a state machine.
//!
//! The API has no idempotency key and shows a secret once. So nothing here sends a create again,
//! deletes a key or drops a secret unless the user asks, and a rotation touches the old key only after
//! the new secret is saved. `tests.rs` holds that for any order of events.

mod rotation;
mod shown_secret;
mod submission;
#[cfg(not(target_arch = "wasm32"))]
mod tests;

use keywright_client::lost::Attempt;
use keywright_rules::{CheckedRequest, Field};
pub use rotation::{Grace, Rotation};
pub use shown_secret::{Created, Saved, ShownSecret};
pub use submission::{Lookup, Submission};

use super::{
    differences::differences,
    draft::Draft,
    failure::{Failure, FieldError},
    key::Key,
};

#[derive(Clone, Default, PartialEq)]
pub enum Creation {
    #[default]
    Idle,
    Sending(Submission),
    /// The create failed, and the list is being read to see whether a key was made all the same.
    Checking(Submission, Failure),
    Stopped(Submission, CreateFailure),
    /// The key whose secret was lost is being deleted, to make room for a new one.
    Clearing(Submission, Key),
    Showing(ShownSecret),
}

#[derive(Clone, PartialEq)]
pub enum CreateFailure {
    /// No key was made, for this reason.
    Refused(String),
    /// The answer was lost in this way, and the key is not listed. The request may still arrive.
    NotListed(Failure),
    /// The answer was lost in this way, and so was the list.
    Unsure(Failure),
    /// This key was made, and its secret never arrived.
    Lost(Key),
}

/// An event that does not fit the state changes nothing.
#[derive(Clone)]
pub enum Event {
    Submit(Submission),
    CheckAgain,
    /// "Delete it and create again".
    ReplaceLost(Submission),
    /// Dismisses a failure's message.
    Dismiss,
    Saved(Saved),
    /// Something other than the secret was copied.
    ClipboardReplaced,
    /// The user tried to close the secret's dialog, in any way.
    Close,
    KeepOpen,
    CloseUnsaved,
    /// The user does not want the key that is on screen.
    DeleteShown,
    /// The user changed when the old key expires.
    ChooseGrace(Grace),
    /// The user gave up on a rotation that failed to finish.
    FinishLater,
    /// The browser may keep a page for its Back button, and that page must hold no secret.
    PageLeft,
    /// The key, its secret and the server's time.
    Created(Key, String, i64),
    NotCreated(Failure),
    LookedUp(Lookup),
    Deleted(Result<(), Failure>),
    /// With a message that says what was done.
    Finished(Result<String, Failure>),
}

#[derive(Debug, PartialEq)]
pub enum Command {
    /// Answer with [`Event::Created`] or [`Event::NotCreated`].
    Create(CheckedRequest, Attempt),
    /// Answer with [`Event::LookedUp`], from a new list.
    LookUp,
    /// The attempt with this id made no key, and never will.
    Resolve(String),
    /// Answer with [`Event::Deleted`].
    Delete(String),
    /// Finishes the rotation that made this key. Answer with [`Event::Finished`].
    Finish(Key, Rotation),
    AddToList(Key),
    /// This draft has become a key.
    LeaveForm(Draft),
    /// The form was refused, with these errors for its fields.
    ShowOnForm(Vec<FieldError>),
    Toast(String),
}

type Step = (Creation, Vec<Command>);

impl Creation {
    pub fn next(self, event: Event) -> Step {
        use {CreateFailure::*, Creation::*};
        match (self, event) {
            (Showing(shown), event) => shown.next(event),

            (Idle | Stopped(..), Event::Submit(submission)) => send(submission),
            (Sending(submission), Event::Created(key, secret, now)) => {
                show(submission, key, secret, now)
            }
            (Sending(sent), Event::NotCreated(failure)) if failure.is_unauthorized() => {
                let toast = Command::Toast("The key was not created.".to_owned());
                (Idle, vec![Command::Resolve(sent.attempt.id), toast])
            }
            // Any other error may be the response to the browser's automatic resend.
            (Sending(submission), Event::NotCreated(failure)) if failure.status == Some(429) => {
                conclude(submission, failure, Lookup::NotListed)
            }
            (Sending(submission), Event::NotCreated(failure))
            | (Stopped(submission, Unsure(failure)), Event::CheckAgain) => {
                (Checking(submission, failure), vec![Command::LookUp])
            }
            (Checking(submission, failure), Event::LookedUp(found)) => {
                conclude(submission, failure, found)
            }
            (Stopped(submission, NotListed(_) | Unsure(_)), Event::LookedUp(Lookup::Made(key))) => {
                (Stopped(submission, Lost(key)), Vec::new())
            }

            (Stopped(_, Lost(key)), Event::ReplaceLost(submission)) => {
                let delete = Command::Delete(key.id.clone());
                (Clearing(submission, key), vec![delete])
            }
            (Clearing(submission, _), Event::Deleted(Ok(()))) => send(submission),
            (Clearing(submission, key), Event::Deleted(Err(failure))) => {
                let toast = failure.report("The key", "deleted");
                (Stopped(submission, Lost(key)), vec![Command::Toast(toast)])
            }

            (Stopped(..), Event::Dismiss) => (Idle, Vec::new()),
            (unchanged, _) => (unchanged, Vec::new()),
        }
    }

    /// Whether an answer is awaited. The user stays where its result will be shown.
    pub fn is_pending(&self) -> bool {
        matches!(self, Self::Sending(_) | Self::Checking(..) | Self::Clearing(..))
    }

    pub fn submission(&self) -> Option<&Submission> {
        match self {
            Self::Idle | Self::Showing(_) => None,
            Self::Sending(it)
            | Self::Checking(it, _)
            | Self::Stopped(it, _)
            | Self::Clearing(it, _) => Some(it),
        }
    }

    pub fn is_rotation(&self) -> bool {
        self.submission().is_some_and(|submission| submission.draft.is_none())
    }

    pub fn failure(&self) -> Option<&CreateFailure> {
        if let Self::Stopped(_, failure) = self { Some(failure) } else { None }
    }

    pub fn shown_secret(&self) -> Option<&ShownSecret> {
        if let Self::Showing(shown) = self { Some(shown) } else { None }
    }

    /// Whether leaving the page would lose a secret, or leave a rotation unfinished.
    pub fn holds_the_page(&self) -> bool {
        self.shown_secret().is_some_and(|shown| !shown.is_saved() || shown.rotation.is_some())
    }

    /// The key that this flow is reporting as lost, or is deleting.
    pub fn lost_key(&self) -> Option<&Key> {
        match self {
            Self::Stopped(_, CreateFailure::Lost(key)) | Self::Clearing(_, key) => Some(key),
            _ => None,
        }
    }

    pub fn may_have_lost_a_key(&self) -> bool {
        self.failure().is_some_and(|it| !matches!(it, CreateFailure::Refused(_)))
    }
}

fn send(submission: Submission) -> Step {
    let create = Command::Create(submission.request.clone(), submission.attempt.clone());
    (Creation::Sending(submission), vec![create])
}

fn show(submission: Submission, key: Key, secret: String, now: i64) -> Step {
    let differences = differences(&submission.request, &key, now);
    let mut commands = vec![Command::AddToList(key.clone())];
    commands.extend(submission.draft.map(Command::LeaveForm));
    // A key that is not the one asked for may be unable to do the old key's work.
    let rotation = submission.rotation.filter(|_| differences.is_empty());
    (Creation::Showing(ShownSecret::of(Created { key, secret, differences }, rotation)), commands)
}

/// Decides from the list of keys whether a failed request created a key after all.
fn conclude(submission: Submission, failure: Failure, found: Lookup) -> Step {
    let outcome = match (found, failure.is_inconclusive()) {
        (Lookup::Made(key), _) => CreateFailure::Lost(key),
        (Lookup::NotListed, true) => CreateFailure::NotListed(failure),
        (Lookup::Unreadable, true) => CreateFailure::Unsure(failure),
        // In these two cases the attempt stays unresolved, and later lists are compared with it.
        (Lookup::NameTaken(conflict), true) => return refuse(submission, conflict),
        (Lookup::Unreadable, false) => return refuse(submission, failure),
        (Lookup::NameTaken(_) | Lookup::NotListed, false) => {
            let resolve = Command::Resolve(submission.attempt.id.clone());
            let (state, mut commands) = refuse(submission, failure);
            commands.push(resolve);
            return (state, commands);
        }
    };
    (Creation::Stopped(submission, outcome), Vec::new())
}

fn refuse(submission: Submission, failure: Failure) -> Step {
    let (has_form, reason) = (submission.draft.is_some(), failure.with_details());
    let fields_say_it_all = has_form
        && !failure.errors.is_empty()
        && failure.errors.iter().all(|error| Field::from_path(&error.path).is_some());
    let state = if fields_say_it_all {
        Creation::Idle
    } else {
        Creation::Stopped(submission, CreateFailure::Refused(reason))
    };
    (state, has_form.then_some(Command::ShowOnForm(failure.errors)).into_iter().collect())
}
