//! Turns the JSON parser's "expected value" into the mistake that a person made.

use super::Unreadable;
use crate::formats::is_invisible;

const SMART_QUOTES: [char; 6] = ['“', '”', '„', '‘', '’', '«'];

pub fn explain(text: &str, error: &serde_json::Error) -> Unreadable {
    if text.trim_ascii().is_empty() {
        return Unreadable("The input is empty. It should hold a JSON object.".to_owned());
    }
    let (before, rest) = text.split_at(offset(text, error));
    let code_before = before.trim_ascii_end();
    let line_before = before.rsplit('\n').next().unwrap_or_default();
    let smart_quotes = "has smart quotes (“ ”), as word processors write. Use straight ones (\").";

    let complaint = match rest.chars().next().filter(|_| !error.is_eof()) {
        Some('}' | ']') if code_before.ends_with(',') => {
            let complaint = "has a trailing comma, which JSON does not allow. Remove it.";
            return Unreadable::after(code_before.as_bytes(), complaint);
        }
        Some('`') if code_before.is_empty() => {
            "starts a Markdown code block. Remove the lines of backticks."
        }
        Some('/' | '#') => "has a comment, which JSON does not allow. Remove it.",
        Some(c) if SMART_QUOTES.contains(&c) => smart_quotes,
        // A smart closing quote leaves its string open until the line ends.
        Some('\r' | '\n') | None if line_before.contains(SMART_QUOTES) => smart_quotes,
        Some('\'') => "has single quotes. JSON needs double ones (\").",
        Some(c) if c.is_whitespace() && !c.is_ascii() || is_invisible(c) => {
            "has a non-breaking or invisible space. Replace it with a plain one."
        }
        None => "ends before the JSON is complete. Look for a missing bracket or quote.",
        Some(_) => &format!("is not valid JSON: {}.", without_position(&error.to_string())),
    };
    Unreadable::after(before.as_bytes(), complaint)
}

/// The start of the character that the parser stopped at. Its columns count bytes, from 1.
fn offset(text: &str, error: &serde_json::Error) -> usize {
    let lines_before = text.split_inclusive('\n').take(error.line().saturating_sub(1));
    let line_start: usize = lines_before.map(str::len).sum();
    text.floor_char_boundary((line_start + error.column()).saturating_sub(1))
}

/// Drops the closing " at line 3 column 7".
fn without_position(message: &str) -> &str {
    message.rsplitn(6, ' ').last().unwrap_or(message)
}
