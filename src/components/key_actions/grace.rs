use leptos::prelude::*;

use crate::{
    components::{InUseWarning, in_use::OwnKeyWarning},
    model::{creation::Grace, key::Key},
    state::Server,
    ui::{Choice, Fieldset, Getter, Handler, Show, local_time, text_content},
};

/// The choice of when an old key expires, and what follows from it.
#[component]
pub fn GraceChoice(
    old: Key,
    #[prop(into)] chosen: Getter<Grace>,
    #[prop(into)] on_change: Handler<Grace>,
    /// Whether the choice applies at once, and not when a new secret has been saved.
    #[prop(optional)]
    is_immediate: bool,
) -> impl IntoView {
    let server = expect_context::<Server>();
    let (keeps_keys, chosen) = (server.keeps_keys(), Memo::new(move |_| chosen.get()));
    let option = |grace: Grace| {
        let on_change = on_change.clone();
        view! {
            <Choice radio_group="grace" class="segment" checked=move || chosen.get() == grace on_change=move |_| on_change.run(grace)>
                {grace.label()}
            </Choice>
        }
    };
    let is_offered = |grace: &Grace| keeps_keys || matches!(grace, Grace::Now | Grace::NotYet);
    let options = Grace::ALL.into_iter().filter(is_offered).map(option).collect_view();

    let old = StoredValue::new(old);
    let shortens = move || chosen.get().shortens(&old.get_value(), server.clock.now());
    let effect = move || {
        let start = if is_immediate { "from now" } else { "after you save the new secret" };
        let at_once = if is_immediate {
            "immediately"
        } else {
            "when you save the new secret and press Done"
        };
        let expiry = old.get_value().expires_at().map(local_time).unwrap_or_default();
        match chosen.get() {
            Grace::Now if keeps_keys => format!("The old key stops working {at_once}."),
            Grace::Now => format!("The old key is deleted {at_once}."),
            _ if !keeps_keys => {
                "Snappy cannot change an expiry, so the old key works until you delete it."
                    .to_owned()
            }
            grace if shortens() => format!("The old key expires {} {start}.", grace.label()),
            Grace::NotYet => format!("The old key keeps its expiry, {expiry}."),
            _ => format!("The old key expires sooner than that, on {expiry}."),
        }
    };
    view! {
        <Fieldset class="grace" legend="Old key expires">
            <div class="segments">{options}</div>
            <p class="hint" aria-live="polite" use:text_content=effect />
        </Fieldset>
        <Show when=move || chosen.get() == Grace::Now || is_immediate && shortens()>
            <InUseWarning ids=vec![old.get_value().id.clone()] />
        </Show>
        <Show when=shortens>
            <OwnKeyWarning key=old.get_value() />
        </Show>
    }
}
