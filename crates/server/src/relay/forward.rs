//! The four relayed routes, and the calendar and the catalogue for whoever may use them.

use std::sync::Arc;

use axum::{
    Json,
    extract::{FromRequestParts, Path, rejection::PathRejection},
    http::{StatusCode, request::Parts},
    response::Response,
};
use keywright_client::listed_key::ListedKey;
use keywright_rules::{Catalogue, check};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Relay, client::Client, session::RelaySession, upstream::Version};
use crate::{
    auth::{origin, session},
    clock,
    credential::Credential,
    http::{ApiError, ApiResult, CommonParams, JsonBody, Paging, Query, credentials},
    notices,
    outbound::is_one_segment,
};

/// What Snappy's accounts route takes besides its paging.
const ACCOUNT_FILTERS: [&str; 3] = ["name", "fields", "fields[]"];

/// A request with a credential to pass on: its own header, or its session's.
pub struct Forwarder {
    relay: Arc<Relay>,
    request: Parts,
    credential: Credential,
    params: CommonParams,
    /// Known exactly when the credential is a session's.
    version: Option<Version>,
}

impl FromRequestParts<Arc<Relay>> for Forwarder {
    type Rejection = ApiError;

    async fn from_request_parts(request: &mut Parts, relay: &Arc<Relay>) -> ApiResult<Self> {
        // A token on a browser's request is some proxy's, and must not reach the upstream.
        let is_browser = session::is_presented(request) || origin::is_from_a_page(request);
        let own = credentials::credential(&request.headers)?
            .filter(|it| !(is_browser && matches!(it, Credential::Jwt(_))));
        let (credential, params, version) = match own {
            Some(credential) if credential.expose().is_empty() => {
                return Err(ApiError::unauthorized());
            }
            Some(credential) => (credential, CommonParams::of(request)?, None),
            None => {
                let session = RelaySession::of(relay, request).await?;
                let params = session.require_company(CommonParams::of(request)?)?;
                (session.credential, params, Some(session.version))
            }
        };
        Ok(Self { relay: relay.clone(), request: request.clone(), credential, params, version })
    }
}

impl Forwarder {
    fn client(&self) -> Client<'_> {
        let Self { relay, credential, params, version, .. } = self;
        Client { upstream: &relay.upstream, credential, params, version: *version }
    }

    async fn finish<T>(&self, calls: impl Future<Output = ApiResult<T>>) -> ApiResult<T> {
        let answer = self.relay.upstream.with_timeout(calls).await;
        // A session ends with the key that opened it.
        if self.version.is_some()
            && answer.as_ref().is_err_and(|error| error.status() == StatusCode::UNAUTHORIZED)
        {
            session::destroy::<RelaySession>(&self.relay.app.auth, &self.request).await?;
        }
        answer
    }
}

pub async fn list_keys(forwarder: Forwarder) -> ApiResult<Json<Value>> {
    let (_, keys) = forwarder.finish(forwarder.client().list_keys()).await?;
    Ok(Json(keys))
}

pub async fn calendar(forwarder: Forwarder) -> ApiResult<Response> {
    let (_, keys) = forwarder.finish(forwarder.client().list_keys()).await?;
    let keys = keys["results"].as_array().into_iter().flatten().filter_map(|key| {
        let key = ListedKey::deserialize(key).ok()?.read(clock::parse);
        let expires_at = key.expires_at()?;
        Some(notices::CalendarEntry {
            id: key.id.clone(),
            name: key.name.clone(),
            expires_at,
            renames: 0,
        })
    });
    Ok(notices::calendar(keys, &forwarder.relay.app.url))
}

pub async fn list_accounts(forwarder: Forwarder) -> ApiResult<Json<Value>> {
    let Paging { skip, limit } = Paging::of(&forwarder.request)?;
    let mut query = vec![("skip", skip.to_string()), ("limit", limit.to_string())];
    for (name, value) in Query::of(&forwarder.request).pairs() {
        let filter = ACCOUNT_FILTERS.into_iter().find(|&filter| filter == name);
        query.extend(filter.map(|name| (name, value.into_owned())));
    }
    forwarder.finish(forwarder.client().list_accounts(query)).await.map(Json)
}

pub async fn create_key(forwarder: Forwarder, body: JsonBody) -> ApiResult<Json<Value>> {
    // The upstream might ignore a misspelt field and make a wider key than was meant.
    let mut context = forwarder.relay.app.context();
    context.is_relayed = true;
    let request = json!(check(&body.value()?, &context).into_result()?).to_string();
    forwarder.finish(forwarder.client().create_key(request)).await.map(Json)
}

pub async fn delete_key(
    forwarder: Forwarder,
    id: Result<Path<String>, PathRejection>,
) -> ApiResult<StatusCode> {
    let id = id.ok().filter(|id| is_one_segment(id)).ok_or_else(ApiError::no_such_key)?;
    forwarder.finish(forwarder.client().delete_key(&id)).await?;
    Ok(StatusCode::NO_CONTENT)
}

pub async fn catalogue(forwarder: Forwarder) -> ApiResult<Json<Arc<Catalogue>>> {
    // A session's credential was tried at sign-in. Only the upstream can judge one in a header.
    if forwarder.version.is_none() {
        forwarder.finish(forwarder.client().list_keys()).await?;
    }
    Ok(Json(forwarder.relay.app.catalogue.clone()))
}
