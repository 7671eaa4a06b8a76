//! Deleting one key or many, with a result for each.

use leptos::prelude::*;

use crate::{App, api::Key, words};

#[derive(Clone, Copy)]
pub struct Deletion {
    pub app: &'static App,
    /// How far it has got.
    pub progress: RwSignal<String>,
    /// Each key that was tried, and why it could not be deleted if it could not.
    pub results: RwSignal<Vec<(Key, Option<String>)>>,
}

impl Deletion {
    pub async fn run(self, keys: Vec<Key>) {
        let Self { app, progress, results } = self;
        app.is_deleting.set(true);
        app.overlay_has_result.set(true);
        // The session ends with its own key, so that one goes last.
        let (own, others): (Vec<Key>, Vec<Key>) =
            keys.into_iter().partition(|key| app.company.is_own_key(key));
        let keys = [others, own].concat();
        let mut done = Vec::new();
        for key in &keys {
            progress.set(format!("Deleting {} of {}…", done.len() + 1, keys.len()));
            let failure = app.api.delete_key(&key.id).await.err().map(|error| error.message);
            done.push((key.clone(), failure));
        }
        for (key, _) in done.iter().filter(|(_, failure)| failure.is_none()) {
            app.company.remove_key(&key.id);
        }
        app.is_deleting.set(false);
        if let [(key, None)] = &done[..] {
            app.toast.show(["Deleted ", &words::quoted(&key.name), "."].concat());
            return self.close();
        }
        results.set(done);
    }

    /// Only now is the list read again: with the user's own key gone, that ends the session.
    pub fn close(self) {
        if !self.app.is_deleting.get() {
            self.app.close();
            self.app.refresh();
        }
    }
}
