use keywright_rules::{
    Value,
    life::{Edited, check_edit},
};
use leptos::prelude::*;

use super::edited::EditedText;
use crate::{
    api::{KeyEdit, parse_time},
    model::{key::Key, words},
    state::{Company, KeyActions},
    ui::{ConfirmDialog, Mutation, TextArea, TextField, focus},
};

/// The name and the note.
#[component]
pub fn EditDialog(key: Memo<Key>) -> impl IntoView {
    let actions = expect_context::<KeyActions>();
    let (context, mutation) = (expect_context::<Company>().context, Mutation::new());
    let name = EditedText::new(move || key.read().name.clone());
    let note =
        EditedText::new(move || key.read().extras().map(|it| it.note.clone()).unwrap_or_default());
    let title = format!("Edit {}", words::quoted(&key.read().name));

    let error = move |member: &str, typed: EditedText| {
        let (key, active_names) = (key.get(), context.get().active_names.unwrap_or_default());
        let edited = Edited {
            name: &key.name,
            expires_ms: i64::MAX,
            active_names: &active_names,
            by_admin: true,
            parse_time,
        };
        let problems =
            check_edit(&Value::Object(vec![(member.to_owned(), Value::Text(typed.get()))]), edited)
                .err();
        problems.map(|problems| problems.into_iter().map(|it| it.message).collect::<String>())
    };
    let on_confirm = move || {
        if error("name", name).is_some() || error("note", note).is_some() {
            return focus("dialog [aria-invalid]");
        }
        let edit = KeyEdit { name: name.change(), note: note.change(), ..KeyEdit::default() };
        actions.save(mutation, &key.get(), edit, "Saved.".to_owned());
    };
    focus("#new-name");
    view! {
        <ConfirmDialog id="edit-title" title confirm="Save" on_confirm on_cancel=move || actions.close() has_fields=true mutation>
            <TextField id="new-name" label="Name" value=move || name.get() on_input=move |text| name.set(text) error=move || error("name", name) />
            <TextArea
                id="new-note"
                label="Note"
                placeholder="What it is for, and whom to ask"
                value=move || note.get()
                on_input=move |text| note.set(text)
                error=move || error("note", note)
            />
        </ConfirmDialog>
    }
}
