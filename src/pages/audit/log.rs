use keywright_api::AuditEvent;
use leptos::prelude::*;

use crate::{
    api::{Api, ApiResult, MAX_PAGE},
    model::{
        export,
        params::{self, Params},
    },
    state::Navigation,
    ui::{self, Mutation, Query},
};

const PAGE_SIZE: u32 = 25;

#[derive(Clone, PartialEq)]
pub struct LogPage {
    pub events: Vec<AuditEvent>,
    next: Option<u32>,
    /// The `before` of each page after the first, up to this one.
    cursors: Vec<u32>,
}

/// The current page of the audit log, and its export.
#[derive(Clone, Copy)]
pub struct Log {
    api: Api,
    navigation: Navigation,
    pub page: Query<LogPage>,
    pub exporting: Mutation,
}

impl Log {
    pub fn new(api: Api, navigation: Navigation) -> Self {
        let page = Query::new(move || Some(request_page(api, navigation.audit.get())));
        Self { api, navigation, page, exporting: Mutation::new() }
    }

    pub fn is_busy(self) -> bool {
        self.page.is_loading() || self.exporting.is_pending()
    }

    /// Counted from 1.
    pub fn page_number(self) -> usize {
        self.cursors().len() + 1
    }

    pub fn next(self) -> Option<u32> {
        self.page.data.read().as_ref()?.next
    }

    pub fn show_newer(self) {
        let mut cursors = self.cursors();
        cursors.pop();
        self.show(cursors);
    }

    pub fn show_older(self) {
        self.show(self.cursors().into_iter().chain(self.next()).collect());
    }

    pub fn show(self, cursors: Vec<u32>) {
        let cursors: Vec<String> = cursors.iter().map(u32::to_string).collect();
        self.navigation.set(params::PAGE, cursors.join("."));
    }

    pub fn export(self) {
        self.exporting.run(async move {
            ui::download("audit-log.csv", &export::audit_log(self.every_event().await?));
            Ok(())
        });
    }

    fn cursors(self) -> Vec<u32> {
        self.page.data.read().as_ref().map(|it| it.cursors.clone()).unwrap_or_default()
    }

    async fn every_event(self) -> ApiResult<Vec<AuditEvent>> {
        let (filter, mut events, mut before) =
            (self.navigation.audit.get_untracked(), Vec::new(), None);
        loop {
            let page = self.api.audit(&filter, before, MAX_PAGE).await?;
            events.extend(page.results);
            before = page.next;
            if before.is_none() {
                return Ok(events);
            }
        }
    }
}

async fn request_page(api: Api, filter: Params) -> ApiResult<LogPage> {
    let cursors = filter.get(params::PAGE).split('.').filter_map(|it| it.parse().ok());
    let cursors: Vec<u32> = cursors.collect();
    let page = api.audit(&filter, cursors.last().copied(), PAGE_SIZE).await?;
    Ok(LogPage { events: page.results, next: page.next, cursors })
}
