use keywright_api::{Invitation, Person};
use keywright_rules::company::Role;
use leptos::prelude::*;

use super::state::PeopleState;
use crate::{
    components::KeyLink,
    model::{
        key::{Key, ids_of},
        words,
    },
    state::{Deletion, Keys, Server},
    ui::{
        Button, ButtonVariant, ConfirmDialog, CopyButton, Listener, MessageDialog, Mutation,
        Notice, Show, Tone, focus, local_time_of, origin, rebuild,
    },
};

#[component]
pub fn InvitationDialog(invitation: Invitation, state: PeopleState) -> impl IntoView {
    let Invitation { person, link, expiration_date, mailed } = invitation;
    // Without --public-url, the server does not know the address at which this browser found it.
    let link = format!("{}/{}", origin(), &link[link.find('#').unwrap_or_default()..]);
    let delivery = match (mailed, expect_context::<Server>().can(|it| it.mail)) {
        (true, _) => "It has been emailed to them.",
        (false, true) => {
            "It has not been emailed, so pass it on yourself. The Company page shows whether Keywright is still trying."
        }
        (false, false) => "Pass it on to them.",
    };
    let terms = format!(
        "It signs in once, until {}, and replaces any older link. Whoever has it can act as them.",
        local_time_of(&expiration_date)
    );
    let (shown, close) = (link.clone(), move || state.invitation.set(None));
    let title = format!("A link for {}", words::verbatim(&person.email));
    let action = view! { <CopyButton variant=ButtonVariant::Primary source=move || link.clone()>"Copy link"</CopyButton> };
    view! {
        <MessageDialog id="invitation-title" title close="Done" on_close=close action=action.into_any()>
            <p>{delivery} " " {terms}</p>
            <pre translate="no">{shown}</pre>
        </MessageDialog>
    }
}

/// Asks before someone becomes an owner, or before an owner gives up the role.
#[component]
pub fn RoleDialog(
    email: String,
    role: Role,
    #[prop(into)] on_confirm: Listener,
    #[prop(into)] on_close: Listener,
) -> impl IntoView {
    let (title, effect, confirm) = if role == Role::Owner {
        (
            format!("Make {} an owner?", words::verbatim(&email)),
            "An owner can add and remove people, change their roles, and make a link that signs in as any of them.",
            "Make owner",
        )
    } else {
        (
            "Stop being an owner?".to_owned(),
            "You will no longer be able to change this list. Only another owner can undo this.",
            "Become a tools admin",
        )
    };
    let on_cancel = on_close.clone();
    let on_confirm = move || {
        on_confirm.run();
        on_close.run();
    };
    view! {
        <ConfirmDialog id="role-title" title confirm on_confirm on_cancel>
            <p>{effect}</p>
        </ConfirmDialog>
    }
}

#[component]
pub fn RemoveDialog(person: Person, state: PeopleState) -> impl IntoView {
    let (keys, deletion) = (expect_context::<Keys>(), expect_context::<Deletion>());
    let (mutation, is_removed) = (Mutation::new(), RwSignal::new(false));
    // They may have made a key since the list was read.
    keys.refresh();
    let title = format!("Remove {}?", words::verbatim(&person.email));
    let person = StoredValue::new(person);
    let theirs = Memo::new(move |_| state.keys_of(&person.get_value()));
    let close = move || state.removing.set(None);
    let remove = move || {
        let person = person.get_value();
        mutation.run(async move {
            state.remove(&person).await.map(|()| {
                if mutation.is_mounted() {
                    is_removed.set(true);
                    focus("dialog .status");
                }
            })
        });
    };
    let review = move || {
        deletion.open(ids_of(&theirs.get()));
        close();
    };
    let line = |key: Key| view! { <li><KeyLink id=&key.id name=&key.name /></li> };
    let their_keys = move || {
        view! {
            <Show when=move || !theirs.read().is_empty()>
                <Notice tone=Tone::Warning>
                    <p>"The keys that they made keep working, and they may have the secrets. Rotate or delete these:"</p>
                    <ul class="bare">{rebuild(move || theirs.get().into_iter().map(line).collect_view())}</ul>
                </Notice>
            </Show>
        }
    };
    let action = move || {
        view! {
            <Show when=move || !theirs.read().is_empty()>
                <Button variant=ButtonVariant::Danger on_press=review>"Review and delete"</Button>
            </Show>
        }
    };
    let title = StoredValue::new(title);
    view! {
        <Show when=move || !is_removed.get()>
            <ConfirmDialog id="remove-title" title=title.get_value() confirm="Remove person" on_confirm=remove on_cancel=close is_destructive=true mutation>
                <p>"Their sessions and links end at once."</p>
                {their_keys()}
            </ConfirmDialog>
        </Show>
        <Show when=move || is_removed.get()>
            <MessageDialog id="remove-title" title=title.get_value() on_close=close action=action().into_any()>
                <p class="status plain" role="status" tabindex="-1">"Removed. Their sessions and links have ended."</p>
                {their_keys()}
            </MessageDialog>
        </Show>
    }
}
