use axum::{Json, extract::State, http::request::Parts};
use keywright_api::{ACCOUNTS_PATH, Account, AccountPage, COMPANY_ACCOUNTS_PATH, Results};
use keywright_rules::{Scope, company};

use crate::{
    http::{ApiError, ApiResult, CommonParams, Paging, Query},
    store::AccountFilter,
};

use super::{
    App, AppState,
    extract::{AccountReader, Principal},
};

const MOST_FOUND: u32 = 100;

/// List the accounts that the caller reaches
#[utoipa::path(
    get, path = ACCOUNTS_PATH, operation_id = "listAccounts", params(Paging, CommonParams),
    responses((status = 200, description = "One page, oldest first", body = AccountPage)),
)]
pub async fn list(
    State(app): State<AppState>,
    AccountReader(principal): AccountReader,
    request: Parts,
) -> ApiResult<Json<AccountPage>> {
    record_use(&principal, &app);
    let Paging { skip, limit } = Paging::of(&request)?;
    let filter = principal.grant.accounts.ids().map_or(AccountFilter::All, AccountFilter::Ids);
    let results = app.store.accounts(principal.company_id(), filter, skip, limit).await?;
    Ok(Json(AccountPage { results, skip, limit }))
}

/// Find accounts by words or by ids, among those that the caller reaches
#[utoipa::path(
    get, path = COMPANY_ACCOUNTS_PATH, operation_id = "findAccounts",
    params(
        ("search" = Option<String>, Query, description = "Words that are each part of the name, or the id"),
        ("ids" = Option<String>, Query, description = "In place of that: ids with commas"),
        CommonParams,
    ),
    responses((status = 200, description = "Up to 100, oldest first", body = Results<Account>)),
)]
pub async fn find(
    State(app): State<AppState>,
    AccountReader(principal): AccountReader,
    request: Parts,
) -> ApiResult<Json<Results<Account>>> {
    record_use(&principal, &app);
    let query = Query::of(&request);
    let words = query.parsed("search", "part of a name", |text| company::name(text).ok())?;
    let ids: Option<Vec<String>> = query.parsed("ids", "account ids with commas", |ids| {
        ids.split(',').map(|id| company::account_id(id).ok()).collect()
    })?;
    let filter = match (&words, &ids) {
        (Some(words), None) => AccountFilter::Words(words),
        (None, Some(ids)) => AccountFilter::Ids(ids),
        _ => return Err(ApiError::bad_request("Send one of search and ids.")),
    };
    // A limited key's own accounts may come after any number of others.
    let limit = if principal.grant.accounts.ids().is_some() { u32::MAX } else { MOST_FOUND };
    let (found, is_reached) = (
        app.store.accounts(principal.company_id(), filter, 0, limit).await?,
        principal.grant.accounts.lookup(),
    );
    Ok(Json(Results {
        results: found
            .into_iter()
            .filter(|it| is_reached(&it.id))
            .take(MOST_FOUND as usize)
            .collect(),
    }))
}

fn record_use(principal: &Principal, app: &App) {
    if let Some(key) = principal.actor.key_id() {
        app.usage.record_scope(key, Scope::AccountsRead);
    }
}
