use keywright_api::Action;
use keywright_rules::life::Status;
use leptos::prelude::*;

use crate::{
    api::Api,
    model::{history, params, words},
    state::{Keys, Navigation},
    ui::{Query, Select, TextField, rebuild},
};

#[component]
pub fn Filters() -> impl IntoView {
    let (navigation, keys) = (expect_context::<Navigation>(), expect_context::<Keys>());
    let value = move |name: &str| navigation.audit.read().get(name).to_owned();
    let actions = Action::ALL.iter().map(|it| (it.id().to_owned(), history::title(it.id())));
    let actions = [(String::new(), "Any action".to_owned())].into_iter().chain(actions).collect();
    let api = expect_context::<Api>();
    let ended = [Status::Expired, Status::Deleted]
        .map(|status| (status, Query::new(move || Some(api.ended_keys(status)))));
    let key_options = Memo::new(move |_| {
        let mut options = keys.options("Any key");
        for (status, query) in ended {
            for key in query.data.read().iter().flat_map(|page| &page.results) {
                options.push((
                    key.id.clone(),
                    format!("{} ({})", words::verbatim(&key.name), status.id()),
                ));
            }
        }
        // Only the newest ended keys are listed, but any key's page links here.
        let chosen = value(params::KEY);
        if options.iter().all(|(id, _)| *id != chosen) {
            options.push((chosen, "An older key".to_owned()));
        }
        options
    });
    view! {
        <div class="toolbar filters">
            {rebuild(move || view! {
                <Select id="audit-key" label="Key" options=key_options.get() chosen=move || value(params::KEY) on_change=move |id| navigation.set(params::KEY, id) />
            })}
            <TextField id="audit-person" label="Person" kind="search" placeholder="Anyone" value=move || value("person") on_input=move |text| navigation.set("person", text) />
            <Select id="audit-action" label="Action" options=actions chosen=move || value("action") on_change=move |id| navigation.set("action", id) />
        </div>
    }
}
