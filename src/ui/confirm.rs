//! The two usual kinds of dialog: one that asks, and one that only tells.

use leptos::prelude::*;

use super::{Button, ButtonVariant, Dialog, ErrorNotice, Getter, Listener, Mutation, PlainForm};

#[component]
pub fn ConfirmDialog(
    id: &'static str,
    #[prop(into)] title: String,
    /// What the confirming button says.
    confirm: &'static str,
    #[prop(default = "Cancel")] cancel: &'static str,
    #[prop(into)] on_confirm: Listener,
    #[prop(into)] on_cancel: Listener,
    #[prop(optional)] is_destructive: bool,
    /// A dialog in which the user types can be confirmed at once. Any other waits out a double tap.
    #[prop(optional)]
    has_fields: bool,
    /// What confirming runs. The dialog shows its error, and cannot be confirmed while it is pending.
    #[prop(optional)]
    mutation: Option<Mutation>,
    /// Whether something else stands in the way of confirming.
    #[prop(optional, into)]
    is_blocked: Getter<bool>,
    /// Whether it can be neither confirmed nor cancelled.
    #[prop(optional, into)]
    is_locked: Getter<bool>,
    /// A third choice, which goes first.
    #[prop(optional)]
    alternative: Option<AnyView>,
    children: Children,
) -> impl IntoView {
    let variant = if is_destructive { ButtonVariant::Danger } else { ButtonVariant::Primary };
    let (on_dismiss, cannot_cancel) = (on_cancel.clone(), is_locked.clone());
    let busy =
        move || is_locked.get() || is_blocked.get() || mutation.is_some_and(Mutation::is_pending);
    view! {
        <Dialog id title on_dismiss>
            <PlainForm class="stack" on_submit=on_confirm>
                {children()}
                {mutation.map(|it| view! { <ErrorNotice error=it.error /> })}
                <div class="actions">
                    {alternative}
                    <Button busy=cannot_cancel on_press=on_cancel>{cancel}</Button>
                    <Button variant busy is_delayed=!has_fields>{confirm}</Button>
                </div>
            </PlainForm>
        </Dialog>
    }
}

#[component]
pub fn MessageDialog(
    id: &'static str,
    #[prop(into)] title: String,
    #[prop(default = "Close")] close: &'static str,
    #[prop(into)] on_close: Listener,
    /// Something to do with the message, such as copying it.
    #[prop(optional)]
    action: Option<AnyView>,
    children: Children,
) -> impl IntoView {
    view! {
        <Dialog id title on_dismiss=on_close.clone()>
            {children()}
            <div class="actions">
                {action}
                <Button on_press=on_close>{close}</Button>
            </div>
        </Dialog>
    }
}
