//! Finding and ordering things by their text.

use std::collections::BTreeSet;

use keywright_rules::Name;

/// Words that must all appear, in any order and letter case.
pub struct Search(Vec<String>);

impl Search {
    pub fn new(typed: &str) -> Self {
        Self(
            Self::fold(typed)
                .split(' ')
                .filter(|word| !word.is_empty())
                .map(str::to_owned)
                .collect(),
        )
    }

    /// Prepares text to be searched or ordered.
    pub fn fold(text: &str) -> String {
        Name::identity(text)
    }

    pub fn finds(&self, folded: &str) -> bool {
        self.0.iter().all(|word| holds(folded.as_bytes(), word.as_bytes()))
    }
}

/// `str::contains` prepares a search for each text, which takes longer than scanning a short one.
fn holds(mut text: &[u8], word: &[u8]) -> bool {
    while let [first, rest @ ..] = text {
        if word.first() == Some(first) && text.starts_with(word) {
            return true;
        }
        text = rest;
    }
    false
}

/// The items in order of a number, then a text. A `sort_by` for each kind of item would add
/// kilobytes to the wasm; this way they share one tree.
pub fn sorted_by<T: Clone>(items: &[T], rank: impl Fn(&T) -> (i64, String)) -> Vec<T> {
    let mut order = BTreeSet::new();
    order.extend(items.iter().map(rank).zip(0_usize..));
    order.iter().map(|&(_, at)| items[at].clone()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_word_must_appear() {
        let text = Search::fold("Café Sync gifts:create");
        assert!(Search::new(" GIFTS  cafe\u{301}").finds(&text));
        assert!(Search::new("").finds(&text));
        assert!(!Search::new("sync orders").finds(&text));
    }

    #[test]
    fn equal_items_keep_their_order() {
        assert_eq!(sorted_by(&["b1", "a", "b0"], |it| (0, it[..1].to_owned())), ["a", "b1", "b0"]);
    }
}
