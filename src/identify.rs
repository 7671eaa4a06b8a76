//! Finding out which key a leaked secret belongs to.

use keywright_rules::wire::Identified;
use leptos::prelude::*;

use crate::{App, app::Overlay, paste, ui::*, words};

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
                let listed = app.company.load_keys(app.api).await;
                error.set(listed.err().map(|it| it.message).unwrap_or_default());
                found.set(Some(identified));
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

fn result(app: &'static App, found: Identified) -> AnyView {
    let intro = ["This is the secret of ", &words::quoted(&found.name), ". "].concat();
    let is_active = found.status == "active";
    let key_id = found.key_id;
    let is_listed = Memo::new({
        let key_id = key_id.clone();
        move |_| app.company.key(&key_id).is_some() || !app.company.keys_error.read().is_empty()
    });
    dynamic(move || {
        if !(is_active && is_listed.get()) {
            let fate = if found.status == "expired" {
                "The key has expired"
            } else {
                "The key is deleted"
            };
            return notice(
                Tone::Info,
                [para(&[&intro, fate, ", so the secret no longer works."].concat())],
            );
        }
        let key_id = key_id.clone();
        let delete = move |()| {
            app.company
                .key(&key_id)
                .into_iter()
                .for_each(|key| app.open(Overlay::Delete(vec![key])))
        };
        let text =
            [&intro, "The key is active, so anyone who has seen the secret can use it."].concat();
        notice(Tone::Warning, [para(&text), button(Look::Danger, "Delete this key", delete)])
    })
}
