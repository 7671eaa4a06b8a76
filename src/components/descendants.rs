use keywright_api::StopAction;
use keywright_rules::life::Status;
use leptos::prelude::*;

use super::KeyLines;
use crate::{
    model::{key::Key, words},
    state::{Caller, Keys, Server},
    ui::{Choice, Notice, Show, Tone, rebuild, text_content},
};

/// Names the keys that some keys have made, and offers to stop them too.
#[component]
pub fn Descendants(
    of: Vec<String>,
    action: StopAction,
    is_chosen: RwSignal<bool>,
) -> impl IntoView {
    let (keys, clock) = (expect_context::<Keys>(), expect_context::<Server>().clock);
    let verb = if action == StopAction::Pause { "pause" } else { "delete" };
    let is_affected = move |key: &Key| {
        action == StopAction::Delete || key.status(clock.exact()) == Status::Active
    };
    // Only people can have the server stop keys that this page does not know of yet.
    let may_make_keys = expect_context::<Caller>().session_is(|it| it.is_admin)
        && keys.listed(&of).iter().any(|key| key.management().is_some());
    let found =
        Memo::new(move |_| Vec::from_iter(keys.descendants(&of).into_iter().filter(is_affected)));
    let label = move || match found.read().len() {
        0 => format!("Also {verb} any keys that it has made"),
        count => format!("Also {verb} these ({})", words::count(count, "key")),
    };
    view! {
        <div class="announced" aria-live="polite">
            <Show when=move || !found.read().is_empty()>
                <Notice tone=Tone::Warning>
                    <p>{format!("These keys were made with it, or with a key that it made. They keep working unless you {verb} them too.")}</p>
                    {rebuild(move || view! { <KeyLines keys=found.get() /> })}
                </Notice>
            </Show>
        </div>
        <Show when=move || may_make_keys || is_chosen.get() || !found.read().is_empty()>
            <Choice checked=move || is_chosen.get() on_change=move |wanted| is_chosen.set(wanted)>
                <span use:text_content=label />
            </Choice>
        </Show>
    }
}
