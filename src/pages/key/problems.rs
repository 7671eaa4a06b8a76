//! What is wrong with the key, each thing with the action that fixes it.

use keywright_rules::life::{Status, succession};
use leptos::prelude::*;

use super::details::KeyDetails;
use crate::{
    api::KeyEdit,
    components::apply_remedy,
    model::{
        health::{Problem, Remedy, Severity},
        key::Key,
        replacement, words,
    },
    state::{Caller, Company, KeyAction, KeyActions, Keys, Server},
    ui::{Button, ErrorNotice, Getter, Mutation, Show, Toast, local_time, rebuild, text_content},
};

#[component]
pub fn Problems(key: Key, details: KeyDetails) -> impl IntoView {
    let (keys, server) = (expect_context::<Keys>(), expect_context::<Server>());
    let (caller, key) = (expect_context::<Caller>(), StoredValue::new(key));
    let health = Memo::new(move |_| {
        let mut health = keys.health(&key.get_value());
        // It has a notice of its own, which the new key's page shows too.
        health.problems.retain(|it| *it != Problem::RotationUnfinished);
        health
    });
    // A problem keeps its nodes, and so the focus, while its figures change.
    let kinds = Memo::new(move |_| {
        let health = health.read();
        let remedy =
            |it| caller.available(health.remedy(it), &key.get_value(), &server.catalogue());
        let kind = |it| (Problem::title(it), it.severity(), remedy(it));
        health.problems.iter().map(kind).collect::<Vec<_>>()
    });
    let problem = move |(index, (title, severity, remedy)): (usize, _)| {
        let text = move || {
            health
                .read()
                .problems
                .get(index)
                .map(|it| it.describe(server.clock.now()))
                .unwrap_or_default()
        };
        view! { <Callout title severity text><RemedyButton key=key.get_value() remedy /></Callout> }
    };
    let at_snappy = move || {
        if server.keeps_keys() { String::new() } else { keys.replacement(&key.get_value()) }
    };
    let before = move || details.related.result()?.ok()?.before;
    view! {
        <div class="problems stack">
            <NotWorking key=key.get_value() />
            <UnfinishedRotation key=key.get_value() />
            {rebuild(move || kinds.get().into_iter().enumerate().map(problem).collect_view())}
            <Show when=move || !at_snappy().is_empty()>
                <Callout title="Replaced" severity=Severity::Neutral text=at_snappy />
            </Show>
            {rebuild(move || before().map(|old| untrack(|| view! { <FreeName key=key.get_value() old /> })))}
        </div>
    }
}

#[component]
fn Callout(
    title: &'static str,
    severity: Severity,
    #[prop(into)] text: Getter<String>,
    /// The action.
    #[prop(optional)]
    children: Option<Children>,
) -> impl IntoView {
    let class = match severity {
        Severity::Danger => "notice danger",
        Severity::Warning => "notice warning",
        Severity::Good | Severity::Neutral => "notice",
    };
    view! {
        <section class=class aria-label=title>
            <div>
                <h2>{title}</h2>
                <p use:text_content=move || text.get() />
            </div>
            {children.map(|children| children())}
        </section>
    }
}

#[component]
fn RemedyButton(key: Key, remedy: Remedy) -> impl IntoView {
    let text = match &remedy {
        Remedy::AddScopes(ids) if ids.len() == 1 => "Add scope",
        Remedy::AddScopes(_) => "Add scopes",
        Remedy::EditRestrictions => "Review restrictions",
        Remedy::Rotate => "Rotate now",
        Remedy::SetToExpire => "Choose an expiry",
        Remedy::RemoveUnusedScopes => "Review scopes",
        Remedy::Delete => "Delete this key",
        // "Renew" is at the top of the page already.
        Remedy::Renew | Remedy::Review => return None,
    };
    let on_press = apply_remedy(remedy, key.id.clone());
    Some(view! { <Button on_press>{text}</Button> })
}

/// Why no request can succeed with this key.
#[component]
fn NotWorking(key: Key) -> impl IntoView {
    let (keys, clock) = (expect_context::<Keys>(), expect_context::<Server>().clock);
    let deleted_at = key.record.as_ref().and_then(|it| it.deleted_at);
    let when = deleted_at.or(key.expires_at()).map(local_time).unwrap_or_default();
    let reason = Memo::new(move |_| {
        Some(match key.status(clock.now()) {
            Status::Expired => ("Expired", format!("This key expired on {when}. Its secret no longer works.")),
            Status::Deleted => ("Deleted", format!("This key was deleted on {when}. Its secret no longer works.")),
            _ if keys.lost_ids.read().contains(&key.id) => (
                "Secret lost",
                "The answer with this key's secret never arrived. Delete the key, and create it again.".to_owned(),
            ),
            Status::Paused => ("Paused", "This key is paused. Its requests get a 401 until you resume it.".to_owned()),
            Status::Active => return None,
        })
    });
    rebuild(move || {
        let (title, text) = reason.get()?;
        Some(view! { <Callout title severity=Severity::Warning text=move || text.clone() /> })
    })
}

/// Shown on the pages of both keys.
#[component]
fn UnfinishedRotation(key: Key) -> impl IntoView {
    let (keys, actions) = (expect_context::<Keys>(), expect_context::<KeyActions>());
    let pair = Memo::new(move |_| {
        keys.rotation_of(&key).filter(|[old, new]| replacement::is_unfinished(old, new))
    });
    rebuild(move || {
        let [old, new] = pair.get()?;
        let text = format!(
            "{} was created to replace {}, which has not been set to expire.",
            words::quoted(&new.name),
            words::quoted(&old.name)
        );
        Some(view! {
            <Callout title="Rotation unfinished" severity=Severity::Warning text=move || text.clone()>
                <Button on_press=move || actions.open(KeyAction::SetToExpire, &old.id)>"Finish rotation"</Button>
            </Callout>
        })
    })
}

/// Offers a replacement the name of a key that is gone, as after `keywright key rotate`.
#[component]
fn FreeName(key: Key, old: Key) -> impl IntoView {
    let (keys, toast, mutation) =
        (expect_context::<Keys>(), expect_context::<Toast>(), Mutation::new());
    let (name, generation) = succession::split_generation(&key.name);
    let context = expect_context::<Company>().context;
    let is_free = context.read().active_names.as_ref().is_some_and(|it| !it.contains(name));
    let now = expect_context::<Server>().clock.now();
    let is_admin = expect_context::<Caller>().session_is(|it| it.is_admin);
    if generation == 0 || !is_free || !is_admin || old.is_live(now) || !key.is_live(now) {
        return None;
    }
    let text = format!(
        "The key that this one replaced is gone, so its name, {}, is free.",
        words::quoted(name)
    );
    let name = name.to_owned();
    let on_press = move || {
        let (id, name) = (key.id.clone(), name.clone());
        mutation.run(async move {
            let message = format!("Renamed the key to {}.", words::quoted(&name));
            keys.edit(&id, KeyEdit { name: Some(name), ..KeyEdit::default() }).await?;
            toast.show(message);
            Ok(())
        });
    };
    Some(view! {
        <Callout title="Temporary name" severity=Severity::Neutral text=move || text.clone()>
            <Button busy=move || mutation.is_pending() on_press>"Use the old name"</Button>
        </Callout>
        <ErrorNotice error=mutation.error />
    })
}
