use keywright_api::AuditEvent;
use keywright_rules::Grant;
use leptos::prelude::*;

use crate::{
    components::{FlagBadges, KeyLink},
    model::{extras::KeyManagement, history, summary, words},
    state::{Company, Server},
    ui::{local_time_of, text_content},
};

const ABILITIES_NAMED: usize = 3;
const ACCOUNTS_NAMED: usize = 3;

#[component]
pub fn EventRow(event: AuditEvent) -> impl IntoView {
    let management = KeyManagement::of_event(&event);
    let badge = if event.action == "deleted" { "badge danger" } else { "badge" };
    let source = event.request_source.as_ref().map(|it| format!("Source: {}", words::verbatim(it)));
    let subject = match &event.subject {
        Some(name) => {
            view! { <span class="strong" use:text_content=words::verbatim(name) /> }.into_any()
        }
        None => view! { <KeyLink id=&event.key_id name=&event.key_name /> }.into_any(),
    };
    let details = match history::change(&event, local_time_of) {
        change if change.is_empty() && event.subject.is_none() => {
            view! { <Grants event=event.clone() management /> }.into_any()
        }
        change => view! { <span use:text_content=change /> }.into_any(),
    };
    view! {
        <tr>
            <td class="key-name">
                {subject}
                <div class="badges">
                    <span class=badge>{history::title(&event.action)}</span>
                </div>
            </td>
            <td data-label="When">{local_time_of(&event.at)}</td>
            <td data-label="Who">
                <span use:text_content=history::actor(&event) />
                <span class="hint line" use:text_content=source.unwrap_or_default() />
            </td>
            <td data-label="Details">{details}</td>
        </tr>
    }
}

#[component]
fn Grants(event: AuditEvent, management: Option<KeyManagement>) -> impl IntoView {
    let (directory, catalogue) =
        (expect_context::<Company>().directory, expect_context::<Server>().catalogue());
    let Grant { scopes, accounts, enforce_mtls } = event.grant;
    let unknown = scopes
        .iter()
        .filter(|&&it| catalogue.info(it).is_none())
        .map(|it| words::verbatim(it.id()));
    let known =
        Some(summary::in_brief(&scopes, &catalogue, ABILITIES_NAMED)).filter(|it| !it.is_empty());
    let abilities = known.into_iter().chain(unknown).collect::<Vec<_>>().join("; ");
    let until = local_time_of(&event.expiration_date);
    let mtls = if enforce_mtls { ", with mTLS" } else { "" };
    let limits = move || {
        let accounts = directory.read().describe(Some(&accounts), ACCOUNTS_NAMED);
        format!("{accounts}, until {until}{mtls}")
    };
    view! {
        <span use:text_content=abilities />
        <span class="hint line" use:text_content=limits />
        <FlagBadges scopes management />
    }
}
