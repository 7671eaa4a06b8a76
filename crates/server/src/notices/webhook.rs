//! The operator's webhook, signed as Standard Webhooks.

use std::time::{Duration, SystemTime};

use anyhow::{Context, anyhow};
use axum::http::{
    StatusCode,
    header::{CONTENT_TYPE, RETRY_AFTER},
};
use base64::{Engine, engine::general_purpose::STANDARD};
use ring::hmac;
use url::Url;

use super::{DeliveryError, Retry};
use crate::{clock, outbound, tls};

pub const TIMEOUT: Duration = Duration::from_secs(10);
const MIN_SECRET_BYTES: usize = 16;

pub struct Webhook {
    url: Url,
    client: reqwest::Client,
    key: hmac::Key,
}

impl Webhook {
    /// No error repeats the URL or the secret: either may be a credential.
    pub fn new(url: &str, secret: &str) -> anyhow::Result<Self> {
        let url = outbound::parse_url(url).map_err(|cause| anyhow!("--webhook-url: {cause}"))?;
        let bytes = STANDARD
            .decode(secret.trim().trim_start_matches("whsec_"))
            .ok()
            .filter(|it| it.len() >= MIN_SECRET_BYTES);
        let bytes = bytes.context("the webhook's secret must be whsec_ and 16 or more bytes in base64; try whsec_$(openssl rand -base64 32)")?;
        Ok(Self {
            client: outbound::client_for(&url, TIMEOUT).build()?,
            key: hmac::Key::new(hmac::HMAC_SHA256, &bytes),
            url,
        })
    }

    pub(super) async fn send(&self, id: &str, body: String) -> Result<(), DeliveryError> {
        let timestamp = clock::now() / 1000;
        let signature = hmac::sign(&self.key, format!("{id}.{timestamp}.{body}").as_bytes());
        let request = self
            .client
            .post(self.url.clone())
            .header(CONTENT_TYPE, "application/json")
            .header("webhook-id", id)
            .header("webhook-timestamp", timestamp)
            .header("webhook-signature", format!("v1,{}", STANDARD.encode(signature)));
        match request.body(body).send().await {
            Ok(answer) if answer.status().is_success() => Ok(()),
            Ok(answer) => {
                let summary = format!("The receiver answered {}.", answer.status().as_u16());
                Err(DeliveryError::new(summary, retry_of(&answer)))
            }
            Err(error) => Err(DeliveryError {
                summary: "The receiver did not answer.".to_owned(),
                cause: tls::with_hint(anyhow::Error::from(error.without_url())),
                retry: Retry::Backoff,
            }),
        }
    }
}

fn retry_of(answer: &reqwest::Response) -> Retry {
    if answer.status() == StatusCode::GONE {
        return Retry::Never;
    }
    let header = answer.headers().get(RETRY_AFTER).and_then(|value| value.to_str().ok());
    let pause = header.and_then(|text| match text.parse() {
        Ok(seconds) => Some(Duration::from_secs(seconds)),
        Err(_) => httpdate::parse_http_date(text).ok()?.duration_since(SystemTime::now()).ok(),
    });
    pause.map_or(Retry::Backoff, |it| Retry::After(it.as_millis().try_into().unwrap_or(i64::MAX)))
}
