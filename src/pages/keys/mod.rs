//! The list of keys.

mod attention;
mod ended;
mod list;
mod menu;
mod row;
mod table;
mod toolbar;

use attention::NeedsAttention;
use ended::EndedKeys;
use keywright_api::UNNAMED_COMPANY;
use keywright_rules::life::Status;
use leptos::prelude::*;
use table::KeyTable;

use crate::{
    components::FormStatus,
    model::{key::ids_of, words},
    state::{Caller, Company, Keys, Navigation, Route, Server},
    ui::{
        Button, ButtonVariant, Choice, Fieldset, Listener, Notice, PageTitle, Show, Tone,
        lazy_view, rebuild, text_content,
    },
};

/// Paused keys are listed with the active ones.
const STATUS_TABS: [Status; 3] = [Status::Active, Status::Expired, Status::Deleted];

#[component]
pub fn KeysPage() -> impl IntoView {
    let (keys, company) = (expect_context::<Keys>(), expect_context::<Company>());
    let (server, navigation) = (expect_context::<Server>(), expect_context::<Navigation>());
    let new_key = move || {
        company.refresh();
        navigation.go(Route::New(None));
    };
    let quota = move || match &*keys.live.read() {
        Some(active) => {
            format!("{} of {} keys", active.len(), server.policy().max_active_keys)
        }
        None => String::new(),
    };
    let tab = Memo::new(move |_| {
        let is_asked =
            |it: &Status| server.keeps_keys() && it.id() == navigation.list.read().get("status");
        STATUS_TABS.into_iter().find(is_asked).unwrap_or_default()
    });
    Effect::new(move || {
        if keys.unseen_id.read().is_some() {
            show_tab(navigation, Status::Active);
        }
    });
    let needing_attention = Memo::new(move |_| ids_of(&keys.needing_attention()));
    view! {
        <div class="stack keys-page">
            <div class="page-head">
                <PageTitle text="API keys" />
                <div class="row">
                    <span class="hint quota" use:text_content=quota />
                    <Button variant=ButtonVariant::Primary on_press=new_key>"New key"</Button>
                </div>
            </div>
            <FormStatus />
            <Show when=move || !needing_attention.read().is_empty()>
                {lazy_view!(key_list, needs_attention(needing_attention: Memo<Vec<String>>) => view! { <NeedsAttention ids=needing_attention /> })}
            </Show>
            <div class="card flush key-list">
                <Show when=move || server.keeps_keys()>
                    <StatusTabs tab />
                </Show>
                {rebuild(move || match tab.get() {
                    Status::Active => view! { <LiveKeys new_key /> }.into_any(),
                    status => lazy_view!(key_list, ended_keys(status: Status) => view! { <EndedKeys status /> }),
                })}
            </div>
        </div>
    }
}

fn show_tab(navigation: Navigation, status: Status) {
    navigation.set("status", if status.is_live() { String::new() } else { status.id().to_owned() });
}

#[component]
fn StatusTabs(tab: Memo<Status>) -> impl IntoView {
    let navigation = expect_context::<Navigation>();
    let choice = move |status: Status| {
        view! {
            <Choice radio_group="status" class="tab" checked=move || tab.get() == status on_change=move |_| show_tab(navigation, status)>
                {words::capitalised(status.id())}
            </Choice>
        }
    };
    view! {
        <Fieldset class="unlabelled status-tabs" legend="Keys to show">
            <div class="tabs">{STATUS_TABS.into_iter().map(choice).collect_view()}</div>
        </Fieldset>
    }
}

#[component]
fn LiveKeys(#[prop(into)] new_key: Listener) -> impl IntoView {
    let (keys, company) = (expect_context::<Keys>(), expect_context::<Company>());
    let caller = expect_context::<Caller>();
    let (list, error) = (keys.list.data, keys.list.error);
    let has_failed = move || error.read().is_some();
    let has_keys = move || list.read().as_ref().map(|all| !all.is_empty());
    view! {
        <Show when=has_failed>
            <Notice tone=Tone::Error>
                <p use:text_content=move || format!("The keys could not be loaded. {}", error.get().unwrap_or_default().message) />
                <Button on_press=move || company.refresh()>"Load again"</Button>
            </Notice>
        </Show>
        <Show when=move || has_keys().is_none() && !has_failed()>
            <p class="loading">"Loading keys…"</p>
        </Show>
        <Show when=move || has_keys() == Some(false)>
            <div class="empty welcome">
                <h2>"No keys yet"</h2>
                <p>
                    "An API key lets a script or a service call the API, with only the permissions that you choose. You can rotate or delete it at any time."
                </p>
                <Button variant=ButtonVariant::Primary on_press=new_key.clone()>"Create your first key"</Button>
                <Show when=move || caller.session_is(|it| it.is_admin && it.company_name.as_deref() == Some(UNNAMED_COMPANY))>
                    <a class="more" href=Route::Company.fragment()>"Name your company and yourself"</a>
                </Show>
            </div>
        </Show>
        <Show when=move || has_keys() == Some(true)>
            {lazy_view!(key_list, active_keys(keys: Keys) => view! {
                <KeyTable all=move || keys.list.data.get().unwrap_or_default() status=Status::Active />
            })}
        </Show>
    }
}
