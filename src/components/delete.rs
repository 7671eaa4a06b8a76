//! The dialog that confirms a deletion and then reports its results.

use keywright_api::StopAction;
use leptos::{prelude::*, task::spawn_local};

use super::{Descendants, InUseWarning, KeyLines, RateLimitWait};
use crate::{
    model::words,
    state::{Caller, Deletion, Keys, Outcome},
    ui::{
        ConfirmDialog, MessageDialog, Notice, Show, Status, Toast, Tone, focus, lazy_view, rebuild,
        text_content,
    },
};

#[component]
pub fn DeleteDialog() -> impl IntoView {
    let deletion = expect_context::<Deletion>();
    view! {
        <Show when=move || deletion.is_open()>
            {lazy_view!(key_list, delete() => view! { <Steps /> })}
        </Show>
    }
}

#[component]
fn Steps() -> impl IntoView {
    let Deletion { asked, outcomes, .. } = expect_context();
    let title = StoredValue::new(match &expect_context::<Keys>().listed(&asked.read())[..] {
        [only] => format!("Delete {}?", words::quoted(&only.name)),
        keys => format!("Delete {}?", words::count(keys.len(), "key")),
    });
    view! {
        <Show when=move || outcomes.read().is_empty()>
            <Question title=title.get_value() ids=asked.get() />
        </Show>
        <Show when=move || !outcomes.read().is_empty()>
            <Report title=title.get_value() outcomes=outcomes.get() />
        </Show>
    }
}

#[component]
fn Question(title: String, ids: Vec<String>) -> impl IntoView {
    let (deletion, keys, caller) =
        (expect_context::<Deletion>(), expect_context::<Keys>(), expect_context::<Caller>());
    let (toast, with_descendants) = (expect_context::<Toast>(), RwSignal::new(false));
    let confirm = if ids.len() == 1 { "Delete key" } else { "Delete keys" };
    let asked = Memo::new(move |_| keys.listed(&deletion.asked.read()));
    Effect::new(move || {
        if asked.read().is_empty()
            && !deletion.is_running()
            && deletion.outcomes.read().is_empty()
            && deletion.is_open()
        {
            deletion.reset();
            toast.show("There is nothing left to delete.".to_owned());
        }
    });
    let ends_session = move || {
        let descendants = keys.descendants(&deletion.asked.read());
        let also = descendants.into_iter().filter(|_| with_descendants.get());
        asked.get().into_iter().chain(also).any(|key| caller.is_own_key(&key))
    };
    view! {
        <ConfirmDialog
            id="delete-title"
            title
            confirm
            on_confirm=move || spawn_local(deletion.run(with_descendants.get()))
            on_cancel=move || deletion.close()
            is_destructive=true
            is_locked=move || deletion.is_running()
        >
            <p>"Whatever uses a deleted key stops working at once. This cannot be undone."</p>
            {rebuild(move || view! { <KeyLines keys=asked.get() /> })}
            <InUseWarning ids=ids.clone() lists_descendants=true />
            <div class="announced" aria-live="polite">
                <Show when=ends_session>
                    <Notice tone=Tone::Warning>
                        <p>"You are signed in with this key. Deleting it signs you out."</p>
                    </Notice>
                </Show>
            </div>
            <Show when=move || caller.session_is(|it| it.grant.is_none()) && caller.claimed_key_id.read().is_empty()>
                <p class="hint">"If you signed in with a key that you delete, you will be signed out."</p>
            </Show>
            <Descendants of=ids action=StopAction::Delete is_chosen=with_descendants />
            <Status text=move || deletion.progress.get().unwrap_or_default() />
            <RateLimitWait />
        </ConfirmDialog>
    }
}

#[component]
fn Report(title: String, outcomes: Vec<Outcome>) -> impl IntoView {
    let (deletion, keys) = (expect_context::<Deletion>(), expect_context::<Keys>());
    // A request that got no answer may still arrive, and the next list then shows it.
    let outcomes = Memo::new(move |_| {
        let mut outcomes = outcomes.clone();
        for Outcome { key, failure } in &mut outcomes {
            failure.take_if(|it| it.is_inconclusive() && !keys.is_listed(&key.id));
        }
        outcomes
    });
    let line = |Outcome { key, failure }| {
        let (class, result) = match failure {
            Some(it) if it.is_inconclusive() => (
                "field-error",
                format!("It may still work. {} The page keeps checking.", it.message),
            ),
            Some(it) => ("field-error", format!("Not deleted. {}", it.message)),
            None => ("hint", "Deleted".to_owned()),
        };
        view! {
            <li>
                <span class="strong" use:text_content=words::verbatim(&key.name) />
                <span class=class use:text_content=result />
            </li>
        }
    };
    let results = move || {
        let outcomes = outcomes.get();
        let deleted = outcomes.iter().filter(|it| it.failure.is_none()).count();
        let tone = if deleted == outcomes.len() { Tone::Info } else { Tone::Error };
        let count_text = format!("Deleted {deleted} of {}.", words::count(outcomes.len(), "key"));
        focus("dialog .notice");
        view! {
            <Notice tone><p use:text_content=count_text /></Notice>
            <ul class="lines">{outcomes.into_iter().map(line).collect_view()}</ul>
        }
    };
    view! {
        <MessageDialog id="delete-title" title on_close=move || deletion.close()>{rebuild(results)}</MessageDialog>
    }
}
