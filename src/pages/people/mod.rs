//! Who may sign in, and as what.

mod dialogs;
mod row;
mod state;

use dialogs::{InvitationDialog, RemoveDialog, RoleDialog};
use keywright_api::Person;
use keywright_rules::company::{self, Role};
use leptos::prelude::*;
use row::PersonRow;
use state::PeopleState;

use crate::{
    api::Api,
    state::Caller,
    ui::{
        Button, ButtonVariant, ErrorNotice, Mutation, PageTitle, PlainForm, Select, Show,
        TextField, rebuild,
    },
};

#[component]
pub fn PeoplePage() -> impl IntoView {
    let state = PeopleState::new();
    let is_owner =
        expect_context::<Caller>().session_is(|it| it.role.as_deref() == Some(Role::Owner.id()));
    let about = if is_owner {
        "Owners and tools admins can do everything with keys. Only owners change this list."
    } else {
        "Only an owner can change this list."
    };
    let people = move || state.people.data.get().unwrap_or_default();
    let role_dialog = move |(person, role): (Person, Role)| {
        let (email, on_close) = (person.email.clone(), move || state.confirming.set(None));
        view! { <RoleDialog email role on_confirm=move || state.change_role(person.clone(), role) on_close /> }
    };
    view! {
        <div class="stack">
            <div>
                <PageTitle text="People" />
                <p class="hint">{about}</p>
            </div>
            <Show when=move || is_owner>
                <AddPerson state />
            </Show>
            <ErrorNotice error=state.people.error />
            <ErrorNotice error=state.mutation.error />
            <Show when=move || state.people.data.read().as_ref().is_some_and(Vec::is_empty)>
                <div class="card empty">
                    <span class="strong">"Nobody is listed yet"</span>
                    <p class="hint">"Invite teammates to manage keys. Add yourself too, so that you can sign in without the server's command line."</p>
                </div>
            </Show>
            <Show when=move || !people().is_empty()>
                <ul class="card lines item-list" aria-label="People" tabindex="-1" data-focus-fallback>
                    <For each=people key=|person| person.id.clone() let:person>
                        <PersonRow person state is_owner />
                    </For>
                </ul>
            </Show>
        </div>
        {rebuild(move || state.invitation.get().map(|invitation| view! { <InvitationDialog invitation state /> }))}
        {rebuild(move || state.removing.get().map(|person| view! { <RemoveDialog person state /> }))}
        {rebuild(move || state.confirming.get().map(role_dialog))}
    }
}

fn role_options() -> Vec<(String, String)> {
    [(Role::ToolsAdmin, "Tools admin"), (Role::Owner, "Owner")]
        .map(|(role, text)| (role.id().to_owned(), text.to_owned()))
        .into()
}

#[component]
fn AddPerson(state: PeopleState) -> impl IntoView {
    let (api, mutation) = (expect_context::<Api>(), Mutation::new());
    let (typed, role) = (RwSignal::new(String::new()), RwSignal::new(Role::ToolsAdmin));
    let add = move || {
        let (email, role) = (company::email(&typed.read()), role.get());
        mutation.run(async move {
            let invitation = api.add_person(&email?, role).await?;
            typed.try_set(String::new());
            state.invitation.try_set(Some(invitation));
            state.people.fetch(api.people());
            Ok(())
        });
    };
    let new_owner = RwSignal::new(None);
    let on_submit = move || match company::email(&typed.get()) {
        Ok(email) if role.get() == Role::Owner => new_owner.set(Some(email)),
        _ => add(),
    };
    let dialog = move |email: String| view! { <RoleDialog email role=Role::Owner on_confirm=add on_close=move || new_owner.set(None) /> };
    view! {
        <PlainForm class="card inline-form" on_submit>
            <TextField id="email" label="Email address" value=move || typed.get() on_input=move |text| typed.set(text) error=move || mutation.error_text() />
            <Select id="role" label="Role" class="field fitted" options=role_options() on_change=move |id: String| Role::from_id(&id).into_iter().for_each(|it| role.set(it)) />
            <Button variant=ButtonVariant::Primary busy=move || mutation.is_pending()>"Add person"</Button>
        </PlainForm>
        {rebuild(move || new_owner.get().map(dialog))}
    }
}
