use std::time::Duration;

use leptos::prelude::*;

use super::{TextContent, focus::after_render, rebuild, text_content};
use crate::model::failure::Failure;

const TOAST_TIME: Duration = Duration::from_secs(6);

#[derive(Clone, Copy, Default)]
pub enum Tone {
    #[default]
    Info,
    Warning,
    Error,
}

/// A boxed message. Only an error interrupts a screen reader.
#[component]
pub fn Notice(#[prop(optional)] tone: Tone, children: Children) -> impl IntoView {
    let (class, role) = match tone {
        Tone::Info => ("notice", None),
        Tone::Warning => ("notice warning", None),
        Tone::Error => ("notice error", Some("alert")),
    };
    view! { <div class=class role=role tabindex="-1">{children()}</div> }
}

/// The error of a query or a mutation, while there is one.
#[component]
pub fn ErrorNotice(
    error: RwSignal<Option<Failure>>,
    /// A sentence to go before the error's own message.
    #[prop(optional)]
    prefix: &'static str,
) -> impl IntoView {
    rebuild(move || {
        let text = format!("{prefix} {}", error.get()?.message).trim_start().to_owned();
        Some(view! { <Notice tone=Tone::Error><p use:text_content=text /></Notice> })
    })
}

/// A line that a screen reader announces when it changes.
#[component]
pub fn Status(#[prop(into)] text: TextContent) -> impl IntoView {
    view! { <p class="status" role="status" use:text_content=text /> }
}

/// A message that is shown for a few seconds.
#[derive(Clone, Copy, Default)]
pub struct Toast {
    text: RwSignal<String>,
    /// Counts the messages, so that one's timer does not remove the next.
    shown: StoredValue<usize>,
}

impl Toast {
    pub fn show(self, message: String) {
        // A dialog that is closing must go first, or screen readers do not announce the toast.
        after_render(move || {
            let number = self.shown.get_value() + 1;
            self.shown.set_value(number);
            self.text.set(message);
            let expire = move || {
                if self.shown.get_value() == number {
                    self.text.set(String::new());
                }
            };
            set_timeout(expire, TOAST_TIME);
        });
    }

    pub fn text(self) -> String {
        self.text.get()
    }
}
