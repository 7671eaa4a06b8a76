//! What a request asks of its key, found from the catalogue or named by a gateway.

use axum::http::{HeaderMap, Method, header};
use keywright_rules::{
    Catalogue, Scope,
    catalogue::{Resolved, Route, has_method_override, is_misleading_header, names_a_customer},
};

use super::{AccessControl, Refusal, Verdict};
use crate::store::StoredKey;

pub struct Requirement<'a> {
    permission: Permission<'a>,
    accounts: Vec<String>,
    company_id: Option<&'a str>,
    /// A header that claims to say whose key this is.
    forged_header: Option<String>,
}

enum Permission<'a> {
    /// Whichever scopes allow this endpoint.
    Endpoint(Resolved<'a>),
    /// All of these.
    Scopes(Vec<Scope>),
}

/// What the catalogue says of a request, before any key is looked at.
pub(super) enum Endpoint<'a> {
    Public,
    Guarded(Requirement<'a>),
    Refused(Option<&'a Route>, Refusal),
}

impl<'a> Requirement<'a> {
    /// For verify, which sees no endpoint.
    pub fn of_scopes(
        scopes: Vec<Scope>,
        accounts: Vec<String>,
        company_id: Option<&'a str>,
        headers: &HeaderMap,
    ) -> Self {
        let forged_header = find_header(headers, names_a_customer);
        Self { permission: Permission::Scopes(scopes), accounts, company_id, forged_header }
    }

    pub(super) fn accounts(&self) -> &[String] {
        &self.accounts
    }

    /// All but the accounts, which may need the store.
    pub(super) fn judge(&self, key: &StoredKey, catalogue: &Catalogue) -> Verdict {
        if self.company_id.is_some_and(|id| id != key.company_id) {
            return Err(Refusal::Company);
        }
        if let Some(header) = &self.forged_header {
            return Err(Refusal::Misleading(header.clone()));
        }
        let held = key.scopes(catalogue);
        let missing = match &self.permission {
            Permission::Endpoint(resolved) => match catalogue.authorize(&held, resolved) {
                Ok(used) => return Ok(used),
                Err(denied) if denied.missing.is_empty() => return Err(Refusal::Closed),
                Err(denied) => denied.missing,
            },
            Permission::Scopes(needed) => match not_covered(needed, &held, catalogue) {
                missing if missing.is_empty() => return Ok(needed.clone()),
                missing => missing,
            },
        };
        let beyond_plan = key.plan().map(|plan| not_covered(&missing, plan, catalogue));
        Err(Refusal::Scopes { beyond_plan: beyond_plan.unwrap_or_default(), missing })
    }

    /// The endpoint that a refusal counts under. A path may match several, and then it is the one
    /// that the key's scopes do not allow.
    pub(super) fn route_for(
        &self,
        key: &StoredKey,
        catalogue: &'a Catalogue,
        refusal: &Refusal,
    ) -> Option<&'a Route> {
        let Permission::Endpoint(resolved) = &self.permission else { return None };
        let denied = catalogue.authorize(&key.scopes(catalogue), resolved).err();
        let denied = denied.filter(|_| !matches!(refusal, Refusal::Stopped(_)));
        Some(denied.map_or(resolved.best.route, |denied| denied.route))
    }
}

impl AccessControl {
    pub(super) fn endpoint(&self, method: &str, target: &str, headers: &HeaderMap) -> Endpoint<'_> {
        let preflight = preflight_method(method, headers).filter(|_| self.allow_preflight);
        let method = preflight.unwrap_or(method);
        let Some(resolved) = self.catalogue.resolve(method, target) else {
            let similar = similar_endpoint(method, target, &self.catalogue);
            return Endpoint::Refused(None, Refusal::Unlisted(similar));
        };
        if let Some(part) = misleading_part(headers, target) {
            return Endpoint::Refused(Some(resolved.best.route), Refusal::Misleading(part));
        }
        if resolved.is_public() || preflight.is_some() {
            return Endpoint::Public;
        }
        Endpoint::Guarded(Requirement {
            accounts: resolved.accounts(),
            permission: Permission::Endpoint(resolved),
            company_id: self.gate_company.as_deref(),
            forged_header: find_header(headers, names_a_customer),
        })
    }
}

fn not_covered(needed: &[Scope], held: &[Scope], catalogue: &Catalogue) -> Vec<Scope> {
    needed.iter().copied().filter(|&scope| !catalogue.opens(held, scope)).collect()
}

/// The method that a CORS preflight asks about.
fn preflight_method<'a>(method: &str, headers: &'a HeaderMap) -> Option<&'a str> {
    let asked = headers.get(header::ACCESS_CONTROL_REQUEST_METHOD)?.to_str().ok();
    asked.filter(|_| method == Method::OPTIONS && headers.contains_key(header::ORIGIN))
}

/// Names the part of a request that could make the API take it for another.
fn misleading_part(headers: &HeaderMap, target: &str) -> Option<String> {
    find_header(headers, |name, value| is_misleading_header(name, value, target))
        .or_else(|| has_method_override(target).then(|| "A query parameter".to_owned()))
}

fn find_header(headers: &HeaderMap, misleads: impl Fn(&str, &[u8]) -> bool) -> Option<String> {
    let (name, _) = headers.iter().find(|(name, it)| misleads(name.as_str(), it.as_bytes()))?;
    Some(format!("The header {name}"))
}

fn similar_endpoint(method: &str, target: &str, catalogue: &Catalogue) -> Option<String> {
    let route = catalogue.route_with_other_ending(method, target)?;
    Some(format!("{} {}{}", route.method, catalogue.base_path(), route.path))
}
