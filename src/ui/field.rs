use leptos::{
    ev::{KeyboardEvent, SubmitEvent},
    html::Input,
    prelude::*,
};
use wasm_bindgen::JsCast;
use web_sys::{Element, InputEvent};

use super::{Getter, Handler, Listener, text_content};

/// In Safari, the Enter that ends an IME composition has this code, and `isComposing` is false.
const INPUT_METHOD_KEY_CODE: u32 = 229;

/// A one-line field. No browser or password manager fills it, remembers it or checks its spelling.
#[component]
pub fn TextField(
    id: &'static str,
    label: &'static str,
    #[prop(into)] value: Getter<String>,
    #[prop(into)] on_input: Handler<String>,
    #[prop(optional, into)] error: Getter<Option<String>>,
    #[prop(optional)] placeholder: &'static str,
    #[prop(default = "text")] kind: &'static str,
    #[prop(default = "field")] class: &'static str,
    /// The id of a text that describes the field.
    #[prop(optional)]
    hint_id: Option<&'static str>,
    /// In place of submitting the form.
    #[prop(optional, into)]
    on_enter: Option<Listener>,
    /// After `on_input`, when the text came by a paste.
    #[prop(optional, into)]
    on_paste: Option<Listener>,
    /// When the user leaves the field after changing it. It may run as the field is removed.
    #[prop(optional, into)]
    on_leave: Option<Listener>,
) -> impl IntoView {
    let error_id = format!("{id}-error");
    let is_invalid = error.map(Option::is_some).reader();
    let on_keydown = move |event: KeyboardEvent| {
        if let Some(listener) = on_enter.as_ref().filter(|_| event.key() == "Enter")
            && !event.is_composing()
            && event.key_code() != INPUT_METHOD_KEY_CODE
        {
            event.prevent_default();
            listener.run();
        }
    };
    let on_input = move |event: web_sys::Event| {
        on_input.run(event_target_value(&event));
        if let Some(listener) = &on_paste
            && event.dyn_ref::<InputEvent>().is_some_and(|it| it.input_type() == "insertFromPaste")
        {
            listener.run();
        }
    };
    // `prop:value` would write back, twice, the text that was just typed.
    let input = NodeRef::<Input>::new();
    Effect::new(move || {
        let value = value.get();
        input.get().filter(|it| it.value() != value).inspect(|it| it.set_value(&value));
    });
    view! {
        <div class=class>
            <label for=id>{label}</label>
            <input
                id=id
                type=kind
                placeholder=(!placeholder.is_empty()).then_some(placeholder)
                dir="auto"
                autocomplete="off"
                autocapitalize="off"
                spellcheck="false"
                data-1p-ignore=""
                data-lpignore="true"
                aria-describedby=described_by(&error_id, hint_id)
                aria-invalid=move || is_invalid().then_some("true")
                node_ref=input
                on:input=on_input
                on:keydown=on_keydown
                on:change=move |_| on_leave.iter().for_each(|listener| listener.run())
            />
            <FieldError id=error_id error />
        </div>
    }
}

fn described_by(error_id: &str, hint_id: Option<&str>) -> String {
    hint_id.map_or_else(|| error_id.to_owned(), |hint_id| format!("{error_id} {hint_id}"))
}

/// A few lines of text.
#[component]
pub fn TextArea(
    id: &'static str,
    label: &'static str,
    placeholder: &'static str,
    #[prop(into)] value: Getter<String>,
    #[prop(into)] on_input: Handler<String>,
    #[prop(into)] error: Getter<Option<String>>,
    #[prop(optional)] hint_id: Option<&'static str>,
    /// Code has a monospaced font, and its spelling is not checked.
    #[prop(optional)]
    is_code: bool,
) -> impl IntoView {
    let (error_id, is_invalid) = (format!("{id}-error"), error.map(Option::is_some).reader());
    view! {
        <div class=if is_code { "field" } else { "field prose" }>
            <label for=id>{label}</label>
            <textarea
                id=id
                rows="2"
                spellcheck=is_code.then_some("false")
                dir="auto"
                placeholder=placeholder
                aria-describedby=described_by(&error_id, hint_id)
                aria-invalid=move || is_invalid().then_some("true")
                prop:value=value.reader()
                on:input=move |event| on_input.run(event_target_value(&event))
            />
            <FieldError id=error_id error />
        </div>
    }
}

/// Always in the DOM, since a live region that arrives with its text is not announced.
#[component]
pub fn FieldError(
    #[prop(into)] id: String,
    #[prop(into)] error: Getter<Option<String>>,
) -> impl IntoView {
    view! { <p id=id class="field-error" aria-live="polite" use:text_content=move || error.get().unwrap_or_default() /> }
}

/// A form without the browser's own validation: the rules do that.
#[component]
pub fn PlainForm(
    class: &'static str,
    #[prop(into)] on_submit: Listener,
    children: Children,
) -> impl IntoView {
    let on_submit = move |event: SubmitEvent| {
        event.prevent_default();
        on_submit.run();
    };
    // Someone who presses Enter on a choice means to choose it, not to send the form without it.
    let on_keydown = |event: KeyboardEvent| {
        let is_choice = event_target::<Element>(&event).matches("[type=checkbox], [type=radio]");
        if event.key() == "Enter" && is_choice == Ok(true) {
            event.prevent_default();
        }
    };
    view! {
        <form class=class novalidate autocomplete="off" on:submit=on_submit on:keydown=on_keydown>
            {children()}
        </form>
    }
}

/// A named set of controls, which can take the focus when it has a problem.
#[component]
pub fn Fieldset(
    class: &'static str,
    #[prop(into)] legend: String,
    /// The id of the [`FieldError`] among the children.
    #[prop(optional)]
    error_id: Option<&'static str>,
    children: Children,
) -> impl IntoView {
    view! {
        <fieldset class=class aria-describedby=error_id tabindex="-1">
            <legend>{legend}</legend>
            {children()}
        </fieldset>
    }
}
