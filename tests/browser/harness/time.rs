//! The fake clock.

use std::time::Duration;

use js_sys::Date;

use super::js;

pub const SECOND: Duration = Duration::from_secs(1);
pub const MINUTE: Duration = Duration::from_secs(60);
pub const HOUR: Duration = Duration::from_secs(3600);
pub const DAY: Duration = Duration::from_secs(86_400);
/// How often the page reads the keys again.
pub const REFRESH: Duration = Duration::from_secs(10);

/// When every test starts: 2027-01-11T17:30:00Z.
pub(super) const START_MS: f64 = 1_799_688_600_000.0;

/// That long before the test started, as the server writes a time.
pub fn ago(span: Duration) -> String {
    iso(START_MS - ms(span))
}

/// That long after the test started.
pub fn ahead(span: Duration) -> String {
    iso(START_MS + ms(span))
}

pub(super) fn iso(ms: f64) -> String {
    Date::new(&ms.into()).to_iso_string().into()
}

pub(super) fn ms(span: Duration) -> f64 {
    span.as_millis() as f64
}

pub(super) async fn advance(span: Duration) {
    js::advance(ms(span)).await.expect("the page threw an error");
}

/// Lets the page finish all that it can do without the clock moving.
pub(super) async fn settle() {
    advance(Duration::ZERO).await;
}
