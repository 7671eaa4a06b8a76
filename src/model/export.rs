//! The keys and the audit log as CSV.

use keywright_api::AuditEvent;
use keywright_rules::Accounts;

use super::{
    csv, extras,
    key::{Expires, Key},
    usage::UsageIndex,
    words::yes_or_no,
};

const UNKNOWN: &str = "not reported";
const NEVER: &str = "never";

/// `status` gives what the list shows for a key. `time` formats a time. The browser supplies it, which
/// keeps date code out of the wasm.
pub fn keys(
    keys: &[Key],
    usage: &UsageIndex,
    status: &dyn Fn(&Key) -> &'static str,
    time: fn(i64) -> String,
) -> String {
    let columns = |key: &Key| {
        let record = key.record.as_ref();
        let expires = match key.expires {
            Expires::At(at) => Some(time(at)),
            Expires::Never => Some(NEVER.to_owned()),
            Expires::Unknown => None,
        };
        let extras = key.extras();
        let mut columns = vec![
            ("Name", Some(key.name.clone())),
            ("Id", Some(key.id.clone())),
            ("Scopes", key.scopes.as_ref().map(|ids| ids.join(" "))),
            ("Accounts", key.accounts.as_ref().map(accounts)),
            ("Requires mTLS", key.enforce_mtls.map(yes_or_no)),
            ("Created", key.created_at.map(time)),
            ("Expires", expires),
            ("Last used", usage.of(key).map(|it| it.last_used_at.map_or(NEVER.to_owned(), time))),
            ("Status", Some(status(key).to_owned())),
        ];
        columns.extend(extras::columns(key));
        columns.extend([
            ("Created by", record.map(|it| it.created_by.clone())),
            ("Note", extras.map(|it| it.note.clone())),
            ("Replaces", extras.map(|it| it.replaces.clone().unwrap_or_default())),
            ("Replaced by", record.map(|it| it.replaced_by.clone().unwrap_or_default())),
            ("Secret ends with", record.and_then(|it| it.secret_ends_with.clone())),
            ("Deleted", record.map(|it| it.deleted_at.map(time).unwrap_or_default())),
        ]);
        columns
    };
    let header: Vec<&str> = columns(&Key::default()).iter().map(|it| it.0).collect();
    let cells = keys.iter().flat_map(columns);
    csv::table(&header, cells.map(|(_, cell)| cell.unwrap_or_else(|| UNKNOWN.to_owned())))
}

pub fn audit_log(events: Vec<AuditEvent>) -> String {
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
        "May manage keys",
        "May renew itself",
        "Subject",
        "From",
        "To",
    ];
    let row = |event: AuditEvent| {
        let of_key = |cell: String| if event.subject.is_none() { cell } else { String::new() };
        [
            event.at,
            event.action,
            event.key_name,
            event.key_id,
            event.actor,
            event.actor_key_id.unwrap_or_default(),
            event.request_source.unwrap_or_default(),
            event.grant.scopes.iter().map(|scope| scope.id()).collect::<Vec<_>>().join(" "),
            accounts(&event.grant.accounts),
            of_key(yes_or_no(event.grant.enforce_mtls)),
            event.expiration_date,
            of_key(yes_or_no(event.manage_keys.unwrap_or(true))),
            of_key(yes_or_no(event.renew_self.unwrap_or_default())),
            event.subject.unwrap_or_default(),
            event.from.unwrap_or_default(),
            event.to.unwrap_or_default(),
        ]
    };
    csv::table(&header, events.into_iter().flat_map(row))
}

fn accounts(accounts: &Accounts) -> String {
    accounts.ids().map_or_else(|| "all accounts".to_owned(), |ids| ids.join(" "))
}
