//! The key that a secret belongs to, and the ways to stop it.

use keywright_rules::life::Status;
use leptos::prelude::*;

use crate::{
    api::Api,
    components::{KeyLink, StatusBadge},
    model::{
        key::{Key, ids_of},
        summary, words,
    },
    state::{Deletion, KeyAction, KeyActions, Keys, Server},
    ui::{
        Button, ButtonVariant, ErrorNotice, Fact, Notice, Query, Show, Tone, rebuild, text_content,
    },
};

const PERMISSIONS_NAMED: usize = 4;

/// It follows each new list, since whoever has the secret may still be making keys.
#[component]
pub fn Identity(id: String) -> impl IntoView {
    let (api, keys, id) = (expect_context::<Api>(), expect_context::<Keys>(), StoredValue::new(id));
    let descendants = Query::new(move || {
        keys.list.track_responses();
        let id = id.get_value();
        Some(async move {
            keys.load_unlisted(&id).await?;
            api.descendants(&id).await
        })
    });
    let found = Memo::new(move |_| {
        Some((keys.get(&id.get_value())?, keys.listed(&descendants.data.get()?)))
    });
    view! {
        <ErrorNotice error=keys.list.error prefix="The keys could not be loaded." />
        <ErrorNotice error=descendants.error prefix="The keys that it made could not be checked." />
        {rebuild(move || found.get().map(|(key, descendants)| untrack(|| view! { <Report key descendants /> })))}
    }
}

#[component]
fn Report(key: Key, descendants: Vec<Key>) -> impl IntoView {
    let deletion = expect_context::<Deletion>();
    let status = key.status(expect_context::<Server>().clock.now());
    let effect = match status {
        Status::Active => "is active, so anyone who has seen the secret can use it",
        Status::Paused => "is paused, so the secret does not work unless someone resumes it",
        Status::Expired => "has expired, so the secret no longer works",
        Status::Deleted => "is deleted, so the secret no longer works",
    };
    let summary = format!("This is the secret of {}. The key {effect}.", words::quoted(&key.name));
    let (ids, id) = (ids_of(&descendants), key.id.clone());
    let list = (!ids.is_empty()).then(|| {
        let text = format!("It led to {}:", words::count(ids.len(), "key"));
        let line = |key: &Key| {
            let status = key.status(expect_context::<Server>().clock.now());
            view! { <li><KeyLink id=&key.id name=&key.name /> " " <StatusBadge status /></li> }
        };
        view! { <p use:text_content=text /> <ul>{descendants.iter().map(line).collect_view()}</ul> }
    });
    let tone = if status.is_live() || list.is_some() { Tone::Warning } else { Tone::Info };
    let buttons = if status.is_live() {
        view! { <KeyButtons key=key.clone() status /> }.into_any()
    } else {
        let on_press = move || deletion.open_for_descendants(&id, ids.clone());
        let button = || view! { <Button variant=ButtonVariant::Danger on_press>"Review and delete"</Button> };
        list.is_some().then(button).into_any()
    };
    view! {
        <Notice tone>
            <p use:text_content=summary />
            {list}
            {buttons}
            <p>"See the key's page: " <KeyLink id=&key.id name=&key.name /></p>
        </Notice>
    }
}

#[component]
fn KeyButtons(key: Key, status: Status) -> impl IntoView {
    let (deletion, actions, keys) =
        (expect_context::<Deletion>(), expect_context::<KeyActions>(), expect_context::<Keys>());
    let catalogue = expect_context::<Server>().catalogue();
    let permissions =
        summary::in_brief(&key.known_scopes(&catalogue), &catalogue, PERMISSIONS_NAMED);
    let management = key.management().map(|it| format!(". {}.", it.sentence())).unwrap_or_default();
    let id = StoredValue::new(key.id.clone());
    view! {
        <Fact term="Permissions"><span use:text_content=format!("{permissions}{management}") /></Fact>
        <Fact term="Last used"><span use:text_content=move || keys.last_use(&key) /></Fact>
        <div class="row tight" tabindex="-1" data-focus-fallback>
            <Show when=move || status == Status::Active>
                <Button on_press=move || actions.open(KeyAction::Pause, &id.get_value())>"Pause"</Button>
            </Show>
            <Button on_press=move || actions.open(KeyAction::RotateLeaked, &id.get_value())>"Replace"</Button>
            <Button variant=ButtonVariant::Danger on_press=move || deletion.open(vec![id.get_value()])>"Delete this key"</Button>
        </div>
    }
}
