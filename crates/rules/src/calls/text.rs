//! Divides pasted text into curl commands, JSON records and lines, and gives each to its reader.

use super::{call::Call, curl, ids::Ids, json, line};
use crate::{Catalogue, formats::is_invisible, read::Unreadable};

/// Each command that never ends costs a search of all the text after it.
const MAX_ENDLESS_COMMANDS: u8 = 8;
const MAX_WORDS_READ: usize = 100;

#[derive(Default)]
pub struct Found<'a> {
    pub calls: Vec<Call>,
    pub ids: Ids<'a>,
    /// The parts of the text that were not understood, in order.
    pub skipped: Vec<&'a str>,
    endless_commands: u8,
    /// Whether a URL on a line of its own counts as a GET.
    assumes_get: bool,
}

/// The text without a terminal's colour codes, and with one kind of line ending.
pub fn plain(text: &str) -> String {
    let mut text = text.replace("\r\n", "\n").replace('\r', "\n");
    // JSON and syslog spell the escape character out.
    for spelled in ["\\u001b[", "\\u001B[", "\\x1b[", "\\033[", "#033["] {
        text = text.replace(spelled, "\x1b[");
    }
    let mut pieces = text.split('\x1b');
    let first = pieces.next();
    let is_parameter = |c| matches!(c, '0'..='?');
    let after_codes = pieces.map(|piece| {
        let code = piece.strip_prefix(['[', '(']).map(|it| it.trim_start_matches(is_parameter));
        code.and_then(|it| it.strip_prefix(char::is_alphabetic)).unwrap_or(piece)
    });
    first.into_iter().chain(after_codes).collect()
}

/// Only the first words are read, since a part may run to the end of the text.
fn names_a_write(part: &str) -> bool {
    let mut words = part.split(|c: char| !c.is_ascii_alphabetic() && c != '/').take(MAX_WORDS_READ);
    words.any(|word| {
        ["post", "put", "patch", "delete"].iter().any(|it| it.eq_ignore_ascii_case(word))
    })
}

impl<'a> Found<'a> {
    /// If a part that was not understood names a method, a lone URL may belong to it, as in source code.
    pub fn read(text: &'a str, catalogue: &Catalogue) -> Result<Self, Unreadable> {
        let found = Self::read_all(text, true, catalogue)?;
        let is_in_doubt = found.skipped.iter().any(|part| names_a_write(part));
        if is_in_doubt { Self::read_all(text, false, catalogue) } else { Ok(found) }
    }

    fn read_all(
        text: &'a str,
        assumes_get: bool,
        catalogue: &Catalogue,
    ) -> Result<Self, Unreadable> {
        let (mut found, mut at, mut line_end) = (Self { assumes_get, ..Self::default() }, 0, 0);
        while at < text.len() {
            let (before, rest) = text.split_at(at);
            // One line may hold a million records, so its end is looked for only once.
            if at >= line_end {
                line_end = rest.find('\n').map_or(text.len(), |end| at + end + 1);
            }
            let is_whole = before.is_empty() || before.ends_with('\n');
            at += found
                .read_next(rest, &text[at..line_end], is_whole, catalogue)
                .map_err(|complaint| Unreadable::after(before.as_bytes(), complaint))?;
        }
        Ok(found)
    }

    /// Reads what `text` starts with, and gives its length. `line` is the first line of `text`,
    /// which is not whole if a command or a record came before it.
    fn read_next(
        &mut self,
        text: &'a str,
        line: &'a str,
        is_whole: bool,
        catalogue: &Catalogue,
    ) -> Result<usize, &'static str> {
        let opening = line.trim_start_matches(|c: char| c.is_whitespace() || is_invisible(c));
        if opening.is_empty() || opening.starts_with('#') || opening.starts_with("// ") {
            return Ok(line.len());
        }
        let reach =
            if is_whole { None } else { line.find(|c: char| c == '"' || c.is_alphanumeric()) };
        let record = json::start_in(text, reach.unwrap_or(line.len()));
        let head = &line[..record.unwrap_or(line.len())];
        if let Some(start) = curl::start_in(head) {
            return self.read_command(text, start);
        }
        let Some(start) = record else {
            let is_list = is_whole && self.ids.read(line, catalogue);
            if !is_list && !line::read(line, is_whole && self.assumes_get, &mut self.calls) {
                self.skip(line);
            }
            return Ok(line.len());
        };
        // JSON that follows a call is its body.
        let is_body = line::read(head, false, &mut self.calls);
        match json::first_value(&text[start..]) {
            Ok(record) if is_body => Ok(start + record.len()),
            Ok(record) => {
                json::read(record, 0, self);
                Ok(start + record.len())
            }
            Err(_) if json::is_har(text) => {
                Err("starts a HAR file that is cut short or is not valid JSON.")
            }
            Err(faulty_line) => Ok(self.skip_broken(text, faulty_line)),
        }
    }

    fn read_command(&mut self, text: &'a str, start: usize) -> Result<usize, &'static str> {
        let Some((calls, length)) = curl::read(text, start) else {
            self.endless_commands += 1;
            if self.endless_commands > MAX_ENDLESS_COMMANDS {
                return Err("is one of many curl commands with a quote that is never closed.");
            }
            return Ok(self.skip_broken(text, 1));
        };
        if calls.is_empty() {
            self.skip(text);
        }
        // A stray apostrophe in a body swallows the command after it.
        let later_lines = text[..length].lines().skip(1);
        self.skipped.extend(later_lines.filter(|it| it.starts_with("curl ")));
        self.calls.extend(calls);
        Ok(length)
    }

    fn skip(&mut self, part: &'a str) {
        self.skipped.extend(part.contains(char::is_alphanumeric).then_some(part));
    }

    /// Skips a broken record or command, up to its fault and then for as long as it seems to go on.
    fn skip_broken(&mut self, text: &'a str, faulty_line: usize) -> usize {
        let goes_on = |line: &str| {
            line.starts_with([' ', '\t', '"', ']', '}']) && !line.trim_start().starts_with('{')
        };
        let lines = text.split_inclusive('\n').zip(1..);
        let broken = lines.take_while(|&(line, n)| n == 1 || n < faulty_line || goes_on(line));
        broken.inspect(|(line, _)| self.skip(line)).map(|(line, _)| line.len()).sum()
    }

    /// The numbers of the lines of `text` on which the skipped parts start.
    pub fn skipped_lines(&self, text: &str) -> Vec<u32> {
        let mut starts = self.skipped.iter().map(|part| part.as_ptr()).peekable();
        let has_start = |line: &str| {
            let is_inside = |start: &*const u8| *start < line.as_bytes().as_ptr_range().end;
            std::iter::from_fn(|| starts.next_if(is_inside)).count() > 0
        };
        let lines = text.split_inclusive('\n').map(has_start).zip(1..);
        lines.filter_map(|(is_skipped, number)| is_skipped.then_some(number)).collect()
    }
}
