//! What a page keeps in its address, such as a search.

use keywright_rules::formats;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Params(Vec<(String, String)>);

impl Params {
    /// Empty if it is not there.
    pub fn get(&self, name: &str) -> &str {
        self.0.iter().find(|(key, _)| key == name).map_or("", |(_, value)| value)
    }

    /// Like `get`, but empty if the value may be a pasted secret, which must stay out of URLs.
    pub fn for_a_url(&self, name: &str) -> &str {
        Some(self.get(name))
            .filter(|value| name == KEY || !may_hold_secret(value))
            .unwrap_or_default()
    }

    /// A new search, filter or order starts at the first page.
    pub fn set(&mut self, name: &str, value: String) {
        self.0.retain(|(key, _)| key != name && key != PAGE);
        self.0.extend((!value.is_empty()).then(|| (name.to_owned(), value)));
    }

    pub fn parse(query: &str, decode: fn(&str) -> String) -> Self {
        let pairs = query.split('&').filter_map(|pair| pair.split_once('='));
        Self(pairs.map(|(name, value)| (name.to_owned(), decode(value))).collect())
    }

    /// With its `?`, or empty.
    pub fn to_query(&self, encode: fn(&str) -> String) -> String {
        let mut query = String::new();
        for (name, value) in self.0.iter().filter(|(name, _)| !self.for_a_url(name).is_empty()) {
            query +=
                &format!("{}{name}={}", if query.is_empty() { '?' } else { '&' }, encode(value));
        }
        query
    }
}

/// Holds a key's id. That looks like a secret, but is never typed, so it may go in a URL.
pub const KEY: &str = "key";
/// Holds the user's place in a list that has several pages.
pub const PAGE: &str = "page";

pub fn may_hold_secret(text: &str) -> bool {
    text.split(|c: char| !c.is_ascii_hexdigit())
        .any(|digits| digits.len() >= formats::SECRET_LENGTH)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_may_be_a_secret_stays_out_of_the_address() {
        let mut params = Params::parse("sort=name&junk", str::to_owned);
        params.set("q", "pay".into());
        assert_eq!(params.to_query(str::to_owned), "?sort=name&q=pay");
        params.set("q", format!("KEY=acme_{}", "0a".repeat(20)));
        assert_eq!(params.to_query(str::to_owned), "?sort=name");
    }
}
