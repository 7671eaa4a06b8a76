use keywright_api::Delivery;
use leptos::prelude::*;

use crate::{
    api::Api,
    model::words,
    ui::{ErrorNotice, Fact, Query, local_time_of, rebuild, text_content},
};

/// Whether mail and the webhook are getting through.
#[component]
pub fn Notices() -> impl IntoView {
    let api = expect_context::<Api>();
    let channels = Query::new(move || Some(api.delivery()));
    let channel = move |term: &'static str, id: &str, flag: &str| {
        let found = channels.data.get()?.into_iter().find(|it| it.channel == id);
        let errors = found.as_ref().map(|it| it.errors.clone());
        let (class, text) = match found {
            None => (
                "hint",
                format!("Off. Whoever runs Keywright turns it on with {}.", words::verbatim(flag)),
            ),
            Some(Delivery { failing: 0, abandoned: 0, .. }) => {
                ("", "On, and nothing has failed.".to_owned())
            }
            Some(Delivery { failing, abandoned, since, .. }) => (
                "field-error",
                format!(
                    "Delivery has been failing since {}: {} will be tried again, and {abandoned} given up.",
                    local_time_of(&since.unwrap_or_default()),
                    words::count(failing as usize, "notice"),
                ),
            ),
        };
        let errors = errors
            .into_iter()
            .flatten()
            .map(|error| view! { <p use:text_content=error /> })
            .collect_view();
        Some(view! { <Fact term><p class=class use:text_content=text />{errors}</Fact> })
    };
    view! {
        <section class="card stack" aria-labelledby="notices">
            <div>
                <h2 id="notices">"Notices"</h2>
                <p class="hint">"Email carries invitations, sign-in links, and warnings 14 and 3 days before a key expires. A webhook gets the warnings and each change to a key."</p>
            </div>
            <ErrorNotice error=channels.error />
            <div class="facts">{rebuild(move || (channel("Email", "mail", "--smtp-url"), channel("Webhook", "webhook", "--webhook-url")))}</div>
        </section>
    }
}
