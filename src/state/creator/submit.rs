//! The ways to submit a request: from the form, or again after a failure.

use keywright_rules::{CheckedRequest, Context, check, life::succession};
use leptos::prelude::*;

use super::Creator;
use crate::model::{
    creation::{Event, Grace, Rotation, Submission},
    draft::PrefilledDraft,
    key::Key,
};
use crate::state::Route;

impl Creator {
    pub fn submit_form(&self) {
        if !self.is_pending()
            && let Some(submission) = self.submission_from_form(&self.company.context.get())
        {
            self.dispatch(Event::Submit(submission));
        }
    }

    pub fn retry(&self) {
        if let Some(submission) = self.submission_again(&self.company.context.get()) {
            self.dispatch(Event::Submit(submission));
        }
    }

    pub fn replace_lost(&self, lost: &Key) {
        // Check the form as if the lost key were deleted already, which frees its name and its slot.
        let others = self.keys.live.get().into_iter().flatten().filter(|key| key.id != lost.id);
        let context =
            self.company.context.get().with_active_names(others.map(|key| key.name.clone()));
        if let Some(submission) = self.submission_again(&context) {
            self.dispatch(Event::ReplaceLost(submission));
        }
    }

    /// Opens the form on `start`, asking first if that would replace a draft.
    pub fn start_from(&self, start: PrefilledDraft) {
        let draft = self.form.snapshot().draft;
        if draft.is_begun() && draft != start.draft {
            self.form.offered.set(Some(start));
        } else {
            self.replace_draft(start);
        }
        self.navigation.go(Route::New(None));
    }

    pub fn replace_draft(&self, start: PrefilledDraft) {
        self.dispatch(Event::Dismiss);
        self.form.load(start);
    }

    pub fn abandon_draft(&self) {
        self.dispatch(Event::Dismiss);
        self.form_rotation.set_value(None);
        self.form.clear();
        self.navigation.go(Route::Keys);
    }

    /// A form may have changed since it was sent, and what is sent must be what is shown.
    fn submission_again(&self, context: &Context) -> Option<Submission> {
        if let Some(Submission { request, rotation, draft: None, .. }) =
            self.state.get().submission()
        {
            return Some(self.submission(request.clone(), rotation.clone()));
        }
        self.navigation.go(Route::New(None));
        self.submission_from_form(context)
    }

    /// If the draft has problems, the form shows them.
    fn submission_from_form(&self, context: &Context) -> Option<Submission> {
        let draft = self.form.snapshot().draft;
        let Some(request) = check(&draft.to_request(context), context).request else {
            self.form.show_errors(Vec::new());
            return None;
        };
        let rotation = draft.extras.replaces.as_ref().and_then(|id| self.keys.get(id)).map(|old| {
            match self.form_rotation.get_value().filter(|it| it.old.id == old.id) {
                Some(chosen) => Rotation { old, ..chosen },
                None => Rotation::of(old, Grace::NotYet),
            }
        });
        Some(Submission { draft: Some(draft), ..self.submission(request, rotation) })
    }

    pub(super) fn submission(
        &self,
        request: CheckedRequest,
        rotation: Option<Rotation>,
    ) -> Submission {
        // At Snappy, a key replaces another only while it has the name that says so.
        let is_linked = |old: &Key| {
            old.record.is_some() || succession::follows(request.name().as_str(), &old.name)
        };
        let rotation = rotation.filter(|it| self.keys.is_listed(&it.old.id) && is_linked(&it.old));
        let attempt = self.attempts.describe(&request, self.clock.exact());
        Submission { request, attempt, rotation, draft: None }
    }
}
