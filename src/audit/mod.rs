//! The audit log: who created or deleted which key.

mod export;
mod view;

use keywright_rules::wire::AuditPage as Page;
use leptos::prelude::*;
pub use view::AuditPage;

use crate::{App, ui::spawn};

const PAGE_SIZE: u32 = 25;

#[derive(Clone, Copy)]
struct Log {
    app: &'static App,
    page: RwSignal<Option<Page>>,
    /// The `before` of each page after the first, up to the one that is shown.
    trail: RwSignal<Vec<u32>>,
    busy: RwSignal<bool>,
    error: RwSignal<String>,
}

impl Log {
    /// Starts loading the first page.
    fn open(app: &'static App) -> Self {
        let log = Self {
            app,
            page: RwSignal::default(),
            trail: RwSignal::default(),
            busy: RwSignal::default(),
            error: RwSignal::default(),
        };
        log.load(Vec::new());
        log
    }

    fn load(self, trail: Vec<u32>) {
        self.busy.set(true);
        spawn(async move {
            match self.app.api.audit(trail.last().copied(), PAGE_SIZE).await {
                Ok(page) => {
                    self.page.set(Some(page));
                    self.trail.set(trail);
                    self.finish(None);
                }
                Err(error) => {
                    self.finish(Some(["The log could not be loaded. ", &error.message].concat()))
                }
            }
        });
    }

    fn export(self) {
        self.busy.set(true);
        spawn(async move {
            let failure = export::download(self.app.api).await.err();
            self.finish(
                failure.map(|error| ["The log could not be exported. ", &error.message].concat()),
            );
        });
    }

    fn finish(self, error: Option<String>) {
        self.error.set(error.unwrap_or_default());
        self.busy.set(false);
    }
}
