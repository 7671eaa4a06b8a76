use keywright_rules::life::Status;
use leptos::prelude::*;

use crate::{
    model::{
        directory::Directory,
        filter::{Filter, Order, searchable},
        key::Key,
        paging::Page,
        params,
        search::Search,
    },
    state::{Keys, Navigation, Server},
    ui::{Getter, Typing, scroll_into_view},
};

/// The list's search, filters, order and page, which are in the address; and its selection.
#[derive(Clone, Copy)]
pub struct List {
    navigation: Navigation,
    keys: Keys,
    server: Server,
    /// `Active` stands for paused keys too.
    pub status: Status,
    pub text: Memo<String>,
    pub typing: Typing,
    pub filters: Memo<Vec<Filter>>,
    pub order: Memo<Order>,
    pub ticked_ids: RwSignal<Vec<String>>,
    /// The id of the key that was just created, or empty.
    pub new_id: RwSignal<String>,
    /// Every key, in order.
    pub sorted: Memo<Vec<Key>>,
    /// Those that the search and the filters let through, on whichever page.
    pub matches: Memo<Vec<Key>>,
}

impl List {
    pub fn new(all: Getter<Vec<Key>>, status: Status, directory: Memo<Directory>) -> Self {
        let (navigation, keys, server) =
            (expect_context::<Navigation>(), expect_context::<Keys>(), expect_context::<Server>());
        let (params, has_usage) = (navigation.list, has_usage(server, status));
        let text = Memo::new(move |_| params.read().get("q").to_owned());
        let filters = Memo::new(move |_| {
            let params = params.read();
            offered_filters(status, has_usage)
                .filter(|it| params.get("filter").split('.').any(|id| id == it.id()))
                .collect::<Vec<_>>()
        });
        let order = Memo::new(move |_| {
            let usual = if status.is_live() { Order::Problems } else { Order::Newest };
            offered_orders(status, has_usage)
                .find(|it| it.id() == params.read().get("sort"))
                .unwrap_or(usual)
        });
        let sorted = Memo::new(move |_| keys.sorted(&all.get(), order.get()));
        let searchables = Memo::new(move |_| {
            let (directory, catalogue) = (directory.read(), server.catalogue());
            let of_key = |key: &Key| searchable(key, &directory, &catalogue);
            sorted.read().iter().map(of_key).collect::<Vec<_>>()
        });
        let matches = Memo::new(move |_| {
            let (search, filters) = (Search::new(&text.read()), filters.read());
            let (sorted, searchables) = (sorted.read(), searchables.read());
            let found = sorted.iter().zip(searchables.iter()).filter(|(_, it)| search.finds(it));
            found
                .map(|(key, _)| key.clone())
                .filter(|key| filters.iter().all(|&it| admits(it, key, keys, server)))
                .collect()
        });
        let (typing, ticked_ids, new_id) = Default::default();
        Self {
            navigation,
            keys,
            server,
            status,
            text,
            typing,
            filters,
            order,
            ticked_ids,
            new_id,
            sorted,
            matches,
        }
    }

    pub fn has_usage(self) -> bool {
        has_usage(self.server, self.status)
    }

    /// The heading of the column that says when a key stops working.
    pub fn end_heading(self) -> &'static str {
        match self.status {
            Status::Expired => "Expired",
            Status::Deleted => "Deleted",
            _ => "Expires",
        }
    }

    /// Brings a key that was just created into view, clearing the search and filters if they hide it.
    pub fn reveal_new_key(self) {
        let Some(id) = self.keys.unseen_id.get() else { return };
        let position = || self.matches.read_untracked().iter().position(|key| key.id == id);
        if position().is_none() && self.sorted.read_untracked().iter().any(|key| key.id == id) {
            self.clear();
        }
        self.turn_to(Page::number_of(position().unwrap_or_default()));
        self.new_id.set(id);
        self.keys.unseen_id.set(None);
        scroll_into_view(".keys .new");
    }

    pub fn search(self, text: String) {
        self.navigation.set("q", text);
    }

    pub fn sort(self, id: String) {
        self.navigation.set("sort", id);
    }

    pub fn filter(self, filter: Filter, wanted: bool) {
        let others = self.filters.get().into_iter().filter(|&it| it != filter);
        let chosen = others.chain(wanted.then_some(filter));
        self.navigation.set("filter", chosen.map(Filter::id).collect::<Vec<_>>().join("."));
    }

    pub fn clear(self) {
        self.search(String::new());
        self.navigation.set("filter", String::new());
    }

    /// How many keys would be left with this filter on too.
    pub fn count(self, filter: Filter) -> usize {
        self.matches.read().iter().filter(|key| admits(filter, key, self.keys, self.server)).count()
    }

    pub fn page(self) -> Page {
        let wanted = self.navigation.list.read().get(params::PAGE).parse::<usize>().unwrap_or(1);
        Page::of(self.matches.read().len(), wanted.saturating_sub(1))
    }

    /// `number` is counted from 0.
    pub fn turn_to(self, number: usize) {
        let text = if number == 0 { String::new() } else { (number + 1).to_string() };
        self.navigation.set(params::PAGE, text);
    }

    pub fn rows(self) -> Vec<Key> {
        self.matches.read()[self.page().range()].to_vec()
    }

    /// A key that the search or a filter hides is never deleted, ticked or not.
    pub fn selection(self) -> Vec<Key> {
        let ticked = self.ticked_ids.read();
        self.matches.read().iter().filter(|key| ticked.contains(&key.id)).cloned().collect()
    }

    /// The selection or, if there is none, every match.
    pub fn exported(self) -> Vec<Key> {
        Some(self.selection()).filter(|it| !it.is_empty()).unwrap_or_else(|| self.matches.get())
    }

    pub fn tick(self, keys: &[Key], wanted: bool) {
        let mut ticked = self.ticked_ids.write();
        ticked.retain(|id| keys.iter().all(|key| key.id != *id));
        ticked.extend(keys.iter().filter(|_| wanted).map(|key| key.id.clone()));
    }
}

fn has_usage(server: Server, status: Status) -> bool {
    status.is_live() && server.can(|it| it.usage)
}

pub fn offered_filters(status: Status, has_usage: bool) -> impl Iterator<Item = Filter> {
    Filter::ALL.into_iter().filter(move |it| it.applies_to(status, has_usage))
}

pub fn offered_orders(status: Status, has_usage: bool) -> impl Iterator<Item = Order> {
    let applies = move |it: &Order| status.is_live() || *it != Order::Problems;
    Order::ALL.into_iter().filter(applies).filter(move |it| has_usage || !it.needs_usage())
}

fn admits(filter: Filter, key: &Key, keys: Keys, server: Server) -> bool {
    let (usage, now) = (keys.usage.read(), server.clock.now());
    filter.admits(key, usage.of(key), &|| keys.health(key), &server.catalogue(), now)
}
