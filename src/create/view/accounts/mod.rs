//! Choosing accounts: all of them, or some.

mod chosen;
mod picker;

use keywright_rules::{Accounts, Field};
use leptos::prelude::*;
use picker::Picker;

use crate::{App, ui::*};

const FIELD: Field = Field::AccountIds;

#[component]
pub fn AccountChoice(app: &'static App) -> AnyView {
    let is_specific = move || app.form.watch(FIELD).reach.is_specific;
    let may_reach_all =
        move || app.company.caller_may(|grant| grant.accounts.covers(&Accounts::All));
    let option = |specific: bool, label: AnyView| {
        any_view! {
            <Choice
                radio_group="reach"
                checked=move || is_specific() == specific
                disabled=move || !specific && !may_reach_all()
                on_change=move |_: bool| app.form.edit(FIELD, &|draft| draft.reach.is_specific = specific)
                label
            />
        }
    };
    let about_all = move || {
        if may_reach_all() {
            "Including any that are added later."
        } else {
            "Your own key is limited to some accounts."
        }
        .to_owned()
    };
    let parts = [
        option(false, group([span("", "All accounts "), live_text("hint line", about_all)])),
        option(true, span("", "Specific accounts")),
        when(is_specific, move || any_view! { <Picker app /> }),
        any_view! { <FieldError id="accounts-error" error=move || app.form.error(FIELD) /> },
    ];
    fieldset("accounts", "Accounts", Some("accounts-error"), group(parts))
}
