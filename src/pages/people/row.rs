use keywright_api::Person;
use keywright_rules::company::Role;
use leptos::prelude::*;
use web_sys::HtmlSelectElement;

use super::{role_options, state::PeopleState};
use crate::{
    model::{history, words},
    ui::{Button, ButtonVariant, Show, text_content},
};

#[component]
pub fn PersonRow(person: Person, state: PeopleState, is_owner: bool) -> impl IntoView {
    let (email, stored) = (person.email.clone(), StoredValue::new(person));
    let person = move || stored.get_value();
    let is_fixed = move || !is_owner || state.is_last_owner(&person());
    let about = move || {
        let role = state.role_of(&person());
        let role = if is_owner && is_fixed() {
            "The last owner".to_owned()
        } else {
            history::title(role.id())
        };
        format!("{role} · {}", words::count(state.keys_of(&person()).len(), "live key"))
    };
    let is_active = move || state.has_signed_in(&person());
    let status = move || if is_active() { "Active" } else { "Invited" }.to_owned();
    let label = move |start: &str| format!("{start} {}", person().email);
    let option = move |(id, text): (String, String)| {
        let own = Role::from_id(&id);
        view! { <option value=id prop:selected=move || Some(state.role_of(&person())) == own>{text}</option> }
    };
    let on_change = move |event| {
        let select = event_target::<HtmlSelectElement>(&event);
        let Some(role) = Role::from_id(&select.value()) else { return };
        if state.needs_confirmation(&person(), role) {
            select.set_value(state.role_of(&person()).id());
            state.confirming.set(Some((person(), role)));
        } else {
            state.change_role(person(), role);
        }
    };
    view! {
        <li>
            <div>
                <span class="strong" use:text_content=words::verbatim(&email) />
                " "
                <span class="badge" class:good=is_active use:text_content=status />
                <span class="hint line" use:text_content=about />
            </div>
            <div class="row tight">
                <Show when=move || is_owner && state.may_change_role(&person())>
                    <div class="field">
                        <select aria-label=label("Role of") on:change=on_change>{role_options().into_iter().map(option).collect_view()}</select>
                    </div>
                </Show>
                <Show when=move || is_owner>
                    <Button variant=ButtonVariant::Quiet label=label("New link for") busy=move || state.mutation.is_pending() on_press=move || state.invite(person())>"New link"</Button>
                </Show>
                <Show when=move || !is_fixed()>
                    <Button variant=ButtonVariant::Quiet label=label("Remove") on_press=move || state.removing.set(Some(person()))>"Remove"</Button>
                </Show>
            </div>
        </li>
    }
}
