//! The mail about keys that are soon to expire.

use std::collections::BTreeSet;

use keywright_client::{time, words};
use url::Url;

use super::key_page_url;
use crate::{
    clock,
    store::{ExpiringKey, Message},
};

/// One for each person: an admin hears of every key, and anyone else of their own.
pub fn compose(keys: &[ExpiringKey], company: &str, admins: &[String], base: &Url) -> Vec<Message> {
    let people: BTreeSet<&String> =
        admins.iter().chain(keys.iter().flat_map(|it| &it.record.creator_email)).collect();
    let message = |to: &String| {
        let theirs = keys
            .iter()
            .filter(|it| admins.contains(to) || it.record.creator_email.as_ref() == Some(to));
        let paragraphs: Vec<String> = theirs.map(|key| paragraph(key, base)).collect();
        let subject = match paragraphs.len() {
            0 => return None,
            1 => format!("An API key of {company} expires soon"),
            count => format!("{} of {company} expire soon", words::count(count, "API key")),
        };
        let body = format!(
            "Whatever uses a key stops working when it expires. Rotate the ones that are still needed, and delete the others.\n\n{}\n",
            paragraphs.join("\n\n")
        );
        Some(Message { to: to.clone(), subject, body })
    };
    people.into_iter().filter_map(message).collect()
}

fn paragraph(ExpiringKey { record, last_used_at, .. }: &ExpiringKey, base: &Url) -> String {
    let (key, now) = (&record.key, clock::now());
    let last_use = last_used_at
        .map_or("Never used".to_owned(), |at| format!("Last used {}", time::ago(at, now)));
    let remark = if record.replaced_by.is_some() { ", although it has a replacement" } else { "" };
    format!(
        "{}\n  Expires in {}, on {} (UTC)\n  {last_use}{remark}\n  {}",
        key.name,
        time::span(key.expires_at - now),
        clock::date_of(clock::day_of(key.expires_at)),
        key_page_url(base, key.id.as_str())
    )
}
