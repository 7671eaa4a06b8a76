//! What makes a company a customer. `companies` and `api_keys` hold it in the same columns.

use std::num::NonZeroU32;

use keywright_rules::{Scope, customer::Settings};
use sqlx::{Any, any::AnyArguments, query::Query};

use crate::store::database::Columns;

pub const CUSTOMER_COLUMNS: &str =
    "customer_id, plan_scopes, plan_requests_per_minute, customer_paused";

#[derive(Clone, Default, PartialEq)]
pub struct Customer {
    /// The backend's own id.
    pub id: String,
    /// The most that any of its keys can do. `None` allows every scope.
    pub plan: Option<Vec<Scope>>,
    /// Shared by all of its keys.
    pub requests_per_minute: Option<NonZeroU32>,
    pub paused: bool,
}

impl Customer {
    pub(in crate::store) fn from_columns(row: &impl Columns) -> sqlx::Result<Option<Self>> {
        let Some(id) = row.value("customer_id")? else { return Ok(None) };
        let plan: Option<String> = row.value("plan_scopes")?;
        Ok(Some(Self {
            id,
            plan: plan.map(|ids| ids.split_whitespace().map(Scope::named).collect()),
            requests_per_minute: row.rate("plan_requests_per_minute")?,
            paused: row.value::<i64>("customer_paused")? != 0,
        }))
    }

    /// Binds the values of [`CUSTOMER_COLUMNS`] as a query's next four parameters.
    pub(in crate::store) fn bind<'q>(
        customer: Option<&Self>,
        query: Query<'q, Any, AnyArguments>,
    ) -> Query<'q, Any, AnyArguments> {
        query
            .bind(customer.map(|it| it.id.as_str()))
            .bind(customer.and_then(|it| it.scope_ids(" ")))
            .bind(customer.and_then(|it| it.requests_per_minute).map(|it| i64::from(it.get())))
            .bind(i64::from(customer.is_some_and(|it| it.paused)))
    }

    pub(super) fn with(self, settings: &Settings) -> Self {
        Self {
            id: self.id,
            plan: settings.plan.clone().unwrap_or(self.plan),
            requests_per_minute: settings.requests_per_minute.unwrap_or(self.requests_per_minute),
            paused: settings.paused.unwrap_or(self.paused),
        }
    }

    /// For the audit log.
    pub(super) fn summary(&self) -> String {
        let scopes = match self.scope_ids(", ") {
            None => "all scopes".to_owned(),
            Some(ids) if ids.is_empty() => "no scopes".to_owned(),
            Some(ids) => ids,
        };
        let rate = self.requests_per_minute.map(|it| format!("; {it} requests per minute"));
        [
            scopes.as_str(),
            rate.as_deref().unwrap_or_default(),
            if self.paused { "; paused" } else { "" },
        ]
        .concat()
    }

    fn scope_ids(&self, separator: &str) -> Option<String> {
        Some(Vec::from_iter(self.plan.as_ref()?.iter().map(|scope| scope.id())).join(separator))
    }
}
