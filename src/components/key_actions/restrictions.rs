//! Changing where a live key works from, and how fast. Its secret stays the same.

use keywright_api::{ADDRESSES_KEPT, AddressUse, RefusalReason};
use keywright_rules::AllowedIps;
use leptos::prelude::*;

use super::edited::EditedText;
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
        Button, Choice, Code, ConfirmDialog, Fact, FieldError, Mutation, Notice, Show, Tone, focus,
        text_content,
    },
};

#[component]
pub fn EditRestrictionsDialog(key: Memo<Key>) -> impl IntoView {
    let (actions, keys, mutation) =
        (expect_context::<KeyActions>(), expect_context::<Keys>(), Mutation::new());
    let stored = move || RestrictionsDraft::from(&key.read().restrictions);
    let addresses = EditedText::new(move || stored().allowed_ips);
    let rate = EditedText::new(move || stored().requests_per_minute);
    let draft =
        move || RestrictionsDraft { allowed_ips: addresses.get(), requests_per_minute: rate.get() };
    let on_change = move |draft: RestrictionsDraft| {
        addresses.set(draft.allowed_ips);
        rate.set(draft.requests_per_minute);
    };
    let problems = Memo::new(move |_| draft().check().err().unwrap_or_default());
    let lead = format!(
        "Changes to {} apply from its next request. Its secret stays the same.",
        words::quoted(&key.read().name)
    );
    let merged = move || {
        let [start, mine, theirs] = addresses.conflict()?;
        restrictions::merge_addresses(&start, &mine, &theirs)
    };
    let overwrites =
        move || rate.conflict().is_some() || addresses.conflict().is_some() && merged().is_none();
    let conflict = move || {
        let now = key.read().restrictions.clone();
        format!(
            "Someone else has just changed these restrictions. {} The addresses are now: {}. The rate limit is now: {}.",
            if overwrites() {
                "Saving replaces their change."
            } else {
                "Saving keeps their change, and adds yours."
            },
            restrictions::describe_addresses(now.allowed_ips.as_ref()),
            restrictions::describe_rate(now.requests_per_minute),
        )
    };
    let on_confirm = move || {
        let was_warned = overwrites();
        let Ok(new) = draft().check() else { return focus("dialog [aria-invalid]") };
        mutation.run(async move {
            // The key may have changed since the last refresh.
            keys.load().await?;
            if mutation.is_mounted() && (was_warned || !overwrites()) {
                let edit = KeyEdit {
                    allowed_ips: addresses.change().and(Some(merged().or(new.allowed_ips))),
                    requests_per_minute: rate.change().and(Some(new.requests_per_minute)),
                    ..KeyEdit::default()
                };
                actions.save(mutation, &key.get(), edit, "Saved.".to_owned());
            }
            Ok(())
        });
    };
    focus("#allowed-ips");
    view! {
        <ConfirmDialog id="restrictions-title" title="Edit restrictions" confirm="Save" on_confirm on_cancel=move || actions.close() has_fields=true mutation>
            <p use:text_content=lead />
            <RefusedAddress key addresses />
            <RestrictionFields draft on_change problems />
            <div class="announced" aria-live="polite">
                <Show when=move || addresses.conflict().or(rate.conflict()).is_some()>
                    <Notice tone=Tone::Warning><p use:text_content=conflict /></Notice>
                </Show>
            </div>
        </ConfirmDialog>
    }
}

/// Offers to add the address from which the key was last refused.
#[component]
fn RefusedAddress(key: Memo<Key>, addresses: EditedText) -> impl IntoView {
    let keys = expect_context::<Keys>();
    let refusal = Memo::new(move |_| {
        let refusals = keys.usage_of(&key.read())?.last_refusal;
        refusals.into_iter().find(|it| it.reason == RefusalReason::Address)
    });
    let missing = move || {
        let typed =
            RestrictionsDraft { allowed_ips: addresses.get(), ..RestrictionsDraft::default() };
        let is_allowed =
            |address: &String| typed.check().is_ok_and(|it| restrictions::allows(&it, address));
        refusal.get()?.address.filter(|it| !is_allowed(it))
    };
    let add = move || {
        addresses.set(format!("{}\n{}", addresses.get().trim_end(), missing().unwrap_or_default()));
        focus("#allowed-ips");
    };
    view! {
        <Show when=move || refusal.read().is_some()>
            <Notice tone=Tone::Warning>
                <p>"Before you allow a new address, check that the refused requests were yours. Requests with a stolen key are refused in the same way."</p>
                <Show when=move || missing().is_some()>
                    <Button on_press=add>
                        <span use:text_content=move || format!("Add {}", words::verbatim(&missing().unwrap_or_default())) />
                    </Button>
                </Show>
            </Notice>
        </Show>
    }
}

/// The allowed addresses before and after, where the user can leave any out.
#[component]
pub fn RestrictToDialog(key: Memo<Key>, addresses: Vec<AddressUse>) -> impl IntoView {
    let (actions, mutation) = (expect_context::<KeyActions>(), Mutation::new());
    let now = expect_context::<Server>().clock.now();
    let chosen = RwSignal::new(addresses.iter().map(|it| it.address.clone()).collect::<Vec<_>>());
    // Someone else may have narrowed the key meanwhile, and this must never widen it again.
    let is_allowed = move |address: &str| restrictions::allows(&key.read().restrictions, address);
    let allowed = move || {
        AllowedIps::parse(chosen.read().iter().map(String::as_str).filter(|it| is_allowed(it))).ok()
    };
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
        let disabled = move || !is_allowed(&address.get_value());
        let remark = move || {
            if disabled() {
                "No longer allowed".to_owned()
            } else {
                last_use.clone().unwrap_or_default()
            }
        };
        view! {
            <Choice checked=move || !disabled() && chosen.read().contains(&address.get_value()) disabled on_change>
                <Code text=address.get_value() /> " " <span class="hint" use:text_content=remark />
            </Choice>
        }
    };
    let name = words::quoted(&key.read().name);
    let lead = format!(
        "{name} will be refused from any other address, and through any gateway that does not report the caller's address."
    );
    let before =
        move || restrictions::describe_addresses(key.read().restrictions.allowed_ips.as_ref());
    let on_confirm = move || {
        let Some(allowed) = allowed() else { return };
        let message = format!(
            "{name} now works only from {}.",
            restrictions::describe_addresses(Some(&allowed))
        );
        let edit = KeyEdit { allowed_ips: Some(Some(allowed)), ..KeyEdit::default() };
        actions.save(mutation, &key.get(), edit, message);
    };
    let error = move || allowed().is_none().then(|| "Choose at least one address.".to_owned());
    view! {
        <ConfirmDialog
            id="restrictions-title"
            title="Restrict to these addresses"
            confirm="Restrict key"
            on_confirm
            on_cancel=move || actions.close()
            is_blocked=move || allowed().is_none()
            mutation
        >
            <p use:text_content=lead />
            <div class="before-and-after">
                <Fact term="Before"><span use:text_content=before /></Fact>
                <Fact term="After">
                    {addresses.into_iter().map(line).collect_view()}
                    <FieldError id="addresses-error" error />
                </Fact>
            </div>
            <Notice tone=Tone::Warning><p>{warning}</p></Notice>
        </ConfirmDialog>
    }
}
