//! JSON records: the entries of structured logs and of HAR files.
//!
//! Values stay slices of the text. So a skipped entry knows its line, and neither the depth of
//! Chrome's stack traces nor a broken string in a body can fail a whole file.

use std::iter;

use serde::de::IgnoredAny;

use super::{
    call::{Call, is_method, is_target},
    line,
    text::Found,
};

/// Each level reads its text again, so the depth needs a limit.
const MAX_DEPTH: u8 = 8;
const METHOD_NAMES: &str = "method requestmethod reqmethod verb";
/// What the client sent comes first, since a server may have rewritten the others.
const TARGET_NAMES: &str = "originalurl requesturi requesturl requestpath xenvoyoriginpath \
    request original full raw uri url path rawpath fullpath requri requrl reqpath target endpoint";
/// These may hold a line of an ordinary log.
const MESSAGE_NAMES: &str = "request requestline req message msg log line textpayload";
/// Nothing is a call under a name that contains one of these.
const PRIVATE_NAMES: &str = "header cookie refer quer param body postdata respon pages";

/// Where a record opens in the first `reach` bytes of `text`. A log may put a prefix before it.
pub fn start_in(text: &str, reach: usize) -> Option<usize> {
    let mut braces = text[..reach].match_indices('{').map(|(at, _)| at);
    let start = braces.find(|at| text[at + 1..].trim_ascii_start().starts_with('"'))?;
    let is_apart = text[..start].chars().next_back().is_none_or(|c| " \t[,".contains(c));
    (is_apart || text[start..].starts_with("{\n")).then_some(start)
}

/// Whether the text opens with `{"log": {`.
pub fn is_har(text: &str) -> bool {
    let tokens = ["{", "\"log\"", ":", "{"];
    tokens
        .iter()
        .try_fold(text, |rest, token| rest.trim_ascii_start().strip_prefix(token))
        .is_some()
}

/// The value that `text` starts with, or else the number of the line that has a fault.
pub fn first_value(text: &str) -> Result<&str, usize> {
    let mut values = serde_json::Deserializer::from_str(text).into_iter::<IgnoredAny>();
    values.next().ok_or(1_usize)?.map_err(|error| error.line())?;
    Ok(&text[..values.byte_offset()])
}

/// A record is a call, or else it holds a message or lists of records, or else it is skipped.
pub fn read<'a>(record: &'a str, depth: u8, found: &mut Found<'a>) {
    let count = |found: &Found| found.calls.len() + found.skipped.len();
    let (before, mut others) = (count(found), Vec::new());
    read_object(record, depth, &mut found.calls, &mut others);
    if count(found) > before {
        return;
    }
    for (value, depth) in others {
        match string(value) {
            Some(message) => _ = line::read(&message, false, &mut found.calls),
            None => members(value).filter(is_object).for_each(|it| read(it, depth + 1, found)),
        }
    }
    if count(found) == before {
        found.skipped.push(record);
    }
}

/// Collects calls, and the messages and lists beside them. Gives back a method that has no target,
/// since `http.request.method` goes with an outer `url.path`.
fn read_object<'a>(
    object: &'a str,
    depth: u8,
    calls: &mut Vec<Call>,
    others: &mut Vec<(&'a str, u8)>,
) -> Option<String> {
    let own = fields(object);
    let is_verb = |it: &String| is_method(it) || it.len() > 2 && it.chars().all(char::is_uppercase);
    let mut method = named(&own, METHOD_NAMES).filter_map(string).find(is_verb);
    let target = named(&own, TARGET_NAMES).find_map(|value| {
        let parts = if is_object(&value) { fields(value) } else { Vec::new() };
        named(&parts, TARGET_NAMES).chain([value]).filter_map(string).find_map(target_in)
    });
    if (method.is_none() || target.is_none()) && depth < MAX_DEPTH {
        others
            .extend(named(&own, MESSAGE_NAMES).filter(|it| it.starts_with('"')).map(|it| (it, 0)));
        for &(_, value) in &own {
            if is_object(&value) {
                method = method.or(read_object(value, depth + 1, calls, others));
            } else if value.starts_with('[') {
                others.push((value, depth));
            }
        }
    }
    let Some(target) = target else { return method };
    calls.push(Call::new(&method?, &target));
    None
}

/// The text if it is a target, or the target of a line such as `GET /orders HTTP/1.1`.
fn target_in(text: String) -> Option<String> {
    let in_line = text.split_once(" HTTP/").and_then(|(request, _)| request.split_once(' '));
    Some(in_line.map_or(&*text, |it| it.1)).filter(|it| is_target(it)).map(str::to_owned)
}

/// An object's fields. `RequestPath`, `request_path` and `http.requestPath` get the same name.
fn fields(object: &str) -> Vec<(String, &str)> {
    let mut members = members(object);
    let pairs = iter::from_fn(|| Some((members.next()?.to_ascii_lowercase(), members.next()?)));
    let public = pairs.filter(|(name, _)| !PRIVATE_NAMES.split(' ').any(|it| name.contains(it)));
    let short = |name: &str| {
        let last = name.rsplit('.').next().unwrap_or(name).replace(['"', '_', '-', ':'], "");
        last.trim_start_matches("client").trim_start_matches("http").to_owned()
    };
    public.map(|(name, value)| (short(&name), value)).collect()
}

/// The values of the fields with these names, in the order of the names.
fn named<'a>(fields: &[(String, &'a str)], names: &str) -> impl Iterator<Item = &'a str> {
    names.split(' ').filter_map(|name| Some(fields.iter().find(|it| it.0 == name)?.1))
}

/// The items of a valid list, or the names and values of a valid object in turn.
fn members(container: &str) -> impl Iterator<Item = &str> {
    let mut rest = &container[1..];
    iter::from_fn(move || {
        rest = rest.trim_start_matches([' ', '\t', '\n', ',', ':']);
        let member = first_value(rest).ok()?;
        rest = &rest[member.len()..];
        Some(member)
    })
}

fn is_object(value: &&str) -> bool {
    value.starts_with('{')
}

fn string(value: &str) -> Option<String> {
    value.starts_with('"').then(|| serde_json::from_str(value).unwrap_or_default())
}
