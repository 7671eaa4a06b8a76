//! curl commands, as they are written for a POSIX shell, cmd or PowerShell.

use std::mem;

use super::call::{Call, is_target};
use crate::catalogue::is_misleading_header;

/// The short options that take a value.
const SHORT_WITH_VALUE: &str = "AbcCdDeEFHKmoPQrtTuUwxXyYz";
/// The long options whose value has no bearing on the call.
const LONG_WITH_VALUE: &str = "aws-sigv4 cacert capath cert cert-type connect-timeout connect-to cookie \
    cookie-jar dump-header interface key key-type limit-rate max-redirs max-time netrc-file noproxy \
    oauth2-bearer output output-dir pass proto proxy proxy-user range referer resolve retry retry-delay \
    retry-max-time stderr trace trace-ascii unix-socket url-query user user-agent write-out";
/// What word processors and web pages put in place of one hyphen or two.
const DASHES: [char; 6] = ['‐', '‑', '‒', '–', '—', '−'];

/// Where a command's arguments start, if the line has one.
pub fn start_in(line: &str) -> Option<usize> {
    let (before, after) = line.split_once("curl")?;
    let arguments = after.strip_prefix(".exe").unwrap_or(after);
    let is_command =
        before.chars().next_back().is_none_or(|c| c.is_whitespace() || "(`/".contains(c));
    // An access log names curl as the client, after the request.
    (is_command && arguments.starts_with([' ', '\t']) && !before.contains("HTTP/"))
        .then(|| line.len() - arguments.len())
}

/// The calls of the command whose arguments begin at `start`, and where it ends. It is `None` if a
/// quote or a here-document is never closed.
pub fn read(text: &str, start: usize) -> Option<(Vec<Call>, usize)> {
    let (words, mut rest) = split(&text[start..])?;
    // A here-document may belong to a command before the pipe, as in `cat <<EOF | curl`.
    let (piped, _) = split(&text[..start]).unwrap_or_default();
    let input =
        piped.iter().chain(&words).skip_while(|it| !it.starts_with("<<") || it.starts_with("<<<"));
    if let Some(tag) = input.map(|it| it.trim_start_matches(['<', '-'])).find(|it| !it.is_empty()) {
        rest = after_line(rest, tag)?;
    }
    Some((calls_of(&words).unwrap_or_default(), text.len() - rest.len()))
}

/// What follows the line that has only `tag`.
fn after_line<'a>(text: &'a str, tag: &str) -> Option<&'a str> {
    let mut end = 0;
    text.split_inclusive('\n').inspect(|line| end += line.len()).find(|line| line.trim() == tag)?;
    Some(&text[end..])
}

/// `None` if a word is not understood, since it might change the method.
fn calls_of(words: &[String]) -> Option<Vec<Call>> {
    let (mut named, mut implied, mut is_get, mut targets) = (None, "GET", false, Vec::new());
    let mut has_misleading_header = false;
    let mut words = words.iter().map(String::as_str);
    while let Some(word) = words.next() {
        let (option, attached) = match as_option(word) {
            (Some(long), _) => {
                long.split_once('=').map_or((long, None), |(name, value)| (name, Some(value)))
            }
            (None, Some(letters)) => {
                let end = letters.find(|c| SHORT_WITH_VALUE.contains(c)).unwrap_or(letters.len());
                let (switches, rest) = letters.split_at(end);
                is_get |= switches.contains('G');
                implied = if switches.contains('I') { "HEAD" } else { implied };
                let Some((letter, value)) = rest.split_at_checked(1) else { continue };
                (letter, Some(value).filter(|it| !it.is_empty()))
            }
            (None, None) => {
                match word.trim_start_matches(['1', '2']) {
                    ">" | ">>" | "<" | "<<" | "<<-" | "<<<" => _ = words.next(),
                    redirection
                        if redirection.starts_with('>') || redirection.starts_with("<<") => {}
                    "" if word.is_empty() => {}
                    _ => targets.push(is_target(word).then_some(word)?),
                }
                continue;
            }
        };
        let mut value = || attached.or_else(|| words.next());
        match option {
            "X" | "request" => named = Some(value()?),
            // These bring options from elsewhere, or give each URL its own.
            "K" | "config" | "next" => return None,
            "url" => targets.extend(value()),
            "H" | "header" => {
                let (name, text) = value().and_then(|it| it.split_once(':')).unwrap_or_default();
                has_misleading_header |= is_misleading_header(name, text.as_bytes(), "");
            }
            "get" => is_get = true,
            "head" => implied = "HEAD",
            _ if option == "T" || option.starts_with("upload") => {
                implied = value().map_or(implied, |_| "PUT")
            }
            _ if matches!(option, "d" | "F" | "json")
                || option.starts_with("data")
                || option.starts_with("form") =>
            {
                implied = value().map_or(implied, |_| "POST");
            }
            _ if option.len() == 1 || LONG_WITH_VALUE.split(' ').any(|it| it == option) => {
                _ = value()
            }
            _ => {}
        }
    }
    let method = named.unwrap_or(if is_get && implied == "POST" { "GET" } else { implied });
    let call = |target| {
        let call = Call::new(method, target);
        Call { is_misleading: call.is_misleading || has_misleading_header, ..call }
    };
    Some(targets.into_iter().map(call).collect())
}

