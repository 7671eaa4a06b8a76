use std::pin::Pin;

use leptos::{prelude::*, task::spawn_local};

use super::Toast;
use crate::model::failure::Failure;

/// A change that the user starts. It runs to its end even if its view closes, and a failure is then a toast.
#[derive(Clone, Copy)]
pub struct Mutation {
    /// Why it failed, until it is run again.
    pub error: RwSignal<Option<Failure>>,
    pending: RwSignal<usize>,
    toast: Toast,
    toast_prefix: Option<&'static str>,
}

impl Mutation {
    pub fn new() -> Self {
        let (error, pending) = Default::default();
        Self { error, pending, toast: expect_context(), toast_prefix: None }
    }

    /// For a control with no place for an error: every failure is a toast that starts with `prefix`.
    pub fn with_toast(prefix: &'static str) -> Self {
        Self { toast_prefix: Some(prefix), ..Self::new() }
    }

    pub fn is_pending(self) -> bool {
        self.pending.get() > 0
    }

    pub fn error_text(self) -> Option<String> {
        Some(self.error.get()?.message)
    }

    /// False once its view has closed. Whichever dialog is open by then is not this one's to close.
    pub fn is_mounted(self) -> bool {
        !self.error.is_disposed()
    }

    pub fn run(self, work: impl Future<Output = Result<(), Failure>> + 'static) {
        self.start(Box::pin(work));
    }

    /// Not generic, so that it is compiled once.
    fn start(self, work: Pin<Box<dyn Future<Output = Result<(), Failure>>>>) {
        self.pending.set(self.pending.get_untracked() + 1);
        self.error.set(None);
        spawn_local(async move { self.finish(work.await) });
    }

    fn finish(self, result: Result<(), Failure>) {
        self.pending.try_update(|count| *count -= 1);
        let Err(failure) = result else { return };
        match self.toast_prefix.or((!self.is_mounted()).then_some("Your last action failed.")) {
            Some(_) if failure.is_inconclusive() => {
                self.toast.show(failure.report("Your last change", "made"));
            }
            Some(prefix) => self.toast.show(format!("{prefix} {}", failure.message)),
            None => self.error.set(Some(failure)),
        }
    }
}
