//! Showing a secret once, and not losing it by accident.

mod field;

use field::SecretField;
use keywright_rules::life::rotation::takes_old_name;
use leptos::prelude::*;

use crate::{
    components::{InUseWarning, key_actions::GraceChoice},
    model::{
        creation::{Created, Event, ShownSecret},
        first_call::FirstCall,
        key::Key,
        snippets, words,
    },
    state::{Creator, Server},
    ui::{
        Button, ButtonVariant, CopyButton, Dialog, Notice, Show, Status, Tone, focus, lazy_view,
        rebuild, text_content,
    },
};

#[component]
pub fn SecretDialog() -> impl IntoView {
    let state = expect_context::<Creator>().state;
    let created = move || state.read().shown_secret().map(|shown| shown.created.clone());
    view! {
        <Show when=move || state.read().shown_secret().is_some()>
            {created().map(|created| lazy_view!(form, secret(created: Created) => view! { <Secret created /> }))}
        </Show>
    }
}

#[component]
fn Secret(created: Created) -> impl IntoView {
    let (creator, server) = (expect_context::<Creator>(), expect_context::<Server>());
    let Created { key, secret, differences } = created;
    let is_as_asked = differences.is_empty();
    let title = if is_as_asked { "Your key is ready" } else { "This is not the key you asked for" };
    let call = FirstCall::for_key(&key, &server.catalogue(), &server.addresses());
    let old = read_secret(&creator, |it| Some(it.rotation.as_ref()?.old.clone()));
    // Until the rotation finishes, the new key has a temporary name.
    let takes_name = |_: &&Key| server.keeps_keys() && takes_old_name(&key.name);
    let name = old.as_ref().filter(takes_name).unwrap_or(&key).name.clone();
    let new = if old.is_some() { "new " } else { "" };
    let advice = format!(
        "Save the {new}secret of {} now. It is shown only this once.",
        words::quoted(&name)
    );
    view! {
        <Dialog id="secret-title" title on_dismiss=move || creator.dispatch(Event::Close)>
            {(!is_as_asked).then(|| view! { <Mismatch differences /> })}
            <p use:text_content=advice />
            <SecretField secret file_name=snippets::env_file_name(&name) />
            {old.map(|old| view! { <OldKey old /> })}
            <TryIt call />
            <CloseControls id=key.id.clone() />
        </Dialog>
    }
}

/// Says what "Done" will do to the old key, and lets the user change that.
#[component]
fn OldKey(old: Key) -> impl IntoView {
    let (creator, clock) = (expect_context::<Creator>(), expect_context::<Server>().clock);
    let is_changing = RwSignal::new(false);
    let plan = move || {
        let rotation = read_secret(&creator, |it| it.rotation.clone());
        rotation.map(|it| it.plan(clock.now())).unwrap_or_default()
    };
    view! {
        <div class="old-key stack">
            {rebuild(move || {
                if !is_changing.get() {
                    return view! {
                        <p use:text_content=plan />
                        <Button variant=ButtonVariant::Link on_press=move || is_changing.set(true)>"Change"</Button>
                    }
                    .into_any();
                }
                lazy_view!(key_admin, grace_choice(old: Key, creator: Creator) => {
                    focus(".grace :checked");
                    let chosen = move || read_secret(&creator, |it| it.rotation.as_ref().map(|it| it.grace).unwrap_or_default());
                    view! { <GraceChoice old chosen on_change=move |it| creator.dispatch(Event::ChooseGrace(it)) /> }
                })
            })}
        </div>
    }
}

#[component]
fn TryIt(call: FirstCall) -> impl IntoView {
    let FirstCall { command, advice } = call;
    let creator = expect_context::<Creator>();
    let on_copied = move || creator.dispatch(Event::ClipboardReplaced);
    let (variable, shown) = (words::verbatim(snippets::VARIABLE), command.clone());
    view! {
        <div class="stack tight">
            <h3>"Try it"</h3>
            <p class="hint" use:text_content=format!("With the secret in {variable}, as in the .env file:") />
            <pre translate="no">{shown}</pre>
            {(!advice.is_empty()).then(|| view! { <p class="hint" use:text_content=advice.join(" ") /> })}
            <CopyButton variant=ButtonVariant::Link source=move || command.clone() on_copied>"Copy command"</CopyButton>
        </div>
    }
}

/// Reads the shown secret's state. A view may run once after the secret is gone, and gets the default.
fn read_secret<T: Default>(creator: &Creator, fact: fn(&ShownSecret) -> T) -> T {
    creator.state.read().shown_secret().map(fact).unwrap_or_default()
}

/// "Done", and what can follow it: a rotation that fails to finish, or a question about an unsaved secret.
#[component]
fn CloseControls(id: String) -> impl IntoView {
    let creator = expect_context::<Creator>();
    let stay = move || {
        creator.dispatch(Event::KeepOpen);
        focus("#secret");
    };
    let id = StoredValue::new(id);
    view! {
        <div class="close-controls stack">
            <div class="actions">
                <Button busy=move || read_secret(&creator, |it| it.is_busy) on_press=move || creator.dispatch(Event::Close)>"Done"</Button>
            </div>
            <Show when=move || read_secret(&creator, |it| it.finish_error.is_some())>
                {focus(".close-controls .primary")}
                <Notice tone=Tone::Error>
                    <p use:text_content=move || read_secret(&creator, ShownSecret::finish_error_text) />
                    <div class="row tight">
                        <Button variant=ButtonVariant::Primary on_press=move || creator.dispatch(Event::Close)>"Try again"</Button>
                        <Button is_delayed=true on_press=move || creator.dispatch(Event::FinishLater)>"Finish later"</Button>
                    </div>
                </Notice>
            </Show>
            <Show when=move || read_secret(&creator, |it| it.is_asking)>
                {focus(".close-controls .primary")}
                <Notice tone=Tone::Error>
                    <p use:text_content=move || read_secret(&creator, ShownSecret::question) />
                    <InUseWarning ids=vec![id.get_value()] />
                    <div class="row tight">
                        <Button variant=ButtonVariant::Primary on_press=stay>"Keep it open"</Button>
                        <Button variant=ButtonVariant::Danger is_delayed=true on_press=move || creator.dispatch(Event::CloseUnsaved)>
                            "Close without saving"
                        </Button>
                        <Button
                            variant=ButtonVariant::Danger
                            is_delayed=true
                            busy=move || read_secret(&creator, |it| it.is_busy || it.finish_error.is_some())
                            on_press=move || creator.dispatch(Event::DeleteShown)
                        >
                            "Discard this key"
                        </Button>
                    </div>
                    <Status text=move || read_secret(&creator, ShownSecret::delete_error_text) />
                </Notice>
            </Show>
        </div>
    }
}

#[component]
fn Mismatch(differences: Vec<String>) -> impl IntoView {
    let creator = expect_context::<Creator>();
    view! {
        <Notice tone=Tone::Error>
            <span class="strong">"The key that came back differs from your request"</span>
            <ul>{differences.into_iter().map(|it| view! { <li use:text_content=it /> }).collect_view()}</ul>
            <Button
                variant=ButtonVariant::Danger
                is_delayed=true
                busy=move || read_secret(&creator, |it| it.is_busy)
                on_press=move || creator.dispatch(Event::DeleteShown)
            >
                "Delete this key"
            </Button>
            <Status text=move || read_secret(&creator, ShownSecret::delete_error_text) />
        </Notice>
    }
}
