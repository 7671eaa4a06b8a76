//! The search, filters, count and buttons above the table.

use leptos::prelude::*;

use super::list::{List, offered_filters, offered_orders};
use crate::{
    api::Api,
    model::{
        export,
        filter::Filter,
        key::{Key, ids_of},
        words,
    },
    state::{Deletion, Keys, Server},
    ui::{
        Button, ButtonVariant, Choice, Fieldset, Select, Show, Status, TextField, download,
        iso_time, text_content,
    },
};

#[component]
pub fn Toolbar(list: List) -> impl IntoView {
    let filters = offered_filters(list.status, list.has_usage());
    let options = offered_orders(list.status, list.has_usage())
        .map(|it| (it.id().to_owned(), it.title().to_owned()))
        .collect();
    view! {
        <div class="toolbar">
            <TextField
                id="search"
                label="Search keys"
                kind="search"
                class="field search unlabelled"
                placeholder="Search keys"
                value=move || list.text.get()
                on_input=move |text| {
                    list.typing.keystroke();
                    list.search(text);
                }
            />
            <Fieldset class="unlabelled" legend="Filters">
                <div class="segments">
                    {filters.map(|filter| view! { <FilterSwitch list filter /> }).collect_view()}
                </div>
            </Fieldset>
            <Select id="order" label="Sort" class="field unlabelled" options chosen=move || list.order.get().id().to_owned() on_change=move |id| list.sort(id) />
        </div>
    }
}

#[component]
fn FilterSwitch(list: List, filter: Filter) -> impl IntoView {
    view! {
        <Choice class="segment" checked=move || list.filters.read().contains(&filter) on_change=move |wanted| list.filter(filter, wanted)>
            {filter.title()}
            " "
            <span class="count" use:text_content=move || list.count(filter).to_string() />
        </Choice>
    }
}

#[component]
pub fn ResultCount(list: List) -> impl IntoView {
    let deletion = expect_context::<Deletion>();
    let count = move || {
        let (matches, all) = (list.matches.read().len(), list.sorted.read().len());
        let keys = words::count(all, "key");
        let keys = if matches == all { keys } else { format!("{matches} of {keys}") };
        match list.selection().len() {
            0 => keys,
            selected => format!("{keys}, {selected} selected"),
        }
    };
    view! {
        <div class="result-count" tabindex="-1" data-focus-fallback>
            <Status text=count />
            <Downloads list />
            <Show when=move || !list.selection().is_empty()>
                <div class="row selection">
                    <span class="strong" use:text_content=move || format!("{} selected", words::count(list.selection().len(), "key")) />
                    <Button variant=ButtonVariant::Danger on_press=move || deletion.open(ids_of(&list.selection()))>"Delete selected"</Button>
                </div>
            </Show>
        </div>
    }
}

#[component]
fn Downloads(list: List) -> impl IntoView {
    let (keys, clock) = (expect_context::<Keys>(), expect_context::<Server>().clock);
    let href = expect_context::<Api>().calendar_url();
    let export = move || {
        let status = |key: &Key| keys.health(key).label(key.status(clock.now())).0;
        let csv = export::keys(&list.exported(), &keys.usage.read(), &status, iso_time);
        download("api-keys.csv", &csv);
    };
    view! {
        {list.status.is_live().then(|| view! {
            <a class="button quiet" href=href download title="Expiry dates with reminders, as a calendar file">"Calendar"</a>
        })}
        <Button variant=ButtonVariant::Quiet on_press=export>"Export CSV"</Button>
    }
}
