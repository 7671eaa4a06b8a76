//! Decides whether a request may pass, for verify, the gate and the guard, and records the result.

use std::{net::IpAddr, sync::Arc};

use axum::http::{HeaderName, Method, header, request::Parts};
use keywright_api::RefusalReason;
use keywright_rules::{
    Accounts, Scope,
    catalogue::{Route, has_method_override, is_misleading_header, names_a_customer},
    formats,
};

use super::{App, rate::RateStatus};
use crate::{
    auth,
    http::{ApiError, ApiResult},
    store::{RefusalDetail, StoredKey},
};

const MISSING_SCOPES: HeaderName = HeaderName::from_static("x-keywright-missing-scopes");

/// A key whose request may pass.
pub struct Admitted {
    pub key: Arc<StoredKey>,
    /// Only if the key or its customer has a rate limit.
    pub rate: Option<RateStatus>,
}

/// Judges a request by the catalogue's routes. It gives the key, or `None` if none is needed.
/// `target` is the path and the query, and only the headers are taken from `request`.
pub async fn check_request(
    method: &str,
    target: &str,
    address: Option<IpAddr>,
    request: &Parts,
    app: &App,
) -> ApiResult<Option<Admitted>> {
    let preflight = preflight_method(method, request).filter(|_| app.allow_preflight);
    let method = preflight.unwrap_or(method);
    let resolved = match (app.catalogue.resolve(method, target), misleading_part(request, target)) {
        (Some(resolved), None) => resolved,
        (resolved, part) => {
            let route = resolved.map(|resolved| resolved.best.route);
            let unlisted = || Refusal::Unlisted(similar_path(method, target, app));
            let refusal = route.and(part).map_or_else(unlisted, Refusal::Misleading);
            // No key would help. One is looked for only so that its owner can learn of this.
            let key = presented_key(request, route, app).await.ok();
            return Err(refusal.record(key.as_deref(), route, app));
        }
    };
    if resolved.is_public() || preflight.is_some() {
        return Ok(None);
    }
    let key = presented_key(request, Some(resolved.best.route), app).await?;
    let verdict = app.catalogue.authorize(&key.scopes(&app.catalogue), &resolved);
    let requirement = Requirement {
        route: Some(verdict.as_ref().map_or_else(|denied| denied.route, |_| resolved.best.route)),
        company_id: app.gate_company.as_deref(),
        scopes: match &verdict {
            Ok(used) => Ok(used),
            Err(denied) if denied.missing.is_empty() => Err(Refusal::Closed),
            Err(denied) => Err(Refusal::Lacks(denied.missing.clone())),
        },
        accounts: &resolved.accounts(),
        address,
    };
    let rate = requirement.check(&key, request, app).await?;
    Ok(Some(Admitted { key, rate }))
}

/// The method that a CORS preflight asks about.
fn preflight_method<'a>(method: &str, request: &'a Parts) -> Option<&'a str> {
    let asked = request.headers.get(header::ACCESS_CONTROL_REQUEST_METHOD)?.to_str().ok();
    asked.filter(|_| method == Method::OPTIONS && request.headers.contains_key(header::ORIGIN))
}

/// Names the part of a request that could make the API take it for another.
fn misleading_part(request: &Parts, target: &str) -> Option<String> {
    misleading_header(request, |name, value| is_misleading_header(name, value, target))
        .or_else(|| has_method_override(target).then(|| "A query parameter".to_owned()))
}

fn misleading_header(request: &Parts, misleads: impl Fn(&str, &[u8]) -> bool) -> Option<String> {
    let (name, _) =
        request.headers.iter().find(|(name, it)| misleads(name.as_str(), it.as_bytes()))?;
    Some(format!("The header {name}"))
}

fn similar_path(method: &str, target: &str, app: &App) -> Option<String> {
    let route = app.catalogue.route_with_other_ending(method, target)?;
    Some(format!("{} {}{}", route.method, app.catalogue.base_path(), route.path))
}

/// The active key that a guarded request carries.
pub async fn presented_key(
    request: &Parts,
    route: Option<&Route>,
    app: &App,
) -> ApiResult<Arc<StoredKey>> {
    app.auth.active_key(&app.key_headers.find(&request.headers)?, route).await
}

/// What a request asks of its key.
pub struct Requirement<'a> {
    pub route: Option<&'a Route>,
    pub company_id: Option<&'a str>,
    /// The scopes that it uses, or why the key's are not enough.
    pub scopes: Result<&'a [Scope], Refusal>,
    pub accounts: &'a [String],
    /// Where it came from, if that is known.
    pub address: Option<IpAddr>,
}

