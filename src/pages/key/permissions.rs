//! What the key may do, and how much of that it does.

use leptos::prelude::*;

use super::{Section, about::NOT_REPORTED};
use crate::{
    components::ScopeId,
    model::{extras, key::Key, replacement::ScopeChange, usage::Usage, words},
    state::{Company, KeyAction, KeyActions, Keys, Server},
    ui::{Button, Code, Fact, Show, rebuild, text_content},
};

/// More than this are folded away.
const ACCOUNTS_SHOWN: usize = 5;

#[component]
pub fn Permissions(key: Key) -> impl IntoView {
    let (keys, actions, server) =
        (expect_context::<Keys>(), expect_context::<KeyActions>(), expect_context::<Server>());
    let certificate = key
        .enforce_mtls
        .map_or(NOT_REPORTED, |on| if on { "Required (mTLS)" } else { "Not required" });
    let extras = extras::permission_rows(&key.extras().cloned().unwrap_or_default());
    let extras =
        extras.into_iter().map(|(term, text)| view! { <Fact term>{text}</Fact> }).collect_view();
    let key = StoredValue::new(key);
    let usage = Memo::new(move |_| keys.usage_of(&key.get_value()));
    let has_unused = move || {
        let (key, used) = (
            key.get_value(),
            usage.get().map(|it| it.recent_scopes(server.clock.now())).unwrap_or_default(),
        );
        let is_current = key.is_live(server.clock.now()) && keys.replacement_of(&key).is_none();
        let change = ScopeChange::keeping_only(&key, &used, &server.catalogue());
        is_current && change.removes_some()
    };
    let action = view! {
        <Show when=has_unused>
            <Button on_press=move || actions.open(KeyAction::RemoveUnusedScopes, &key.get_value().id)>"Remove unused scopes"</Button>
        </Show>
    };
    view! {
        <Section title="Permissions" action=action.into_any()>
            {rebuild(move || view! { <Scopes key=key.get_value() usage=usage.get() /> })}
            <div class="facts">
                <Fact term="Accounts"><Accounts key=key.get_value() /></Fact>
                {extras}
                <Fact term="Client certificate">{certificate}</Fact>
            </div>
        </Section>
    }
}

#[component]
fn Accounts(key: Key) -> impl IntoView {
    let directory = expect_context::<Company>().directory;
    rebuild(move || {
        let directory = directory.get();
        let Some(ids @ [_, ..]) = key.accounts.as_ref().and_then(|it| it.ids()) else {
            return directory.describe(key.accounts.as_ref(), 0).into_any();
        };
        let line = |id: &String| {
            let name = directory.known().and_then(|names| names.get(id)).filter(|&name| name != id);
            view! { <li>{name.map(|name| view! { <span use:text_content=words::verbatim(name) /> })} " " <Code text=id /></li> }
        };
        let lines =
            view! { <ul class="bare">{ids.iter().map(line).collect_view()}</ul> }.into_any();
        if ids.len() <= ACCOUNTS_SHOWN {
            return lines;
        }
        view! {
            <details>
                <summary>{words::count(ids.len(), "account")}</summary>
                {lines}
            </details>
        }
        .into_any()
    })
}

#[component]
fn Scopes(key: Key, usage: Option<Usage>) -> impl IntoView {
    let server = expect_context::<Server>();
    let (clock, catalogue) = (server.clock, server.catalogue());
    let Some(ids) = &key.scopes else {
        return view! { <p>"Its scopes were not reported."</p> }.into_any();
    };
    let line = |id: &String| {
        let Some(info) = catalogue.scope(id) else {
            return view! { <li><Code text=id /> <span class="hint">"Keywright does not know this scope"</span></li> }.into_any();
        };
        let (scope, usage) = (info.id, usage.clone());
        let remark = move || {
            let describe = |it: &Usage| it.describe_scope(scope, &server.catalogue(), clock.now());
            usage.as_ref().map(describe).unwrap_or_default()
        };
        view! {
            <li>
                <div>
                    <span dir="auto" use:text_content=words::capitalised(&words::plain(&info.description)) />
                    <ScopeId scope />
                </div>
                <span class="hint" use:text_content=remark />
            </li>
        }
        .into_any()
    };
    let lines = ids.iter().map(line).collect_view();
    view! { <ul class="lines">{lines}</ul> }.into_any()
}
