//! The key's name and status, and what can be done with it.

use keywright_rules::life::Status;
use leptos::prelude::*;

use super::about::NOT_REPORTED;
use crate::{
    model::{
        draft::PrefilledDraft,
        health::Severity,
        key::{Expires, Key},
        time, words,
    },
    state::{Caller, Company, Creator, Deletion, KeyAction, KeyActions, Keys, Server},
    ui::{Button, ButtonVariant, Fact, PageTitle, Show, local_time, rebuild, text_content},
};

#[component]
pub fn Head(key: Key) -> impl IntoView {
    let (actions, creator, deletion) =
        (expect_context::<KeyActions>(), expect_context::<Creator>(), expect_context::<Deletion>());
    let (context, clock) = (expect_context::<Company>().context, expect_context::<Server>().clock);
    let keys = expect_context::<Keys>();
    let may_edit = expect_context::<Caller>().may_edit(&key);
    let (title, key) = (words::verbatim(&key.name), StoredValue::new(key));
    let status = Memo::new(move |_| key.get_value().status(clock.now()));
    let open = move |action| actions.open(action, &key.get_value().id);
    view! {
        <div class="page-head">
            <PageTitle text=title />
            <div class="key-actions row" tabindex="-1" data-focus-fallback>
                <Show when=move || status.get() == Status::Expired && keys.replacement_of(&key.get_value()).is_none()>
                    <Button variant=ButtonVariant::Primary on_press=move || open(KeyAction::Rotate)>"Renew"</Button>
                </Show>
                <Show when=move || status.get().is_live()>
                    <Button on_press=move || open(KeyAction::Rotate)>"Rotate"</Button>
                </Show>
                <Show when=move || may_edit && status.get() == Status::Active>
                    <Button on_press=move || open(KeyAction::Pause)>"Pause"</Button>
                </Show>
                <Show when=move || may_edit && status.get() == Status::Paused>
                    <Button variant=ButtonVariant::Primary on_press=move || actions.resume(key.get_value())>"Resume"</Button>
                </Show>
                <Show when=move || may_edit && status.get().is_live()>
                    <Button label="Edit name and note".to_owned() on_press=move || open(KeyAction::Edit)>"Edit"</Button>
                </Show>
                <Button on_press=move || creator.start_from(PrefilledDraft::copy_of(&key.get_value(), &context.get()))>"Duplicate"</Button>
                <Show when=move || status.get().is_live()>
                    <Button variant=ButtonVariant::Danger on_press=move || deletion.open(vec![key.get_value().id.clone()])>"Delete"</Button>
                </Show>
            </div>
        </div>
    }
}

/// The four facts that say whether the key is working, and for how long.
#[component]
pub fn Overview(key: Key) -> impl IntoView {
    let (keys, server) = (expect_context::<Keys>(), expect_context::<Server>());
    let deleted_at = key.record.as_ref().and_then(|it| it.deleted_at);
    let (end, created_at) = (deleted_at.map_or(key.expires, Expires::At), key.created_at);
    let end_date = deleted_at.or(key.expires_at()).map(local_time);
    let key = StoredValue::new(key);
    let status = Memo::new(move |_| key.get_value().status(server.clock.now()));
    let label = Memo::new(move |_| keys.health(&key.get_value()).label(status.get()));
    let severity = move || match label.get().1 {
        Severity::Good => "good",
        Severity::Neutral => "neutral",
        Severity::Warning => "warning",
        Severity::Danger => "danger",
    };
    let remark = move || match status.get() {
        Status::Active if key.get_value().is_set_to_expire() => "Set to expire",
        Status::Active if keys.usage_query.error.read().is_some() => "Its use could not be checked",
        Status::Active
            if keys.usage_of(&key.get_value()).is_some()
                && keys.health(&key.get_value()).problems.is_empty() =>
        {
            "No problems found"
        }
        Status::Active => "",
        _ => "Its requests are refused",
    };
    let relative = move |at: i64| match server.clock.now() {
        now if at > now && status.get().is_live() => format!("In {}", time::span(at - now)),
        now => words::capitalised(&time::ago(at, now)),
    };
    let time_left = move || match end {
        Expires::At(at) => relative(at),
        Expires::Never => "Never".to_owned(),
        Expires::Unknown => NOT_REPORTED.to_owned(),
    };
    let last_used_at = move || keys.usage_of(&key.get_value())?.last_used_at;
    view! {
        <section class="card overview" aria-label="Status" data-severity=severity>
            <Fact term="Status">
                <span class="state" use:text_content=move || label.get().0.to_owned() />
                <span class="hint line" use:text_content=move || remark().to_owned() />
            </Fact>
            {rebuild(move || {
                let term = if status.get().is_live() { "Expires" } else { "Stopped working" };
                let end_date = end_date.clone();
                view! { <Fact term><span use:text_content=time_left /> <span class="hint line">{end_date}</span></Fact> }
            })}
            <Show when=move || server.can(|it| it.usage) && status.get().is_live()>
                <Fact term="Last used">
                    <span use:text_content=move || keys.last_use(&key.get_value()) />
                    <span class="hint line" use:text_content=move || last_used_at().map(local_time).unwrap_or_default() />
                </Fact>
            </Show>
            <Fact term="Created">
                <span use:text_content=move || created_at.map_or(NOT_REPORTED.to_owned(), |at| words::capitalised(&time::ago(at, server.clock.now()))) />
                <span class="hint line">{created_at.map(local_time)}</span>
            </Fact>
        </section>
    }
}
