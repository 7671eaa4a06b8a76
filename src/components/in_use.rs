use leptos::prelude::*;

use crate::{
    model::key::Key,
    state::{Caller, Company, Keys},
    ui::{Button, Notice, Show, Tone, rebuild, text_content},
};

/// Warns that keys which are about to be stopped are in use, or that this could not be checked.
#[component]
pub fn InUseWarning(
    ids: Vec<String>,
    /// Whether the dialog also lists the keys that these have made.
    #[prop(optional)]
    lists_descendants: bool,
) -> impl IntoView {
    let (keys, company) = (expect_context::<Keys>(), expect_context::<Company>());
    let (subject, is, has) =
        if ids.len() == 1 { ("this key", "is", "has") } else { ("these keys", "are", "have") };
    let unchecked = move || {
        let (question, failure) = match (keys.usage_query.error.get(), lists_descendants) {
            (Some(failure), true) => {
                (format!("{is} still in use, or {has} made other keys"), failure)
            }
            (Some(failure), false) => (format!("{is} still in use"), failure),
            (None, true) => (format!("{has} made other keys"), keys.list.error.get()?),
            (None, false) => return None,
        };
        Some(format!("Keywright could not check whether {subject} {question}. {}", failure.message))
    };
    let warnings = Memo::new(move |_| {
        keys.listed(&ids).iter().filter_map(|key| keys.warning(key)).collect::<Vec<_>>()
    });
    let notice = move || {
        let text = match &warnings.read()[..] {
            [] => return None,
            [only] => only.clone(),
            several => format!("{} of these keys are still in use.", several.len()),
        };
        Some(view! {
            <Notice tone=Tone::Warning>
                <span class="strong" use:text_content=text />
                <p>"Whatever sends those requests will stop working."</p>
            </Notice>
        })
    };
    view! {
        <div class="announced" aria-live="polite">
            {rebuild(notice)}
            <Show when=move || unchecked().is_some()>
                <Notice tone=Tone::Warning>
                    <p use:text_content=move || unchecked().unwrap_or_default() />
                    <Button on_press=move || company.refresh()>"Check again"</Button>
                </Notice>
            </Show>
        </div>
    }
}

#[component]
pub fn OwnKeyWarning(key: Key) -> impl IntoView {
    untrack(|| expect_context::<Caller>().is_own_key(&key)).then(|| {
        view! {
            <Notice tone=Tone::Warning>
                <p>"You are signed in with this key. Your session ends when it does."</p>
            </Notice>
        }
    })
}
