//! Lines that list scope ids.

use super::call::METHODS;
use crate::{Catalogue, Scope, catalogue::MAX_SCOPES, formats::is_invisible};

/// Looking for a near miss is slow, so a long text gets only this many tries.
const MAX_GUESSES: usize = 10_000;
/// A longer word may be a secret, even if it has only letters.
const MAX_PLAIN_LENGTH: usize = 20;

#[derive(Default)]
pub struct Ids<'a> {
    pub known: Vec<Scope>,
    pub unknown: Vec<&'a str>,
    guesses: usize,
}

impl<'a> Ids<'a> {
    /// Adds the line's ids, if it is a list of them. A sentence or a log's line may mention a scope
    /// too, so at least half of the words must be ids or near misses, and the rest must be plain.
    pub fn read(&mut self, line: &'a str, catalogue: &Catalogue) -> bool {
        let (mut known, mut unknown, mut strays) = (Vec::new(), Vec::new(), 0);
        let has_commas = line.contains([',', ';']);
        for item in items(line, catalogue) {
            if known.len() > MAX_SCOPES {
                return false;
            } else if let Some(info) = catalogue.scope(item) {
                known.push(info.id);
                continue;
            }
            let is_part_of_call = METHODS.contains(&item) || item.starts_with(['/', '-', '#']);
            if is_part_of_call || item.ends_with(':') || self.guesses == MAX_GUESSES {
                return false;
            }
            self.guesses += 1;
            match catalogue.nearest(item) {
                Some(scope) if scope.id().eq_ignore_ascii_case(item) => known.push(scope),
                Some(_) => unknown.push(item),
                None if is_plain(item) && (has_commas || item.contains(':')) => {
                    unknown.push(item);
                    strays += 1;
                }
                None => return false,
            }
        }
        let is_list = 2 * strays <= known.len() + unknown.len();
        if is_list {
            add_new(&mut self.known, known);
            add_new(&mut self.unknown, unknown);
        }
        is_list
    }
}

fn items<'a>(line: &'a str, catalogue: &Catalogue) -> impl Iterator<Item = &'a str> {
    let words = line.split(|c: char| c.is_whitespace() || is_invisible(c) || ",\"'".contains(c));
    let items = words.filter(|word| !word.is_empty()).flat_map(|word| {
        // An id may hold brackets or a semicolon, which otherwise only wrap one.
        let is_id = catalogue.scope(word).is_some();
        word.split(move |c| !is_id && ";`“”‘’[]".contains(c))
    });
    items.filter(|item| !matches!(*item, "" | "-" | "*" | "•"))
}

fn is_plain(word: &str) -> bool {
    word.len() <= MAX_PLAIN_LENGTH && word.chars().all(|c| matches!(c, 'a'..='z' | ':' | '.'))
}

fn add_new<T: PartialEq>(all: &mut Vec<T>, items: Vec<T>) {
    for item in items {
        if !all.contains(&item) {
            all.push(item);
        }
    }
}
