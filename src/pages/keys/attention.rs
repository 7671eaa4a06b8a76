//! The keys that need attention, each with one thing to do about it.

use leptos::prelude::*;

use crate::{
    components::{KeyLink, SeverityBadge},
    model::{
        filter::Order,
        health::{Remedy, Severity},
        key::Key,
        words,
    },
    state::{Caller, Deletion, KeyAction, KeyActions, Keys, Navigation, Route, Server},
    ui::{Button, ButtonVariant, Show, text_content},
};

/// More than this are folded away.
const ROWS_SHOWN: usize = 5;

/// What a row is built from. Its description changes in place, so that its button keeps the focus.
#[derive(Clone, PartialEq)]
struct Entry {
    key: Key,
    title: &'static str,
    severity: Severity,
    remedy: Remedy,
}

#[component]
pub fn NeedsAttention() -> impl IntoView {
    let (keys, caller) = (expect_context::<Keys>(), expect_context::<Caller>());
    let server = expect_context::<Server>();
    let entry = move |key: Key| {
        let health = keys.health(&key);
        let first = health.problems.first()?;
        let remedy = caller.available(health.remedy(first), &key, &server.catalogue());
        Some(Entry { key, title: first.title(), severity: first.severity(), remedy })
    };
    let entries = Memo::new(move |_| {
        let live = keys.sorted(&keys.live.get().unwrap_or_default(), Order::Problems);
        live.into_iter().filter_map(entry).collect::<Vec<_>>()
    });
    let (count, is_unfolded) = (move || entries.read().len(), RwSignal::new(false));
    let shown = move || {
        entries.get().into_iter().take(if is_unfolded.get() { usize::MAX } else { ROWS_SHOWN })
    };
    let fold = move || match is_unfolded.get() {
        true => "Show fewer".to_owned(),
        false => format!("Show all {}", count()),
    };
    let identity = |it: &Entry| {
        (it.key.id.clone(), it.key.name.clone(), it.key.expires_at(), it.title, it.remedy.clone())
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
                <For each=shown key=identity let:entry>
                    <Row entry />
                </For>
            </ul>
        </section>
    }
}

#[component]
fn Row(entry: Entry) -> impl IntoView {
    let (keys, clock) = (expect_context::<Keys>(), expect_context::<Server>().clock);
    let Entry { key, title, severity, remedy } = entry;
    let described = key.clone();
    let description = move || {
        let (problems, now) = (keys.health(&described).problems, clock.now());
        problems.iter().map(|it| it.describe(now)).collect::<Vec<_>>().join(" ")
    };
    view! {
        <li>
            <SeverityBadge text=title severity />
            <KeyLink id=&key.id name=&key.name />
            <p use:text_content=description />
            <RemedyButton key=key.clone() remedy />
        </li>
    }
}

#[component]
fn RemedyButton(key: Key, remedy: Remedy) -> impl IntoView {
    let (actions, deletion, navigation) = (
        expect_context::<KeyActions>(),
        expect_context::<Deletion>(),
        expect_context::<Navigation>(),
    );
    let text = match &remedy {
        Remedy::AddScopes(scopes) if scopes.len() == 1 => "Add scope",
        Remedy::AddScopes(_) => "Add scopes",
        Remedy::EditRestrictions => "Edit restrictions",
        Remedy::Rotate => "Rotate",
        Remedy::SetToExpire => "Set to expire",
        Remedy::RemoveUnusedScopes => "Remove unused scopes",
        Remedy::Delete => "Delete",
        Remedy::Review => "View details",
    };
    let label = format!("{text}: {}", key.name);
    let on_press = move || match remedy.clone() {
        Remedy::AddScopes(scopes) => actions.open(KeyAction::AddScopes(scopes), key.clone()),
        Remedy::EditRestrictions => actions.open(KeyAction::EditRestrictions, key.clone()),
        Remedy::Rotate => actions.open(KeyAction::Rotate, key.clone()),
        Remedy::SetToExpire => actions.open(KeyAction::SetToExpire, key.clone()),
        Remedy::RemoveUnusedScopes => actions.open(KeyAction::RemoveUnusedScopes, key.clone()),
        Remedy::Delete => deletion.open(vec![key.clone()]),
        Remedy::Review => navigation.go(Route::Key(key.id.clone())),
    };
    view! { <Button label on_press>{text}</Button> }
}
