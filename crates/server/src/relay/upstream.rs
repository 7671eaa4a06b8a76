//! One call to the upstream: sent once, bounded in time and size.

use std::{fs, path::Path, time::Duration};

use anyhow::{Context, ensure};
use axum::http::{HeaderValue, Method, StatusCode, header};
use reqwest::{Certificate, Client, Identity};
use serde_json::Value;
use url::Url;

use super::refusal;
use crate::{
    auth::Credential,
    http::{ApiError, ApiResult, CommonParams, Paging, tls},
    outbound,
};

/// Room for 100 keys of 1,000 long account ids each.
const MAX_ANSWER_BYTES: usize = 8 * 1024 * 1024;

pub struct Upstream {
    base: Url,
    client: Client,
    pub timeout: Duration,
}

pub struct UpstreamTls<'a> {
    /// The client certificate and its key.
    pub identity: Option<(&'a Path, &'a Path)>,
    /// Trusted in place of the system's roots.
    pub ca: Option<&'a Path>,
}

/// Everything that the upstream is told. No header or parameter passes through unread.
pub struct Call<'a> {
    pub method: Method,
    pub path: &'static str,
    pub id: Option<&'a str>,
    pub paging: Option<Paging>,
    pub body: Option<String>,
}

impl Call<'_> {
    pub const fn new(method: Method, path: &'static str) -> Self {
        Self { method, path, id: None, paging: None, body: None }
    }
}

impl Upstream {
    pub fn new(base: Url, timeout: Duration, settings: &UpstreamTls) -> anyhow::Result<Self> {
        ensure!(
            base.query().is_none() && base.fragment().is_none(),
            "--upstream takes a base URL, without ? or #"
        );
        let mut client = outbound::client_for(&base, timeout);
        if let Some((certificate, key)) = settings.identity {
            let read = |file: &Path| {
                fs::read(file).with_context(|| format!("cannot read {}", file.display()))
            };
            let identity = Identity::from_pem(&[read(certificate)?, read(key)?].join(&b'\n'));
            client = client.identity(
                identity.context("--upstream-cert and --upstream-key must be PEM files")?,
            );
        }
        if let Some(ca) = settings.ca {
            let roots = tls::certificates(ca)?.into_iter().map(|root| Certificate::from_der(&root));
            client = client.tls_certs_only(roots.collect::<Result<Vec<_>, _>>()?);
        }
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
        let mut error = refusal::translate(status, &json, credential);
        error.retry_after = retry_after;
        Err(error)
    }

    fn url(&self, call: &Call, params: &CommonParams) -> Url {
        let mut url = self.base.clone();
        if let Ok(mut segments) = url.path_segments_mut() {
            segments.pop_if_empty().extend(call.path.split('/').skip(1)).extend(call.id);
        }
        if let Some(id) = &params.company_id {
            url.query_pairs_mut().append_pair("companyId", id);
        }
        if let Some(Paging { skip, limit }) = &call.paging {
            url.query_pairs_mut()
                .append_pair("skip", &skip.to_string())
                .append_pair("limit", &limit.to_string());
        }
        url
    }
}

fn no_answer(cause: anyhow::Error) -> ApiError {
    let error = if cause.downcast_ref().is_some_and(reqwest::Error::is_timeout) {
        ApiError::new(StatusCode::GATEWAY_TIMEOUT, "The upstream API did not answer in time.")
    } else {
        ApiError::new(
            StatusCode::BAD_GATEWAY,
            "The upstream API could not be reached, or its answer could not be read.",
        )
    };
    error.because(cause)
}
