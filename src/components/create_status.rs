//! The progress or the failure of the latest attempt to create a key.

use leptos::prelude::*;

use super::{RateLimitWait, lost_key::LostKey};
use crate::{
    model::creation::{CreateFailure, Creation, Event},
    state::Creator,
    ui::{
        Button, ButtonVariant, Dialog, Listener, Notice, Show, Status, Tone, focus, lazy_view,
        rebuild, recover_focus, text_content,
    },
};

const UNSURE: &str = "The key may or may not have been made";

/// For a create from the form.
#[component]
pub fn FormStatus() -> impl IntoView {
    let state = expect_context::<Creator>().state;
    view! {
        <Show when=move || !state.read().is_rotation()>
            <Progress />
        </Show>
    }
}

/// A rotation has no form to report to, and its row may be far down the page.
#[component]
pub fn RotationDialog() -> impl IntoView {
    let creator = expect_context::<Creator>();
    view! {
        <Show when=move || creator.state.read().is_rotation()>
            {lazy_view!(key_admin, rotating(creator: Creator) => view! {
                <Dialog id="rotation-title" title="Rotating the key" on_dismiss=move || creator.dispatch(Event::Dismiss)>
                    <p class="hint">"The old key does not change until you have saved the new secret."</p>
                    <Progress />
                    <RateLimitWait />
                </Dialog>
            })}
        </Show>
    }
}

#[component]
fn Progress() -> impl IntoView {
    let state = expect_context::<Creator>().state;
    let progress = move || {
        match &*state.read() {
            Creation::Checking(_, failure) if failure.is_inconclusive() => {
                "No clear answer came. Checking whether the key was made…"
            }
            state if state.is_pending() => "Creating the key…",
            _ => "",
        }
        .to_owned()
    };
    let failure = Memo::new(move |_| state.read().failure().cloned());
    // Only a new failure takes the focus, not one that was there when this page opened.
    Effect::new(move |had_failed: Option<bool>| {
        let has_failed = failure.read().is_some();
        if has_failed && had_failed == Some(false) {
            focus(".submission .notice");
        }
        has_failed
    });
    view! {
        <div class="submission">
            <Status text=progress />
            {rebuild(move || failure.get().map(|failure| untrack(|| view! { <Report failure /> })))}
        </div>
    }
}

#[component]
fn Report(failure: CreateFailure) -> impl IntoView {
    let creator = expect_context::<Creator>();
    let dismiss = move || {
        // A dialog restores the focus itself when it closes.
        if !creator.state.read().is_rotation() {
            recover_focus(None);
        }
        creator.dispatch(Event::Dismiss);
    };
    let (title, text, fix): (_, _, Option<(_, Listener)>) = match failure {
        CreateFailure::Refused(reason) => ("The key was not created", reason, None),
        CreateFailure::NotListed(cause) => (
            UNSURE,
            format!(
                "{} The key is not in the list, but a slow request can still arrive. If it does, this page will tell you.",
                cause.message
            ),
            Some(("Try again", (move || creator.retry()).into())),
        ),
        CreateFailure::Unsure(cause) => (
            UNSURE,
            format!("{} The list could not be read either.", cause.message),
            Some(("Check again", (move || creator.dispatch(Event::CheckAgain)).into())),
        ),
        CreateFailure::Lost(key) => {
            let lost = key.clone();
            let on_fix = move || creator.replace_lost(&lost);
            return view! { <LostKey key fix="Delete it and create again" on_fix on_dismiss=dismiss /> }.into_any();
        }
    };
    view! {
        <Notice tone=Tone::Error>
            <span class="strong">{title}</span>
            <p use:text_content=text />
            <div class="row tight">
                {fix.map(|(text, on_press)| view! { <Button on_press>{text}</Button> })}
                <Button variant=ButtonVariant::Quiet on_press=dismiss>"Dismiss"</Button>
            </div>
        </Notice>
    }
    .into_any()
}
