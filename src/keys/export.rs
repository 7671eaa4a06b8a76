//! The list as CSV.

use crate::{
    api::{Expires, Key},
    company::Company,
    csv, time,
};

const UNKNOWN: &str = "not reported";

pub fn download(keys: &[Key], company: &Company) {
    let header =
        ["Name", "Id", "Scopes", "Accounts", "Requires mTLS", "Created", "Expires", "Last used"];
    let row = |key: &Key| {
        let expires = match key.expires {
            Expires::At(at) => Some(time::iso(at)),
            Expires::Never => Some("never".to_owned()),
            Expires::Unknown => None,
        };
        [
            Some(key.name.clone()),
            Some(key.id.clone()),
            key.scopes.as_ref().map(|ids| ids.join(" ")),
            key.accounts.as_ref().map(csv::accounts),
            key.enforce_mtls.map(csv::yes_or_no),
            key.created_at.map(time::iso),
            expires,
            company
                .usage_of(key)
                .map(|usage| usage.last_used_at.unwrap_or_else(|| "never".to_owned())),
        ]
        .map(|cell| cell.unwrap_or_else(|| UNKNOWN.to_owned()))
    };
    csv::download("api-keys.csv", header, keys.iter().map(row));
}
