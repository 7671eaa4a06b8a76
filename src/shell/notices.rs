//! Notices about changes to the session that were made outside this page.

use leptos::{prelude::*, task::spawn_local};

use crate::{
    api::Api,
    model::words,
    state::{Creator, SessionState},
    ui::{Button, ButtonVariant, Notice, Show, Tone, focus, rebuild, recover_focus, text_content},
};

#[component]
pub fn SessionNotices() -> impl IntoView {
    let session = expect_context::<SessionState>();
    let Api { is_proxy_blocking, signed_in, .. } = expect_context();
    let SessionState { change, saved_drafts, .. } = session;
    Effect::new(move || {
        if change.read().is_some() {
            focus(".session-notices .notice");
        }
    });
    let dismiss = move || {
        recover_focus(None);
        change.set(None);
    };
    view! {
        <div class="session-notices" aria-live="polite">
            <Show when=move || is_proxy_blocking.get()>
                <Notice tone=Tone::Warning>
                    <span class="strong">"Sign in at the proxy again"</span>
                    <p>
                        "The proxy in front of Keywright no longer lets this page through. Keep this tab open, and nothing in it is lost."
                    </p>
                    <div class="row">
                        <a href="/" target="_blank">"Sign in again in a new tab"</a>
                        <Button on_press=move || spawn_local(session.refresh())>"Check again"</Button>
                    </div>
                </Notice>
            </Show>
            <Show when=move || signed_in.read().as_ref().is_some_and(|it| it.session.paused)>
                <Notice tone=Tone::Warning>
                    <span class="strong">"Your API access is paused"</span>
                    <p>"Every key is refused until access is resumed. You can still manage your keys."</p>
                </Notice>
            </Show>
            <Show when=move || change.read().is_some()>
                <Notice tone=Tone::Warning>
                    <span class="strong">"The session has changed"</span>
                    <p use:text_content=move || change.get().unwrap_or_default() />
                    <Button on_press=dismiss>"Got it"</Button>
                </Notice>
            </Show>
            {rebuild(move || (0..saved_drafts.read().len()).map(|at| view! { <SavedDraft at /> }).collect_view())}
        </div>
    }
}

/// A draft from another company.
#[component]
fn SavedDraft(at: usize) -> impl IntoView {
    let (drafts, creator) =
        (expect_context::<SessionState>().saved_drafts, expect_context::<Creator>());
    let company =
        drafts.read()[at].0.company_name().map_or("the earlier session".to_owned(), words::quoted);
    let take = move || drafts.write().remove(at).1;
    view! {
        <Notice>
            <p use:text_content=format!("Your draft for {company} is set aside. It comes back when you sign in there again.") />
            <div class="row tight">
                <Button on_press=move || creator.start_from(take())>"Use the draft here"</Button>
                <Button variant=ButtonVariant::Quiet on_press=move || drop(take())>"Discard it"</Button>
            </div>
        </Notice>
    }
}
