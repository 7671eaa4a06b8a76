//! Metrics for Prometheus. No label comes from a request's own text, or grows with the keys.

use std::{sync::Arc, time::Duration};

use axum::{
    Router,
    http::{StatusCode, header::CONTENT_TYPE},
    response::IntoResponse,
    routing::get,
};
use keywright_api::{GATE_PATH, RefusalReason, VERIFY_PATH};
use keywright_rules::life::Status;
use prometheus_client::{
    encoding::prometheus_text,
    metrics::{
        counter::Counter,
        family::Family,
        gauge::{ConstGauge, Gauge},
        histogram::Histogram,
    },
    registry::Registry,
};
use tokio::time::timeout;

use crate::store::{Channel, STORE_DEADLINE, Store, StoreError};

const SECONDS: [f64; 9] = [0.0005, 0.002, 0.01, 0.025, 0.1, 0.25, 1.0, 2.5, 10.0];

type Labels<T> = Vec<(&'static str, T)>;

/// What this process has answered.
pub struct RequestMetrics {
    requests: Family<Labels<String>, Counter>,
    latency: Family<Labels<String>, Histogram>,
    verdicts: Family<Labels<&'static str>, Counter>,
    refusals: Family<Labels<String>, Counter>,
}

impl Default for RequestMetrics {
    fn default() -> Self {
        Self {
            requests: Family::default(),
            latency: Family::new_with_constructor(|| Histogram::new(SECONDS)),
            verdicts: Family::default(),
            refusals: Family::default(),
        }
    }
}

impl RequestMetrics {
    /// `route` is a pattern, never a path.
    pub fn observe(&self, route: Option<&str>, status: StatusCode, took: Duration) {
        let route = route.unwrap_or("unmatched");
        let labels = vec![("route", route.to_owned()), ("status", status.as_str().to_owned())];
        self.requests.get_or_create(&labels).inc();
        self.latency.get_or_create(&labels).observe(took.as_secs_f64());

        let check = match route {
            VERIFY_PATH => "verify",
            _ if route.starts_with(GATE_PATH) => "gate",
            _ => return,
        };
        self.observe_verdict(check, status);
    }

    pub fn observe_verdict(&self, check: &'static str, status: StatusCode) {
        let verdict = match status {
            StatusCode::OK => "allowed",
            StatusCode::UNAUTHORIZED => "unauthenticated",
            StatusCode::FORBIDDEN => "refused",
            StatusCode::TOO_MANY_REQUESTS => "limited",
            _ => "error",
        };
        self.verdicts.get_or_create(&vec![("check", check), ("verdict", verdict)]).inc();
    }

    pub fn observe_refusal(&self, reason: RefusalReason) {
        if let Ok(serde_json::Value::String(reason)) = serde_json::to_value(reason) {
            self.refusals.get_or_create(&vec![("reason", reason)]).inc();
        }
    }
}

/// A relay has no keys to count, and so passes no store.
pub fn router(metrics: Arc<RequestMetrics>, store: Option<Store>) -> Router {
    Router::new().route("/metrics", get(async move || scrape(&metrics, store.as_ref()).await))
}

async fn scrape(metrics: &RequestMetrics, store: Option<&Store>) -> impl IntoResponse + use<> {
    let mut registry = Registry::with_prefix("keywright");
    registry.register("http_requests", "Requests that were answered", metrics.requests.clone());
    registry.register(
        "http_request_duration_seconds",
        "The time to answer a request",
        metrics.latency.clone(),
    );
    registry.register(
        "verdicts",
        "Answers of verify, the gate and the guard",
        metrics.verdicts.clone(),
    );
    registry.register(
        "key_refusals",
        "Refused requests that had a known key",
        metrics.refusals.clone(),
    );
    if let Some(store) = store {
        let counted = timeout(STORE_DEADLINE, add_stats(store, &mut registry)).await;
        let is_up = i64::from(matches!(counted, Ok(Ok(()))));
        registry.register(
            "database_up",
            "Whether the database answered this scrape",
            ConstGauge::new(is_up),
        );
    }
    let mut text = String::new();
    prometheus_text::encode(&mut text, &registry).ok();
    ([(CONTENT_TYPE, prometheus_text::CONTENT_TYPE)], text)
}

/// The same on every replica.
async fn add_stats(store: &Store, registry: &mut Registry) -> Result<(), StoreError> {
    let [keys, waiting, abandoned] = [(); 3].map(|()| Family::<Labels<&str>, Gauge>::default());
    for status in Status::ALL {
        let count = store.count_keys_of_all_companies(status).await?;
        keys.get_or_create(&vec![("state", status.id())]).set(count);
    }
    for channel in Channel::ALL {
        let (counts, labels) =
            (store.count_notices(channel).await?, vec![("channel", channel.id())]);
        waiting.get_or_create(&labels).set(counts.waiting);
        abandoned.get_or_create(&labels).set(counts.abandoned);
    }
    if let Some(at) = store.soonest_expiry().await? {
        let help = "When the next key without a replacement expires";
        registry.register("soonest_expiry_timestamp_seconds", help, ConstGauge::new(at / 1000));
    }
    registry.register("keys", "Keys of all companies", keys);
    registry.register("undelivered_notices", "Notices that have yet to be delivered", waiting);
    registry.register(
        "abandoned_notices",
        "Notices of the last 30 days that were given up",
        abandoned,
    );
    Ok(())
}
