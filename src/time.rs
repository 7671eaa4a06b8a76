//! Time: judged by the server's clock, shown in the user's zone. All in Unix milliseconds.

use std::time::Duration;

use js_sys::{Array, Date, Intl::DateTimeFormat, JSON};
use keywright_rules::Expiry;
use leptos::prelude::*;
use wasm_bindgen::JsCast;

use crate::words;

pub const MINUTE_MS: i64 = 60_000;
pub const HOUR_MS: i64 = 60 * MINUTE_MS;

#[derive(Clone, Copy, Default)]
pub struct Clock {
    server_ahead_by: StoredValue<i64>,
    ticking: RwSignal<i64>,
}

impl Clock {
    pub fn start_ticking(self) {
        set_interval(move || self.ticking.set(self.exact()), Duration::from_secs(1));
    }

    pub fn set(self, server_now: i64) {
        self.server_ahead_by.set_value(server_now - Date::now() as i64);
        self.ticking.set(server_now);
    }

    /// The server's time, to the second. Whatever reads it runs again as it moves.
    pub fn now(self) -> i64 {
        self.ticking.get()
    }

    pub fn exact(self) -> i64 {
        Date::now() as i64 + self.server_ahead_by.get_value()
    }
}

pub fn parse(text: &str) -> Option<i64> {
    let ms = Date::parse(text);
    ms.is_finite().then_some(ms as i64)
}

pub fn iso(ms: i64) -> String {
    Date::new(&(ms as f64).into()).to_iso_string().into()
}

/// Such as `Mar 20, 2027, 02:50 AM PDT`, in the user's own format.
pub fn local(ms: i64) -> String {
    const OPTIONS: &str = r#"{"year":"numeric","month":"short","day":"numeric","hour":"numeric","minute":"2-digit","timeZoneName":"short"}"#;
    thread_local! {
        // Making one costs about as much as a hundred uses.
        static FORMAT: js_sys::Function =
            DateTimeFormat::new(&Array::new(), JSON::parse(OPTIONS).unwrap_or_default().unchecked_ref()).format();
    }
    let text = FORMAT.with(|format| format.call1(format, &(ms as f64).into()));
    text.ok().and_then(|text| text.as_string()).unwrap_or_default()
}

/// Such as `3 days`, to the nearest unit.
pub fn span(ms: i64) -> String {
    let (unit, name) = match ms {
        ..MINUTE_MS => return "under a minute".to_owned(),
        MINUTE_MS..HOUR_MS => (MINUTE_MS, "minute"),
        HOUR_MS..Expiry::DAY_MS => (HOUR_MS, "hour"),
        _ => (Expiry::DAY_MS, "day"),
    };
    words::count(((ms + unit / 2) / unit) as usize, name)
}

pub fn ago(then: i64, now: i64) -> String {
    if now - then < MINUTE_MS { "just now".to_owned() } else { span(now - then) + " ago" }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fresh_ninety_day_key_has_ninety_days_left() {
        assert_eq!(span(90 * Expiry::DAY_MS - 5_000), "90 days");
        assert_eq!(span(HOUR_MS), "1 hour");
        assert_eq!(ago(0, 59_000), "just now");
    }
}
