use keywright_api::AddressUse;

use super::Keys;
use crate::{
    api::KeyEdit,
    model::{failure::Failure, key::Key, words},
    ui::{Mutation, Query, Toast},
};

/// An action on one key that has a dialog.
#[derive(Clone, PartialEq)]
pub enum KeyAction {
    Rotate,
    /// Rotates a key whose secret has leaked.
    RotateLeaked,
    /// Rotates the key to one without the scopes that it has not used.
    RemoveUnusedScopes,
    /// Rotates the key to one that also has these scopes, for which it was refused.
    AddScopes(Vec<String>),
    /// For a key that has a replacement. It finishes their rotation, if that is unfinished.
    SetToExpire,
    Pause,
    Edit,
    EditRestrictions,
    /// Allows only these addresses, which have used the key.
    RestrictTo(Vec<AddressUse>),
}

/// Opens the dialogs for a key's actions, from any page.
#[derive(Clone, Copy)]
pub struct KeyActions {
    keys: Keys,
    toast: Toast,
    resuming: Mutation,
    /// The action and the key's id. It loads as the keys are read again.
    pub asked: Query<(KeyAction, String)>,
}

impl KeyActions {
    pub fn new(keys: Keys, toast: Toast) -> Self {
        let resuming = Mutation::with_toast("The key is still paused.");
        Self { keys, toast, resuming, asked: Query::default() }
    }

    /// The dialog opens on the key as the server has it now, so that it cannot undo a recent change.
    pub fn open(self, action: KeyAction, id: &str) {
        // Whether the key is still in use may decide the answer.
        self.keys.refresh_usage();
        let asked = (action, id.to_owned());
        // Pausing undoes nothing, and must not wait for a list.
        if asked.0 == KeyAction::Pause {
            self.keys.refresh();
            return self.asked.set(Ok(asked));
        }
        self.asked.fetch(async move {
            let report = |it: &Failure| {
                self.toast.show(format!("The key could not be loaded. {}", it.message))
            };
            self.keys.load().await.inspect_err(report).and(Ok(asked))
        });
    }

    pub fn close(&self) {
        self.asked.reset();
    }

    /// Closes the dialog of a key that has left the list.
    pub fn abandon(&self) {
        self.close();
        self.toast.show("The key has expired or been deleted.".to_owned());
    }

    /// Sends a dialog's edit, and [finishes](Self::finish) with `message` if it succeeds.
    pub fn save(self, mutation: Mutation, key: &Key, edit: KeyEdit, message: String) {
        let id = key.id.clone();
        mutation.run(async move {
            self.keys.edit(&id, edit).await?;
            self.finish(mutation, message);
            Ok(())
        });
    }

    /// Reports that a dialog's change succeeded, and closes the dialog if it is still open.
    pub fn finish(&self, mutation: Mutation, message: String) {
        if mutation.is_mounted() {
            self.close();
        }
        self.toast.show(message);
    }

    /// Resuming does no harm, so it needs no confirmation.
    pub fn resume(self, key: Key) {
        self.resuming.run(async move {
            self.keys.edit(&key.id, KeyEdit { paused: Some(false), ..KeyEdit::default() }).await?;
            self.toast.show(format!("{} works again.", words::quoted(&key.name)));
            Ok(())
        });
    }
}
