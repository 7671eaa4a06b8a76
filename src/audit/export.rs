//! The whole audit log as CSV.

use keywright_rules::wire::AuditEvent;

use crate::{
    api::{Api, ApiResult},
    csv,
};

/// The most that the server gives at once.
const PAGE_SIZE: u32 = 1000;

pub async fn download(api: Api) -> ApiResult<()> {
    let (mut events, mut before) = (Vec::new(), None);
    loop {
        let page = api.audit(before, PAGE_SIZE).await?;
        events.extend(page.results);
        before = page.next;
        if before.is_none() {
            break;
        }
    }
    let header = [
        "When",
        "Action",
        "Key name",
        "Key id",
        "Who",
        "Who (key id)",
        "Request-Source",
        "Scopes",
        "Accounts",
        "Requires mTLS",
        "Expires",
    ];
    let row = |event: AuditEvent| {
        [
            event.at,
            event.action,
            event.key_name,
            event.key_id,
            event.actor,
            event.actor_key_id.unwrap_or_default(),
            event.request_source.unwrap_or_default(),
            event.grant.scopes.iter().map(|scope| scope.id()).collect::<Vec<_>>().join(" "),
            csv::accounts(&event.grant.accounts),
            csv::yes_or_no(event.grant.enforce_mtls),
            event.expiration_date,
        ]
    };
    csv::download("audit-log.csv", header, events.into_iter().map(row));
    Ok(())
}
