//! Filling the form from a key, from pasted JSON or from a file.

use keywright_rules::{
    Value,
    read::{self, Unreadable},
};
use leptos::prelude::*;
use web_sys::File;

use crate::{
    components::KeySelect,
    model::{draft::PrefilledDraft, failure::Failure, import, words},
    state::{Company, Creator, Form, Keys, Navigation, Route},
    ui::{Button, ConfirmDialog, FileField, Listener, Mutation, Show, bytes_of, text_content},
};

const ERRORS_SHOWN: usize = 5;

/// Fills in the form from a link's request. One that cannot be read opens in "Start from…", which says why.
#[component]
pub fn FollowLink(json: String, starting_from: RwSignal<Option<String>>) -> impl IntoView {
    let (creator, navigation) = (expect_context::<Creator>(), expect_context::<Navigation>());
    let follow = move || {
        navigation.replace(Route::New(None));
        match import::from_request(read::request_text(&json)) {
            Ok(start) => creator.start_from(start),
            Err(_) => starting_from.set(Some(json.clone())),
        }
    };
    Effect::new(move || untrack(&follow));
}

#[component]
pub fn StartFromDialog(text: String, #[prop(into)] on_close: Listener) -> impl IntoView {
    let (creator, keys) = (expect_context::<Creator>(), expect_context::<Keys>());
    let context = expect_context::<Company>().context;
    let (mutation, key_id) = (Mutation::new(), RwSignal::new(String::new()));
    let (json, on_close) = (StoredValue::new(text.clone()), StoredValue::new(on_close));
    let close = move || on_close.get_value().run();
    let accept = move |start: PrefilledDraft| {
        // A slow file must replace nothing once the dialog has been closed.
        if let Some(on_close) = on_close.try_get_value() {
            creator.replace_draft(start);
            on_close.run();
        }
    };
    let fill = move |request: Result<Value, Unreadable>| {
        import::from_request(request).map(accept).map_err(|mut errors| {
            errors.truncate(ERRORS_SHOWN);
            Failure::new(&words::with_verbatim_quotes(&errors.join(" ")))
        })
    };
    let fill_from_text =
        move || _ = mutation.error.try_set(fill(read::request_text(&json.get_value())).err());
    // Text comes only from a link that could not be followed: this shows why.
    if !text.is_empty() {
        fill_from_text();
    }
    let on_file = move |file: File| {
        mutation.run(async move {
            fill(read::request_file(&bytes_of(&file, read::MAX_FILE_BYTES).await?))
        });
    };
    let copy_key = move || match keys.get(&key_id.get()) {
        Some(key) => accept(PrefilledDraft::copy_of(&key, &context.get())),
        None => mutation.error.set(Some(Failure::new("Choose a key first."))),
    };
    view! {
        <ConfirmDialog
            id="start-title"
            title="Start from a key or a request"
            confirm="Use this JSON"
            cancel="Close"
            on_confirm=fill_from_text
            on_cancel=close
            has_fields=true
            mutation
        >
            <p class="hint">"This replaces what is in the form. It creates nothing."</p>
            <Show when=move || keys.live.read().as_ref().is_some_and(|it| !it.is_empty())>
                <div class="field-row">
                    <KeySelect id="source-key" label="An existing key" none="Choose a key" chosen=key_id />
                    <Button on_press=copy_key>"Use this key"</Button>
                </div>
            </Show>
            <FileField id="request-file" label="A request file" on_file />
            <div class="field">
                <label for="request-json">"Request JSON"</label>
                <textarea
                    id="request-json"
                    rows="6"
                    translate="no"
                    spellcheck="false"
                    prop:value=text
                    on:input=move |event| json.set_value(event_target_value(&event))
                />
            </div>
        </ConfirmDialog>
    }
}

/// Asks for confirmation before `start` replaces an unsent draft.
#[component]
pub fn ReplaceDialog(start: PrefilledDraft) -> impl IntoView {
    let (form, creator) = (expect_context::<Form>(), expect_context::<Creator>());
    let name = form.draft().name;
    let draft = if name.is_empty() { "a draft".to_owned() } else { words::quoted(&name) };
    let on_confirm = move || creator.replace_draft(start.clone());
    let on_cancel = move || form.offered.set(None);
    view! {
        <ConfirmDialog id="replace-title" title="Replace your draft?" confirm="Replace it" cancel="Keep my draft" on_confirm on_cancel is_destructive=true>
            <p use:text_content=format!("The form holds {draft}, which you have not created yet.") />
        </ConfirmDialog>
    }
}
