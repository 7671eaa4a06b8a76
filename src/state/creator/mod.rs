mod rotation;
mod submit;

use std::mem;

use keywright_rules::CheckedRequest;
use leptos::{prelude::*, task::spawn_local};

use super::{Clock, Company, Form, Keys, Navigation, Route};
use crate::{
    api::{Api, ApiResult},
    embed,
    model::{
        creation::{Command, Creation, Event, Rotation},
        failure::Failure,
        key::Key,
    },
    ui::{Toast, load_part},
};

/// Runs the create flow's state machine, and carries out its commands.
#[derive(Clone, Copy)]
pub struct Creator {
    pub state: RwSignal<Creation>,
    api: Api,
    clock: Clock,
    keys: Keys,
    company: Company,
    form: Form,
    navigation: Navigation,
    toast: Toast,
    /// What was chosen in the dialog, for a rotation that went on in the form.
    form_rotation: StoredValue<Option<Rotation>>,
}

impl Creator {
    pub fn new(
        api: Api,
        clock: Clock,
        keys: Keys,
        company: Company,
        form: Form,
        navigation: Navigation,
        toast: Toast,
    ) -> Self {
        let (state, form_rotation) = Default::default();
        Self { state, api, clock, keys, company, form, navigation, toast, form_rotation }
    }

    pub fn is_pending(&self) -> bool {
        self.state.read().is_pending()
    }

    pub fn dispatch(&self, event: Event) {
        let commands = {
            let mut state = self.state.write();
            let (next, commands) = mem::take(&mut *state).next(event);
            *state = next;
            commands
        };
        for command in commands {
            spawn_local(self.execute(command));
        }
    }

    /// A key is made only once the page has the code that shows its secret.
    async fn create(self, request: &CheckedRequest) -> ApiResult<(Key, String)> {
        if load_part!(form, load_secret).await.is_err() {
            // If an auth proxy is the cause, it blocks this call too.
            let from_proxy = self.api.session().await.err().filter(Failure::is_from_proxy);
            return Err(from_proxy.unwrap_or_else(Failure::not_loaded));
        }
        let created = self.api.create_key(request).await;
        created.inspect(|(key, _)| embed::emit("created", &key.id, &key.name))
    }

    async fn execute(self, command: Command) {
        match command {
            Command::Create(request) => self.dispatch(match self.create(&request).await {
                Ok((key, secret)) => Event::Created(key, secret, self.clock.exact()),
                Err(failure) => Event::NotCreated(failure),
            }),
            Command::List => self.dispatch(Event::Listed(self.keys.load().await.ok())),
            Command::Delete(id) => {
                let name = self.keys.get(&id).map(|key| key.name.clone()).unwrap_or_default();
                let answer = self.api.delete_key(&id).await;
                self.dispatch(Event::Deleted(answer.inspect(|()| {
                    self.keys.remove(&id);
                    embed::emit("deleted", &id, &name);
                    // It may have been some key's replacement.
                    self.company.refresh();
                })));
            }
            Command::Finish(new, rotation) => {
                let result = self.finish_rotation(&new, &rotation).await;
                // The user was looking at the key of that name, which is now the new one.
                if result.is_ok()
                    && self.navigation.route.get_untracked() == Route::Key(rotation.old.id.clone())
                {
                    self.navigation.go(Route::Key(new.id.clone()));
                }
                self.dispatch(Event::Finished(result));
            }
            Command::AddToList(key) => {
                self.keys.add(key);
                self.company.refresh();
            }
            Command::MarkLost(key) => self.keys.lost_ids.write().push(key.id.clone()),
            Command::LeaveForm(sent) => {
                // What was typed while the answer was on its way is kept for the next key.
                if sent == self.form.draft() {
                    self.form.clear();
                }
                self.navigation.replace(Route::Keys);
            }
            Command::ShowOnForm(errors) => self.form.show_errors(errors),
            Command::Toast(message) => self.toast.show(message),
        }
    }
}
