//! Where the key works from and how fast, and the addresses that have used it.

use keywright_api::{Activity, AddressUse};
use leptos::prelude::*;

use super::Section;
use crate::{
    api::parse_time,
    model::{
        key::Key,
        restrictions::{self, ADDRESSES_TERM, RATE_TERM},
        time, words,
    },
    state::{Caller, KeyAction, KeyActions, Server},
    ui::{Button, Code, Fact, Query, Show, rebuild},
};

/// More than this are folded away.
const RANGES_SHOWN: usize = 5;

#[component]
pub fn RestrictionsSection(key: Key, activity: Query<Activity>) -> impl IntoView {
    let (actions, now) = (expect_context::<KeyActions>(), expect_context::<Server>().clock.now());
    let may_edit = expect_context::<Caller>().may_edit(&key) && key.is_live(now);
    let rate = restrictions::describe_rate(key.restrictions.requests_per_minute);
    let key = StoredValue::new(key);
    let edit = move || actions.open(KeyAction::EditRestrictions, &key.get_value().id);
    let action = may_edit.then(
        || view! { <Button label="Edit restrictions".to_owned() on_press=edit>"Edit"</Button> },
    );
    let recent = Memo::new(move |_| activity.data.get().map(|it| it.addresses).unwrap_or_default());
    view! {
        <Section title="Restrictions" action=action.into_any()>
            <Fact term=ADDRESSES_TERM><AllowedAddresses key=key.get_value() /></Fact>
            <Fact term=RATE_TERM>{rate}</Fact>
        </Section>
        <Show when=move || !recent.read().is_empty()>
            <RecentAddresses key=key.get_value() recent may_edit />
        </Show>
    }
}

#[component]
fn AllowedAddresses(key: Key) -> impl IntoView {
    let Some(allowed) = &key.restrictions.allowed_ips else {
        return restrictions::describe_addresses(None).into_any();
    };
    let lines = allowed.ranges().iter().map(|it| view! { <li><Code text=it.to_string() /></li> });
    let lines = view! { <ul class="bare">{lines.collect_view()}</ul> }.into_any();
    match allowed.ranges().len() {
        ..=RANGES_SHOWN => lines,
        count => view! {
            <details>
                <summary>{format!("{count} addresses and ranges")}</summary>
                {lines}
            </details>
        }
        .into_any(),
    }
}

#[component]
fn RecentAddresses(key: Key, recent: Memo<Vec<AddressUse>>, may_edit: bool) -> impl IntoView {
    let (actions, clock) = (expect_context::<KeyActions>(), expect_context::<Server>().clock);
    let key = StoredValue::new(key);
    let line = move |used: AddressUse| {
        let remark = if restrictions::allows(&key.get_value().restrictions, &used.address) {
            parse_time(&used.last_used_at)
                .map(|at| words::capitalised(&time::ago(at, clock.exact())))
        } else {
            Some("No longer allowed".to_owned())
        };
        view! { <li><Code text=used.address /> <span class="hint">{remark}</span></li> }
    };
    let narrower =
        move || restrictions::narrower_addresses(&recent.read(), &key.get_value().restrictions);
    view! {
        <Section title="Recent IP addresses">
            {rebuild(move || view! { <ul class="lines">{recent.get().into_iter().map(line).collect_view()}</ul> })}
            <Show when=move || may_edit && !narrower().is_empty()>
                <Button on_press=move || actions.open(KeyAction::RestrictTo(narrower()), &key.get_value().id)>
                    "Restrict to these addresses"
                </Button>
            </Show>
        </Section>
    }
}
