use leptos::prelude::*;

use super::{Handler, Live, group};

/// A checkbox or, with a `radio_group`, a radio button.
#[component]
pub fn Choice(
    #[prop(optional)] radio_group: Option<&'static str>,
    #[prop(into)] checked: Live<bool>,
    #[prop(into)] on_change: Handler<bool>,
    /// The label must then say why.
    #[prop(optional, into)]
    disabled: Live<bool>,
    #[prop(default = "choice")] class: &'static str,
    label: AnyView,
) -> AnyView {
    any_view! {
        <label class=class>
            <input
                type=if radio_group.is_some() { "radio" } else { "checkbox" }
                name=radio_group
                prop:checked=checked.reader()
                disabled=disabled.reader()
                on:change=move |event| on_change.run(event_target_checked(&event))
            />
            <span>{label}</span>
        </label>
    }
}

#[component]
pub fn Select(
    id: &'static str,
    label: &'static str,
    /// Values and their texts.
    options: Vec<(String, String)>,
    #[prop(optional)] chosen: String,
    #[prop(into)] on_change: Handler<String>,
    #[prop(default = "field")] class: &'static str,
) -> AnyView {
    let option = |(value, text): (String, String)| {
        let selected = value == chosen;
        any_view! { <option value=value selected=selected>{text}</option> }
    };
    any_view! {
        <div class=class>
            <label for=id>{label}</label>
            <select id=id on:change=move |event| on_change.run(event_target_value(&event))>
                {group(options.into_iter().map(option))}
            </select>
        </div>
    }
}
