//! Calls the upstream with one credential. Answers have V2's shapes, whichever version gave them.

use std::collections::HashSet;

use axum::http::{Method, StatusCode};
use keywright_api::ACCOUNTS_PATH;
use serde_json::{Value, json};

use super::upstream::{Call, Upstream, Version};
use crate::{
    credential::Credential,
    http::{ApiError, ApiResult, CommonParams},
};

const V3_PAGE_SIZE: u32 = 100;
/// Stops the loop if an upstream always reports another page.
const MAX_KEYS: usize = 10_000;

pub struct Client<'a> {
    pub upstream: &'a Upstream,
    pub credential: &'a Credential,
    pub params: &'a CommonParams,
    /// The version that takes the credential, if that is known yet.
    pub version: Option<Version>,
}

impl Client<'_> {
    /// The keys, and the version that gave them. Snappy's pages disagree on which takes a JWT.
    pub async fn list_keys(&self) -> ApiResult<(Version, Value)> {
        let list = async |version| {
            let keys = match version {
                Version::V2 => object(self.send(Call::keys(version, Method::GET)).await?),
                Version::V3 => self.all_pages().await,
            };
            Ok((version, keys?))
        };
        if let Some(version) = self.known_version() {
            return list(version).await;
        }
        match list(Version::V2).await {
            Err(v2) if is_refusal(&v2) => {
                list(Version::V3).await.map_err(|v3| more_informative(v2, v3))
            }
            answer => answer,
        }
    }

    pub async fn create_key(&self, request: String) -> ApiResult<Value> {
        let version = self.version().await?;
        let call = Call { body: Some(request), ..Call::keys(version, Method::POST) };
        let mut answer = object(self.send(call).await?)?;
        match version {
            // An answer without the envelope may still hold the only copy of a secret.
            Version::V3 if answer["data"].is_object() => Ok(answer["data"].take()),
            _ => Ok(answer),
        }
    }

    pub async fn delete_key(&self, id: &str) -> ApiResult<()> {
        let call = Call { id: Some(id), ..Call::keys(self.version().await?, Method::DELETE) };
        self.send(call).await.map(drop)
    }

    /// Always from V2, since V3's accounts take no JWT either.
    pub async fn list_accounts(&self, query: Vec<(&str, String)>) -> ApiResult<Value> {
        let call = Call { path: ACCOUNTS_PATH, query, ..Call::keys(Version::V2, Method::GET) };
        match (self.send(call).await, self.credential) {
            // A 401 would say that the credential is dead, and end its session.
            (Err(error), Credential::Jwt(_)) if error.status() == StatusCode::UNAUTHORIZED => {
                self.list_keys().await?;
                Err(ApiError::forbidden("The upstream API does not list accounts for a JWT."))
            }
            (answer, _) => object(answer?),
        }
    }

    fn known_version(&self) -> Option<Version> {
        match self.credential {
            Credential::ApiKey(_) => Some(Version::V2),
            Credential::Jwt(_) => self.version,
        }
    }

    /// Found by listing keys, so that a create or a delete is sent to one version only.
    async fn version(&self) -> ApiResult<Version> {
        match self.known_version() {
            Some(version) => Ok(version),
            None => Ok(self.list_keys().await?.0),
        }
    }

    /// `links.next` says only that there is more. Following it could take the credential elsewhere.
    async fn all_pages(&self) -> ApiResult<Value> {
        let (mut keys, mut ids) = (Vec::new(), HashSet::new());
        for number in 1_u32.. {
            let query = vec![
                ("page[number]", number.to_string()),
                ("page[size]", V3_PAGE_SIZE.to_string()),
            ];
            let call = Call { query, ..Call::keys(Version::V3, Method::GET) };
            let page = self.send(call).await?;
            let listed = page["data"].as_array().ok_or_else(|| unusable("has no list of keys"))?;
            let earlier = keys.len();
            // A key that is made meanwhile pushes another onto two pages.
            let is_new = |key: &&Value| key["id"].is_null() || ids.insert(key["id"].to_string());
            keys.extend(listed.iter().filter(is_new).cloned());
            if listed.is_empty() || page["links"]["next"].as_str().is_none_or(str::is_empty) {
                break;
            }
            if keys.len() == earlier || keys.len() > MAX_KEYS {
                return Err(unusable("has pages that never end"));
            }
        }
        Ok(json!({"results": keys}))
    }

    async fn send(&self, call: Call<'_>) -> ApiResult<Value> {
        self.upstream.send(call, self.credential, self.params).await
    }
}

/// Whether the version will not take the credential, as opposed to being busy or down.
fn is_refusal(error: &ApiError) -> bool {
    matches!(error.status().as_u16(), 400 | 401 | 403 | 404 | 405 | 410)
}

/// Of two versions' errors, a missing route says the least, and then an unknown credential.
fn more_informative(v2: ApiError, v3: ApiError) -> ApiError {
    let weight = |error: &ApiError| match error.status() {
        StatusCode::NOT_FOUND => 0,
        StatusCode::UNAUTHORIZED => 1,
        _ => 2,
    };
    if weight(&v3) > weight(&v2) || !is_refusal(&v3) { v3 } else { v2 }
}

fn object(answer: Value) -> ApiResult<Value> {
    if answer.is_object() { Ok(answer) } else { Err(unusable("is not a JSON object")) }
}

fn unusable(complaint: &str) -> ApiError {
    ApiError::new(StatusCode::BAD_GATEWAY, format!("The upstream API's answer {complaint}."))
}
