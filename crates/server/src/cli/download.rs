//! Fetches a catalogue or an OpenAPI document.

use std::time::Duration;

use anyhow::{anyhow, bail, ensure};
use keywright_openapi::{Document, MAX_DOCUMENT_BYTES, Source, TOO_LARGE};
use reqwest::{
    Response, StatusCode,
    header::{ACCEPT, HeaderMap, LOCATION},
    redirect::Policy,
};
use url::Url;

use crate::outbound;

const TIME_LIMIT: Duration = Duration::from_secs(30);
const MAX_REDIRECTS: usize = 5;

/// Asks for a document. `credential` is `Some` for the guarded service, even if it needs none.
pub async fn request(url: &Url, credential: Option<HeaderMap>) -> anyhow::Result<Response> {
    let origin = url.origin();
    let mut client = outbound::client_for(url, TIME_LIMIT).redirect(Policy::custom(move |to| {
        if to.url().origin() == origin && to.previous().len() <= MAX_REDIRECTS {
            to.follow()
        } else {
            to.stop()
        }
    }));
    if credential.is_some() {
        // The guard itself uses no proxy.
        client = client.no_proxy();
    }
    let request = client.build()?.get(url.clone());
    let request = request.header(ACCEPT, "application/json, */*;q=0.8");
    request.headers(credential.unwrap_or_default()).send().await.map_err(explain)
}

/// The document in an answer.
pub async fn receive(mut response: Response) -> anyhow::Result<Document> {
    if !response.status().is_success() {
        bail!("the server answered {}. {}", response.status(), advice(&response));
    }
    ensure!(response.content_length().is_none_or(|it| it <= MAX_DOCUMENT_BYTES as u64), TOO_LARGE);
    let mut bytes = Vec::new();
    while bytes.len() <= MAX_DOCUMENT_BYTES
        && let Some(chunk) = response.chunk().await.map_err(explain)?
    {
        bytes.extend_from_slice(&chunk);
    }
    Document::parse(bytes, Source::Url(response.url().clone()))
}

fn advice(response: &Response) -> String {
    let location = response.headers().get(LOCATION).and_then(|it| it.to_str().ok());
    match (response.status(), location.and_then(|it| response.url().join(it).ok())) {
        (status, Some(next)) if status.is_redirection() => format!(
            "It leads to {}, but only {MAX_REDIRECTS} redirects to the same scheme, host and port \
             are followed. If the document is there, give that address",
            Source::Url(next)
        ),
        (StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN, _) => {
            "It needs a valid credential: put a user name and password in the URL, set \
             KEYWRIGHT_GUARD_HEADER for a guarded service, or save the document and give the file"
                .to_owned()
        }
        (status, _) if status.is_server_error() => "Check its log, and try again".to_owned(),
        _ => "Check the document's address, and that the service publishes one".to_owned(),
    }
}

fn explain(error: reqwest::Error) -> anyhow::Error {
    if error.is_timeout() {
        let seconds = TIME_LIMIT.as_secs();
        return anyhow!(
            "it did not arrive within {seconds} seconds. Check the address, or save the document and give the file"
        );
    }
    let fault =
        if error.is_connect() { "the server cannot be reached" } else { "the answer broke off" };
    let error = anyhow::Error::new(error.without_url());
    anyhow!("{fault}: {}. Check the address, and that the server is running", error.root_cause())
}
