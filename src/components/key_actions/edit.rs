use keywright_rules::{
    Value,
    life::{Edited, check_edit},
};
use leptos::prelude::*;

use crate::{
    api::{KeyEdit, parse_time},
    model::{key::Key, words},
    state::{Company, KeyActions},
    ui::{
        Button, ButtonVariant, Dialog, ErrorNotice, Mutation, PlainForm, TextArea, TextField, focus,
    },
};

/// The name and the note.
#[component]
pub fn EditDialog(key: Key) -> impl IntoView {
    let actions = expect_context::<KeyActions>();
    let (context, mutation) = (expect_context::<Company>().context, Mutation::new());
    let old_note = key.record.as_ref().map(|it| it.extras.note.clone()).unwrap_or_default();
    let (name, note) = (RwSignal::new(key.name.clone()), RwSignal::new(old_note.clone()));
    let (title, key) = (format!("Edit {}", words::quoted(&key.name)), StoredValue::new(key));

    let error = move |member: &str, typed: RwSignal<String>| {
        let (key, active_names) = (key.get_value(), context.get().active_names.unwrap_or_default());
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
    let on_submit = move || {
        if error("name", name).is_some() || error("note", note).is_some() {
            return focus("dialog [aria-invalid]");
        }
        // Send only the fields that changed, so as not to undo someone else's edit to the other.
        let key = key.get_value();
        let edit = KeyEdit {
            name: Some(name.get()).filter(|it| *it != key.name),
            note: Some(note.get()).filter(|it| *it != old_note),
            ..KeyEdit::default()
        };
        actions.save(mutation, &key, edit, "Saved.".to_owned());
    };
    focus("#new-name");
    view! {
        <Dialog id="edit-title" title on_dismiss=move || actions.close()>
            <PlainForm class="stack" on_submit>
                <TextField id="new-name" label="Name" value=move || name.get() on_input=move |text| name.set(text) error=move || error("name", name) />
                <TextArea
                    id="new-note"
                    label="Note"
                    placeholder="What it is for, and whom to ask"
                    value=move || note.get()
                    on_input=move |text| note.set(text)
                    error=move || error("note", note)
                />
                <ErrorNotice error=mutation.error />
                <div class="actions">
                    <Button on_press=move || actions.close()>"Cancel"</Button>
                    <Button variant=ButtonVariant::Primary busy=move || mutation.is_pending()>"Save"</Button>
                </div>
            </PlainForm>
        </Dialog>
    }
}
