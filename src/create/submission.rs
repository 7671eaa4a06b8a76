//! Sending a create, and finding out what became of one whose answer was lost.
//!
//! The API has no idempotency key, so nothing here sends a request again, or deletes a key,
//! unless the user asks.

use keywright_rules::{CheckedRequest, Field, Name, check};
use leptos::prelude::*;

use super::{Start, view::focus_first_problem};
use crate::{
    App,
    api::{ApiError, Key},
    route::Route,
    secret::{Created, differences},
    ui::{focus, spawn},
};

#[derive(Clone, Default, PartialEq)]
pub enum Progress {
    #[default]
    Idle,
    Sending,
    /// The answer was lost, and the name is being looked up.
    Checking,
    /// No key was made, for this reason.
    Refused(String),
    /// The answer was lost in this way, and no key has the name.
    NotMade(String),
    /// The answer was lost in this way, and so was the list.
    Unsure(String),
    /// This key has the name, and its secret never arrived.
    Lost(Key),
}

#[derive(Clone)]
struct Attempt {
    request: CheckedRequest,
    replaces: Option<String>,
    is_from_form: bool,
    /// By the server's clock.
    first_sent_at: i64,
    /// The keys that were there before, which cannot be this attempt's.
    older_ids: Vec<String>,
}

impl Attempt {
    fn key_among(&self, keys: Vec<Key>) -> Option<Key> {
        let identity = Name::identity(self.request.name().as_str());
        keys.into_iter()
            .find(|key| Name::identity(&key.name) == identity && !self.older_ids.contains(&key.id))
    }

    /// Whether a key that took the name may be this attempt's own. Browsers resend by themselves
    /// when a kept-alive connection drops, and a slow create can land after the lookup.
    fn could_have_made(&self, key: &Key) -> bool {
        key.created_at.is_some_and(|at| at >= self.first_sent_at)
            && differences(&self.request, key, self.first_sent_at).is_empty()
    }
}

#[derive(Clone, Copy, Default)]
pub struct Submission {
    pub progress: RwSignal<Progress>,
    attempt: StoredValue<Option<Attempt>>,
}

impl Submission {
    pub fn is_under_way(&self) -> bool {
        matches!(*self.progress.read(), Progress::Sending | Progress::Checking)
    }

    /// Drops the last attempt's message, unless that attempt is still under way.
    pub fn clear(&self) {
        if !self.is_under_way() {
            self.progress.set(Progress::Idle);
        }
    }

    fn report(&self, progress: Progress) {
        self.progress.set(progress);
        focus(".submission .notice");
    }
}

impl App {
    pub fn submit_form(&'static self) {
        if self.submission.is_under_way() {
            return;
        }
        self.form.show_every_problem();
        match self.form.outcome.get().request {
            Some(request) => self.begin(request, self.form.start.get().replaces, true),
            None => focus_first_problem(self),
        }
    }

    /// Makes the key's successor at once, or opens the form if something needs a decision.
    pub fn rotate(&'static self, key: &Key) {
        if self.submission.is_under_way() {
            return;
        }
        self.close();
        let context = self.company.context.get();
        let start = Start::rotation_of(key, &context);
        match check(&start.draft.to_request(), &context).request.filter(|_| start.notes.is_empty())
        {
            Some(request) => self.begin(request, start.replaces, false),
            None => self.start_from(start),
        }
    }

    pub fn start_from(&self, start: Start) {
        self.submission.clear();
        self.form.load(start);
        self.go(Route::New(None));
    }

    /// In the form, the draft may have changed since; what is sent must be what is shown.
    pub(super) fn retry(&'static self) {
        match self.submission.attempt.get_value() {
            Some(attempt) if !attempt.is_from_form => self.send(attempt),
            _ => {
                self.go(Route::New(None));
                self.submit_form();
            }
        }
    }

