//! Every scope, in its group.

use keywright_rules::{Flag, Scope, catalogue::ScopeInfo};
use leptos::{ev, prelude::*};

use super::{super::disclosure::Disclosure, FIELD};
use crate::{
    components::ScopeId,
    model::{
        scope_list::{self, Group},
        search::Search,
        summary, words,
    },
    state::{Caller, Form, Server},
    ui::{Button, ButtonVariant, Choice, Fieldset, Getter, Show, Status, TextField, text_content},
};

/// A list with more lines than this gets a search.
const MANY_LINES: usize = 10;

#[derive(Clone, Copy)]
struct Listing {
    /// `None` while nothing is searched for.
    found: RwSignal<Option<Vec<Scope>>>,
    is_collapsed: RwSignal<bool>,
}

impl Listing {
    fn hides(self, scopes: Vec<Scope>) -> Getter<bool> {
        Getter::from(move || {
            self.found.read().as_ref().is_some_and(|it| !it.iter().any(|it| scopes.contains(it)))
        })
    }
}

#[component]
pub fn ScopeList() -> impl IntoView {
    let catalogue = expect_context::<Server>().catalogue();
    let listing = Listing { found: RwSignal::default(), is_collapsed: RwSignal::default() };
    let groups = scope_list::groups(&catalogue);
    let is_long = groups.iter().map(Group::line_count).sum::<usize>() > MANY_LINES;
    let can_collapse = groups.iter().filter(|it| !it.is_one_line).count() > 1;
    let legend = summary::flags(&catalogue.full_grant().scopes, &catalogue)
        .into_iter()
        .map(|flag| view! { <span>{risk_icon(flag)} {summary::flag_title(flag)}</span> });
    let (server, caller) = (expect_context::<Server>(), expect_context::<Caller>());
    let is_limited_by_plan = move || {
        let catalogue = server.catalogue();
        catalogue.scopes().iter().any(|it| !caller.is_in_plan(it.id, &catalogue))
    };
    // Escape closes a tooltip until the pointer or the focus moves. The focus may be anywhere.
    let is_dismissed = RwSignal::new(false);
    let on_key = window_event_listener(ev::keydown, move |event| {
        if event.key() == "Escape" {
            is_dismissed.set(true);
        }
    });
    on_cleanup(|| on_key.remove());
    let class =
        move || if is_dismissed.get() { "scope-list tooltip-dismissed" } else { "scope-list" };
    view! {
        <p class="hint risk-legend" aria-hidden="true">{legend.collect_view()}</p>
        {is_long.then(|| view! { <ScopeSearch listing can_collapse /> })}
        <Show when=is_limited_by_plan>
            <p class="hint">"Scopes that your plan does not include cannot be selected."</p>
        </Show>
        <div class=class on:mouseover=move |_| is_dismissed.set(false) on:focusin=move |_| is_dismissed.set(false)>
            {groups.into_iter().map(|group| view! { <ScopeGroup group listing /> }).collect_view()}
        </div>
    }
}

fn risk_icon(flag: Flag) -> impl IntoView {
    view! { <span class=format!("risk {}", flag.id()) /> }
}

#[component]
fn ScopeSearch(listing: Listing, can_collapse: bool) -> impl IntoView {
    let (form, catalogue) = (expect_context::<Form>(), expect_context::<Server>().catalogue());
    let Listing { found, is_collapsed } = listing;
    let (total, text) = (catalogue.scopes().len(), RwSignal::new(String::new()));
    // A memo is lazy, so only someone who searches waits for the index.
    let index = Memo::new(move |_| scope_list::search_index(&catalogue));
    let on_input = move |typed: String| {
        let (search, mut scopes) = (Search::new(&typed), Vec::new());
        for (scope, searchable) in index.read().iter() {
            scopes.extend((search.finds(searchable) && !scopes.contains(scope)).then_some(*scope));
        }
        found.set((!typed.is_empty()).then_some(scopes));
        text.set(typed);
    };
    let count_text = move || {
        let selected = form.watch(FIELD).scopes.len();
        match &*found.read() {
            Some(found) => format!("{} of {total} scopes match, {selected} selected", found.len()),
            None => format!("{total} scopes, {selected} selected"),
        }
    };
    let action = move || if is_collapsed.get() { "Expand all" } else { "Collapse all" }.to_owned();
    // Enter in a search must not create the key.
    view! {
        <div class="scope-search">
            <TextField
                id="scope-search"
                kind="search"
                class="field unlabelled"
                label="Search scopes"
                placeholder="Search scopes and endpoints"
                value=move || text.get()
                on_input
                on_enter=|| ()
            />
            <Status text=count_text />
            <Show when=move || can_collapse>
                <Button variant=ButtonVariant::Link on_press=move || is_collapsed.update(|it| *it = !*it)>
                    <span use:text_content=action />
                </Button>
            </Show>
        </div>
    }
}

