use leptos::{
    ev::{KeyboardEvent, MouseEvent},
    html,
    prelude::*,
};
use wasm_bindgen::JsCast;
use web_sys::{Element, Event, HtmlDialogElement, HtmlElement};

use super::{Handler, focus_heading, sleep, spawn};

/// A modal dialog, open for as long as it is in the view. It never closes itself: Escape and a
/// click outside go to `on_dismiss`, which may decline.
#[component]
pub fn Dialog(
    id: &'static str,
    #[prop(into)] title: String,
    #[prop(into)] on_dismiss: Handler,
    body: AnyView,
) -> AnyView {
    let element = NodeRef::<html::Dialog>::new();
    let opener = StoredValue::new_local(document().active_element());
    element.on_load(|dialog| drop(dialog.show_modal()));
    on_cleanup(move || restore_focus(opener.try_get_value().flatten()));

    let (on_escape, on_close) = (on_dismiss.clone(), on_dismiss.clone());
    any_view! {
        <dialog
            node_ref=element
            aria-labelledby=id
            on:keydown=move |event: KeyboardEvent| {
                if event.key() == "Escape" && !event.is_composing() {
                    event.prevent_default();
                    on_escape.run(());
                }
            }
            on:close=move |event: Event| {
                // Browsers have ways to close a dialog that no handler can prevent.
                let dialog = event_target::<HtmlDialogElement>(&event);
                if dialog.is_connected() {
                    dialog.show_modal().ok();
                    on_close.run(());
                }
            }
            on:mousedown=move |event: MouseEvent| {
                // The body covers the dialog, so only the backdrop hits the dialog itself.
                // The second click of a double click on the opener lands there too.
                if event.target() == event.current_target() {
                    event.prevent_default();
                    if event.detail() < 2 {
                        on_dismiss.run(());
                    }
                }
            }
        >
            <div class="dialog-body stack">
                <h2 id=id tabindex="-1" autofocus>{title}</h2>
                {body}
            </div>
        </dialog>
    }
}

fn restore_focus(opener: Option<Element>) {
    spawn(async move {
        sleep(0).await;
        if document().active_element().is_none_or(|it| it.tag_name() == "BODY") {
            opener.map(|it| it.unchecked_into::<HtmlElement>().focus());
            focus_heading();
        }
    });
}
