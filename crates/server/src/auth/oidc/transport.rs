//! Requests to the provider, and its answers as the log may have them.

use std::{io, time::Duration};

use axum::http::StatusCode;
use oauth2::{HttpRequest, HttpResponse};

use crate::outbound;

/// For each request to the provider.
const TIMEOUT: Duration = Duration::from_secs(3);
const MAX_ANSWER_BYTES: usize = 1024 * 1024;
const MAX_LOGGED_CHARS: usize = 500;
/// A longer word is taken for a token. A UUID, which providers use as a trace id, is shorter.
const MAX_LOGGED_WORD: usize = 40;
/// A shorter secret could be part of an ordinary word, so it is taken out only where it stands alone.
const MIN_DISTINCT_SECRET: usize = 8;
const REDACTED: &str = "[redacted]";

/// An error means that the provider is unavailable, even if it has answered to say so.
pub async fn send(request: HttpRequest) -> io::Result<HttpResponse> {
    let exchange = async {
        // The provider's document names further addresses, and each is held to the issuer's own standard.
        let url = outbound::parse_url(&request.uri().to_string()).map_err(anyhow::Error::msg)?;
        let answer =
            outbound::client_for(&url, TIMEOUT).build()?.execute(request.try_into()?).await?;
        let status = answer.status();
        let is_busy = matches!(status, StatusCode::REQUEST_TIMEOUT | StatusCode::TOO_MANY_REQUESTS);
        anyhow::ensure!(!status.is_server_error() && !is_busy, "the provider answered {status}");
        let mut response = HttpResponse::default();
        (*response.status_mut(), *response.headers_mut()) = (status, answer.headers().clone());
        *response.body_mut() = outbound::read_body(answer, MAX_ANSWER_BYTES).await?;
        anyhow::Ok(response)
    };
    exchange.await.map_err(|error| io::Error::other(format!("{error:#}")))
}

/// A provider's error on one short line. It may quote what it was sent, so `secrets` and whatever
/// looks like a token are taken out.
pub fn loggable(error: &str, secrets: &[&str]) -> String {
    let long = secrets.iter().filter(|it| it.len() >= MIN_DISTINCT_SECRET);
    let text = long.fold(error.to_owned(), |text, secret| text.replace(secret, REDACTED));
    let ends_word = |c: char| !c.is_ascii_alphanumeric() && !"-_.%".contains(c);
    let is_secret = |word: &str| {
        word.len() > MAX_LOGGED_WORD || secrets.contains(&word.trim_end_matches(ends_word))
    };
    let words = text.split_inclusive(ends_word).map(|it| if is_secret(it) { REDACTED } else { it });
    let chars = words.flat_map(str::chars).take(MAX_LOGGED_CHARS);
    chars.map(|c| if c.is_control() { ' ' } else { c }).collect()
}
