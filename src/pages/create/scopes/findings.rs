//! The scopes that pasted calls need, and the buttons that select them.

use keywright_rules::calls::{Answer, MAX_BYTES, Need};
use leptos::prelude::*;

use super::{FIELD, finder::Source};
use crate::{
    components::ScopeId,
    model::{suggestion::Suggestion, words},
    state::{Company, Form, Server},
    ui::{
        Button, ButtonVariant, Code, ErrorNotice, Query, Show, Status, bytes_of, focus, rebuild,
        scroll_into_view, text_content,
    },
};

const CALLS_SHOWN: usize = 5;
const UNMATCHED_SHOWN: usize = 200;

#[component]
pub fn Findings(source: Source) -> impl IntoView {
    let (form, context) = (expect_context::<Form>(), expect_context::<Company>().context);
    let query = Query::new(move || {
        let (text, file, context) = (source.text.get(), source.file.get(), context.get());
        Some(async move {
            match file {
                Some(file) => Suggestion::new(&bytes_of(&file, MAX_BYTES).await?, &context),
                None => Suggestion::new(text.as_bytes(), &context),
            }
        })
    });
    let suggestion = Memo::new(move |_| query.result().and_then(Result::ok).unwrap_or_default());
    Effect::new(move || {
        suggestion.track();
        scroll_into_view(".findings > .row");
    });
    let close = move || {
        source.set(String::new(), None);
        focus("#calls");
    };
    let apply = move |replaces: bool| {
        form.edit(FIELD, |draft| {
            draft.scopes.retain(|_| !replaces);
            suggestion.read().scopes().for_each(|id| draft.set_scope(id, true));
        });
        close();
        scroll_into_view("#scopes-error");
    };
    let can_apply = move || suggestion.read().scopes().next().is_some();
    let selected = move || form.watch(FIELD).scopes.len();
    let advice = move || {
        let privacy = "This is read in your browser. Nothing is sent or kept.";
        match selected() {
            count @ 1.. if can_apply() => format!(
                "Using these replaces the {} that you have selected. {privacy}",
                words::count(count, "scope")
            ),
            _ => privacy.to_owned(),
        }
    };
    // The buttons come first, so that a long result cannot push them out of view.
    view! {
        <div class="findings stack tight">
            <div class="row">
                <Status text=move || suggestion.read().summary() />
                <Show when=can_apply>
                    <Button variant=ButtonVariant::Primary on_press=move || apply(true)>"Use these scopes"</Button>
                </Show>
                <Show when=move || can_apply() && selected() != 0>
                    <Button on_press=move || apply(false)>"Add to selected"</Button>
                </Show>
                <Button variant=ButtonVariant::Quiet on_press=close>"Discard"</Button>
            </div>
            <ErrorNotice error=query.error />
            {rebuild(move || view! { <Results suggestion=suggestion.get() /> })}
            <p class="hint" use:text_content=advice />
        </div>
    }
}

#[component]
fn Results(suggestion: Suggestion) -> impl IntoView {
    let Suggestion { answer: Answer { needs, unmatched, need_no_scope, .. }, grantable, listed } =
        suggestion;
    let need = |Need { scope, calls, .. }: Need| {
        let is_grantable = grantable.iter().any(|id| id == scope.id());
        view! {
            <div class="finding">
                <div>
                    <ScopeId scope />
                    {(!is_grantable).then(|| view! { <p class="field-error">"Your key cannot grant this, so these calls would fail."</p> })}
                </div>
                <Lines lines=calls shown=CALLS_SHOWN />
            </div>
        }
    };
    let section = |title: &'static str, hint: &'static str, lines: Vec<String>, shown| {
        (!lines.is_empty()).then(|| {
            view! {
                <div class="finding">
                    <p><span class="strong">{title}</span> <span class="hint line">{hint}</span></p>
                    <Lines lines shown />
                </div>
            }
        })
    };
    let why_unmatched = if expect_context::<Server>().catalogue().is_snappy() {
        "The list of Snappy's endpoints is incomplete, so these may need another scope."
    } else {
        "These endpoints are unknown, or closed to every key."
    };
    view! {
        {needs.into_iter().map(need).collect_view()}
        {section("Scope ids", "", listed, UNMATCHED_SHOWN)}
        {section("No scope needed", "", need_no_scope, CALLS_SHOWN)}
        {section("Not matched", why_unmatched, unmatched, UNMATCHED_SHOWN)}
    }
}

#[component]
fn Lines(lines: Vec<String>, shown: usize) -> impl IntoView {
    let more = lines.len().saturating_sub(shown);
    view! {
        <ul class="hint calls">
            {lines.into_iter().take(shown).map(|text| view! { <li><Code text /></li> }).collect_view()}
            {(more > 0).then(|| view! { <li>{format!("And {more} more")}</li> })}
        </ul>
    }
}
