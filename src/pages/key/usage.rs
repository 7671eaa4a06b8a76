//! The key's requests by day, and what it was refused.

use keywright_api::{Activity, DayOfUse, Refused};
use keywright_rules::life::Status;
use leptos::prelude::*;

use super::{Section, chart::Chart};
use crate::{
    api::parse_time,
    model::{
        activity::{self, Period},
        key::Key,
        time, words,
    },
    state::{KeyAction, KeyActions, Keys, Server},
    ui::{Button, Code, iso_time, text_content},
};

#[component]
pub fn UsageSection(key: Key, activity: Activity) -> impl IntoView {
    let now = expect_context::<Server>().clock.now();
    let period = Period::of(&activity.days, key.created_at.unwrap_or_default(), now, iso_time);
    let (summary, peak) = (period.summary(), period.peak());
    let line = |day: &DayOfUse| {
        view! { <li><span>{day.date.clone()}</span> <span>{activity::count_text(day.requests, day.refused)}</span></li> }
    };
    let lines = period.0.iter().rev().filter(|day| day.requests > 0).map(line).collect_view();
    let first = format!("{} days ago", period.0.len() - 1);
    view! {
        <Section title="Usage">
            <p>{summary}</p>
            {(peak > 0).then(|| view! {
                <div class="chart">
                    <span class="hint">{format!("{} a day", words::number(peak))}</span>
                    <Chart days=period.0 peak label="Requests by day. The figures follow.".to_owned() />
                    <div class="axis hint">
                        <span>{first}</span>
                        <span class="legend"><span class="answered">"Allowed"</span> <span class="refused">"Refused"</span></span>
                        <span>"Today"</span>
                    </div>
                </div>
                <details>
                    <summary>"Requests by day (UTC)"</summary>
                    <ul class="lines">{lines}</ul>
                </details>
            })}
            <Refusals key refusals=activity.refusals />
        </Section>
    }
}

#[component]
fn Refusals(key: Key, refusals: Vec<Refused>) -> impl IntoView {
    let (actions, now) = (expect_context::<KeyActions>(), expect_context::<Server>().clock.now());
    let is_current = key.status(now) != Status::Deleted
        && expect_context::<Keys>().replacement_of(&key).is_none();
    let line = |refused: &Refused| {
        let times = parse_time(&refused.last_refused_at)
            .map(|at| words::capitalised(&time::times(refused.count, at, now)));
        let scopes = activity::missing_scopes(refused, &refusals);
        let fix = (!scopes.is_empty() && is_current).then(|| {
            let text = if scopes.len() == 1 { "Add scope" } else { "Add scopes" };
            let (key, label) = (key.clone(), format!("{text} {}", words::list(&scopes)));
            let on_press = move || actions.open(KeyAction::AddScopes(scopes.clone()), &key.id);
            view! { <Button label on_press>{text}</Button> }
        });
        view! {
            <li>
                <div>
                    {refused.route.clone().map(|text| view! { <Code text /> })}
                    <span class="line" use:text_content=activity::cause(refused) />
                    <span class="hint line">{times}</span>
                </div>
                {fix}
            </li>
        }
    };
    let lines = (!refusals.is_empty()).then(|| refusals.iter().map(line).collect_view());
    lines.map(|lines| {
        view! {
            <section class="refusals" aria-label="Refused requests">
                <h3>"Refused requests"</h3>
                <ul class="lines">{lines}</ul>
            </section>
        }
    })
}
