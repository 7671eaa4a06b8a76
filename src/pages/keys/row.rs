//! One key in the list.

use keywright_rules::{Accounts, life::Status};
use leptos::prelude::*;

use super::{list::List, menu::KeyMenu};
use crate::{
    components::{FlagBadges, HealthBadge, KeyLink},
    model::{
        key::{Expires, Key},
        summary, time, words,
    },
    state::{Caller, Company, KeyAction, KeyActions, Keys, Server},
    ui::{Button, ButtonVariant, Choice, MenuButton, MenuState, Show, local_time, text_content},
};

const ABILITIES_NAMED: usize = 2;
const ACCOUNTS_NAMED: usize = 2;

#[component]
pub fn KeyRow(list: List, key: Key) -> impl IntoView {
    let (keys, caller) = (expect_context::<Keys>(), expect_context::<Caller>());
    let clock = expect_context::<Server>().clock;
    let stored = StoredValue::new(key);
    let key = move || stored.get_value();
    let status = Memo::new(move |_| key().status(clock.now()));
    let remark = move || match keys.lost_ids.read().contains(&key().id) {
        true => "Secret lost".to_owned(),
        false => keys.health(&key()).remark(status.get()).unwrap_or_default().to_owned(),
    };
    view! {
        <tr class=move || if *list.new_id.read() == key().id { "new" } else { "" }>
            <Show when=move || list.status.is_live()>
                <td class="tick">
                    <Choice checked=move || list.ticked_ids.read().contains(&key().id) on_change=move |wanted| list.tick(&[key()], wanted)>
                        <span class="visually-hidden" use:text_content=format!("Select {}", words::verbatim(&key().name)) />
                    </Choice>
                </td>
            </Show>
            <td class="key-name" title=key().name.clone()>
                <KeyLink id=&key().id name=&key().name />
                <span class="hint line" use:text_content=move || subtitle(&key(), keys, caller) />
            </td>
            <td class="key-status">
                <HealthBadge key=key() />
                <span class="hint line" use:text_content=remark />
            </td>
            <Permissions key=key() />
            <Show when=move || list.has_usage()>
                <td class="key-used" data-label="Last used" use:text_content=move || keys.last_use(&key()) />
            </Show>
            <td class="key-expiry" data-label=list.end_heading()>
                <span class="line" use:text_content=move || time_left(&key(), clock.now()) />
                <span class="hint line" use:text_content=if let Expires::At(at) = end_of(&key()) { local_time(at) } else { String::new() } />
            </td>
            <Actions key=stored status />
        </tr>
    }
}

/// The end of its secret, and whatever else tells it from other keys.
fn subtitle(key: &Key, keys: Keys, caller: Caller) -> String {
    let record = key.record.as_ref();
    let parts = [
        record
            .and_then(|it| it.secret_ends_with.as_ref())
            .map(|it| words::verbatim(&format!("••••{it}"))),
        caller.is_own_key(key).then(|| "Your sign-in key".to_owned()),
        keys.replacement_of(key).map(|it| format!("Replaced by {}", words::quoted(&it.name))),
        record.filter(|it| !it.extras.note.is_empty()).map(|it| words::verbatim(&it.extras.note)),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}

#[component]
fn Permissions(key: Key) -> impl IntoView {
    let (catalogue, company) =
        (expect_context::<Server>().catalogue(), expect_context::<Company>());
    let known = key.known_scopes(&catalogue);
    let text = match key.scopes.as_deref() {
        None => "Not reported".to_owned(),
        Some([]) => "None".to_owned(),
        Some(_) => summary::in_brief(&known, &catalogue, ABILITIES_NAMED),
    };
    let (management, ids) =
        (key.management(), key.scopes.as_deref().unwrap_or_default().join("\n"));
    let tags = [
        (key.has_unknown_scopes(&catalogue), "Unknown scopes"),
        (key.enforce_mtls == Some(true), "mTLS"),
    ];
    let tags = tags
        .into_iter()
        .filter(|it| it.0)
        .map(|(_, text)| view! { <span class="badge">{text}</span> });
    // Where accounts mean nothing, the number of scopes takes their place.
    let accounts = move || match &key.accounts {
        Some(Accounts::All) if !company.uses_accounts() => {
            words::count(key.scopes.as_ref().map_or(0, Vec::len), "scope")
        }
        accounts => company.directory.read().describe(accounts.as_ref(), ACCOUNTS_NAMED),
    };
    view! {
        <td class="key-permissions">
            <span class="line" title=ids use:text_content=text />
            <div class="badges">
                <span class="hint" use:text_content=accounts />
                <FlagBadges scopes=known management />
                {tags.collect_view()}
            </div>
        </td>
    }
}

/// When it was deleted, or else when it expires.
fn end_of(key: &Key) -> Expires {
    key.record.as_ref().and_then(|it| it.deleted_at).map_or(key.expires, Expires::At)
}

fn time_left(key: &Key, now: i64) -> String {
    match end_of(key) {
        Expires::At(at) if key.is_live(now) => format!("In {}", time::span(at - now)),
        Expires::At(at) => words::capitalised(&time::ago(at, now)),
        Expires::Never => "Never".to_owned(),
        Expires::Unknown => "Not reported".to_owned(),
    }
}

#[component]
fn Actions(key: StoredValue<Key>, status: Memo<Status>) -> impl IntoView {
    let (keys, actions) = (expect_context::<Keys>(), expect_context::<KeyActions>());
    let label = move |verb: &str| format!("{verb} {}", key.get_value().name);
    let rotate = move |verb: &'static str| {
        view! {
            <Button variant=ButtonVariant::Quiet label=label(verb) on_press=move || actions.open(KeyAction::Rotate, &key.get_value().id)>{verb}</Button>
        }
    };
    let state = MenuState::default();
    view! {
        <td class="row-actions">
            <Show when=move || status.get().is_live()>{rotate("Rotate")}</Show>
            <Show when=move || status.get() == Status::Expired && keys.replacement_of(&key.get_value()).is_none()>
                {rotate("Renew")}
            </Show>
            <MenuButton state label=label("More actions for")>
                <KeyMenu state key=key.get_value() />
            </MenuButton>
        </td>
    }
}
