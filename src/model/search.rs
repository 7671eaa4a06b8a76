//! Finding and ordering things by their text.

use std::collections::BinaryHeap;

use keywright_rules::Name;

/// Ids are random, so a shorter piece would find them by chance.
const MIN_ID_PREFIX: usize = 8;

/// What a search looks in: any part of the text, and the start of each id.
#[derive(Clone, PartialEq)]
pub struct Searchable {
    text: String,
    ids: Vec<String>,
}

impl Searchable {
    pub fn new<'a>(text: &str, ids: impl IntoIterator<Item = &'a String>) -> Self {
        Self { text: Search::fold(text), ids: ids.into_iter().map(|id| Search::fold(id)).collect() }
    }
}

/// Words that must all appear, in any order and letter case.
pub struct Search(Vec<String>);

impl Search {
    pub fn new(typed: &str) -> Self {
        let typed = Self::fold(typed);
        Self(typed.split(' ').filter(|word| !word.is_empty()).map(str::to_owned).collect())
    }

    /// Prepares text to be searched or ordered.
    pub fn fold(text: &str) -> String {
        Name::identity(text)
    }

    pub fn finds(&self, item: &Searchable) -> bool {
        let starts_an_id = |word: &String| {
            let is_long = word.len() >= MIN_ID_PREFIX;
            item.ids.iter().any(|id| id == word || is_long && id.starts_with(word))
        };
        self.0.iter().all(|word| item.text.contains(word.as_str()) || starts_an_id(word))
    }
}

/// A stable sort by a number, then a text. It sorts positions, so that the wasm holds one copy of
/// the sorting code and not one for each `T`. A heap sort is the smallest.
pub fn sorted_by<T: Clone>(items: &[T], rank: impl Fn(&T) -> (i64, String)) -> Vec<T> {
    let order = BinaryHeap::from_iter(items.iter().map(rank).zip(0_usize..)).into_sorted_vec();
    order.iter().map(|&(_, at)| items[at].clone()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_word_must_appear() {
        let text = Searchable::new("Café Sync gifts:create", []);
        assert!(Search::new(" GIFTS  cafe\u{301}").finds(&text));
        assert!(Search::new("").finds(&text));
        assert!(!Search::new("sync orders").finds(&text));
    }

    #[test]
    fn an_id_matches_in_full_or_by_a_long_prefix() {
        let item = Searchable::new("Billing", &["0123abcd4567".to_owned(), "A1".to_owned()]);
        let found =
            ["0123ABCD", "a1 bill", "0123", "abcd4567"].map(|it| Search::new(it).finds(&item));
        assert_eq!(found, [true, true, false, false]);
    }

    #[test]
    fn equal_items_keep_their_order() {
        assert_eq!(sorted_by(&["b1", "a", "b0"], |it| (0, it[..1].to_owned())), ["a", "b1", "b0"]);
    }
}
