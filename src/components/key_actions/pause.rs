use keywright_api::{StopAction, StopKeys};
use leptos::prelude::*;

use crate::{
    api::KeyEdit,
    components::{Descendants, InUseWarning},
    model::{key::Key, words},
    state::{KeyActions, Keys},
    ui::{ConfirmDialog, Mutation},
};

#[component]
pub fn PauseDialog(key: Memo<Key>) -> impl IntoView {
    let (actions, keys) = (expect_context::<KeyActions>(), expect_context::<Keys>());
    let (mutation, with_descendants) = (Mutation::new(), RwSignal::new(false));
    let title = format!("Pause {}?", words::quoted(&key.read().name));
    let ids = vec![key.read().id.clone()];
    let on_confirm = move || {
        let (key, name) = (key.get(), words::quoted(&key.read().name));
        if !with_descendants.get() {
            let edit = KeyEdit { paused: Some(true), ..KeyEdit::default() };
            return actions.save(mutation, &key, edit, format!("Paused {name}."));
        }
        mutation.run(async move {
            keys.stop(&key.id, StopKeys { action: StopAction::Pause, descendants_only: false })
                .await?;
            actions.finish(mutation, format!("Paused {name} and the keys that it made."));
            Ok(())
        });
    };
    view! {
        <ConfirmDialog id="pause-title" title confirm="Pause key" on_confirm on_cancel=move || actions.close() mutation>
            <p>"Its requests are refused until you resume it. It keeps its name and its expiry, and still counts toward your key limit."</p>
            <InUseWarning ids=ids.clone() lists_descendants=true />
            <Descendants of=ids action=StopAction::Pause is_chosen=with_descendants />
        </ConfirmDialog>
    }
}
