//! Changing a key's scopes. A key's permissions are fixed, so each of these dialogs rotates it.

use keywright_api::Activity;
use keywright_rules::Expiry;
use leptos::prelude::*;

use super::rotate::ConfirmRotation;
use crate::{
    api::{Api, parse_time},
    components::ScopeId,
    model::{key::Key, replacement::ScopeChange, time, usage::UNUSED_DAYS, words},
    state::{KeyActions, Keys, Server},
    ui::{
        Choice, Code, ErrorNotice, MessageDialog, Notice, Query, Show, Tone, rebuild, text_content,
    },
};

/// Less use than this may have missed a weekly job.
const ENOUGH_EVIDENCE_MS: i64 = 7 * Expiry::DAY_MS;
const UNCHANGED_NAMED: usize = 4;

#[component]
pub fn RemoveScopesDialog(key: Memo<Key>) -> impl IntoView {
    let (actions, keys, server) =
        (expect_context::<KeyActions>(), expect_context::<Keys>(), expect_context::<Server>());
    let (activity, now) = (activity_of(&key.get()), server.clock.now());
    let name = words::quoted(&key.read().name);
    let change = Memo::new(move |_| {
        let used = keys.usage_of(&key.get())?.recent_scopes(now);
        Some(ScopeChange::keeping_only(&key.get(), &used, &server.catalogue()))
    });
    // An old key may have had its first request only yesterday.
    let evidence_ms = move || {
        let first_day = activity.data.get().and_then(|it| parse_time(&it.days.first()?.date));
        now - key.get().created_at.max(first_day).unwrap_or(now)
    };
    let warning = move || {
        format!(
            "This is based on {} of use. A job that runs weekly or monthly may still need these scopes.",
            time::span(evidence_ms())
        )
    };
    let remark = move |id: &str| {
        let (usage, catalogue) = (keys.usage_of(&key.get())?, server.catalogue());
        Some(usage.describe_scope(catalogue.scope(id)?.id, &catalogue, now))
    };
    let title = "Remove unused scopes";
    rebuild(move || match change.get() {
        Some(change) if change.removes_some() => untrack(|| {
            let lead = format!(
                "This replaces {name} with a new key that has only the scopes it used in the last {UNUSED_DAYS} days. The new key has a new secret."
            );
            view! {
                <Comparison title key change remark>
                    <p use:text_content=lead />
                    <Show when=move || evidence_ms().lt(&ENOUGH_EVIDENCE_MS)>
                        <Notice tone=Tone::Warning>
                            <span class="strong">"Less than a week of evidence"</span>
                            <p use:text_content=warning />
                        </Notice>
                    </Show>
                </Comparison>
            }
            .into_any()
        }),
        change => {
            let text = match change {
                None => "Keywright does not know which scopes this key has used.",
                Some(change) if change.removed.is_empty() => "This key uses all of its scopes.",
                Some(_) => {
                    "Keywright has not seen this key use any scope recently, so it cannot tell which it needs."
                }
            };
            view! {
                <MessageDialog id="rotate-title" title on_close=move || actions.close()>
                    <p>{text}</p>
                    <ErrorNotice error=keys.usage_query.error />
                </MessageDialog>
            }
            .into_any()
        }
    })
}

#[component]
pub fn AddScopesDialog(key: Memo<Key>, ids: Vec<String>) -> impl IntoView {
    let now = expect_context::<Server>().clock.now();
    let (activity, change) = (activity_of(&key.get()), ScopeChange::adding(&key.get(), &ids));
    let (title, these) = if change.added.len() == 1 {
        ("Add a scope", "this scope")
    } else {
        ("Add scopes", "these scopes")
    };
    let lead = format!(
        "This replaces {} with a new key that also has {these}. The new key has a new secret.",
        words::quoted(&key.read().name)
    );
    let remark = move |id: &str| {
        let refusals = activity.data.get()?.refusals;
        let own = refusals.iter().filter(|it| it.missing_scope.as_deref() == Some(id));
        let last = own.clone().filter_map(|it| parse_time(&it.last_refused_at)).max()?;
        Some(format!("Refused {}", time::times(own.map(|it| it.count).sum(), last, now)))
    };
    view! {
        <Comparison title key change remark>
            <p use:text_content=lead />
            <Notice tone=Tone::Warning>
                <p>"Check that the refused requests were yours. Requests with a stolen key are refused in the same way."</p>
            </Notice>
        </Comparison>
    }
}

fn activity_of(key: &Key) -> Query<Activity> {
    let (api, id) = (expect_context::<Api>(), key.id.clone());
    let query = Query::default();
    query.fetch(async move { api.activity(&id).await });
    query
}

/// A dialog with the scopes before and after, where the user can decline each change.
#[component]
fn Comparison(
    title: &'static str,
    key: Memo<Key>,
    change: ScopeChange,
    /// What is known of a scope's use, by its id.
    remark: impl Fn(&str) -> Option<String> + Copy + Send + Sync + 'static,
    children: Children,
) -> impl IntoView {
    let (catalogue, declined) = (expect_context::<Server>().catalogue(), RwSignal::new(Vec::new()));
    let ScopeChange { kept, removed, added } = change.clone();
    let scopes = Memo::new(move |_| change.result(&declined.read()));
    let row = |id: String, before: bool| {
        let info = catalogue.scope(&id);
        let description =
            info.map(|it| words::capitalised(&words::plain(&it.description))).unwrap_or_default();
        let label = match info.map(|it| it.id) {
            Some(scope) => view! { <ScopeId scope /> }.into_any(),
            None => view! { <Code text=&id /> }.into_any(),
        };
        let id = StoredValue::new(id);
        let after = move || scopes.read().contains(&id.get_value());
        let on_change = move |wanted: bool| {
            declined.write().retain(|it| *it != id.get_value());
            declined.write().extend((wanted == before).then(|| id.get_value()));
        };
        let outcome = move || match (before, after()) {
            (true, true) => "Kept",
            (true, false) => "Removed",
            (false, true) => "Added",
            (false, false) => "Not added",
        };
        view! {
            <tr data-outcome=outcome>
                <th scope="row">
                    <span dir="auto" use:text_content=description />
                    {label}
                </th>
                <td class="hint" use:text_content=move || remark(&id.get_value()).unwrap_or_default() />
                <td>
                    <Choice checked=after on_change>
                        <span class="visually-hidden" use:text_content=format!("{}, ", words::verbatim(&id.get_value())) />
                        <span use:text_content=move || outcome().to_owned() />
                    </Choice>
                </td>
            </tr>
        }
    };
    let unchanged = words::short_list(kept.iter().map(|id| words::verbatim(id)), UNCHANGED_NAMED);
    let before = words::count(key.read().scopes.iter().flatten().count(), "scope");
    let table = view! {
        <table class="comparison">
            <thead>
                <tr>
                    <th scope="col">"Scope"</th>
                    <th scope="col">"Before " <span class="hint">{before}</span></th>
                    <th scope="col">"After " <span class="hint" use:text_content=move || words::count(scopes.read().len(), "scope") /></th>
                </tr>
            </thead>
            <tbody>
                {removed.into_iter().map(|id| row(id, true)).collect_view()}
                {added.into_iter().map(|id| row(id, false)).collect_view()}
                {(!kept.is_empty()).then(|| view! {
                    <tr class="unchanged"><td colspan="3" class="hint" use:text_content=format!("Unchanged: {unchanged}") /></tr>
                })}
            </tbody>
        </table>
    };
    view! { <ConfirmRotation title key scopes=move || scopes.get()>{children()} {table}</ConfirmRotation> }
}
