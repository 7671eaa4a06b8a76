//! The server at `--url`. Each request is sent once, and follows no redirect.

use std::{path::PathBuf, sync::Arc, time::Duration};

use anyhow::{Context as _, ensure};
use axum::http::{HeaderValue, Method, StatusCode, header::CONTENT_TYPE};
use keywright_api::{
    CAPABILITIES_PATH, CATALOGUE_PATH, Capabilities, KEY_RECORDS_PATH, KEYS_PATH, PUBLIC_API_PREFIX,
};
use keywright_client::{key::Key, listed_key::ListedKey};
use keywright_rules::{Catalogue, Context, Policy, read};
use serde::Deserialize;
use serde_json::Value;
use url::Url;

use crate::{clock, credential::Credential, outbound, terminal::sanitize_for_terminal};

const TIMEOUT: Duration = Duration::from_secs(20);
const MAX_ANSWER_BYTES: usize = 64 * 1024 * 1024;

#[derive(clap::Args)]
pub struct RemoteFlags {
    /// The base URL of a Keywright server or of Snappy's API
    #[arg(long, env = "KEYWRIGHT_URL", value_name = "BASE", value_parser = outbound::parse_url)]
    url: Url,
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
    /// A PEM file with the client certificate, for a key that requires mTLS
    #[arg(long, value_name = "FILE", requires = "cert_key")]
    cert: Option<PathBuf>,
    /// A PEM file with the private key of that certificate
    #[arg(long, value_name = "FILE", requires = "cert")]
    cert_key: Option<PathBuf>,
    /// A PEM file with the CAs to trust instead of the system's CAs
    #[arg(long, value_name = "FILE")]
    ca: Option<PathBuf>,
}

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// The server did not act on the request.
    #[error("the server answered {0}: {1}")]
    Refused(u16, String),
    /// The server may have acted on the request.
    #[error("no clear answer came ({0})")]
    Unclear(String),
    /// Something else answered, such as a login page.
    #[error(
        "the answer ({0}) is not from the API. Check --url, and that no proxy in front of it asks for a sign-in"
    )]
    NotFromApi(StatusCode),
}

impl Failure {
    pub const fn status(&self) -> Option<u16> {
        if let Self::Refused(status, _) = self { Some(*status) } else { None }
    }
}

pub struct Remote {
    http: reqwest::Client,
    base: String,
    /// `None` at Snappy.
    capabilities: Option<Capabilities>,
    /// How far the server's clock is ahead of this machine's.
    skew: i64,
}

impl Remote {
    /// Finds out what kind of server this is, without sending a credential.
    pub async fn find(flags: &RemoteFlags) -> anyhow::Result<Self> {
        ensure!(
            flags.url.query().is_none() && flags.url.fragment().is_none(),
            "--url takes a base URL, without ? or #"
        );
        let tls = outbound::Tls {
            identity: flags.cert.as_deref().zip(flags.cert_key.as_deref()),
            ca: flags.ca.as_deref(),
        };
        let http = tls.apply(outbound::client_for(&flags.url, TIMEOUT))?.build()?;
        let mut remote = Self {
            http,
            base: flags.url.as_str().trim_end_matches('/').to_owned(),
            capabilities: None,
            skew: 0,
        };
        match remote.send(Method::GET, CAPABILITIES_PATH, None, None).await {
            Ok(answer) => remote.capabilities = serde_json::from_value(answer).ok(),
            // Snappy has no such route.
            Err(Failure::Refused(status, _)) if status != 429 => {}
            Err(Failure::NotFromApi(status)) if status != 429 => {}
            Err(failure) => {
                return Err(failure).with_context(|| format!("cannot reach {}", remote.base));
            }
        }
        remote.skew = remote
            .capabilities
            .as_ref()
            .and_then(|it| clock::parse(&it.now))
            .map_or(0, |now| now - clock::now());
        Ok(remote)
    }

    /// Whether the server is a Keywright that stores keys itself.
    pub fn keeps_keys(&self) -> bool {
        self.capabilities.as_ref().is_some_and(|it| it.upstream.is_none())
    }

    pub fn now(&self) -> i64 {
        clock::now() + self.skew
    }

