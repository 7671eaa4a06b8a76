//! The four relayed routes.

use std::sync::Arc;

use axum::{
    Json,
    extract::{FromRequestParts, Path, rejection::PathRejection},
    http::{Method, StatusCode, request::Parts},
};
use keywright_rules::{
    Context, check,
    wire::{ACCOUNTS_PATH, KEYS_PATH},
};
use serde_json::{Value, json};

use super::{Relay, session::RelaySession, upstream::Call};
use crate::{
    auth::{Credential, session},
    http::{ApiError, ApiResult, CommonParams, JsonBody, Paging},
};

/// A request with a credential to pass on: its own header, or its session's.
pub struct Forwarder {
    relay: Arc<Relay>,
    request: Parts,
    credential: Credential,
    params: CommonParams,
    has_session: bool,
}

impl FromRequestParts<Arc<Relay>> for Forwarder {
    type Rejection = ApiError;

    async fn from_request_parts(request: &mut Parts, relay: &Arc<Relay>) -> ApiResult<Self> {
        let (credential, company_id, has_session) =
            match Credential::from_headers(&request.headers)? {
                Some(credential) if credential.expose().is_empty() => {
                    return Err(ApiError::unauthorized());
                }
                Some(credential) => (credential, None, false),
                None => {
                    let session = RelaySession::of(relay, request).await?;
                    (session.credential, session.company_id, true)
                }
            };
        let mut params = CommonParams::of(request)?;
        params.company_id = params.company_id.or(company_id);
        Ok(Self { relay: relay.clone(), request: request.clone(), credential, params, has_session })
    }
}

impl Forwarder {
    async fn send(&self, call: Call<'_>) -> ApiResult<Value> {
        let answer = self.relay.upstream.send(call, &self.credential, &self.params).await;
        // A session ends with the key that opened it.
        if self.has_session
            && answer.as_ref().is_err_and(|error| error.status() == StatusCode::UNAUTHORIZED)
        {
            session::destroy::<RelaySession>(&self.relay.app, &self.request).await?;
        }
        answer
    }
}

pub async fn list_keys(forwarder: Forwarder) -> ApiResult<Json<Value>> {
    json_object(forwarder.send(Call::new(Method::GET, KEYS_PATH)).await?).map(Json)
}

pub async fn list_accounts(forwarder: Forwarder) -> ApiResult<Json<Value>> {
    let paging = Some(Paging::of(&forwarder.request)?);
    json_object(forwarder.send(Call { paging, ..Call::new(Method::GET, ACCOUNTS_PATH) }).await?)
        .map(Json)
}

pub async fn create_key(forwarder: Forwarder, body: JsonBody) -> ApiResult<Json<Value>> {
    // The upstream might ignore a misspelt field and make a wider key than was meant.
    let context = Context::new().with_policy(forwarder.relay.app.policy);
    let body = Some(json!(check(&body.value()?, &context).into_result()?).to_string());
    json_object(forwarder.send(Call { body, ..Call::new(Method::POST, KEYS_PATH) }).await?)
        .map(Json)
}

pub async fn delete_key(
    forwarder: Forwarder,
    id: Result<Path<String>, PathRejection>,
) -> ApiResult<StatusCode> {
    let id = id.ok().filter(|id| is_one_segment(id)).ok_or_else(ApiError::no_such_key)?;
    forwarder.send(Call { id: Some(&id), ..Call::new(Method::DELETE, KEYS_PATH) }).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Ids need not be hex, but no decoding on the way may turn one into another route.
fn is_one_segment(id: &str) -> bool {
    !id.trim_matches('.').is_empty()
        && !id.contains(|c: char| c.is_control() || "/\\%;?#".contains(c))
}

pub fn json_object(answer: Value) -> ApiResult<Value> {
    if !answer.is_object() {
        return Err(ApiError::new(
            StatusCode::BAD_GATEWAY,
            "The upstream API's answer is not a JSON object.",
        ));
    }
    Ok(answer)
}
