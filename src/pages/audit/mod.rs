//! The audit log: who changed what.

mod filters;
mod log;
mod row;

use filters::Filters;
use keywright_api::AuditEvent;
use leptos::prelude::*;
use log::Log;
use row::EventRow;

use crate::{
    model::params::Params,
    state::Navigation,
    ui::{Button, ErrorNotice, PageTitle, Pager, Show, rebuild},
};

#[component]
pub fn AuditPage() -> impl IntoView {
    let navigation = expect_context::<Navigation>();
    let (filter, log) = (navigation.audit, Log::new(expect_context(), navigation));

    let events = rebuild(move || match log.page.data.get().map(|page| page.events) {
        None if log.page.is_loading() || log.page.error.read().is_none() => {
            view! { <p class="loading">"Loading the log…"</p> }.into_any()
        }
        None => view! {
            <div class="empty">
                <Button on_press=move || log.show(Vec::new())>"Load again"</Button>
            </div>
        }
        .into_any(),
        Some(events) if events.is_empty() && *filter.read_untracked() != Params::default() => {
            view! { <div class="empty"><span class="strong">"No event matches"</span></div> }
                .into_any()
        }
        Some(events) if events.is_empty() => view! {
            <div class="empty">
                <span class="strong">"Nothing has happened yet"</span>
                <p class="hint">"Each change will be listed here."</p>
            </div>
        }
        .into_any(),
        Some(events) => view! { <Events events /> }.into_any(),
    });
    let place = move || {
        let last = if log.next().is_none() { ", the last" } else { "" };
        format!("Page {}{last}", log.page_number())
    };
    view! {
        <div class="stack">
            <div class="page-head">
                <div>
                    <PageTitle text="Audit log" />
                    <p class="hint">"Every change, newest first."</p>
                </div>
                <Button busy=move || log.is_busy() on_press=move || log.export()>"Export CSV"</Button>
            </div>
            <ErrorNotice error=log.page.error prefix="The log could not be loaded." />
            <ErrorNotice error=log.exporting.error prefix="The log could not be exported." />
            <div class="card flush">
                <Filters />
                {events}
            </div>
            <Show when=move || log.next().is_some() || log.page_number() != 1>
                <Pager
                    labels=["Newer", "Older"]
                    place
                    can_go_back=move || !log.is_busy() && log.page_number() != 1
                    can_go_on=move || !log.is_busy() && log.next().is_some()
                    on_back=move || log.show_newer()
                    on_next=move || log.show_older()
                />
            </Show>
        </div>
    }
}

#[component]
fn Events(events: Vec<AuditEvent>) -> impl IntoView {
    view! {
        <table class="audit" aria-label="Audit log">
            <thead>
                <tr>
                    <th scope="col">"What"</th>
                    <th scope="col">"When"</th>
                    <th scope="col">"Who"</th>
                    <th scope="col">"Details"</th>
                </tr>
            </thead>
            <tbody>{events.into_iter().map(|event| view! { <EventRow event /> }).collect_view()}</tbody>
        </table>
    }
}
