//! Why a request may not pass, and what its caller and the key's owner are each told.

use std::net::IpAddr;

use axum::http::HeaderName;
use keywright_api::RefusalReason;
use keywright_rules::{Scope, formats};

use super::rate::RateStatus;
use crate::{http::ApiError, store::RefusalDetail};

/// These two are for a gateway that cannot pass on the body of a refusal.
const MISSING_SCOPES: HeaderName = HeaderName::from_static("x-keywright-missing-scopes");
const REFUSED_ADDRESS: HeaderName = HeaderName::from_static("x-keywright-refused-address");

pub enum Refusal {
    /// With a listed endpoint that differs only by a final slash, if there is one.
    Unlisted(Option<String>),
    /// With the part of the request that misleads.
    Misleading(String),
    /// The key is paused, expired or deleted.
    Stopped(RefusalReason),
    /// With the caller's address, if it is known.
    Address(Option<IpAddr>),
    Certificate,
    Company,
    /// No scope allows the endpoint.
    Closed,
    Scopes {
        missing: Vec<Scope>,
        beyond_plan: Vec<Scope>,
    },
    Account(String),
    Rate(RateStatus),
}

impl Refusal {
    pub(super) const fn reason(&self) -> RefusalReason {
        match self {
            Self::Unlisted(_) => RefusalReason::Unlisted,
            Self::Misleading(_) => RefusalReason::Misleading,
            Self::Stopped(reason) => *reason,
            Self::Address(Some(_)) => RefusalReason::Address,
            Self::Address(None) => RefusalReason::UnknownAddress,
            Self::Certificate => RefusalReason::Certificate,
            Self::Company => RefusalReason::Company,
            Self::Closed => RefusalReason::Closed,
            Self::Scopes { .. } => RefusalReason::Scope,
            Self::Account(_) => RefusalReason::Account,
            Self::Rate(_) => RefusalReason::Rate,
        }
    }

    pub(super) fn missing_scopes(&self) -> &[Scope] {
        if let Self::Scopes { missing, .. } = self { missing } else { &[] }
    }

    pub(super) fn detail(&self) -> RefusalDetail {
        match *self {
            Self::Address(address) => RefusalDetail { address, own_rate_limit: None },
            Self::Rate(rate) => RefusalDetail { address: None, own_rate_limit: rate.own_limit() },
            _ => RefusalDetail::default(),
        }
    }

    fn header(&self) -> Option<(HeaderName, String)> {
        match self {
            Self::Scopes { missing, .. } => Some((MISSING_SCOPES, join(missing, " "))),
            Self::Address(Some(address)) => Some((REFUSED_ADDRESS, address.to_string())),
            Self::Address(None) => Some((REFUSED_ADDRESS, "unknown".to_owned())),
            _ => None,
        }
    }
}

impl From<Refusal> for ApiError {
    fn from(refusal: Refusal) -> Self {
        let message = match &refusal {
            // Only the key's owner learns why. The caller gets the 401 of an unknown secret.
            Refusal::Stopped(_) => return Self::unauthorized(),
            Refusal::Rate(rate) => return rate.error(),
            Refusal::Unlisted(similar) => {
                let hint = similar.as_ref().map(|it| format!(" It has {it}, which differs by a final slash."));
                format!("The catalogue has no route for this request.{}", hint.unwrap_or_default())
            }
            Refusal::Misleading(part) => format!(
                "{part} could change the request's method or path, or a header that the API trusts. Remove it."
            ),
            Refusal::Address(Some(address)) => format!("This key may not be used from {address}."),
            Refusal::Address(None) => {
                "This key works only from certain IP addresses, and the caller's is unknown. \
                 The gateway must send it in X-Forwarded-For, and be listed in --trust-forwarded-for."
                    .into()
            }
            Refusal::Certificate => {
                "This key works only over a connection with a verified client certificate.".into()
            }
            Refusal::Company => "This key belongs to another company.".into(),
            Refusal::Closed => "No scope opens this route.".into(),
            Refusal::Scopes { beyond_plan, .. } if !beyond_plan.is_empty() => {
                format!("This key's plan does not include {}.", join(beyond_plan, ", "))
            }
            Refusal::Scopes { missing, .. } => format!("This key does not hold {}.", join(missing, ", ")),
            Refusal::Account(id) if formats::is_account_id(id) => {
                format!("This key does not reach the account {id}.")
            }
            Refusal::Account(_) => "The path names no account.".into(),
        };
        let mut error = Self::forbidden(message);
        error
            .headers
            .extend(refusal.header().and_then(|(name, it)| Some((name, it.parse().ok()?))));
        error
    }
}

fn join(scopes: &[Scope], separator: &str) -> String {
    Vec::from_iter(scopes.iter().map(|scope| scope.id())).join(separator)
}
