use keywright_api::AuditEvent;
use leptos::prelude::*;

use super::Section;
use crate::{
    embed,
    model::{history, key::Key, params},
    state::Route,
    ui::{local_time_of, text_content},
};

/// The key's newest audit events.
#[component]
pub fn History(key: Key, events: Vec<AuditEvent>) -> impl IntoView {
    let line = |event: AuditEvent| {
        // A rotation is stored under the new key.
        let title = match event.action.as_str() {
            _ if event.key_id != key.id => "Replaced by a new key".to_owned(),
            action => history::title(action),
        };
        view! {
            <li>
                <div>
                    <span use:text_content=format!("{} · {}", title, history::actor(&event)) />
                    <span class="hint line" use:text_content=history::change(&event, local_time_of) />
                </div>
                <span class="hint">{local_time_of(&event.at)}</span>
            </li>
        }
    };
    let lines = events.into_iter().map(line).collect_view();
    let whole = format!("{}?{}={}", Route::Audit.fragment(), params::KEY, key.id);
    let action = (!embed::is_customer_page())
        .then(|| view! { <a class="more" href=whole>"View all events"</a> })
        .into_any();
    view! { <Section title="History" action><ul class="lines">{lines}</ul></Section> }
}
