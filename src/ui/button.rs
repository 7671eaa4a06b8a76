use std::time::Duration;

use leptos::{ev::MouseEvent, prelude::*, task::spawn_local};

use super::{Getter, Listener, copy, text_content};
use crate::model::words;

/// Longer than the gap between the two halves of a double click or a double tap.
const CONFIRM_DELAY: Duration = Duration::from_millis(600);

#[derive(Clone, Copy, Default)]
pub enum ButtonVariant {
    #[default]
    Plain,
    Primary,
    Danger,
    Quiet,
    Link,
    Chip,
}

impl ButtonVariant {
    const fn class(self) -> &'static str {
        match self {
            Self::Plain => "button",
            Self::Primary => "button primary",
            Self::Danger => "button danger",
            Self::Quiet => "button quiet",
            Self::Link => "link",
            Self::Chip => "chip",
        }
    }
}

#[component]
pub fn Button(
    /// Without it, the button submits its form.
    #[prop(optional, into)]
    on_press: Option<Listener>,
    #[prop(optional)] variant: ButtonVariant,
    /// A fuller name, where the text alone does not tell this button from others.
    #[prop(optional)]
    label: Option<String>,
    /// While busy it keeps the focus, which a disabled button would lose, but does nothing.
    #[prop(optional, into)]
    busy: Getter<bool>,
    /// For a button that confirms something. It is disabled at first, since the second half of a double
    /// tap may land on a button that the first half brought up.
    #[prop(optional)]
    is_delayed: bool,
    children: Children,
) -> impl IntoView {
    let is_early = if is_delayed { true_at_first() } else { Getter::default() };
    let kind = if on_press.is_some() { "button" } else { "submit" };
    let is_busy = busy.reader();
    let on_click = move |event: MouseEvent| {
        if busy.get() {
            event.prevent_default();
        } else if let Some(listener) = &on_press {
            listener.run();
        }
    };
    view! {
        <button
            type=kind
            class=variant.class()
            aria-label=label.as_deref().map(words::plain)
            disabled=is_early.reader()
            aria-disabled=move || is_busy().then_some("true")
            on:click=on_click
        >
            {children()}
        </button>
    }
}

fn true_at_first() -> Getter<bool> {
    let is_new = RwSignal::new(true);
    set_timeout(Box::new(move || _ = is_new.try_set(false)) as Box<dyn FnOnce()>, CONFIRM_DELAY);
    Getter::from(move || is_new.get())
}

/// Copies what `source` gives, and says whether that worked. If not, it shows the text.
#[component]
pub fn CopyButton(
    #[prop(into)] source: Getter<String>,
    /// Why the text would be of no use, if it would. That is then shown, and nothing is copied.
    #[prop(optional, into)]
    obstacle: Getter<Option<String>>,
    #[prop(optional, into)] on_copied: Option<Listener>,
    #[prop(optional)] variant: ButtonVariant,
    children: Children,
) -> impl IntoView {
    // What was to be copied, and what became of it.
    let outcome = RwSignal::new(None::<(String, String)>);
    let current = source.clone();
    let on_press = move || {
        let (text, obstacle, on_copied) = (source.get(), obstacle.get(), on_copied.clone());
        spawn_local(async move {
            let message = match obstacle {
                Some(obstacle) => obstacle,
                None if copy(&text).await => {
                    on_copied.inspect(|it| it.run());
                    "Copied".to_owned()
                }
                None => format!(
                    "The browser would not copy. Select this and copy it: {}",
                    words::verbatim(&text)
                ),
            };
            outcome.try_set(Some((text, message)));
        });
    };
    let message = move || outcome.get().filter(|it| it.0 == current.get()).unwrap_or_default().1;
    view! {
        <div class="row">
            <Button variant on_press>{children()}</Button>
            <p class="status" aria-live="polite" use:text_content=message />
        </div>
    }
}
