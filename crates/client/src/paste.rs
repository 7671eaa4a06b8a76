//! Text as people paste it: out of spreadsheets, chats, JSON, shells and `.env` files.

use keywright_api::{LINK_FRAGMENT, MAILED_LINK_FRAGMENT};
use keywright_rules::formats::is_invisible;

/// What wraps a value without being part of it.
fn is_wrapping(c: char) -> bool {
    c.is_whitespace() || is_invisible(c) || ",;\"'`“”‘’[]".contains(c)
}

/// The items of a list of ids or scopes.
pub fn items(text: &str) -> impl Iterator<Item = &str> {
    // A lone dash or star is a bullet.
    text.split(is_wrapping).filter(|item| !matches!(*item, "" | "-" | "*" | "•"))
}

/// The items of a list of IP addresses, without its `# comments`.
pub fn addresses(text: &str) -> impl Iterator<Item = &str> {
    text.split(['\n', '\r']).flat_map(|line| {
        let line = line.split('#').next().unwrap_or(line);
        // Only a line starts with a bullet. In `10.0.0.1 - 10.0.0.9` the dash stays, to be refused.
        let line = line.trim_start().trim_start_matches(['-', '*', '•']);
        line.split(|c| is_wrapping(c) || "|，、；".contains(c)).filter(|item| !item.is_empty())
    })
}

/// `1200`, `1,200` or `1 200`. `1,2` and `1.200` could be fractions, so they are not read.
pub fn whole_number(text: &str) -> Option<u32> {
    let mut groups = text.split(|c: char| c.is_whitespace() || c == ',' || c == '_');
    let mut digits = groups.next()?.to_owned();
    for group in groups {
        digits += Some(group).filter(|it| it.len() == 3)?;
    }
    digits.parse().ok()
}

/// An API key or a JWT, without the header or variable that it was copied with.
pub fn credential(text: &str) -> String {
    let text = text.rsplit(':').next().unwrap_or(text);
    let text = match text.split_once('=') {
        Some((name, value)) if is_variable(name) && !value.trim_matches('=').is_empty() => value,
        _ => text,
    };
    // Joined, since mail and terminals break a long JWT into lines.
    items(text).skip_while(|item| item.eq_ignore_ascii_case("bearer")).collect()
}

/// The token of a sign-in link, or of the link's fragment alone.
pub fn link_token(text: &str) -> Option<String> {
    let fragment = &text[text.find('#')?..];
    let token =
        fragment.strip_prefix(LINK_FRAGMENT).or(fragment.strip_prefix(MAILED_LINK_FRAGMENT))?;
    Some(items(token).next().unwrap_or_default().to_owned())
}

fn is_variable(text: &str) -> bool {
    let name = items(text).last().unwrap_or_default();
    name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_split_on_whatever_separates_them() {
        for text in
            ["a1,b2;c3", " a1\r\nb2\tc3\n", r#"["a1", 'b2', “c3”]"#, "- a1\n- b2\n- c3\u{200B}"]
        {
            assert_eq!(items(text).collect::<Vec<_>>(), ["a1", "b2", "c3"], "{text}");
        }
    }

    #[test]
    fn addresses_split_likewise_but_a_span_is_not_taken_for_its_ends() {
        let split = |text| addresses(text).collect::<Vec<_>>();
        for text in
            ["::1|10.0.0.0/8", r#"["::1", "10.0.0.0/8"]"#, "- ::1 # Office\r- 10.0.0.0/8\r\n"]
        {
            assert_eq!(split(text), ["::1", "10.0.0.0/8"], "{text}");
        }
        assert_eq!(split("10.0.0.1 - 10.0.0.9"), ["10.0.0.1", "-", "10.0.0.9"]);
    }

    #[test]
    fn a_number_may_have_thousands_separators_but_no_fraction() {
        let read = ["1200", "1,200", "1\u{202F}200", "1,2", "1.200"].map(whole_number);
        assert_eq!(read, [Some(1200), Some(1200), Some(1200), None, None]);
    }

    #[test]
    fn a_credential_comes_out_of_its_wrapping() {
        for text in [
            " aa.bb.cc\n",
            "Bearer aa.bb.cc",
            "\"bearer  aa.bb.cc\",",
            "-H 'Authorization: Bearer aa.bb.cc'",
            "X-Api-Key:aa.bb.cc",
            "export SNAPPY_API_KEY=\"aa.bb.cc\"",
            "aa.b\r\nb.cc",
        ] {
            assert_eq!(credential(text), "aa.bb.cc", "{text}");
        }
        assert_eq!(credential("YWJjZA=="), "YWJjZA==");
    }
}
