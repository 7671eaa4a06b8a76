//! Reporting a key that was made by a request whose response never arrived.

use leptos::prelude::*;

use super::InUseWarning;
use crate::{
    model::{key::Key, words},
    state::{Creator, Deletion},
    ui::{
        Button, ButtonVariant, Listener, Notice, Tone, lazy_view, local_time, rebuild,
        recover_focus, text_content,
    },
};

/// For the keys that appear after the user has moved on from their request, or reloaded the page.
#[component]
pub fn LostKeyNotices() -> impl IntoView {
    let creator = expect_context::<Creator>();
    let keys = Memo::new(move |_| {
        let (mut keys, state) = (creator.lost_keys.get(), creator.state.read());
        keys.retain(|key| state.lost_key().is_none_or(|reported| reported.id != key.id));
        keys
    });
    let notice = |key: Key| {
        lazy_view!(form, lost_key(key: Key) => {
            let (deletion, id) = (expect_context::<Deletion>(), key.id.clone());
            view! { <LostKey key fix="Delete it" on_fix=move || deletion.open(vec![id.clone()]) on_dismiss=|| recover_focus(None) /> }
        })
    };
    view! { <div class="session-notices">{rebuild(move || keys.get().into_iter().map(notice).collect_view())}</div> }
}

#[component]
pub fn LostKey(
    key: Key,
    /// What the button that deletes the key says.
    fix: &'static str,
    #[prop(into)] on_fix: Listener,
    #[prop(into)] on_dismiss: Listener,
) -> impl IntoView {
    let creator = expect_context::<Creator>();
    let is_certain = key.record.as_ref().is_some_and(|it| it.attempt_id.is_some());
    let text = format!(
        "{} was made{}, but the answer with its secret never arrived. {}",
        words::quoted(&key.name),
        key.created_at.map(|at| format!(" at {}", local_time(at))).unwrap_or_default(),
        if is_certain {
            "The secret cannot be shown again."
        } else {
            "Unless someone else made the same key just then, nobody can use it."
        }
    );
    let ids = vec![key.id.clone()];
    let dismiss = move || {
        creator.acknowledge(&key);
        on_dismiss.run();
    };
    view! {
        <Notice tone=Tone::Error>
            <span class="strong">"The key was made, but its secret is lost"</span>
            <p use:text_content=text />
            <InUseWarning ids />
            <div class="row tight">
                <Button variant=ButtonVariant::Danger is_delayed=true on_press=on_fix>{fix}</Button>
                <Button variant=ButtonVariant::Quiet on_press=dismiss>"Dismiss"</Button>
            </div>
        </Notice>
    }
}
