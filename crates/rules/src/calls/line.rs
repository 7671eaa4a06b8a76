//! The calls on one line of a list, a table or a log.

use super::{
    call::{Call, METHODS, is_method, is_scheme, is_target},
    words::{bare, separator, words},
};

/// Adds the line's calls, and says whether it was understood. With `assumes_get`, a URL alone is a call.
pub fn read(line: &str, assumes_get: bool, calls: &mut Vec<Call>) -> bool {
    let separator = separator(line);
    let words = words(line, separator);
    // A header's value is not a call, even if it is a URL.
    if words.first().is_some_and(|word| is_header_name(word)) && !line.contains(" HTTP/") {
        return false;
    }
    // Later in a line, "get" is probably an English word, unless it fills a column.
    let column = separator.and_then(|it| line.split(it).map(bare).find(|cell| is_method(cell)));
    let has_method = |&at: &usize| {
        METHODS.contains(&words[at]) || at == 0 && is_method(words[0]) || column == Some(words[at])
    };
    let methods: Vec<usize> = (0..words.len()).filter(has_method).collect();
    let mut add = |method, target: Option<&str>| {
        let call = target.map(|target| Call::new(method, target));
        // A bracket that stays open shows that a space has cut the path short.
        let is_complete = |it: &Call| it.path.rfind(['(', '[']) <= it.path.rfind([')', ']']);
        call.filter(is_complete).map(|call| calls.push(call)).is_some()
    };
    if methods.is_empty() {
        // A comma outside brackets may belong to the path, or start another column.
        let has_comma = |Call { path, .. }| path.rfind(',') > path.rfind(')');
        let is_plain = |it: &str| is_target(it) && !has_comma(Call::new("", it));
        let only = words.first().filter(|it| assumes_get && words.len() == 1 && is_plain(it));
        return add("GET", only.copied()) || is_table_header(line);
    }
    let mut is_understood = true;
    for &at in &methods {
        let (method, after) = (words[at], &words[at + 1..]);
        match after {
            // The rest of an access log's line is headers.
            [target, version, ..] if target.contains('/') && version.starts_with("HTTP/") => {
                return add(method, Some(target)) && is_understood;
            }
            [scheme, target, ..] | [scheme, _, target, ..]
                if is_scheme(scheme) && target.starts_with('/') =>
            {
                return add(method, Some(target)) && is_understood;
            }
            _ => {}
        }
        // In `GET, HEAD /orders`, the methods share a target.
        let next = after.iter().take(METHODS.len()).copied().find(|it| !METHODS.contains(it));
        let relative = next.filter(|it| it.contains('/') || at == 0 && words.len() == 2);
        let beside = next.filter(|it| is_target(it));
        let target = if methods.len() > 1 {
            beside.or(relative)
        } else if column.is_some() {
            // The next column may be the Referer, if another one has a target too.
            let is_first = !words[..at].iter().any(|it| is_target(it));
            target_among(&words, true).or(beside.or(relative).filter(|_| is_first))
        } else {
            let is_upper_case = METHODS.contains(&method);
            beside.or_else(|| target_among(&words, false).filter(|_| is_upper_case)).or(relative)
        };
        is_understood &= add(method, target);
    }
    is_understood
}

/// The word after `path`, `uri` or the like, or else the only path, or else a table's only URL.
fn target_among<'a>(words: &[&'a str], is_table: bool) -> Option<&'a str> {
    let is_label = |word: &str| {
        let label = word.to_ascii_lowercase();
        ["path", "uri", "url", "target"].iter().any(|it| label.ends_with(it))
            && !label.contains("refer")
    };
    let only = |words: &[&'a str], test: fn(&str) -> bool| {
        let mut found = words.iter().copied().filter(|word| test(word));
        found.next().filter(|_| found.next().is_none())
    };
    let labelled =
        words.windows(2).find(|pair| is_label(pair[0]) && is_target(pair[1])).map(|pair| pair[1]);
    labelled
        .or_else(|| only(words, |word| word.starts_with('/')))
        .or_else(|| only(if is_table { words } else { &words[..1] }, is_target))
}

fn is_table_header(line: &str) -> bool {
    let cells = || line.split(['\t', '|', ';', ',']).map(bare);
    cells().count() > 1
        && !line.contains('/')
        && cells().any(|it| it.eq_ignore_ascii_case("method"))
}

fn is_header_name(word: &str) -> bool {
    let name = word.strip_suffix(':').unwrap_or("0");
    name.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'-') && !METHODS.contains(&name)
}
