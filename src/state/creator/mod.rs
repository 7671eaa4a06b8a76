mod attempts;
mod rotation;
mod submit;

use std::mem;

use attempts::Attempts;
use keywright_client::lost::Attempt;
use keywright_rules::CheckedRequest;
use leptos::{prelude::*, task::spawn_local};

use super::{Clock, Company, Form, Keys, Navigation, Route};
use crate::{
    api::{Api, ApiResult},
    embed,
    model::{
        creation::{Command, Creation, Event, Lookup, Rotation},
        failure::Failure,
        key::Key,
    },
    ui::{Toast, load_part},
};

/// Runs the create flow's state machine, and carries out its commands.
#[derive(Clone, Copy)]
pub struct Creator {
    pub state: RwSignal<Creation>,
    /// The keys that were made by requests whose responses never arrived.
    pub lost_keys: Memo<Vec<Key>>,
    attempts: Attempts,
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
        let (state, attempts) = (RwSignal::new(Creation::Idle), Attempts::new(api));
        let lost_keys = Memo::new(move |earlier: Option<&Vec<Key>>| {
            // A list can show a key before the response with its secret arrives.
            let is_creating = matches!(*state.read(), Creation::Sending(_) | Creation::Showing(_));
            let was_lost = |key: &Key| earlier.into_iter().flatten().any(|it| it.id == key.id);
            let is_lost = |key: &&Key| attempts.made(key) && (!is_creating || was_lost(key));
            keys.live.read().iter().flatten().filter(is_lost).cloned().collect()
        });
        let form_rotation = StoredValue::default();
        let creator = Self {
            state,
            lost_keys,
            attempts,
            api,
            clock,
            keys,
            company,
            form,
            navigation,
            toast,
            form_rotation,
        };
        Effect::new(move || {
            let lost = lost_keys.get();
            untrack(|| creator.report_lost(&lost));
        });
        creator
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

    /// The user has read that the key's secret is lost.
    pub fn acknowledge(&self, lost: &Key) {
        self.attempts.account_for(lost);
    }

    fn report_lost(&self, lost: &[Key]) {
        self.keys.mark_lost(lost);
        if let found @ Lookup::Made(_) = self.look_up(lost) {
            self.dispatch(Event::LookedUp(found));
        }
    }

    fn look_up(&self, keys: &[Key]) -> Lookup {
        let (state, unresolved) = (self.state.read(), self.attempts.unresolved.read());
        state.submission().map_or(Lookup::NotListed, |it| it.look_up(keys, &unresolved))
    }

    /// A key is made only once the page has the code that shows its secret.
    async fn create(self, request: &CheckedRequest, attempt: Attempt) -> ApiResult<(Key, String)> {
        if load_part!(form, load_secret).await.is_err() {
            // If an auth proxy is the cause, it blocks this call too.
            let from_proxy = self.api.session().await.err().filter(Failure::is_from_proxy);
            return Err(from_proxy.unwrap_or_else(Failure::not_loaded));
        }
        self.attempts.add(attempt.clone());
        let (key, secret) = self.api.create_key(request, &attempt.id).await?;
        self.attempts.resolve(&attempt.id);
        // At Snappy, an earlier attempt would take this key for its own.
        self.attempts.account_for(&key);
        embed::emit("created", &key.id, &key.name);
        Ok((key, secret))
    }

    async fn execute(self, command: Command) {
        match command {
            Command::Create(request, attempt) => {
                self.dispatch(match self.create(&request, attempt).await {
                    Ok((key, secret)) => Event::Created(key, secret, self.clock.exact()),
                    Err(failure) => Event::NotCreated(failure),
                })
            }
            Command::LookUp => {
                // The user may be offered a key to delete, and must be told if it is in use.
                self.keys.refresh_usage();
                let keys = self.keys.load().await;
                self.dispatch(Event::LookedUp(
                    keys.map_or(Lookup::Unreadable, |it| self.look_up(&it)),
                ));
            }
            Command::Resolve(id) => self.attempts.resolve(&id),
            Command::Delete(id) => {
                let key = self.keys.get(&id);
                let answer = self.api.delete_key(&id).await;
                self.dispatch(Event::Deleted(answer.inspect(|()| {
                    key.inspect(|key| self.keys.remove_deleted(key));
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
