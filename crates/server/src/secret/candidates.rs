//! Finds what could be secrets in a pasted text, such as a command, a log or an email.

use std::collections::HashSet;

use base64::{Engine, engine::general_purpose::STANDARD_NO_PAD};
use keywright_rules::formats::{self, CHECKSUM_DIGITS, RANDOM_DIGITS, SECRET_LENGTH};
use percent_encoding::percent_decode_str;

use super::{KeySecret, SecretHash};

/// An escape such as `\x22` or `\u003d` ends in hex digits, which run into a secret that follows it.
const MAX_ESCAPE_DIGITS: usize = 4;
/// With the longest prefix, and its underscore.
const MAX_SECRET_LENGTH: usize = 24 + 1 + RANDOM_DIGITS + CHECKSUM_DIGITS;

#[derive(Default)]
pub struct Candidates {
    pub hashes: HashSet<SecretHash>,
    /// Whether something had the shape of a secret with a prefix, but not its checksum.
    pub has_wrong_checksum: bool,
}

impl Candidates {
    pub fn in_text(text: &str) -> Self {
        let text = text.replace(formats::is_invisible, "");
        // A secret may be broken over two lines, and a text field turns that break into a space.
        let words: Vec<&str> =
            text.split_whitespace().map(without_wrapping).filter(|it| !it.is_empty()).collect();
        let pairs = words.windows(2).filter(|pair| KeySecret::parse(pair[0]).is_none());
        let rejoined = pairs.map(<[_]>::concat);

        let mut found = Self::default();
        for part in rejoined.chain([text.clone()]) {
            let decoded = percent_decode_str(&part).decode_utf8_lossy();
            found.scan(&part);
            found.scan(&decoded);
            base64_words(&decoded).for_each(|word| found.scan(&word));
        }
        found
    }

    /// Looks at each run of hex digits.
    fn scan(&mut self, text: &str) {
        let mut end = 0;
        for run in text.as_bytes().chunk_by(|a, b| a.is_ascii_hexdigit() && b.is_ascii_hexdigit()) {
            end += run.len();
            if (SECRET_LENGTH..=SECRET_LENGTH + MAX_ESCAPE_DIGITS).contains(&run.len()) {
                self.hashes.extend(hash_of(&text[end - SECRET_LENGTH..end]));
            } else if run.len() == RANDOM_DIGITS + CHECKSUM_DIGITS {
                self.add_prefixed(&text[..end]);
            }
        }
    }

    /// Only the checksum can tell where the prefix starts, so each ending of `text` is tried.
    fn add_prefixed(&mut self, text: &str) {
        let endings = text.char_indices().rev().take(MAX_SECRET_LENGTH).map(|(at, _)| &text[at..]);
        let shaped: Vec<_> = endings.filter(|it| formats::prefixed_secret(it).is_some()).collect();
        match shaped.iter().copied().find_map(hash_of) {
            Some(hash) => self.hashes.extend([hash]),
            None => self.has_wrong_checksum |= !shaped.is_empty(),
        }
    }
}

fn hash_of(text: &str) -> Option<SecretHash> {
    KeySecret::parse(text).map(|secret| secret.hash())
}

/// A word without the marks that a mail program or a shell puts around a break.
fn without_wrapping(word: &str) -> &str {
    word.trim_matches(['>', '=', '\\'])
}

/// Each word that is valid base64, decoded, as in `Authorization: Basic`.
fn base64_words(text: &str) -> impl Iterator<Item = String> {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && !matches!(c, '+' | '/'));
    let long_words = words.filter(|word| word.len() > SECRET_LENGTH);
    let decoded = long_words.filter_map(|word| STANDARD_NO_PAD.decode(word).ok());
    decoded.map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
}
