//! A document's path as the templates that a request for it could match.
//!
//! An operation with no route would pass as any route that has a parameter in the same place.

use std::collections::HashSet;

use keywright_rules::catalogue::Template;
use percent_encoding::percent_decode_str;

pub struct Readings {
    /// The path itself, if a template can spell it.
    pub exact: Option<String>,
    /// What else a server could take it for.
    pub others: Vec<String>,
}

pub fn readings(path: &str) -> Readings {
    let path = ["{?", "{#"].iter().fold(path, |path, query| before(path, query));
    let Braces { plain, guessed, is_exact } = Braces::read(path);
    let without_query = |path| before(before(path, "?"), "#");
    let (stem, guessed) = (without_query(&plain), without_query(&guessed));
    // A backslash is a slash to some servers, and escapes the next character in a pattern.
    let others = [stem, &plain, guessed]
        .into_iter()
        .flat_map(|path| [escaped(path), tidied(path, "/"), tidied(path, "")]);
    let mut known = HashSet::new();
    let mut is_new = |path: &String| Template::parse(path).is_ok_and(|it| known.insert(shape(&it)));
    let exact = Some(escaped(stem)).filter(|it| is_exact && is_new(it));
    Readings { exact, others: others.filter(is_new).collect() }
}

/// Equal for two templates that match the same requests.
pub type Shape = Vec<Vec<String>>;

pub fn shape(template: &Template) -> Shape {
    template.shape().into_iter().map(<[String]>::to_vec).collect()
}

pub fn before<'a>(text: &'a str, end: &str) -> &'a str {
    text.split_once(end).map_or(text, |(start, _)| start)
}

/// What `path` adds to `base`, if it lies below it.
pub fn below<'a>(base: &str, path: &'a str) -> Option<&'a str> {
    path.strip_prefix(base).filter(|rest| rest.is_empty() || rest.starts_with('/'))
}

/// A path in which braces only enclose the plain names of parameters.
struct Braces {
    /// A stray brace is text.
    plain: String,
    /// A stray brace is a mistyped parameter, and an optional parameter is absent.
    guessed: String,
    is_exact: bool,
}

impl Braces {
    fn read(mut rest: &str) -> Self {
        let mut path = Self { plain: String::new(), guessed: String::new(), is_exact: true };
        while let Some(at) = rest.find(['{', '}']) {
            path.push(&rest[..at]);
            rest = &rest[at..];
            let length = closing_brace(rest).map_or_else(|| before(rest, "/").len(), |at| at + 1);
            let (part, after) = rest.split_at(length);
            match closing_brace(part) {
                Some(end) => path.push_parameter(&part[1..end]),
                None => path.push_stray(part, after.is_empty()),
            }
            rest = after;
        }
        path.push(rest);
        path
    }

    fn push(&mut self, text: &str) {
        self.plain.push_str(text);
        self.guessed.push_str(text);
    }

    fn push_parameter(&mut self, inner: &str) {
        // As in `{name=projects/*/books/*}`.
        if let Some((_, pattern)) = inner.split_once('=').filter(|(_, it)| it.contains('/')) {
            self.is_exact &= !pattern.contains("**") && !pattern.contains(['{', '}']);
            return self
                .push(&pattern.replace(['{', '}'], "").replace("**", "*").replace('*', "{_}"));
        }
        let name =
            inner.trim_matches(['/', '?']).replace(['{', '}', '/', '\\', '?', '#', ';'], "_");
        let parameter = format!("{{{}}}", if name.is_empty() { "_" } else { &name });
        self.is_exact &= !inner.is_empty() && !inner.contains(['/', '{']);
        if inner.starts_with('/') {
            self.plain.push_str(&format!("/{parameter}"));
        } else if inner.ends_with('?') {
            self.plain.push_str(&parameter);
            self.guessed.truncate(self.guessed.trim_end_matches('/').len());
        } else {
            self.push(&parameter);
        }
    }

    /// `part` runs from the brace to the end of its segment.
    fn push_stray(&mut self, part: &str, is_last: bool) {
        let text = part.replace('{', "%7B").replace('}', "%7D");
        self.is_exact = false;
        if is_last {
            // Nothing would tell a parameter here from the route beside it.
            return self.push(&text);
        }
        self.plain.push_str(&text);
        self.guessed.truncate(self.guessed.rfind('/').map_or(0, |at| at + 1));
        self.guessed.push_str("{_}");
    }
}

/// The place of the brace that closes the one at the start.
fn closing_brace(text: &str) -> Option<usize> {
    let mut depth = 1;
    let closes = |byte| {
        depth += i32::from(byte == b'{') - i32::from(byte == b'}');
        depth == 0
    };
    Some(text.strip_prefix('{')?.bytes().position(closes)? + 1)
}

/// Changes the text around the parameters.
fn map_text(path: &str, change: impl Fn(&str) -> String) -> String {
    let parts = path.split_inclusive('}').map(|part| {
        let (text, parameter) = part.split_at(before(part, "{").len());
        change(text) + parameter
    });
    parts.collect()
}

/// As a request would spell it, and with parameters that touch as one.
pub fn escaped(path: &str) -> String {
    let escape = |text: &str| {
        let is_escape = |at: usize| {
            text.as_bytes()
                .get(at + 1..at + 3)
                .is_some_and(|it| it.iter().all(u8::is_ascii_hexdigit))
        };
        let spelt = text.char_indices().map(|(at, c)| match c {
            '%' if is_escape(at) => c.to_string(),
            '%' | ' ' | '?' | '#' => format!("%{:02X}", u32::from(c)),
            _ => c.to_string(),
        });
        spelt.collect()
    };
    map_text(path, escape).replace("}{", "+")
}

/// Decoded, and without matrix parameters, control characters or padding.
fn tidied(path: &str, backslash: &str) -> String {
    let decode = |text: &str| match percent_decode_str(text).decode_utf8() {
        Ok(text) => text.replace('{', "%7B").replace('}', "%7D"),
        Err(_) => text.to_owned(),
    };
    let path = map_text(path, |text| {
        decode(&decode(text)).replace('\\', backslash).replace(char::is_control, "")
    });
    let segments = Vec::from_iter(path.split('/').map(|it| before(it, ";").trim()));
    let mut path = resolved(&segments.join("/"));
    if path.is_empty() || segments.last() == Some(&"") {
        path.push('/');
    }
    escaped(&path)
}

/// With a slash before each segment, and no empty or dot segment.
pub fn resolved(path: &str) -> String {
    let mut kept = String::new();
    for segment in path.split('/') {
        match segment {
            "" | "." => {}
            ".." => kept.truncate(kept.rfind('/').unwrap_or(0)),
            _ => kept.extend(["/", segment]),
        }
    }
    kept
}
