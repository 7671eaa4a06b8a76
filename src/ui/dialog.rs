use std::cell::RefCell;

use leptos::{
    ev::{KeyboardEvent, MouseEvent},
    html,
    prelude::*,
};
use web_sys::{Element, Event, HtmlDialogElement};

use super::{
    Listener,
    focus::{focused_outside_dialog, with_neighbours},
    recover_focus, text_content,
};

thread_local! {
    /// The control on the page that opened the dialog, or the first of a chain of them; then its neighbours.
    static OPENER: RefCell<Vec<Element>> = const { RefCell::new(Vec::new()) };
}

/// A modal dialog, open for as long as it is in the view. It never closes itself: Escape and a
/// click outside go to `on_dismiss`, which may decline. Most dialogs are a
/// [`ConfirmDialog`](super::ConfirmDialog) or a [`MessageDialog`](super::MessageDialog).
#[component]
pub fn Dialog(
    id: &'static str,
    #[prop(into)] title: String,
    #[prop(into)] on_dismiss: Listener,
    children: Children,
) -> impl IntoView {
    let element = NodeRef::<html::Dialog>::new();
    if let Some(control) = focused_outside_dialog() {
        OPENER.set(with_neighbours(control));
    }
    element.on_load(|dialog| drop(dialog.show_modal()));
    on_cleanup(|| recover_focus(OPENER.with_borrow(Clone::clone)));

    let (on_escape, on_close) = (on_dismiss.clone(), on_dismiss.clone());
    view! {
        <dialog
            node_ref=element
            aria-labelledby=id
            on:keydown=move |event: KeyboardEvent| {
                if event.key() == "Escape" && !event.is_composing() {
                    event.prevent_default();
                    on_escape.run();
                }
            }
            on:close=move |event: Event| {
                // Browsers have ways to close a dialog that no handler can prevent.
                let dialog = event_target::<HtmlDialogElement>(&event);
                if dialog.is_connected() {
                    dialog.show_modal().ok();
                    on_close.run();
                }
            }
            on:mousedown=move |event: MouseEvent| {
                // The body covers the dialog, so only the backdrop hits the dialog itself.
                // The second click of a double click on the opener lands there too.
                if event.target() == event.current_target() {
                    event.prevent_default();
                    if event.detail() < 2 {
                        on_dismiss.run();
                    }
                }
            }
        >
            <div class="dialog-body stack">
                <h2 id=id tabindex="-1" autofocus use:text_content=title />
                {children()}
            </div>
        </dialog>
    }
}