impl Requirement<'_> {
    /// The address comes first, so that a caller elsewhere learns nothing of the key's permissions.
    /// The rate comes last, so that a refused request uses none of it.
    pub async fn check(
        self,
        key: &StoredKey,
        request: &Parts,
        app: &App,
    ) -> ApiResult<Option<RateStatus>> {
        let route = self.route;
        app.auth.require_address(key, self.address, route)?;
        let forged = misleading_header(request, names_a_customer).map(Refusal::Misleading);
        let verdict = match forged.map_or(self.scopes, Err) {
            _ if !app.auth.meets_mtls_requirement(key, request) => Err(Refusal::Certificate),
            _ if self.company_id.is_some_and(|id| id != key.company_id) => Err(Refusal::Company),
            Ok(scopes) => match inaccessible_account(key, self.accounts, app).await? {
                Some(account) => Err(Refusal::Account(account.to_owned())),
                None => Ok(scopes),
            },
            refused => refused,
        };
        let scopes = verdict.map_err(|refusal| refusal.record(Some(key), route, app))?;
        let rate = RateStatus::take(key, app).await?;
        if let Some(refusal) = rate.and_then(RateStatus::refusal) {
            let own_rate_limit = rate.and_then(RateStatus::own_limit);
            let detail = RefusalDetail { address: None, own_rate_limit };
            app.usage.record_refusal(key.id, route, RefusalReason::Rate, &[], detail);
            return Err(refusal);
        }
        app.usage.record(key.id, self.address, scopes);
        Ok(rate)
    }
}

async fn inaccessible_account<'a>(
    key: &StoredKey,
    ids: &'a [String],
    app: &App,
) -> ApiResult<Option<&'a str>> {
    for id in ids {
        let is_reached = match &key.grant.accounts {
            // "All accounts" means all of the key's own company.
            Accounts::All => {
                formats::is_account_id(id) && app.store.has_account(&key.company_id, id).await?
            }
            listed => listed.contains(id),
        };
        if !is_reached {
            return Ok(Some(id));
        }
    }
    Ok(None)
}

/// Why a request gets 403.
pub enum Refusal {
    Lacks(Vec<Scope>),
    Account(String),
    Certificate,
    Company,
    /// With a listed route that differs only by a final slash, if there is one.
    Unlisted(Option<String>),
    Closed,
    /// With the part of the request that misleads.
    Misleading(String),
}

impl Refusal {
    fn record(self, key: Option<&StoredKey>, route: Option<&Route>, app: &App) -> ApiError {
        let missing = if let Self::Lacks(scopes) = &self { scopes.as_slice() } else { &[] };
        let ids: Vec<&str> = missing.iter().map(|scope| scope.id()).collect();
        let plan = key.and_then(StoredKey::plan);
        let is_beyond_plan =
            |it: &&Scope| plan.is_some_and(|plan| !app.catalogue.opens(plan, **it));
        let beyond_plan: Vec<&str> =
            missing.iter().filter(is_beyond_plan).map(|it| it.id()).collect();
        let (reason, message) = match &self {
            Self::Lacks(_) if !beyond_plan.is_empty() => (
                RefusalReason::Scope,
                format!("This key's plan does not include {}.", beyond_plan.join(", ")),
            ),
            Self::Lacks(_) => {
                (RefusalReason::Scope, format!("This key does not hold {}.", ids.join(", ")))
            }
            Self::Account(id) if formats::is_account_id(id) => {
                (RefusalReason::Account, format!("This key does not reach the account {id}."))
            }
            Self::Account(_) => (RefusalReason::Account, "The path names no account.".into()),
            Self::Certificate => (RefusalReason::Certificate, auth::NEEDS_CERTIFICATE.into()),
            Self::Company => {
                (RefusalReason::Company, "This key belongs to another company.".into())
            }
            Self::Unlisted(similar) => {
                let hint = similar
                    .as_ref()
                    .map(|route| format!(" It has {route}, which differs by a final slash."));
                let hint = hint.unwrap_or_default();
                (
                    RefusalReason::Unlisted,
                    format!("The catalogue has no route for this request.{hint}"),
                )
            }
            Self::Closed => (RefusalReason::Closed, "No scope opens this route.".into()),
            Self::Misleading(part) => (
                RefusalReason::Misleading,
                format!(
                    "{part} could change the request's method or path, or a header that the API trusts. Remove it."
                ),
            ),
        };
        if let Some(key) = key {
            app.usage.record_refusal(key.id, route, reason, missing, RefusalDetail::default());
        }
        let mut error = ApiError::forbidden(message);
        let header = ids.join(" ").parse().ok().filter(|_| !ids.is_empty());
        error.headers.extend(header.map(|value| (MISSING_SCOPES, value)));
        error
    }
}