#[component]
fn ScopeGroup(group: Group, listing: Listing) -> impl IntoView {
    let form = expect_context::<Form>();
    let Group { heading, is_one_line, scopes } = group;
    let ids: Vec<Scope> = scopes.iter().map(|(_, info)| info.id).collect();
    let is_hidden = listing.hides(ids.clone()).reader();
    let boxes = move || {
        let scope_box = |(label, info)| view! { <ScopeBox label info listing /> };
        let class = if is_one_line { "scope-toggles" } else { "scope-lines" };
        view! { <div class=class>{scopes.iter().cloned().map(scope_box).collect_view()}</div> }
    };
    let content = if is_one_line {
        view! { <Fieldset class="resource" legend=heading>{boxes()}</Fieldset> }.into_any()
    } else if heading.is_empty() {
        boxes().into_any()
    } else {
        let is_open = RwSignal::new(true);
        // A search opens the groups, so that no match is out of sight.
        Effect::new(move || {
            is_open.set(listing.found.read().is_some() || !listing.is_collapsed.get());
        });
        let hint = move || {
            let draft = form.watch(FIELD);
            let selected = ids.iter().filter(|&&it| draft.has_scope(it)).count();
            format!("{selected} of {} selected", ids.len())
        };
        view! { <Disclosure class="scope-group" title=heading hint is_open>{boxes()}</Disclosure> }
            .into_any()
    };
    view! { <div hidden=is_hidden>{content}</div> }
}

/// On a toggle, the style sheet turns `.about` into a tooltip.
#[component]
fn ScopeBox(label: String, info: ScopeInfo, listing: Listing) -> impl IntoView {
    let (form, caller, catalogue) = (
        expect_context::<Form>(),
        expect_context::<Caller>(),
        expect_context::<Server>().catalogue(),
    );
    let ScopeInfo { id: scope, description, implies, .. } = info;
    let icons = summary::flags(&[scope], &catalogue).into_iter().map(risk_icon).collect_view();
    let implied = implies.iter().map(|&it| words::verbatim(scope_list::short_id(it, &catalogue)));
    let includes = match words::short_list(implied, 5) {
        ids if ids.is_empty() => ids,
        ids => format!("Includes {ids}"),
    };
    let is_selected = move || form.watch(FIELD).has_scope(scope);
    let why_disabled = Memo::new(move |_| {
        if !caller.is_in_plan(scope, &catalogue) {
            "Your plan does not include this scope.".to_owned()
        } else if !caller.may(|grant| catalogue.opens(&grant.scopes, scope)) {
            "Your key does not hold this scope.".to_owned()
        } else {
            String::new()
        }
    });
    // What it includes stays out of the checkbox's name, which must hold one id alone.
    view! {
        <div class="scope" hidden=listing.hides(vec![scope]).reader()>
            <Choice
                checked=is_selected
                disabled=move || !why_disabled.read().is_empty() && !is_selected()
                on_change=move |wanted| form.edit(FIELD, |draft| draft.set_scope(scope.id(), wanted))
            >
                <span><span class="scope-label" use:text_content=label /> {icons}</span>
                <span class="about">
                    <span dir="auto" use:text_content=words::capitalised(&words::plain(&description)) />
                    <ScopeId scope />
                    <span class="hint" aria-hidden="true" use:text_content=includes />
                    <span class="hint" use:text_content=move || why_disabled.get() />
                </span>
            </Choice>
        </div>
    }
}
