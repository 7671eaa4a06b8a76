//! The dialogs for rotating, pausing and editing a key.

mod edit;
mod edited;
mod expire;
mod grace;
mod pause;
mod restrictions;
mod rotate;
mod scopes;

use edit::EditDialog;
use expire::ExpireDialog;
pub use grace::GraceChoice;
use leptos::prelude::*;
use pause::PauseDialog;
use restrictions::{EditRestrictionsDialog, RestrictToDialog};
use rotate::RotateDialog;
use scopes::{AddScopesDialog, RemoveScopesDialog};

use crate::{
    model::key::Key,
    state::{KeyAction, KeyActions, Keys},
    ui::{Show, lazy_view, rebuild},
};

#[component]
pub fn KeyActionDialog() -> impl IntoView {
    let asked = expect_context::<KeyActions>().asked;
    let dialog = rebuild(move || {
        let (action, id) = asked.data.get()?;
        Some(
            lazy_view!(key_admin, key_action_dialog(action: KeyAction, id: String) => dialog_for(action, id)),
        )
    });
    view! {
        <Show when=move || asked.is_loading()>
            <p class="loading late">"Loading…"</p>
        </Show>
        {dialog}
    }
}

fn dialog_for(action: KeyAction, id: String) -> AnyView {
    let (actions, keys) = (expect_context::<KeyActions>(), expect_context::<Keys>());
    let found = Memo::new(move |_| keys.get(&id));
    Effect::new(move || {
        // Without a list, it is the session that has changed.
        if found.read().is_none() && keys.list.data.read().is_some() {
            actions.abandon();
        }
    });
    let Some(first) = found.get() else { return ().into_any() };
    // The dialog follows the key for as long as it is open.
    let key: Memo<Key> = Memo::new(move |_| found.get().unwrap_or_else(|| first.clone()));
    match action {
        KeyAction::Rotate => view! { <RotateDialog key /> }.into_any(),
        KeyAction::RotateLeaked => view! { <RotateDialog key has_leaked=true /> }.into_any(),
        KeyAction::RemoveUnusedScopes => view! { <RemoveScopesDialog key /> }.into_any(),
        KeyAction::AddScopes(ids) => view! { <AddScopesDialog key ids /> }.into_any(),
        KeyAction::SetToExpire => view! { <ExpireDialog key /> }.into_any(),
        KeyAction::Pause => view! { <PauseDialog key /> }.into_any(),
        KeyAction::Edit => view! { <EditDialog key /> }.into_any(),
        KeyAction::EditRestrictions => view! { <EditRestrictionsDialog key /> }.into_any(),
        KeyAction::RestrictTo(addresses) => view! { <RestrictToDialog key addresses /> }.into_any(),
    }
}
