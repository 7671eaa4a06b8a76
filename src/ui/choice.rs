use leptos::prelude::*;

use super::{Getter, Handler};
use crate::model::words;

/// A checkbox or, with a `radio_group`, a radio button.
#[component]
pub fn Choice(
    #[prop(optional)] radio_group: Option<&'static str>,
    #[prop(into)] checked: Getter<bool>,
    #[prop(into)] on_change: Handler<bool>,
    /// The label of a disabled choice must say why.
    #[prop(optional, into)]
    disabled: Getter<bool>,
    #[prop(default = "choice")] class: &'static str,
    children: Children,
) -> impl IntoView {
    view! {
        <label class=class>
            <input
                type=if radio_group.is_some() { "radio" } else { "checkbox" }
                name=radio_group
                prop:checked=checked.reader()
                disabled=disabled.reader()
                on:change=move |event| on_change.run(event_target_checked(&event))
            />
            <span>{children()}</span>
        </label>
    }
}

/// A line of a [`Checklist`].
#[derive(Clone, Default, PartialEq)]
pub struct Item {
    pub id: String,
    pub label: String,
    pub is_checked: bool,
}

/// Checkboxes that change with each keystroke of a search. Their nodes stay and one effect patches
/// them all, which is quicker than a [`Choice`] for each.
#[component]
pub fn Checklist(
    class: &'static str,
    #[prop(into)] items: Getter<Vec<Item>>,
    /// With an item's position, and whether it is now checked.
    #[prop(into)]
    on_change: Handler<(usize, bool)>,
) -> impl IntoView {
    let line = |(at, Item { id, label, is_checked }): (usize, Item)| {
        let is_spare = id.is_empty();
        let label = if label == id { String::new() } else { label };
        view! {
            <label hidden=is_spare>
                <input type="checkbox" value=at prop:checked=is_checked />
                <bdi translate="no" prop:textContent=label />
                " "
                <span class="code" translate="no" prop:textContent=id />
            </label>
        }
    };
    let on_change = move |event| {
        if let Ok(at) = event_target_value(&event).parse() {
            on_change.run((at, event_target_checked(&event)));
        }
    };
    let (items, mut line_count) = (items.reader(), 0_usize);
    let lines = move || {
        let mut items = items();
        // Lines that are not needed stay, blank and hidden, for the next keystroke to fill.
        line_count = line_count.max(items.len());
        items.resize(line_count, Item::default());
        items.into_iter().enumerate().map(line).collect_view()
    };
    view! { <div class=class on:change=on_change>{lines}</div> }
}

#[component]
pub fn Select(
    id: &'static str,
    label: &'static str,
    /// Values and their texts.
    options: Vec<(String, String)>,
    #[prop(optional, into)] chosen: Getter<String>,
    #[prop(into)] on_change: Handler<String>,
    #[prop(default = "field")] class: &'static str,
) -> impl IntoView {
    let option = |(value, text): (String, String)| {
        let (chosen, own) = (chosen.clone(), value.clone());
        let selected = Getter::from(move || chosen.get() == own).reader();
        let translate = words::pieces(&text).any(|(_, is_verbatim)| is_verbatim).then_some("no");
        view! {
            <option value=value prop:selected=selected dir="auto" translate=translate>{words::plain(&text)}</option>
        }
    };
    view! {
        <div class=class>
            <label for=id>{label}</label>
            <select id=id on:change=move |event| on_change.run(event_target_value(&event))>
                {options.into_iter().map(option).collect_view()}
            </select>
        </div>
    }
}
