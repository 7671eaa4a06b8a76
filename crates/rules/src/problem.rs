//! What can be wrong with a request.

use std::borrow::Cow;

use serde::{Serialize, Serializer};

use crate::Field;

macro_rules! codes {
    ($($variant:ident = $id:literal, $status:literal;)*) => {
        /// The stable name of a kind of problem.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $(#[doc = concat!("`", $id, "`, HTTP ", $status, ".")] $variant,)*
        }

        impl Code {
            /// Every code. Where several fit one field, the first is reported.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The code on the wire, such as `name.taken`.
            pub const fn id(self) -> &'static str {
                match self { $(Self::$variant => $id,)* }
            }

            /// The HTTP status of a request with this problem alone.
            pub const fn status(self) -> u16 {
                match self { $(Self::$variant => $status,)* }
            }
        }
    };
}

codes! {
    BodyInvalid = "body.invalid", 400;
    FieldUnknown = "field.unknown", 400;
    FieldDuplicate = "field.duplicate", 400;
    FieldType = "field.type", 400;
    NameRequired = "name.required", 400;
    NameTooLong = "name.too_long", 400;
    NameCharacters = "name.characters", 400;
    NameTaken = "name.taken", 409;
    ExpiryNotAllowed = "expiry.not_allowed", 400;
    ScopeEmpty = "scope.empty", 400;
    ScopeUnknown = "scope.unknown", 400;
    ScopeNotHeld = "scope.not_held", 403;
    AccountEmpty = "account.empty", 400;
    AccountTooMany = "account.too_many", 400;
    AccountInvalid = "account.invalid", 400;
    AccountNotHeld = "account.not_held", 403;
    AccountUnknown = "account.unknown", 400;
    MtlsRequired = "mtls.required", 403;
    LimitReached = "limit.reached", 422;
}

impl Serialize for Code {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_unit_variant("Code", *self as u32, self.id())
    }
}

/// One thing wrong with a request.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Problem {
    /// What is wrong.
    pub code: Code,
    /// Where: a field, a list item such as `permissions[2]`, or empty for the whole request.
    pub path: Cow<'static, str>,
    /// What to do next, for a person.
    pub message: Cow<'static, str>,
    /// The field or scope that was probably meant.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub suggestion: Option<&'static str>,
}

impl Problem {
    pub(crate) fn at(
        path: impl Into<Cow<'static, str>>,
        code: Code,
        message: impl Into<Cow<'static, str>>,
    ) -> Self {
        Self { code, path: path.into(), message: message.into(), suggestion: None }
    }

    pub(crate) fn on(field: Field, code: Code, message: impl Into<Cow<'static, str>>) -> Self {
        Self::at(field.key(), code, message)
    }

    /// A problem with a word that is not on a closed list. `advice` is for when no word is near.
    pub(crate) fn unknown(
        code: Code,
        typed: &str,
        kind: &str,
        suggestion: Option<&'static str>,
        advice: &str,
    ) -> Self {
        let typed = quoted(typed);
        let message = match suggestion {
            Some(word) => [&typed, " is not ", kind, ". Did you mean \"", word, "\"?"].concat(),
            None => [&typed, " is not ", kind, ". ", advice].concat(),
        };
        Self { suggestion, ..Self::at("", code, message) }
    }

    /// The HTTP status of a request with these problems: the lowest of theirs.
    pub fn status_of(problems: &[Self]) -> Option<u16> {
        problems.iter().map(|problem| problem.code.status()).min()
    }
}

/// The user's text for a message: in quotes, on one line, and short.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 64;
    let mut shown = String::with_capacity(text.len().min(SHOWN) + 2);
    shown.push('"');
    for (index, c) in text.chars().enumerate() {
        if index == SHOWN {
            shown.push('…');
            break;
        }
        shown.push(if c.is_control() { char::REPLACEMENT_CHARACTER } else { c });
    }
    shown.push('"');
    shown
}
