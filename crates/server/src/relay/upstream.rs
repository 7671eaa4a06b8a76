//! One call to the upstream: sent once, bounded in time and size.

use std::time::Duration;

use anyhow::{Context, ensure};
use axum::http::{HeaderValue, Method, StatusCode, header};
use keywright_api::KEYS_PATH;
use reqwest::Client;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use url::Url;

use super::errors;
use crate::{
    credential::Credential,
    http::{ApiError, ApiResult, CommonParams},
    outbound,
};

/// Room for 100 keys of 1,000 long account ids each.
const MAX_ANSWER_BYTES: usize = 8 * 1024 * 1024;

pub struct Upstream {
    base: Url,
    client: Client,
    pub timeout: Duration,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub enum Version {
    #[default]
    V2,
    V3,
}

/// Everything that the upstream is told. No header or parameter passes through unread.
pub struct Call<'a> {
    pub version: Version,
    pub method: Method,
    pub path: &'static str,
    pub id: Option<&'a str>,
    pub query: Vec<(&'a str, String)>,
    pub body: Option<String>,
}

impl Call<'_> {
    pub const fn keys(version: Version, method: Method) -> Self {
        let path = match version {
            Version::V2 => KEYS_PATH,
            Version::V3 => "/v3/authentication/api-keys",
        };
        Self { version, method, path, id: None, query: Vec::new(), body: None }
    }
}

impl Upstream {
    pub fn new(base: Url, timeout: Duration, settings: &outbound::Tls) -> anyhow::Result<Self> {
        ensure!(
            base.query().is_none() && base.fragment().is_none(),
            "--upstream takes a base URL, without ? or #"
        );
        let client = settings.apply(outbound::client_for(&base, timeout))?;
        Ok(Self {
            base,
            client: client.build().context("cannot set up TLS for the upstream")?,
            timeout,
        })
    }

    pub fn base(&self) -> &str {
        self.base.as_str().trim_end_matches('/')
    }

    /// The JSON of a 2xx answer, `Null` if it has none; anything else as an error.
    pub async fn send(
        &self,
        call: Call<'_>,
        credential: &Credential,
        params: &CommonParams,
    ) -> ApiResult<Value> {
        let (name, value) = credential.to_header();
        let mut value = HeaderValue::try_from(value).map_err(|_| ApiError::unauthorized())?;
        value.set_sensitive(true);
        let mut request = self.client.request(call.method.clone(), self.url(&call, params));
        request = request.header(name, value).header(header::ACCEPT, "application/json");
        if let Some(source) = params.request_source {
            request = request.header(CommonParams::REQUEST_SOURCE, source);
        }
        if let (Version::V3, Some(id)) = (call.version, &params.company_id) {
            request = request.header("Snappy-Company-Id", id);
        }
        if let Some(body) = call.body {
            request = request.header(header::CONTENT_TYPE, "application/json").body(body);
        }

        let response =
            request.send().await.map_err(|error| no_answer(error.without_url().into()))?;
        let (status, retry_after) =
            (response.status(), response.headers().get(header::RETRY_AFTER).cloned());
        let bytes = outbound::read_body(response, MAX_ANSWER_BYTES).await.map_err(no_answer)?;
        let json = serde_json::from_slice(&bytes).unwrap_or_default();
        if status.is_success() {
            return Ok(json);
        }
        let mut error = errors::translate(status, &json, credential);
        error.headers.extend(retry_after.map(|wait| (header::RETRY_AFTER, wait)));
        Err(error)
    }

    fn url(&self, call: &Call, params: &CommonParams) -> Url {
        let mut url = self.base.clone();
        if let Ok(mut segments) = url.path_segments_mut() {
            segments.pop_if_empty().extend(call.path.split('/').skip(1)).extend(call.id);
        }
        let company = params.company_id.clone().filter(|_| call.version == Version::V2);
        for (name, value) in company.map(|id| ("companyId", id)).iter().chain(&call.query) {
            url.query_pairs_mut().append_pair(name, value);
        }
        url
    }

    /// Gives several calls together the time limit of one.
    pub async fn with_timeout<T>(&self, calls: impl Future<Output = ApiResult<T>>) -> ApiResult<T> {
        tokio::time::timeout(self.timeout, calls)
            .await
            .map_err(|cause| timed_out().because(cause))?
    }
}

fn timed_out() -> ApiError {
    ApiError::new(StatusCode::GATEWAY_TIMEOUT, "The upstream API did not answer in time.")
}

fn no_answer(cause: anyhow::Error) -> ApiError {
    let error = if cause.downcast_ref().is_some_and(reqwest::Error::is_timeout) {
        timed_out()
    } else {
        ApiError::new(
            StatusCode::BAD_GATEWAY,
            "The upstream API could not be reached, or its answer could not be read.",
        )
    };
    error.because(cause)
}
