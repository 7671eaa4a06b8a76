//! Changing where a live key works from, and how fast. Its secret stays the same.

use keywright_rules::{
    AllowedIps,
    wire::{ADDRESSES_KEPT, AddressUse, RefusalReason},
};
use leptos::prelude::*;

use crate::{
    api::{KeyEdit, parse_time},
    components::RestrictionFields,
    model::{
        key::Key,
        restrictions::{self, RestrictionsDraft},
        time, words,
    },
    state::{KeyActions, Keys, Server},
    ui::{
        Button, ButtonVariant, Choice, Code, Dialog, ErrorNotice, Fact, FieldError, Mutation,
        Notice, PlainForm, Show, Tone, focus, text_content,
    },
};

#[component]
pub fn EditRestrictionsDialog(key: Key) -> impl IntoView {
    let (actions, keys, mutation) =
        (expect_context::<KeyActions>(), expect_context::<Keys>(), Mutation::new());
    let draft = RwSignal::new(RestrictionsDraft::from(&key.restrictions));
    let problems = Memo::new(move |_| draft.read().check().err().unwrap_or_default());
    let lead = format!(
        "Changes to {} apply from its next request. Its secret stays the same.",
        words::quoted(&key.name)
    );
    let key = StoredValue::new(key);
    let was_refused = move || {
        let refusals =
            keys.usage_of(&key.get_value()).map(|it| it.last_refusal).unwrap_or_default();
        refusals.iter().any(|it| it.reason == RefusalReason::Address)
    };
    let on_submit = move || {
        let Ok(new) = draft.get().check() else { return focus("dialog [aria-invalid]") };
        // Send only the fields that changed, so as not to undo someone else's edit to the other.
        let key = key.get_value();
        let edit = KeyEdit {
            allowed_ips: Some(new.allowed_ips).filter(|it| *it != key.restrictions.allowed_ips),
            requests_per_minute: Some(new.requests_per_minute)
                .filter(|it| *it != key.restrictions.requests_per_minute),
            ..KeyEdit::default()
        };
        actions.save(mutation, &key, edit, "Saved.".to_owned());
    };
    focus("#allowed-ips");
    view! {
        <Dialog id="restrictions-title" title="Edit restrictions" on_dismiss=move || actions.close()>
            <p use:text_content=lead />
            <Show when=was_refused>
                <Notice tone=Tone::Warning>
                    <p>"Before you allow a new address, check that the refused requests were yours. Requests with a stolen key are refused in the same way."</p>
                </Notice>
            </Show>
            <PlainForm class="stack" on_submit>
                <RestrictionFields draft=move || draft.get() on_change=move |it| draft.set(it) problems />
                <ErrorNotice error=mutation.error />
                <div class="actions">
                    <Button on_press=move || actions.close()>"Cancel"</Button>
                    <Button variant=ButtonVariant::Primary busy=move || mutation.is_pending()>"Save"</Button>
                </div>
            </PlainForm>
        </Dialog>
    }
}

/// The allowed addresses before and after, where the user can leave any out.
#[component]
pub fn RestrictToDialog(key: Key, addresses: Vec<AddressUse>) -> impl IntoView {
    let (actions, mutation) = (expect_context::<KeyActions>(), Mutation::new());
    let now = expect_context::<Server>().clock.now();
    let chosen = RwSignal::new(addresses.iter().map(|it| it.address.clone()).collect::<Vec<_>>());
    let allowed = move || AllowedIps::parse(chosen.read().iter().map(String::as_str)).ok();
    let warning = if addresses.len() < ADDRESSES_KEPT {
        "Check that each address is yours and will not change. A job that has not run recently may use another."
            .to_owned()
    } else {
        format!(
            "Only the last {ADDRESSES_KEPT} addresses are kept, so others are probably using this key too."
        )
    };
    let line = move |used: AddressUse| {
        let last_use =
            parse_time(&used.last_used_at).map(|at| format!("Used {}", time::ago(at, now)));
        let address = StoredValue::new(used.address);
        let on_change = move |wanted: bool| {
            chosen.write().retain(|it| *it != address.get_value());
            chosen.write().extend(wanted.then(|| address.get_value()));
        };
        view! {
            <Choice checked=move || chosen.read().contains(&address.get_value()) on_change>
                <Code text=address.get_value() /> " " <span class="hint">{last_use}</span>
            </Choice>
        }
    };
    let name = words::quoted(&key.name);
    let lead = format!(
        "{name} will be refused from any other address, and through any gateway that does not report the caller's address."
    );
    let before = restrictions::describe_addresses(key.restrictions.allowed_ips.as_ref());
    let on_press = move || {
        let Some(allowed) = allowed() else { return };
        let message = format!(
            "{name} now works only from {}.",
            restrictions::describe_addresses(Some(&allowed))
        );
        let edit = KeyEdit { allowed_ips: Some(Some(allowed)), ..KeyEdit::default() };
        actions.save(mutation, &key, edit, message);
    };
    let error = move || allowed().is_none().then(|| "Choose at least one address.".to_owned());
    view! {
        <Dialog id="restrictions-title" title="Restrict to these addresses" on_dismiss=move || actions.close()>
            <p use:text_content=lead />
            <div class="before-and-after">
                <Fact term="Before"><span use:text_content=before /></Fact>
                <Fact term="After">
                    {addresses.into_iter().map(line).collect_view()}
                    <FieldError id="addresses-error" error />
                </Fact>
            </div>
            <Notice tone=Tone::Warning><p>{warning}</p></Notice>
            <ErrorNotice error=mutation.error />
            <div class="actions">
                <Button on_press=move || actions.close()>"Cancel"</Button>
                <Button variant=ButtonVariant::Primary busy=move || mutation.is_pending() || allowed().is_none() on_press>
                    "Restrict key"
                </Button>
            </div>
        </Dialog>
    }
}
