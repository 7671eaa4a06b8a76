//! Key names: their clean form, and when two of them count as the same.

use crate::{
    Code, Field, Problem,
    formats::{self, is_invisible},
    unicode,
};

/// NFC joins at most this many code points into one.
const MAX_COMPOSITION: usize = 4;

/// A key's name: trimmed, in NFC, and otherwise as typed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name(String);

impl Name {
    /// The most code points that a name may have.
    pub const MAX_LENGTH: usize = 200;

    /// Cleans a typed name.
    ///
    /// ```
    /// # use keywright_rules::Name;
    /// assert_eq!(Name::parse(" Cafe\u{301}\r\n").unwrap().as_str(), "Café");
    /// ```
    pub fn parse(typed: &str) -> Result<Self, Problem> {
        let trimmed = formats::trimmed(typed);
        if trimmed.is_empty() {
            return Err(Self::required());
        }
        // Normalising a long run of combining marks can take quadratic time.
        if is_longer_than(trimmed, Self::MAX_LENGTH * MAX_COMPOSITION) {
            return Err(Self::too_long());
        }
        let name = unicode::nfc(trimmed);
        if is_longer_than(&name, Self::MAX_LENGTH) {
            return Err(Self::too_long());
        }
        if name.chars().any(is_forbidden) {
            let message =
                "Remove the line breaks, tabs and other control characters from the name.";
            return Err(Problem::on(Field::Name, Code::NameCharacters, message));
        }
        if name.chars().all(looks_blank) {
            return Err(Self::required());
        }
        Ok(Self(name))
    }

    /// The name as it is stored.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// What is compared to decide whether two names are the same.
    ///
    /// ```
    /// # use keywright_rules::Name;
    /// assert_eq!(Name::identity(" Billing  SYNC"), Name::identity("billing sync"));
    /// ```
    pub fn identity(name: &str) -> String {
        // A fast path: most names have no invisible characters or repeated spaces.
        let is_tidy = |word: &[u8]| !word.is_empty() && word.iter().all(u8::is_ascii_graphic);
        if name.as_bytes().split(|&byte| byte == b' ').all(is_tidy) {
            return name.to_ascii_lowercase();
        }
        let mut folded = String::with_capacity(name.len());
        let mut after_space = false;
        for c in name.chars().filter(|&c| !is_invisible(c)) {
            if !c.is_whitespace() {
                if after_space && !folded.is_empty() {
                    folded.push(' ');
                }
                folded.push(c);
            }
            after_space = c.is_whitespace();
        }
        unicode::lowercase_nfc(folded)
    }

    pub(crate) fn required() -> Problem {
        Problem::on(Field::Name, Code::NameRequired, "Give the key a name.")
    }

    pub(crate) fn taken() -> Problem {
        Problem::on(
            Field::Name,
            Code::NameTaken,
            "An active key already has this name. Choose another.",
        )
    }

    pub(crate) fn too_long() -> Problem {
        let message = format!("Shorten the name to {} characters or fewer.", Self::MAX_LENGTH);
        Problem::on(Field::Name, Code::NameTooLong, message)
    }
}

pub(crate) fn is_longer_than(text: &str, code_points: usize) -> bool {
    text.len() > code_points && text.chars().nth(code_points).is_some()
}

/// White space, Unicode's default ignorable code points, and the few symbols that have no ink.
fn looks_blank(c: char) -> bool {
    c.is_whitespace()
        || matches!(c,
            '\u{AD}' | '\u{34F}' | '\u{61C}' | '\u{115F}' | '\u{1160}' | '\u{17B4}' | '\u{17B5}'
            | '\u{180B}'..='\u{180F}' | '\u{200B}'..='\u{200F}' | '\u{2060}'..='\u{206F}'
            | '\u{2800}' | '\u{3164}' | '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}' | '\u{FFA0}'
            | '\u{FFF0}'..='\u{FFFC}' | '\u{1BCA0}'..='\u{1BCA3}' | '\u{1D159}'
            | '\u{1D173}'..='\u{1D17A}' | '\u{E0000}'..='\u{E0FFF}')
}

/// Controls, line and paragraph separators, and the marks that reorder the text around them.
pub(crate) fn is_forbidden(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}
