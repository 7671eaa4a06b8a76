use keywright_rules::check;
use leptos::prelude::*;

use crate::{
    api::to_json,
    model::{snippets, words},
    state::{Company, Form, Server},
    ui::{CopyButton, Listener, MessageDialog, Notice, Show, Tone, text_content},
};

#[component]
pub fn CurlDialog(#[prop(into)] on_close: Listener) -> impl IntoView {
    let context = expect_context::<Company>().context;
    let draft = expect_context::<Form>().draft().with_inherited(&context.read());
    let request = check(&draft.to_request(&context.read()), &context.read()).request;
    let has_problems = request.is_none();
    let body = request.map_or_else(|| to_json(&draft), |request| to_json(&request));
    let command = snippets::create_command(&expect_context::<Server>().api_base(), &body);
    let advice = format!(
        "Put a key of your own in {} first. The new key can be no stronger than that one.",
        words::verbatim(snippets::VARIABLE)
    );
    let shown = command.clone();
    let action = view! { <CopyButton source=move || command.clone()>"Copy command"</CopyButton> };
    view! {
        <MessageDialog id="curl-title" title="This request as curl" on_close action=action.into_any()>
            <Show when=move || has_problems>
                <Notice tone=Tone::Warning>
                    <p>"The form still has problems, so the server would refuse this."</p>
                </Notice>
            </Show>
            <p use:text_content=advice />
            <pre translate="no">{shown}</pre>
        </MessageDialog>
    }
}
