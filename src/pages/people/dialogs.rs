use keywright_rules::{
    company::Role,
    wire::{Invitation, Person},
};
use leptos::prelude::*;

use super::state::PeopleState;
use crate::{
    components::KeyLink,
    model::{key::Key, words},
    state::{Deletion, Keys, Server},
    ui::{
        Button, ButtonVariant, CopyButton, Dialog, ErrorNotice, Listener, Mutation, Notice, Show,
        Tone, focus, local_time_of, origin, rebuild, text_content,
    },
};

#[component]
pub fn InvitationDialog(invitation: Invitation, state: PeopleState) -> impl IntoView {
    let Invitation { person, link, expiration_date, mailed } = invitation;
    // Without --public-url, the server does not know the address at which this browser found it.
    let link = format!("{}/{}", origin(), &link[link.find('#').unwrap_or_default()..]);
    let delivery = match (mailed, expect_context::<Server>().features.read().mail) {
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
    view! {
        <Dialog id="invitation-title" title=format!("A link for {}", words::verbatim(&person.email)) on_dismiss=close>
            <p>{delivery} " " {terms}</p>
            <pre translate="no">{shown}</pre>
            <div class="actions">
                <CopyButton variant=ButtonVariant::Primary source=move || link.clone()>"Copy link"</CopyButton>
                <Button on_press=close>"Done"</Button>
            </div>
        </Dialog>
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
    let (title, effect, action) = if role == Role::Owner {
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
    let (on_dismiss, on_cancel) = (on_close.clone(), on_close.clone());
    let confirm = move || {
        on_confirm.run();
        on_close.run();
    };
    view! {
        <Dialog id="role-title" title on_dismiss>
            <p>{effect}</p>
            <div class="actions">
                <Button on_press=on_cancel>"Cancel"</Button>
                <Button variant=ButtonVariant::Primary on_press=confirm>{action}</Button>
            </div>
        </Dialog>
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
        let theirs = theirs.get();
        close();
        deletion.open(theirs);
    };
    let line = |key: Key| view! { <li><KeyLink id=&key.id name=&key.name /></li> };
    let status = move || {
        if is_removed.get() {
            "Removed. Their sessions and links have ended."
        } else {
            "Their sessions and links end at once."
        }
        .to_owned()
    };
    view! {
        <Dialog id="remove-title" title on_dismiss=close>
            <p class="status plain" role="status" tabindex="-1" use:text_content=status />
            <Show when=move || !theirs.read().is_empty()>
                <Notice tone=Tone::Warning>
                    <p>"The keys that they made keep working, and they may have the secrets. Rotate or delete these:"</p>
                    <ul class="bare">{rebuild(move || theirs.get().into_iter().map(line).collect_view())}</ul>
                </Notice>
            </Show>
            <ErrorNotice error=mutation.error />
            <div class="actions">
                <Show when=move || !is_removed.get()>
                    <Button on_press=close>"Cancel"</Button>
                    <Button variant=ButtonVariant::Danger busy=move || mutation.is_pending() on_press=remove>"Remove person"</Button>
                </Show>
                <Show when=move || is_removed.get() && !theirs.read().is_empty()>
                    <Button variant=ButtonVariant::Danger on_press=review>"Review and delete"</Button>
                </Show>
                <Show when=move || is_removed.get()>
                    <Button on_press=close>"Close"</Button>
                </Show>
            </div>
        </Dialog>
    }
}
