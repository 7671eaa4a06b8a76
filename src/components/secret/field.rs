use keywright_rules::formats::SECRET_LENGTH;
use leptos::{ev, prelude::*, task::spawn_local};
use web_sys::{ClipboardEvent, FocusEvent, HtmlInputElement};

use super::read_secret;
use crate::{
    model::{
        creation::{Event, Saved},
        snippets, words,
    },
    state::Creator,
    ui::{Button, ButtonVariant, Status, copy, download, focus, text_content},
};

const COPIED: &str = "Copied to the clipboard.";

/// The secret, and the ways to save it.
#[component]
pub fn SecretField(secret: String, file_name: String) -> impl IntoView {
    let creator = expect_context::<Creator>();
    let length = if secret.len() > SECRET_LENGTH { " long" } else { "" };
    let secret = StoredValue::new(secret);
    let (is_hidden, outcome) = (RwSignal::new(false), RwSignal::new(String::new()));
    let saved = move |place: Saved, message: &str| {
        // A copy that finishes after this field is gone must not mark a later secret as saved.
        if outcome.try_set(message.to_owned()).is_none() {
            creator.dispatch(Event::Saved(place));
        }
    };
    let on_copy_button = move || {
        let secret = secret.get_value();
        spawn_local(async move {
            if copy(&secret).await {
                return saved(Saved::OnClipboard, COPIED);
            }
            outcome.set("Could not copy: the browser refused. The secret is selected, so press Ctrl+C or ⌘C.".to_owned());
            focus("#secret");
        });
    };
    let on_download = move || {
        if download(&file_name, &snippets::env_file(&secret.get_value())) {
            saved(Saved::InFile, &format!("Downloaded as {}.", words::verbatim(&file_name)));
        } else {
            outcome.set("The download could not be started.".to_owned());
        }
    };
    // Copying by hand gives all of the secret, even while it is hidden or partly selected.
    let on_copy = move |event: ClipboardEvent| {
        let data = event.clipboard_data();
        if data.is_some_and(|data| data.set_data("text/plain", &secret.get_value()).is_ok()) {
            event.prevent_default();
            saved(Saved::OnClipboard, COPIED);
        }
    };
    let on_other_copy = window_event_listener(ev::copy, move |event| {
        let has_selection =
            window().get_selection().is_ok_and(|it| it.is_some_and(|it| !it.is_collapsed()));
        if has_selection && !event.default_prevented() {
            creator.dispatch(Event::ClipboardReplaced);
        }
    });
    on_cleanup(|| on_other_copy.remove());
    let status = move || match outcome.get() {
        text if text == COPIED && read_secret(&creator, |it| it.saved == Saved::NoLonger) => {
            String::new()
        }
        text => text,
    };
    let select_all = |event: FocusEvent| event_target::<HtmlInputElement>(&event).select();
    view! {
        <div class="stack tight">
            <div class=move || format!("field secret{length}{}", if is_hidden.get() { " masked" } else { "" })>
                <label for="secret">"API key secret"</label>
                <input
                    id="secret"
                    readonly
                    translate="no"
                    autocomplete="off"
                    spellcheck="false"
                    prop:value=secret.get_value()
                    on:focus=select_all
                    on:copy=on_copy
                />
            </div>
            <div class="row tight">
                <Button variant=ButtonVariant::Primary on_press=on_copy_button>"Copy"</Button>
                <Button on_press=on_download>"Download .env"</Button>
                <button
                    type="button"
                    class="button"
                    on:click=move |_| is_hidden.set(!is_hidden.get())
                    use:text_content=move || if is_hidden.get() { "Show" } else { "Hide" }.to_owned()
                />
            </div>
            <Status text=status />
        </div>
    }
}
