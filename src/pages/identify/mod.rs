//! Finding out which key a leaked secret belongs to.

mod identity;

use identity::Identity;
use leptos::prelude::*;

use crate::{
    api::Api,
    state::Keys,
    ui::{Button, ButtonVariant, Mutation, PageTitle, PlainForm, TextField, rebuild},
};

#[component]
pub fn IdentifyPage() -> impl IntoView {
    let (api, keys) = (expect_context::<Api>(), expect_context::<Keys>());
    let (pasted, key_id) = (RwSignal::new(String::new()), RwSignal::new(None));
    let mutation = Mutation::new();
    let on_submit = move || {
        let text = pasted.get();
        key_id.set(None);
        mutation.run(async move {
            let identified = api.identify(&text).await?;
            pasted.try_set(String::new());
            // The key, or those that it made, may be newer than the list.
            keys.refresh_usage();
            _ = keys.load().await;
            key_id.try_set(Some(identified.key_id));
            Ok(())
        });
    };
    let identity = rebuild(move || key_id.get().map(|id| untrack(|| view! { <Identity id /> })));
    view! {
        <PlainForm class="card narrow stack" on_submit>
            <PageTitle text="Identify a secret" />
            <p>
                "Found a secret in a log, a repository or a chat? Paste it, or the text around it, to learn which of your company's keys it is. Nothing that you paste is stored or logged."
            </p>
            <TextField
                id="leaked"
                label="Leaked secret"
                class="field masked"
                value=move || pasted.get()
                on_input=move |text| pasted.set(text)
                error=move || mutation.error_text()
            />
            <Button variant=ButtonVariant::Primary busy=move || mutation.is_pending()>"Identify"</Button>
            <div class="announced" aria-live="polite">{identity}</div>
        </PlainForm>
    }
}
