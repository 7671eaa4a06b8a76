use leptos::prelude::*;

use crate::{
    api::KeyEdit,
    components::InUseWarning,
    model::{key::Key, words},
    state::KeyActions,
    ui::{Button, ButtonVariant, Dialog, ErrorNotice, Mutation},
};

#[component]
pub fn PauseDialog(key: Key) -> impl IntoView {
    let actions = expect_context::<KeyActions>();
    let (mutation, title, stopping) =
        (Mutation::new(), format!("Pause {}?", words::quoted(&key.name)), vec![key.clone()]);
    let on_press = move || {
        let edit = KeyEdit { paused: Some(true), ..KeyEdit::default() };
        actions.save(mutation, &key, edit, format!("Paused {}.", words::quoted(&key.name)));
    };
    view! {
        <Dialog id="pause-title" title on_dismiss=move || actions.close()>
            <p>"Its requests are refused until you resume it. It keeps its name and its expiry, and still counts toward your key limit."</p>
            <InUseWarning stopping />
            <ErrorNotice error=mutation.error />
            <div class="actions">
                <Button on_press=move || actions.close()>"Cancel"</Button>
                <Button variant=ButtonVariant::Primary busy=move || mutation.is_pending() on_press>"Pause key"</Button>
            </div>
        </Dialog>
    }
}
