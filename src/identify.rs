//! Finding out which key a leaked secret belongs to.

use keywright_rules::wire::Identified;
use leptos::prelude::*;

use crate::{App, api::Key, app::Overlay, paste, ui::*, words};

#[component]
pub fn IdentifyPage(app: &'static App) -> AnyView {
    let (pasted, error) = (RwSignal::new(String::new()), RwSignal::new(String::new()));
    let (busy, found) = (RwSignal::new(false), RwSignal::new(None::<Identified>));
    let on_submit = move |()| {
        let secret = paste::credential(&pasted.read());
        busy.set(true);
        found.set(None);
        spawn(async move {
            let answer = app.api.identify(&secret).await;
            error.set(answer.as_ref().err().map(|it| it.message.clone()).unwrap_or_default());
            if let Ok(identified) = answer {
                pasted.set(String::new());
                // The key may be newer than the list.
                match app.company.load_keys(app.api).await {
                    Ok(_) => found.set(Some(identified)),
                    Err(failure) => error.set(
                        [
                            &words::quoted(&identified.name),
                            " has this secret, but the keys could not be loaded. ",
                            &failure.message,
                        ]
                        .concat(),
                    ),
                }
            }
            busy.set(false);
        });
    };
    let field = any_view! {
        <TextField
            id="leaked"
            label="Leaked secret"
            class="field masked"
            value=move || pasted.get()
            on_input=move |text: String| pasted.set(text)
            error=move || error.get()
        />
    };
    let parts = [
        page_title("Identify a secret"),
        para(
            "Found a secret in a log, a repository or a chat? Paste it to learn which of your company's keys it is. It is not stored or logged.",
        ),
        field,
        any_view! { <Button text="Identify" look=Look::Primary busy=move || busy.get() /> },
        announced(dynamic(move || maybe(found.get().map(|found| result(app, found))))),
    ];
    form("card narrow stack", on_submit, group(parts))
}

/// Drawn again as the list changes, so that it follows a deletion.
fn result(app: &'static App, found: Identified) -> AnyView {
    let intro = ["This is the secret of ", &words::quoted(&found.name), ". "].concat();
    let delete = |text: &str, keys: Vec<Key>| {
        button(Look::Danger, text, move |()| app.open(Overlay::Delete(keys.clone())))
    };
    if let Some(key) = app.company.key(&found.key_id) {
        let text = intro + "The key is active, so anyone who has seen the secret can use it.";
        return notice(Tone::Warning, [para(&text), delete("Delete this key", vec![key])]);
    }
    let fate = if found.status == "expired" { "The key has expired" } else { "The key is deleted" };
    let text = para(&[&intro, fate, ", so the secret no longer works."].concat());
    let offspring: Vec<Key> =
        found.descendants.iter().filter_map(|id| app.company.key(id)).collect();
    if offspring.is_empty() {
        return notice(Tone::Info, [text]);
    }
    let warning = ["But it led to ", &words::count(offspring.len(), "active key"), "."].concat();
    notice(Tone::Warning, [text, para(&warning), delete("Review and delete", offspring)])
}
