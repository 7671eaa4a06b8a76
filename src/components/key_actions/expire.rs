//! Finishing a rotation that was left unfinished, or setting its old key to expire later on.

use keywright_rules::life::succession;
use leptos::prelude::*;

use super::GraceChoice;
use crate::{
    model::{
        creation::{Grace, Rotation},
        key::Key,
        replacement, words,
    },
    state::{Creator, Deletion, KeyActions, Keys, Server},
    ui::{
        Button, ButtonVariant, ConfirmDialog, MessageDialog, Mutation, Notice, Show, Tone,
        local_time, text_content,
    },
};

#[component]
pub fn ExpireDialog(key: Memo<Key>) -> impl IntoView {
    let (actions, keys, deletion) =
        (expect_context::<KeyActions>(), expect_context::<Keys>(), expect_context::<Deletion>());
    let (current, key) = (key, key.get());
    let delete = move |key: Key| {
        actions.close();
        deletion.open(vec![key.id.clone()]);
    };
    // Snappy cannot change an expiry.
    if !expect_context::<Server>().keeps_keys() {
        delete(key);
        return ().into_any();
    }
    let Some(new) = keys.replacement_of(&key) else {
        return view! {
            <MessageDialog id="expire-title" title="This key has no replacement" on_close=move || actions.close()>
                <p>"Its replacement has expired or been deleted. Rotate the key to make another."</p>
            </MessageDialog>
        }
        .into_any();
    };
    let (old_name, new_name) = (words::quoted(&key.name), words::quoted(&new.name));
    let (title, confirm, lead) = if replacement::is_unfinished(&key, &new) {
        let lead =
            format!("{new_name} was created to replace {old_name}, and will now take its name.");
        ("Finish rotation", "Finish rotation", lead)
    } else {
        let takes_name = succession::follows(&new.name, &key.name);
        let rename = if takes_name { ", which will now take its name" } else { "" };
        let end = key.expires_at().filter(|_| key.is_set_to_expire()).map(local_time);
        let end = end.map(|end| format!(" It is set to expire on {end}.")).unwrap_or_default();
        (
            "Set the old key to expire",
            "Set to expire",
            format!("{old_name} has been replaced by {new_name}{rename}.{end}"),
        )
    };

    let (creator, mutation, grace) =
        (expect_context::<Creator>(), Mutation::new(), RwSignal::new(Grace::Day));
    let new = StoredValue::new(new);
    let on_confirm = move || {
        let (new, rotation) = (new.get_value(), Rotation::of(current.get(), grace.get()));
        mutation.run(async move {
            actions.finish(mutation, creator.finish_rotation(&new, &rotation).await?);
            Ok(())
        });
    };
    let is_unproven =
        move || keys.usage_of(&new.get_value()).is_none_or(|it| it.last_used_at.is_none());
    view! {
        <ConfirmDialog id="expire-title" title confirm on_confirm on_cancel=move || actions.close() mutation>
            <p use:text_content=lead />
            <Show when=is_unproven>
                <Notice tone=Tone::Warning>
                    <span class="strong">"Check that someone saved the new secret"</span>
                    <p>"Keywright has seen no request with it, and cannot show it again. If it is lost, delete the new key and rotate again."</p>
                    <Button variant=ButtonVariant::Danger on_press=move || delete(new.get_value())>"Delete the new key"</Button>
                </Notice>
            </Show>
            <GraceChoice old=key chosen=move || grace.get() on_change=move |it| grace.set(it) is_immediate=true />
        </ConfirmDialog>
    }
    .into_any()
}