    async fn send(
        &self,
        method: Method,
        path: &str,
        credential: Option<&Credential>,
        body: Option<Value>,
    ) -> Result<Value, Failure> {
        let base = if path.starts_with(KEYS_PATH) {
            &self.base
        } else {
            self.base.trim_end_matches(PUBLIC_API_PREFIX)
        };
        let is_delete = method == Method::DELETE;
        let mut request = self.http.request(method, format!("{base}{path}"));
        if let Some((name, value)) = credential.map(Credential::to_header) {
            let mut value = HeaderValue::try_from(value).map_err(|_| {
                Failure::Refused(401, "the credential has odd characters".to_owned())
            })?;
            value.set_sensitive(true);
            request = request.header(name, value);
        }
        if let Some(body) = body {
            request = request.header(CONTENT_TYPE, "application/json").body(body.to_string());
        }
        let unclear = |cause: anyhow::Error| Failure::Unclear(format!("{cause:#}"));
        let response = request.send().await.map_err(|error| unclear(error.without_url().into()))?;
        let status = response.status();
        let json: Value = serde_json::from_slice(
            &outbound::read_body(response, MAX_ANSWER_BYTES).await.map_err(unclear)?,
        )
        .unwrap_or_default();
        let is_from_api = match status.as_u16() {
            200..300 if is_delete => status == StatusCode::NO_CONTENT,
            200..300 => json.is_object(),
            400..500 if self.keeps_keys() => !json["errorCode"].is_null(),
            400..500 => json["message"].is_string(),
            _ => status.is_server_error(),
        };
        if !is_from_api {
            return Err(Failure::NotFromApi(status));
        }
        if status.is_success() {
            return Ok(json);
        }
        let mut message = sanitize_for_terminal(
            json["message"].as_str().or(status.canonical_reason()).unwrap_or_default(),
        );
        if let Some(credential) = credential {
            message = message.replace(credential.expose(), "…");
        }
        Err(if status.is_server_error() {
            Failure::Unclear(format!("{}: {message}", status.as_u16()))
        } else {
            Failure::Refused(status.as_u16(), message)
        })
    }
}

/// The server, with one credential.
pub struct Client<'a> {
    pub remote: &'a Remote,
    pub credential: Credential,
}

impl Client<'_> {
    pub async fn send(
        &self,
        method: Method,
        path: &str,
        body: Option<Value>,
    ) -> Result<Value, Failure> {
        self.remote.send(method, path, Some(&self.credential), body).await
    }

    /// The answer as it came, and the keys in it.
    pub async fn list(&self) -> Result<(Value, Vec<Key>), Failure> {
        let answer = self.send(Method::GET, KEYS_PATH, None).await?;
        let listed = answer["results"].as_array().ok_or(Failure::NotFromApi(StatusCode::OK))?;
        let keys = listed.iter().map(read_key).collect::<Result<_, _>>()?;
        Ok((answer, keys))
    }

    pub async fn keys(&self) -> Result<Vec<Key>, Failure> {
        Ok(self.list().await?.1)
    }

    pub async fn record(&self, id: &str) -> Result<Key, Failure> {
        self.send_for_key(Method::GET, id, None).await
    }

    pub async fn edit(&self, id: &str, change: Value) -> Result<Key, Failure> {
        self.send_for_key(Method::PATCH, id, Some(change)).await
    }

    async fn send_for_key(
        &self,
        method: Method,
        id: &str,
        body: Option<Value>,
    ) -> Result<Key, Failure> {
        let key = read_key(&self.send(method, &format!("{KEY_RECORDS_PATH}/{id}"), body).await?)?;
        if key.id == id { Ok(key) } else { Err(unreadable()) }
    }

    pub async fn delete(&self, id: &str) -> Result<(), Failure> {
        self.send(Method::DELETE, &format!("{KEYS_PATH}/{id}"), None).await?;
        if self.remote.capabilities.is_some() {
            return Ok(());
        }
        // Any server can answer 204, and this one has not shown that it is the API.
        match self.keys().await {
            Ok(keys) if keys.iter().any(|key| key.id == id) => {
                Err(Failure::Unclear("the key is still listed".to_owned()))
            }
            // A key that has deleted itself is refused.
            Ok(_) | Err(Failure::Refused(401, _)) => Ok(()),
            Err(failure) => {
                Err(Failure::Unclear(format!("the deletion cannot be confirmed: {failure}")))
            }
        }
    }

    /// The server's policy and scopes, and the names of `keys` if they are known.
    pub async fn context(&self, keys: Option<&[Key]>) -> anyhow::Result<Context> {
        let capabilities = self.remote.capabilities.as_ref();
        let mut context =
            Context::new().with_policy(capabilities.map_or_else(Policy::default, |it| it.policy));
        context.is_relayed = !self.remote.keeps_keys();
        context.active_names = keys.map(|keys| {
            keys.iter().filter(|key| key.is_live(self.remote.now())).map(|key| &key.name).collect()
        });
        if capabilities.is_some() {
            let file = self.send(Method::GET, CATALOGUE_PATH, None).await?.to_string();
            let catalogue = Catalogue::from_value(&read::file(file.as_bytes())?);
            context.catalogue =
                Arc::new(catalogue.context("the server's catalogue cannot be read")?);
        }
        Ok(context)
    }
}

pub fn read_key(json: &Value) -> Result<Key, Failure> {
    let key = ListedKey::deserialize(json).map_err(|_| unreadable())?.read(clock::parse);
    // Its id may go into a path.
    if outbound::is_one_segment(&key.id) { Ok(key) } else { Err(unreadable()) }
}

pub fn unreadable() -> Failure {
    Failure::Unclear("the answer cannot be read".to_owned())
}