    pub(super) fn check_again(&'static self, cause: String) {
        if let Some(attempt) = self.submission.attempt.get_value() {
            spawn(self.look_up(attempt, cause));
        }
    }

    pub(super) fn replace_lost(&'static self, lost: Key) {
        self.submission.progress.set(Progress::Sending);
        spawn(async move {
            if let Err(error) = self.api.delete_key(&lost.id).await {
                self.toast.show(["The key could not be deleted. ", &error.message].concat());
                return self.submission.report(Progress::Lost(lost));
            }
            self.company.edit_keys(&|keys| keys.retain(|key| key.id != lost.id));
            self.submission.progress.set(Progress::Idle);
            self.retry();
        });
    }

    fn begin(&'static self, request: CheckedRequest, replaces: Option<String>, is_from_form: bool) {
        let older_ids =
            self.company.keys.read().iter().flatten().map(|key| key.id.clone()).collect();
        let attempt = Attempt {
            request,
            replaces,
            is_from_form,
            first_sent_at: self.company.clock.exact(),
            older_ids,
        };
        let earlier = self
            .submission
            .attempt
            .get_value()
            .filter(|earlier| earlier.request == attempt.request);
        let is_retry =
            matches!(*self.submission.progress.read(), Progress::NotMade(_) | Progress::Unsure(_));
        self.send(earlier.filter(|_| is_retry).unwrap_or(attempt));
    }

    fn send(&'static self, attempt: Attempt) {
        self.submission.progress.set(Progress::Sending);
        self.submission.attempt.set_value(Some(attempt.clone()));
        spawn(async move {
            match self.api.create_key(&attempt.request).await {
                Ok((key, secret)) => self.succeed(attempt, key, secret),
                Err(error) if error.is_inconclusive() => self.look_up(attempt, error.message).await,
                Err(error) => self.take_refusal(attempt, error).await,
            }
        });
    }

    fn succeed(&'static self, attempt: Attempt, key: Key, secret: String) {
        let differences = differences(&attempt.request, &key, self.company.clock.exact());
        self.company.edit_keys(&|keys| {
            keys.retain(|listed| listed.id != key.id);
            keys.push(key.clone());
        });
        self.close();
        self.reveal.show(Created { key, secret, differences, replaces: attempt.replaces });
        self.submission.progress.set(Progress::Idle);
        if attempt.is_from_form {
            self.form.clear();
            self.go_instead(Route::Keys);
        }
        self.refresh();
    }

    async fn look_up(&'static self, attempt: Attempt, cause: String) {
        self.submission.progress.set(Progress::Checking);
        self.submission.report(match self.company.load_keys(self.api).await {
            Ok(keys) => attempt.key_among(keys).map_or(Progress::NotMade(cause), Progress::Lost),
            Err(_) => Progress::Unsure(cause),
        });
    }

    async fn take_refusal(&'static self, attempt: Attempt, error: ApiError) {
        if error.is_unauthorized() {
            return self.submission.progress.set(Progress::Idle);
        }
        let is_on_fields = attempt.is_from_form
            && !error.errors.is_empty()
            && error.errors.iter().all(|it| Field::from_path(&it.path).is_some());
        let message = error.with_details();
        if attempt.is_from_form {
            self.form.show_refusal(error.errors);
        }
        // The refusal shows that the list is out of date, unless it is about the rate of requests.
        let keys = if error.status == Some(429) {
            None
        } else {
            self.company.load_keys(self.api).await.ok()
        };
        match keys
            .and_then(|keys| attempt.key_among(keys))
            .filter(|key| attempt.could_have_made(key))
        {
            Some(key) => self.submission.report(Progress::Lost(key)),
            None if is_on_fields => {
                self.submission.progress.set(Progress::Idle);
                focus_first_problem(self);
            }
            None => {
                self.submission.report(Progress::Refused(message));
                if attempt.is_from_form {
                    focus_first_problem(self);
                }
            }
        }
    }
}
