//! The frame around every page, and the choice of page.

mod header;
mod notices;
mod screen;
pub mod setup;

use header::Header;
use leptos::prelude::*;
use notices::SessionNotices;
use screen::CurrentPage;

use crate::{
    components::{
        DeleteDialog, KeyActionDialog, LostKeyNotices, RateLimitWait, RotationDialog, SecretDialog,
    },
    embed,
    ui::{Status, Toast},
};

#[component]
pub fn App() -> impl IntoView {
    setup::start();
    let toast = expect_context::<Toast>();
    view! {
        <Header />
        <main class="page" aria-label=embed::is_framed().then_some("API keys")>
            <SessionNotices />
            <LostKeyNotices />
            <CurrentPage />
            <div class="floating">
                <RateLimitWait />
                <div class="toast">
                    <Status text=move || toast.text() />
                </div>
            </div>
        </main>
        <DeleteDialog />
        <KeyActionDialog />
        <RotationDialog />
        <SecretDialog />
    }
}
