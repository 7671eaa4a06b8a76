//! The list's state: its search, filters, order and selection.

use leptos::prelude::*;

use super::filter::{Filter, Order, searchable};
use crate::{App, api::Key, search::Search};

#[derive(Clone, Copy)]
pub struct ListState {
    pub text: RwSignal<String>,
    pub filters: RwSignal<Vec<Filter>>,
    pub order: RwSignal<Order>,
    pub ticked_ids: RwSignal<Vec<String>>,
    /// Every key, in order.
    pub sorted: Memo<Vec<Key>>,
    /// For each of those, whether the search and the filters let it through.
    pub is_shown: Memo<Vec<bool>>,
}

impl ListState {
    pub fn new(app: &'static App) -> Self {
        let company = &app.company;
        let (text, filters, order) = (
            RwSignal::new(String::new()),
            RwSignal::new(Vec::<Filter>::new()),
            RwSignal::new(Order::Newest),
        );
        let sorted = Memo::new(move |_| {
            order.get().apply(company.keys.read().as_deref().unwrap_or_default())
        });
        let texts = Memo::new(move |_| {
            let directory = company.directory.read();
            sorted.read().iter().map(|key| searchable(key, &directory)).collect::<Vec<_>>()
        });
        let is_shown = Memo::new(move |_| {
            let (search, filters, texts) =
                (Search::new(&text.read()), filters.read(), texts.read());
            let passes = |key: &Key| {
                filters
                    .iter()
                    .all(|it| it.admits(key, company.usage_of(key).as_ref(), company.clock.now()))
            };
            let keys = sorted.read();
            keys.iter()
                .zip(texts.iter())
                .map(|(key, text)| search.finds(text) && passes(key))
                .collect()
        });
        Self { text, filters, order, ticked_ids: RwSignal::default(), sorted, is_shown }
    }

    pub fn shown(self) -> Vec<Key> {
        let (keys, is_shown) = (self.sorted.read(), self.is_shown.read());
        keys.iter()
            .zip(is_shown.iter())
            .filter(|&(_, &shown)| shown)
            .map(|(key, _)| key.clone())
            .collect()
    }

    pub fn shown_count(self) -> usize {
        self.is_shown.read().iter().filter(|&&shown| shown).count()
    }

    /// A key that is out of sight is never deleted, ticked or not.
    pub fn selection(self) -> Vec<Key> {
        let ticked = self.ticked_ids.read();
        if ticked.is_empty() {
            return Vec::new();
        }
        self.shown().into_iter().filter(|key| ticked.contains(&key.id)).collect()
    }

    pub fn tick(self, keys: &[Key], wanted: bool) {
        let mut ticked = self.ticked_ids.write();
        ticked.retain(|id| keys.iter().all(|key| key.id != *id));
        ticked.extend(keys.iter().filter(|_| wanted).map(|key| key.id.clone()));
    }
}
