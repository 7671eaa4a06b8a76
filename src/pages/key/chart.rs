use keywright_api::DayOfUse;
use leptos::prelude::*;

use crate::model::activity;

const BAR_WIDTH: usize = 10;
const HEIGHT: u64 = 100;

/// A bar for each day, drawn in SVG attributes since the page's policy allows no inline styles.
#[component]
pub fn Chart(
    days: Vec<DayOfUse>,
    /// The number of requests that fills the height.
    peak: u64,
    label: String,
) -> impl IntoView {
    let bar = move |class, index: usize, count: u64| {
        // A day with very few requests still gets a visible bar.
        let height = (count * HEIGHT).div_ceil(peak.max(1)).max(2);
        (count > 0).then(|| view! { <rect class=class x=index * BAR_WIDTH + 1 y=HEIGHT - height width=BAR_WIDTH - 2 height=height /> })
    };
    let day = |(index, day): (usize, &DayOfUse)| {
        view! {
            <g>
                <title>{format!("{}: {}", day.date, activity::count_text(day.requests, day.refused))}</title>
                {bar("answered", index, day.requests)}
                {bar("refused", index, day.refused)}
            </g>
        }
    };
    view! {
        <svg role="img" aria-label=label viewBox=format!("0 0 {} {HEIGHT}", days.len() * BAR_WIDTH) preserveAspectRatio="none">
            {days.iter().enumerate().map(day).collect_view()}
        </svg>
    }
}
