use keywright_api::{StopAction, StopKeys};
use leptos::prelude::*;

use super::{Caller, Company, Keys};
use crate::{
    api::Api,
    model::{
        failure::Failure,
        key::{Key, ids_of},
        words,
    },
    ui::Toast,
};

#[derive(Clone, PartialEq)]
pub struct Outcome {
    pub key: Key,
    /// Why the key could not be deleted, if it could not.
    pub failure: Option<Failure>,
}

/// Deleting one key or many: the confirmation, the progress, and a result for each.
#[derive(Clone, Copy)]
pub struct Deletion {
    api: Api,
    keys: Keys,
    caller: Caller,
    company: Company,
    toast: Toast,
    /// The ids of the keys to delete; empty while the dialog is closed.
    pub asked: RwSignal<Vec<String>>,
    /// A leaked key that has ended, if the keys to delete are its descendants.
    ancestor_id: StoredValue<Option<String>>,
    /// `None` unless it is running.
    pub progress: RwSignal<Option<String>>,
    pub outcomes: RwSignal<Vec<Outcome>>,
}

impl Deletion {
    pub fn new(api: Api, keys: Keys, caller: Caller, company: Company, toast: Toast) -> Self {
        let (asked, ancestor_id, progress, outcomes) = Default::default();
        Self { api, keys, caller, company, toast, asked, ancestor_id, progress, outcomes }
    }

    pub fn open(&self, ids: Vec<String>) {
        self.asked.set(ids);
        // A key may have made others since the list was read.
        self.company.refresh();
    }

    /// Confirming deletes every descendant that the key has by then, and not just those in `ids`.
    pub fn open_for_descendants(&self, ancestor_id: &str, ids: Vec<String>) {
        self.ancestor_id.set_value(Some(ancestor_id.to_owned()));
        self.open(ids);
    }

    pub fn is_running(&self) -> bool {
        self.progress.read().is_some()
    }

    /// A result stays if the session ends, as it does when users delete their own key.
    pub fn is_open(&self) -> bool {
        let has_begun = self.is_running() || !self.outcomes.read().is_empty();
        !self.asked.read().is_empty() && (has_begun || self.caller.signed_in.read().is_some())
    }

    pub async fn run(self, with_descendants: bool) {
        let asked = self.asked.get();
        let mut keys = self.keys.listed(&asked);
        keys.extend(self.keys.descendants(&asked).into_iter().filter(|_| with_descendants));
        let outcomes = match self.ancestor_id.get_value() {
            Some(id) => self.delete_trees(&[id], keys).await,
            // The server does this only for people.
            None if with_descendants && self.caller.session_is(|it| it.is_admin) => {
                self.delete_trees(&asked, keys).await
            }
            None => self.delete_each(keys).await,
        };
        self.progress.set(None);
        match &outcomes[..] {
            [] => self.close(),
            [Outcome { key, failure: None }] => {
                self.toast.show(format!("Deleted {}.", words::quoted(&key.name)));
                self.close();
            }
            _ => self.outcomes.set(outcomes),
        }
    }

    async fn delete_each(self, keys: Vec<Key>) -> Vec<Outcome> {
        // The session ends with its own key, so that one goes last.
        let (own, others): (Vec<Key>, Vec<Key>) =
            keys.into_iter().partition(|key| self.caller.is_own_key(key));
        let count = own.len() + others.len();
        let mut outcomes = Vec::new();
        for key in others.into_iter().chain(own) {
            self.progress.set(Some(format!("Deleting {} of {count}…", outcomes.len() + 1)));
            let failure = self.api.delete_key(&key.id).await.err();
            outcomes.push(Outcome { key, failure });
        }
        for outcome in outcomes.iter().filter(|it| it.failure.is_none()) {
            self.keys.remove_deleted(&outcome.key);
        }
        outcomes
    }

    /// Deletes each key with its descendants. The server may find more than the `expected` keys.
    async fn delete_trees(self, ids: &[String], mut expected: Vec<Key>) -> Vec<Outcome> {
        self.progress.set(Some("Deleting…".to_owned()));
        let request = StopKeys { action: StopAction::Delete, descendants_only: false };
        let (mut deleted, mut failure) = (Vec::new(), None);
        for id in ids {
            match self.keys.stop(id, request).await {
                Ok(keys) => deleted.extend(keys),
                Err(cause) => failure = Some(cause),
            }
        }
        let deleted_ids = ids_of(&deleted);
        expected.retain(|key| !deleted_ids.contains(&key.id));
        // If nothing failed, the rest were deleted already, as by a request whose response was lost.
        let rest = expected.into_iter().map(|key| Outcome { key, failure: failure.clone() });
        deleted.into_iter().map(|key| Outcome { key, failure: None }).chain(rest).collect()
    }

    pub fn close(&self) {
        if !self.is_running() {
            self.reset();
            self.company.refresh();
        }
    }

    pub fn reset(&self) {
        self.asked.set(Vec::new());
        self.ancestor_id.set_value(None);
        self.outcomes.set(Vec::new());
    }
}