/// What follows the hyphens of a long option, or else the hyphen of short ones.
fn as_option(word: &str) -> (Option<&str>, Option<&str>) {
    let name = word.trim_start_matches(|c| c == '-' || DASHES.contains(&c));
    // One dash may stand for two hyphens, as in `–request`.
    let is_word = name.bytes().take(3).filter(u8::is_ascii_lowercase).count() == 3;
    match word.chars().count() - name.chars().count() {
        0 => (None, None),
        1 if word.starts_with('-') || !is_word => (None, Some(name)),
        _ => (Some(name), None),
    }
}

fn starts_with_option(text: &str) -> bool {
    let (long, short) = as_option(text.split_whitespace().next().unwrap_or_default());
    long.or(short).is_some_and(|name| name.starts_with(char::is_alphabetic))
}

/// The words up to the end of the command, and what follows it; `None` if a quote stays open.
fn split(text: &str) -> Option<(Vec<String>, &str)> {
    let (mut words, mut word) = (Vec::new(), String::new());
    // The quote that is open, and whether a backslash escapes inside it.
    let mut quote: Option<(char, bool)> = None;
    let (mut has_word, mut brackets, mut chars) = (false, 0, text.chars());
    while let Some(c) = chars.next() {
        let after = chars.as_str();
        let next_line = || after.trim_start_matches([' ', '\t']).strip_prefix('\n');
        match (c, quote) {
            // cmd escapes each quote, and whatever else is special, with a caret.
            ('^', _) if after.starts_with(['"', '\\', '{', '}', '&', '%']) => {}
            ('\\' | '^' | '`', None) if next_line().is_some() => chars = next_line()?.chars(),
            // Lines that were joined into one still have the marks that continued them.
            ('\\' | '^' | '`', None)
                if after.starts_with(char::is_whitespace)
                    && (word.is_empty() && !has_word || c != '`' && starts_with_option(after)) => {}
            // The mark that continued this line was lost.
            ('\n', None) if starts_with_option(after) => {
                words.push(mem::take(&mut word));
                (has_word, chars) = (false, after.trim_start().chars());
            }
            ('#', None) if word.is_empty() && !has_word => {
                chars = after.trim_start_matches(|c| c != '\n').chars();
            }
            ('\\', None | Some((_, true))) => word.extend(chars.find(|&c| c != '^')),
            ('$', Some(('"', _))) if after.starts_with("(cat <<") => {
                let (_, tag) = after.lines().next()?.split_once("<<")?;
                chars = after_line(after, tag.trim_matches([' ', '-', '\'', '"']))?.chars();
            }
            (_, Some((closing, _))) if c == closing => quote = None,
            (_, Some(_)) => word.push(c),
            ('$', None) if after.starts_with('\'') => {
                (quote, has_word) = (chars.next().map(|c| (c, true)), true)
            }
            ('\'' | '"' | '“' | '‘', None) => {
                let closing = match c {
                    '“' => '”',
                    '‘' => '’',
                    _ => c,
                };
                (quote, has_word) = (Some((closing, c == '"')), true);
            }
            ('\n' | '|' | ';' | '`', None) => break,
            (')', None) if brackets == 0 => break,
            ('&', None) if word.is_empty() => break,
            (_, None) if c.is_whitespace() => {
                if mem::take(&mut has_word) || !word.is_empty() {
                    words.push(mem::take(&mut word));
                }
            }
            (_, None) => {
                brackets += i32::from(c == '(') - i32::from(c == ')');
                word.push(c);
            }
        }
    }
    words.push(word);
    quote.is_none().then_some((words, chars.as_str()))
}
