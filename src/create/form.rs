//! The form's state: the draft, the rules' verdict on it, and which complaints to show yet.

use std::ops::Deref;

use keywright_rules::{Context, Field, Grant, Outcome, Problem, check};
use leptos::prelude::*;

use super::{Draft, Start};
use crate::{api::FieldError, words};

/// Past this many, a list's problems are counted, not spelled out.
const MESSAGES_SHOWN: usize = 3;

#[derive(Clone, Copy)]
pub struct Form {
    draft: RwSignal<Draft>,
    pub outcome: Memo<Outcome>,
    /// One for each field, so that typing a name wakes nothing that shows scopes or accounts.
    edited: [Trigger; Field::ALL.len()],
    feedback: RwSignal<Feedback>,
    /// Where the draft came from. Its own `draft` is the state at that time.
    pub start: RwSignal<Start>,
}

#[derive(Default)]
struct Feedback {
    touched: Vec<Field>,
    /// Each stands until its field is edited.
    from_server: Vec<FieldError>,
}

impl Form {
    pub fn new(context: Memo<Context>) -> Self {
        let draft = RwSignal::new(Draft::default());
        let outcome = Memo::new(move |_| check(&draft.read().to_request(), &context.read()));
        Self {
            draft,
            outcome,
            edited: Default::default(),
            feedback: RwSignal::default(),
            start: RwSignal::default(),
        }
    }

    /// The draft, for a view that shows only `field` of it.
    pub fn watch(&self, field: Field) -> impl Deref<Target = Draft> + use<> {
        self.edited[field as usize].track();
        self.draft.read_untracked()
    }

    pub fn draft(&self) -> Draft {
        self.draft.get()
    }

    /// The key that the draft is a successor to, while it has the name that says so.
    pub fn replaces(&self) -> Option<String> {
        let start = self.start.read();
        start.replaces.clone().filter(|_| start.draft.name == self.draft.read().name)
    }

    /// Makes the choices that the caller has no say in, unless the user has begun.
    pub fn prepare_for(&self, caller: &Grant) {
        if self.feedback.read().touched.is_empty() {
            self.replace(Draft::blank_for(caller));
        }
    }

    pub fn edit(&self, field: Field, change: &dyn Fn(&mut Draft)) {
        change(&mut self.draft.write());
        self.edited[field as usize].notify();
        let mut feedback = self.feedback.write();
        feedback.from_server.retain(|error| Field::from_path(&error.path) != Some(field));
        if !feedback.touched.contains(&field) {
            feedback.touched.push(field);
        }
    }

    fn replace(&self, draft: Draft) {
        self.draft.set(draft);
        self.edited.iter().for_each(Trigger::notify);
    }

    pub fn show_every_problem(&self) {
        self.show_refusal(Vec::new());
    }

    pub fn show_refusal(&self, from_server: Vec<FieldError>) {
        self.feedback.set(Feedback { touched: Field::ALL.to_vec(), from_server });
    }

    pub fn load(&self, start: Start) {
        self.replace(start.draft.clone());
        self.start.set(start);
        self.show_every_problem();
    }

    pub fn clear(&self) {
        self.load(Start::default());
        self.feedback.set(Feedback::default());
    }

    /// What to say under a field; empty if nothing.
    pub fn error(&self, field: Field) -> String {
        let (feedback, outcome) = (self.feedback.read(), self.outcome.read());
        if !feedback.touched.contains(&field) {
            return String::new();
        }
        let own = outcome.problems.iter().map(|it| (&*it.path, &*it.message));
        let from_server = feedback.from_server.iter().map(|it| (&*it.path, &*it.message));
        let of_field = |&(path, _): &(&str, &str)| Field::from_path(path) == Some(field);
        let mut messages: Vec<&str> = own.filter(of_field).map(|(_, message)| message).collect();
        if messages.is_empty() {
            messages.extend(from_server.filter(of_field).map(|(_, message)| message));
        }
        let more = messages.len().saturating_sub(MESSAGES_SHOWN);
        let shown = messages[..messages.len() - more].join(" ");
        if more == 0 {
            shown
        } else {
            [&shown, " And ", &words::count(more, "more problem"), "."].concat()
        }
    }

    /// The items of a list field that have a problem, each with its problem.
    pub fn bad_items(&self, field: Field) -> Vec<(String, Problem)> {
        let draft = self.draft.read();
        let items = if field == Field::Permissions { &draft.scopes } else { &draft.reach.ids };
        let with_item = |problem: &Problem| {
            let index =
                problem.path.strip_prefix(field.key())?.strip_prefix('[')?.strip_suffix(']')?;
            Some((items.get(index.parse::<usize>().ok()?)?.clone(), problem.clone()))
        };
        self.outcome.read().problems.iter().filter_map(with_item).collect()
    }
}
