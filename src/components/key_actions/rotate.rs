use keywright_api::StopAction;
use keywright_rules::{Expiry, check, life::Status};
use leptos::prelude::*;

use super::GraceChoice;
use crate::{
    components::{Descendants, RestrictionFacts, with_key},
    model::{
        creation::{Grace, Rotation},
        draft::PrefilledDraft,
        key::Key,
        restrictions, summary, time, words,
    },
    state::{Company, Creator, KeyActions, Keys, Server},
    ui::{Button, ButtonVariant, ConfirmDialog, Fact, Getter, Notice, Show, Tone, text_content},
};

const PERMISSIONS_NAMED: usize = 4;
const ACCOUNTS_NAMED: usize = 3;

#[component]
pub fn RotateDialog(key: Memo<Key>, #[prop(optional)] has_leaked: bool) -> impl IntoView {
    let (actions, context) = (expect_context::<KeyActions>(), expect_context::<Company>().context);
    let start = PrefilledDraft::rotation_of(&key.get(), &context.get());
    // Something could not be carried over, and only the form can ask about it.
    if !start.notes.is_empty() && !has_leaked {
        actions.close();
        expect_context::<Creator>().rotate_in_form(Rotation::of(key.get(), Grace::NotYet), start);
        return ().into_any();
    }
    let title = verb(key.read().status(expect_context::<Server>().clock.now()));
    view! {
        <ConfirmRotation title key has_leaked scopes=move || key.read().scopes.clone().unwrap_or_default()>
            {with_key(key.read().id.clone(), |key| view! { <NewKey key /> })}
        </ConfirmRotation>
    }
    .into_any()
}

/// What the replacement will be.
#[component]
fn NewKey(key: Key) -> impl IntoView {
    let (company, server) = (expect_context::<Company>(), expect_context::<Server>());
    let start = PrefilledDraft::rotation_of(&key, &company.context.get());
    let (name, catalogue) = (words::quoted(&key.name), server.catalogue());
    let status = key.status(server.clock.now());
    let lead = match status {
        _ if !server.keeps_keys() => format!(
            "This creates a new key, {}, with the same permissions as {name}.",
            words::quoted(&start.draft.name)
        ),
        Status::Active => {
            format!("This replaces {name} with a new key that has the same name and permissions.")
        }
        Status::Paused => format!(
            "This replaces {name} with a new key that has the same name and permissions. The old key stays paused, and the new one works immediately."
        ),
        _ => format!(
            "This creates a new key with the same permissions as {name}. The old secret stays expired."
        ),
    };
    let permissions =
        summary::in_brief(&key.known_scopes(&catalogue), &catalogue, PERMISSIONS_NAMED);
    let accounts = company.directory.read().describe(key.accounts.as_ref(), ACCOUNTS_NAMED);
    let lifetime = time::span((start.draft.days * Expiry::DAY_MS as f64) as i64);
    let (rows, management) = (restrictions::rows(&key.restrictions), key.management());
    view! {
        <p use:text_content=lead />
        <div class="new-key">
            <Fact term="Permissions">
                <span use:text_content=permissions />
                {management.map(|management| view! { <span class="line">{management.sentence()}</span> })}
            </Fact>
            {company.uses_accounts().then(|| view! { <Fact term="Accounts"><span use:text_content=accounts /></Fact> })}
            <RestrictionFacts rows />
            <Fact term="Expires">{format!("In {lifetime}")}</Fact>
        </div>
    }
}

const fn verb(status: Status) -> &'static str {
    if status.is_live() { "Rotate key" } else { "Renew key" }
}

/// A dialog that rotates a key. After its children come the old key's expiry and whatever stands in the way.
#[component]
pub fn ConfirmRotation(
    title: &'static str,
    key: Memo<Key>,
    /// The new key's scopes.
    #[prop(into)]
    scopes: Getter<Vec<String>>,
    #[prop(optional)] has_leaked: bool,
    children: Children,
) -> impl IntoView {
    let (actions, creator, server) =
        (expect_context::<KeyActions>(), expect_context::<Creator>(), expect_context::<Server>());
    let (context, keys) = (expect_context::<Company>().context, expect_context::<Keys>());
    let (status, ids) = (key.read().status(server.clock.now()), vec![key.read().id.clone()]);
    let usual = if server.keeps_keys() { Grace::Day } else { Grace::NotYet };
    let grace = RwSignal::new(if has_leaked { Grace::Now } else { usual });
    let deletes_descendants = RwSignal::new(false);
    let earlier = move || {
        let replacement = keys.replacement_of(&key.read())?;
        let is_deleted = deletes_descendants.get()
            && keys.descendants(&[key.read().id.clone()]).contains(&replacement);
        let name = words::quoted(&replacement.name);
        (!is_deleted).then(|| {
            format!("This key already has a replacement, {name}, which will keep working.")
        })
    };
    let start = Memo::new(move |_| {
        let mut start = PrefilledDraft::rotation_of(&key.read(), &context.read());
        start.draft.scopes = scopes.get();
        start
    });
    let outcome = Memo::new(move |_| {
        let context = context.read();
        check(&start.read().draft.to_request(&context), &context)
    });
    let problem =
        move || outcome.read().problems.first().map(|it| words::with_verbatim_quotes(&it.message));
    let submit = move |wants_form: bool| {
        let rotation = Rotation {
            old: key.get(),
            grace: grace.get(),
            deletes_descendants: deletes_descendants.get(),
        };
        let start = start.get();
        let request = outcome.get().request.filter(|_| !wants_form && start.notes.is_empty());
        actions.close();
        match request {
            Some(request) => creator.rotate(rotation, request),
            None => creator.rotate_in_form(rotation, start),
        }
    };
    let edit = view! { <Button variant=ButtonVariant::Link on_press=move || submit(true)>"Edit the new key"</Button> };
    let old = key.get();
    view! {
        <ConfirmDialog
            id="rotate-title"
            title
            confirm=verb(status)
            on_confirm=move || submit(false)
            on_cancel=move || actions.close()
            is_blocked=move || problem().is_some()
            alternative=edit.into_any()
        >
            {children()}
            {status.is_live().then(|| view! { <GraceChoice old chosen=move || grace.get() on_change=move |it| grace.set(it) /> })}
            {has_leaked.then(|| view! { <Descendants of=ids action=StopAction::Delete is_chosen=deletes_descendants /> })}
            <Show when=move || earlier().is_some()>
                <Notice tone=Tone::Warning><p use:text_content=move || earlier().unwrap_or_default() /></Notice>
            </Show>
            <Show when=move || problem().is_some()>
                <Notice tone=Tone::Error>
                    <span class="strong">"The new key cannot be created"</span>
                    <p use:text_content=move || problem().unwrap_or_default() />
                </Notice>
            </Show>
        </ConfirmDialog>
    }
}
