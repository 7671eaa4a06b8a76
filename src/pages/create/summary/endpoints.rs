//! The endpoints that the key will be allowed to call.

use keywright_rules::{Scope, catalogue::Route};
use leptos::prelude::*;

use super::super::disclosure::Disclosure;
use crate::{
    model::endpoints::Endpoints,
    state::Server,
    ui::{Code, Notice, Tone, rebuild, text_content},
};

#[component]
pub fn AllowedEndpoints(scopes: Memo<Vec<Scope>>) -> impl IntoView {
    let server = expect_context::<Server>();
    let endpoints = Memo::new(move |_| Endpoints::of(&scopes.read(), &server.catalogue()));
    let line = |Route { method, path, summary, public, .. }| {
        view! {
            <li title=summary>
                <Code text=method />
                " "
                <span><Code text=path /> {public.then_some(" (public)")}</span>
            </li>
        }
    };
    let warnings = rebuild(move || {
        let warnings = endpoints.read().warnings.clone();
        (!warnings.is_empty()).then(|| {
            view! {
                <Notice tone=Tone::Warning>
                    {warnings.into_iter().map(|text| view! { <p use:text_content=text /> }).collect_view()}
                </Notice>
            }
        })
    });
    let beyond_reading = rebuild(move || {
        let text = endpoints.read().beyond_reading.clone()?;
        Some(view! { <Notice tone=Tone::Warning><p use:text_content=text /></Notice> })
    });
    let is_incomplete = server.catalogue().is_snappy();
    view! {
        <Disclosure class="endpoints" title=move || endpoints.read().count_text(&server.catalogue())>
            <ul class="hint calls">{rebuild(move || endpoints.get().allowed.into_iter().map(line).collect_view())}</ul>
            {is_incomplete.then(|| view! { <p class="hint">"This list of Snappy's endpoints is incomplete, so the key may allow more."</p> })}
        </Disclosure>
        <div class="announced useless-scopes" aria-live="polite">{warnings}</div>
        <div class="announced" aria-live="polite">{beyond_reading}</div>
    }
}
