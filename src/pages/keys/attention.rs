//! The keys that need attention, each with one thing to do about it.

use leptos::prelude::*;

use crate::{
    components::{KeyLink, SeverityBadge, apply_remedy, with_key},
    model::{health::Remedy, key::Key, words},
    state::{Caller, Keys, Server},
    ui::{Button, ButtonVariant, Show, rebuild, text_content},
};

/// More than this are folded away.
const ROWS_SHOWN: usize = 5;

#[component]
pub fn NeedsAttention(ids: Memo<Vec<String>>) -> impl IntoView {
    let (count, is_unfolded) = (move || ids.read().len(), RwSignal::new(false));
    let shown =
        move || ids.get().into_iter().take(if is_unfolded.get() { usize::MAX } else { ROWS_SHOWN });
    let fold = move || match is_unfolded.get() {
        true => "Show fewer".to_owned(),
        false => format!("Show all {}", count()),
    };
    view! {
        <section class="card flush attention" aria-labelledby="attention-title">
            <div class="row">
                <h2 id="attention-title">"Needs attention"</h2>
                <span class="hint" use:text_content=move || words::count(count(), "key") />
                <Show when=move || { count() > ROWS_SHOWN }>
                    <Button variant=ButtonVariant::Link on_press=move || is_unfolded.set(!is_unfolded.get())>
                        <span use:text_content=fold />
                    </Button>
                </Show>
            </div>
            <ul>
                <For each=shown key=String::clone let:id>
                    {with_key(id, |key| view! { <Row key /> })}
                </For>
            </ul>
        </section>
    }
}

#[component]
fn Row(key: Key) -> impl IntoView {
    let (keys, caller, server) =
        (expect_context::<Keys>(), expect_context::<Caller>(), expect_context::<Server>());
    let (link, key) = (view! { <KeyLink id=&key.id name=&key.name /> }, StoredValue::new(key));
    let health = Memo::new(move |_| keys.health(&key.get_value()));
    let badge =
        Memo::new(move |_| health.read().problems.first().map(|it| (it.title(), it.severity())));
    // The button stays, and so keeps the focus, while only the description changes.
    let remedy = Memo::new(move |_| {
        let health = health.read();
        let remedy = health.remedy(health.problems.first()?);
        Some(caller.available(remedy, &key.get_value(), &server.catalogue()))
    });
    let description = move || {
        let (problems, now) = (health.get().problems, server.clock.now());
        problems.iter().map(|it| it.describe(now)).collect::<Vec<_>>().join(" ")
    };
    view! {
        <li>
            {rebuild(move || badge.get().map(|(text, severity)| view! { <SeverityBadge text severity /> }))}
            {link}
            <p use:text_content=description />
            {rebuild(move || remedy.get().map(|remedy| view! { <RemedyButton key=key.get_value() remedy /> }))}
        </li>
    }
}

#[component]
fn RemedyButton(key: Key, remedy: Remedy) -> impl IntoView {
    let text = match &remedy {
        Remedy::AddScopes(scopes) if scopes.len() == 1 => "Add scope",
        Remedy::AddScopes(_) => "Add scopes",
        Remedy::EditRestrictions => "Edit restrictions",
        Remedy::Rotate => "Rotate",
        Remedy::Renew => "Renew",
        Remedy::SetToExpire => "Set to expire",
        Remedy::RemoveUnusedScopes => "Remove unused scopes",
        Remedy::Delete => "Delete",
        Remedy::Review => "View details",
    };
    let label = format!("{text}: {}", key.name);
    let on_press = apply_remedy(remedy, key.id.clone());
    view! { <Button label on_press>{text}</Button> }
}
