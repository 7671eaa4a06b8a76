//! The expired or the deleted keys.

use keywright_rules::life::Status;
use leptos::prelude::*;

use super::table::KeyTable;
use crate::{
    api::{Api, MAX_PAGE},
    state::Keys,
    ui::{Button, ErrorNotice, Query, Show},
};

#[component]
pub fn EndedKeys(status: Status) -> impl IntoView {
    let (api, keys) = (expect_context::<Api>(), expect_context::<Keys>());
    let request = move || async move {
        api.ended_keys(status).await.inspect(|it| keys.put_ended(&it.results))
    };
    let page = Query::new(move || {
        // A key that leaves the live ones comes here.
        keys.list.data.track();
        Some(request())
    });
    let all = move || page.data.get().map(|it| it.results).unwrap_or_default();
    let count = move || page.data.read().as_ref().map(|it| it.results.len());
    view! {
        <ErrorNotice error=page.error />
        <Show when=move || page.error.read().is_some() && !page.is_loading()>
            <Button on_press=move || page.fetch(request())>"Load again"</Button>
        </Show>
        <Show when=move || page.is_loading() && count().is_none()>
            <p class="loading">"Loading keys…"</p>
        </Show>
        <Show when=move || count() == Some(0)>
            <div class="empty">
                <span class="strong">{format!("No {} keys", status.id())}</span>
            </div>
        </Show>
        <Show when=move || page.data.read().as_ref().is_some_and(|it| it.next.is_some())>
            <p class="hint">{format!("These are the newest {MAX_PAGE}. The audit log leads to older ones.")}</p>
        </Show>
        <Show when=move || count().unwrap_or_default() != 0>
            <KeyTable all status />
        </Show>
    }
}
