//! An old key beside its replacement, for as long as both work.

use keywright_api::DayOfUse;
use leptos::prelude::*;

use super::{Section, chart::Chart};
use crate::{
    api::{Api, ApiResult},
    components::KeyLink,
    model::{
        activity::{self, Period},
        key::Key,
        replacement, time,
    },
    state::{KeyAction, KeyActions, Keys, Server},
    ui::{Button, ErrorNotice, Query, iso_time, local_time, rebuild, text_content},
};

const DAYS_SHOWN: usize = 14;

#[component]
pub fn RotationSection(key: Key) -> impl IntoView {
    let (keys, server) = (expect_context::<Keys>(), expect_context::<Server>());
    let pair = Memo::new(move |_| keys.rotation_of(&key).filter(|_| server.keeps_keys()));
    rebuild(move || pair.get().map(|[old, new]| untrack(|| view! { <BothKeys old new /> })))
}

#[component]
fn BothKeys(old: Key, new: Key) -> impl IntoView {
    let (api, keys, actions) =
        (expect_context::<Api>(), expect_context::<Keys>(), expect_context::<KeyActions>());
    let clock = expect_context::<Server>().clock;
    // An unfinished rotation is a problem, and has its button there.
    let text = if old.is_set_to_expire() { "Change expiry" } else { "Set to expire" };
    let is_finished = !replacement::is_unfinished(&old, &new);
    let (old, new) = (StoredValue::new(old), StoredValue::new(new));
    let action = is_finished.then(|| {
        view! { <Button on_press=move || actions.open(KeyAction::SetToExpire, &old.get_value().id)>{text}</Button> }
    });
    let traffic = Query::new(move || {
        keys.usage_query.track_responses();
        let days_of = move |key: Key| async move {
            let (days, now) = (api.activity(&key.id).await?.days, clock.exact());
            let mut days = Period::of(&days, now, now, iso_time).0;
            ApiResult::Ok(days.split_off(days.len().saturating_sub(DAYS_SHOWN)))
        };
        let (old, new) = (days_of(old.get_value()), days_of(new.get_value()));
        Some(async move { Ok([old.await?, new.await?]) })
    });
    // Both charts have one scale, so that they can be compared.
    let chart = move |index: usize| {
        let both: [Vec<DayOfUse>; 2] = traffic.data.get()?;
        let peak = both.iter().flatten().map(|day| day.requests).max()?;
        let today = both[index].last().map(|it| activity::count_text(it.requests, it.refused))?;
        let label = format!("Requests by day, for the last {DAYS_SHOWN} days");
        Some(view! {
            <Chart days=both[index].clone() peak label />
            <div class="axis hint"><span>{format!("{DAYS_SHOWN} days")}</span> <span>{format!("Today: {today}")}</span></div>
        })
    };
    let column = move |(index, (title, key)): (usize, (&'static str, Key))| {
        let (id, name, at) =
            (key.id.clone(), key.name.clone(), key.expires_at().unwrap_or_default());
        let expires =
            move || format!("Expires in {}, on {}", time::span(at - clock.now()), local_time(at));
        let last_use = move || match keys.usage_of(&key).map(|it| it.last_used_at) {
            Some(Some(at)) => format!("Last used {}", time::ago(at, clock.now())),
            _ => keys.last_use(&key),
        };
        view! {
            <div role="group" aria-label=title>
                <h3 class="hint">{title}</h3>
                <KeyLink id name />
                <span class="line" use:text_content=last_use />
                <span class="hint line" use:text_content=expires />
                <div class="chart">{rebuild(move || chart(index))}</div>
            </div>
        }
    };
    let columns = [("Old key", old.get_value()), ("New key", new.get_value())];
    view! {
        <Section title="Rotation" action=action.into_any()>
            <div class="both-keys">{columns.into_iter().enumerate().map(column).collect_view()}</div>
            <ErrorNotice error=traffic.error prefix="Their requests could not be loaded." />
        </Section>
    }
}
