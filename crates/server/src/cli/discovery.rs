//! Finds the OpenAPI document of the service that `--guard` names.

use std::time::Duration;

use anyhow::{Context, bail};
use axum::http::{HeaderMap, StatusCode};
use keywright_openapi::{ImportOptions, Imported};
use tokio::time::sleep;

use super::download;
use crate::guard::Service;

const USUAL_PATHS: [&str; 16] = [
    // FastAPI
    "/openapi.json",
    "/api/openapi.json",
    "/api/v1/openapi.json",
    // Spring: springdoc, and Springfox
    "/v3/api-docs",
    "/v2/api-docs",
    // ASP.NET: its own, and Swashbuckle
    "/openapi/v1.json",
    "/swagger/v1/swagger.json",
    // Django REST framework: drf-spectacular, drf-yasg, and its own
    "/api/schema/",
    "/schema/",
    "/swagger.json",
    "/swagger/?format=openapi",
    "/openapi",
    // NestJS
    "/api-json",
    "/docs-json",
    "/api/docs-json",
    "/swagger-json",
];
const RETRY_AFTER: Duration = Duration::from_millis(250);

pub async fn wait_for(service: &Service) {
    let Err(cause) = service.probe().await else { return };
    tracing::warn!(
        %cause,
        "waiting for the service at {}, to read its OpenAPI document; start it, or correct --guard",
        service.url
    );
    while service.probe().await.is_err() {
        sleep(RETRY_AFTER).await;
    }
}

pub fn credential(service: &Service) -> HeaderMap {
    service.credential.iter().cloned().collect()
}

/// Imports the first document that is found.
pub async fn import(service: &Service, options: &ImportOptions) -> anyhow::Result<Imported> {
    wait_for(service).await;
    let (mut tried, mut was_refused) = (String::new(), false);
    for path in USUAL_PATHS {
        let url = service.url.join(path)?;
        let response = download::request(&url, Some(credential(service))).await;
        let response = response.with_context(|| format!("cannot look for a document at {url}"))?;
        let status = response.status();
        was_refused |= matches!(status, StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN);
        let outcome = match download::receive(response).await {
            Ok(document) if document.is_openapi() => {
                return document.import(options).with_context(|| format!("cannot import {url}"));
            }
            _ if !status.is_success() => status.to_string(),
            Ok(_) => "it is no OpenAPI document".to_owned(),
            // Its first sentence names the cause.
            Err(error) => error.to_string().split(". ").take(1).collect(),
        };
        tried.push_str(&format!("\n  {path}: {outcome}"));
    }
    let refusal = if was_refused {
        " If the service needs a credential, set KEYWRIGHT_GUARD_HEADER."
    } else {
        ""
    };
    bail!(
        "found no OpenAPI document at {}, after trying:{tried}\n\
         Give its file or URL with --catalogue, or use --scopes-by-method if there is none.{refusal}",
        service.url
    )
}
