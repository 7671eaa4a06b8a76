use keywright_api::{Invitation, Person};
use keywright_rules::company::{self, Role};
use leptos::prelude::*;

use crate::{
    api::{Api, ApiResult},
    model::{key::Key, words},
    state::{Keys, SessionState},
    ui::{Mutation, Query, Toast},
};

/// The list of people, and what is being done to it.
#[derive(Clone, Copy)]
pub struct PeopleState {
    api: Api,
    session: SessionState,
    keys: Keys,
    toast: Toast,
    pub mutation: Mutation,
    pub people: Query<Vec<Person>>,
    /// The link that is on screen.
    pub invitation: RwSignal<Option<Invitation>>,
    /// The person whose removal dialog is open.
    pub removing: RwSignal<Option<Person>>,
    /// The change of role that waits for confirmation.
    pub confirming: RwSignal<Option<(Person, Role)>>,
}

impl PeopleState {
    pub fn new() -> Self {
        let (invitation, removing, confirming) = Default::default();
        let (api, session, keys, toast): (Api, _, _, _) =
            (expect_context(), expect_context(), expect_context(), expect_context());
        let (people, mutation) = (Query::new(move || Some(api.people())), Mutation::new());
        Self { api, session, keys, toast, mutation, people, invitation, removing, confirming }
    }

    /// The person as the newest list has them.
    fn listed(self, person: &Person) -> Option<Person> {
        self.people.data.read().iter().flatten().find(|it| it.id == person.id).cloned()
    }

    pub fn role_of(self, person: &Person) -> Role {
        self.listed(person).map_or(person.role, |it| it.role)
    }

    pub fn has_signed_in(self, person: &Person) -> bool {
        self.listed(person).is_some_and(|it| it.has_signed_in)
    }

    pub fn is_last_owner(self, person: &Person) -> bool {
        let roles = self.people.data.get().into_iter().flatten().map(|it| it.role);
        company::takes_last_owner(roles, self.role_of(person), None)
    }

    fn own_name(self) -> String {
        let signed_in = self.api.signed_in.read();
        signed_in.as_ref().and_then(|it| it.session.user.clone()).unwrap_or_default()
    }

    pub fn may_change_role(self, person: &Person) -> bool {
        !self.is_last_owner(person)
            || company::may_demote_last_owner(&self.own_name(), &person.email)
    }

    /// Whether the user might be unable to undo the change.
    pub fn needs_confirmation(self, person: &Person, role: Role) -> bool {
        role == Role::Owner || self.own_name().eq_ignore_ascii_case(&person.email)
    }

    /// The live keys that the person made, and those that such keys made.
    pub fn keys_of(self, person: &Person) -> Vec<Key> {
        let is_theirs = |key: &Key| {
            key.record.as_ref().is_some_and(|it| {
                // An older key records only its creator's name.
                let maker = it.created_by_key_id.is_none().then_some(&it.created_by);
                let email = it.creator_email.as_ref().or(maker);
                email.is_some_and(|it| it.eq_ignore_ascii_case(&person.email))
            })
        };
        self.keys.live.get().into_iter().flatten().filter(is_theirs).collect()
    }

    pub fn invite(self, person: Person) {
        self.mutation.run(async move {
            self.api.invite(&person.id).await.map(|it| _ = self.invitation.try_set(Some(it)))
        });
    }

    pub fn change_role(self, person: Person, role: Role) {
        // Show the new role at once. The reload puts the old one back if the server refuses.
        self.people.update(|people| {
            people.iter_mut().filter(|it| it.id == person.id).for_each(|it| it.role = role)
        });
        self.mutation.run(async move {
            let changed = self.api.change_role(&person.id, role).await;
            self.reload().await;
            let message = format!("Changed the role of {}.", words::verbatim(&person.email));
            changed.map(|()| self.toast.show(message))
        });
    }

    pub async fn remove(self, person: &Person) -> ApiResult<()> {
        self.api.remove_person(&person.id).await?;
        self.reload().await;
        Ok(())
    }

    /// Reloads the session too, since the user may have changed or removed themselves.
    async fn reload(self) {
        self.session.reload_quietly().await;
        self.people.load(self.api.people()).await.ok();
    }
}
