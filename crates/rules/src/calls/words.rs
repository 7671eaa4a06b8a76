//! A line's words, without the quotes, bullets and punctuation of lists, tables and logs.

use super::call::{METHODS, is_method};
use crate::formats::is_invisible;

/// What separates the line's columns. A path may hold a comma too, so only a cell with a
/// method or a status can tell.
pub fn separator(line: &str) -> Option<char> {
    let starts_call = |cell: &str| cell.split_once(' ').is_some_and(|it| METHODS.contains(&it.0));
    let is_status = |cell: &str| cell.trim().parse().is_ok_and(|it: u16| (200..600).contains(&it));
    ['\t', '|', ';', ','].into_iter().filter(|&it| line.contains(it)).find(|&it| {
        line.split(it).map(bare).any(is_method)
            || line.split(it).skip(1).any(|cell| starts_call(cell) || is_status(cell))
    })
}

pub fn words(line: &str, separator: Option<char>) -> Vec<&str> {
    let (mut is_quoted, mut in_path, mut in_brackets) = (false, false, false);
    let ends_word = |c: char| {
        let is_end = match c {
            _ if c.is_whitespace() || is_invisible(c) => true,
            _ if in_brackets => false,
            '"' | '`' | '“' | '”' | '‘' | '’' => true,
            // `path=/orders` is two words, but `/orders/1,2` is one, unless commas separate columns.
            ',' | ';' | '|' | '=' => !in_path || !is_quoted && separator == Some(c),
            _ => false,
        };
        is_quoted ^= c == '"';
        in_path = !is_end && (in_path || c == '/');
        in_brackets = in_path && c != ')' && (in_brackets || c == '(');
        is_end
    };
    let is_bullet = |word: &str| word.chars().all(|c| c.is_ascii_digit() || "-.:>{}".contains(c));
    line.split(ends_word).map(bare).filter(|word| !is_bullet(word)).collect()
}

/// A word without what wraps it. The brackets and quotes that it opens itself stay.
pub fn bare(word: &str) -> &str {
    let word = word.trim().trim_start_matches(['"', '`', '\'', '(', '[', '*', '•']);
    let word = match word.split_once("](") {
        Some((label, _)) if label.contains('/') || is_method(label) => label,
        Some((_, address)) => address,
        None if word.starts_with("<http") || word.starts_with("<ws") => {
            word.trim_matches(['<', '>'])
        }
        None => word,
    };
    let mut depth = 0;
    let punctuation = word.trim_end_matches(|c: char| c.is_ascii_punctuation()).len();
    let stray = word.char_indices().find(|&(at, c)| {
        let is_closing = matches!(c, ')' | ']' | '}');
        depth += i32::from(matches!(c, '(' | '[' | '{')) - i32::from(is_closing);
        is_closing && depth < 0 && at >= punctuation
    });
    let word = word[..stray.map_or(word.len(), |it| it.0)]
        .trim_end_matches(['"', '`', ',', ';', '|', '*']);
    word.strip_suffix('\'').filter(|rest| rest.matches('\'').count() % 2 == 0).unwrap_or(word)
}
