//! Signing in and out.

mod view;

use futures_util::future::join;
use keywright_rules::wire::Session;
use leptos::prelude::*;
pub use view::{NotForMembers, SignInPage, Unreachable};

use crate::{
    App,
    api::{ApiError, ApiResult, SignIn},
    paste, route,
};

const LINK_IS_SPENT: &str =
    "That link has been used, or has expired. Make another with “keywright token --link”.";
const NOT_ACCEPTED: &str =
    "That key or token was not accepted. It may be mistyped, deleted or expired.";

/// What stands between a visitor and the pages.
#[derive(Clone, Copy, Default)]
pub struct Gate {
    /// Whether the server has been asked who this is.
    pub has_asked: RwSignal<bool>,
    /// Why the last try to get in failed.
    pub error: RwSignal<String>,
    /// Whether a session was open and the user did not end it.
    pub was_inside: RwSignal<bool>,
}

impl App {
    /// Learns what the server can do and who the user is, by a link's token or by the cookie.
    pub async fn enter(&'static self, link: Option<String>) {
        // Both at once, to save a round trip before the first page.
        let (capabilities, session) = join(self.company.load_capabilities(self.api), async {
            let Some(link) = link else { return self.api.session().await };
            match self.api.sign_in(&SignIn { link: Some(link), ..SignIn::default() }).await {
                // Opening a spent link again should not turn away someone who is signed in.
                Err(error) if error.is_unauthorized() => {
                    self.api.session().await.map_err(|_| ApiError::saying(LINK_IS_SPENT))
                }
                answer => answer,
            }
        })
        .await;
        match capabilities.and(session) {
            Ok(session) => self.admit(session),
            Err(error) if error.is_unauthorized() => self.gate.error.set(String::new()),
            Err(error) => self.gate.error.set(error.message),
        }
        self.gate.has_asked.set(true);
    }

    /// Catches up with what happened while the page was in the background.
    pub async fn look_for_session(&'static self) {
        // The clock is set again too: the user's may have been changed.
        if self.company.load_capabilities(self.api).await.is_ok()
            && let Ok(session) = self.api.session().await
        {
            self.admit(session);
        }
    }

    async fn sign_in(&'static self, pasted: &str, company_id: &str) -> ApiResult<()> {
        let link = route::link_token(pasted)
            .and_then(|token| paste::items(token).next())
            .map(str::to_owned);
        let credential = Some(paste::credential(pasted)).filter(|_| link.is_none());
        if credential.as_deref() == Some("") {
            return Err(ApiError::saying("Paste an API key or a token."));
        }
        let refusal = if link.is_some() { LINK_IS_SPENT } else { NOT_ACCEPTED };
        let company_id = paste::items(company_id).next().map(str::to_owned);
        let answer = self.api.sign_in(&SignIn { link, credential, company_id }).await;
        self.admit(answer.map_err(|error| {
            if error.is_unauthorized() { ApiError::saying(refusal) } else { error }
        })?);
        Ok(())
    }

    pub async fn sign_out(&'static self) {
        if let Err(error) = self.api.sign_out().await {
            return self.toast.show(["You are still signed in. ", &error.message].concat());
        }
        self.gate.was_inside.set(false);
        self.company.session.set(None);
        self.company.forget();
        self.submission.clear();
        self.form.clear();
        self.go(route::Route::Keys);
    }

    fn admit(&'static self, session: Session) {
        if self.company.session.get_untracked().as_ref() != Some(&session) {
            self.close();
            self.company.forget();
            self.company.session.set(Some(session));
        }
        self.gate.error.set(String::new());
        self.gate.was_inside.set(true);
        self.refresh();
    }
}
