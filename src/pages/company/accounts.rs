use keywright_rules::{Name, company};
use leptos::prelude::*;

use crate::{
    api::Api,
    model::{directory::Candidate, words},
    state::{AccountSearch, Company},
    ui::{
        Button, ButtonVariant, Code, ConfirmDialog, Getter, Mutation, Notice, PlainForm, Show,
        Status, TextField, Toast, Tone, focus, rebuild, text_content,
    },
};

const SHOWN: usize = 25;

#[component]
pub fn AccountList() -> impl IntoView {
    let search = AccountSearch::new(SHOWN);
    let renaming = RwSignal::new(None::<Candidate>);
    let line = move |account: Candidate| {
        let (name, id) = (words::verbatim(&account.label), account.id.clone());
        let id = (id != account.label).then(|| view! { <Code text=id /> });
        let label = format!("Rename {}", account.label);
        view! {
            <li>
                <div><span use:text_content=name /> " " {id}</div>
                <Button variant=ButtonVariant::Quiet label on_press=move || renaming.set(Some(account.clone()))>"Rename"</Button>
            </li>
        }
    };
    view! {
        <section class="card stack" aria-labelledby="accounts" tabindex="-1" data-focus-fallback>
            <div>
                <h2 id="accounts">"Accounts"</h2>
                <p class="hint">"A key can be limited to some of these."</p>
            </div>
            <AddAccount />
            <TextField id="account-search" label="Find accounts" kind="search" value=move || search.text.get() on_input=move |text| search.search(text) />
            <ul class="lines item-list">{rebuild(move || search.shown().into_iter().map(line).collect_view())}</ul>
            <div class="row">
                <Status text=move || search.count_text() />
                <Show when=move || search.has_more()>
                    <Button variant=ButtonVariant::Link on_press=move || search.show_more()>"Show more"</Button>
                </Show>
            </div>
        </section>
        {rebuild(move || renaming.get().map(|account| view! { <RenameDialog account renaming /> }))}
    }
}

/// Whether an account other than `own_id` has this name, as people would read it.
fn is_name_used(company: Company, name: &str, own_id: &str) -> bool {
    let (identity, directory) = (Name::identity(name.trim()), company.directory.read());
    let mut accounts = directory.known().into_iter().flatten();
    accounts.any(|(id, other)| id != own_id && Name::identity(other) == identity)
}

#[component]
fn SameNameWarning(#[prop(into)] when: Getter<bool>) -> impl IntoView {
    view! {
        <div class="announced" aria-live="polite">
            <Show when>
                <Notice tone=Tone::Warning>
                    <p>"Another account already has this name. You can use it anyway, but the two will be hard to tell apart."</p>
                </Notice>
            </Show>
        </div>
    }
}

#[component]
fn AddAccount() -> impl IntoView {
    let (api, company, toast) =
        (expect_context::<Api>(), expect_context::<Company>(), expect_context::<Toast>());
    let (name, id, mutation) =
        (RwSignal::new(String::new()), RwSignal::new(String::new()), Mutation::new());
    // The first attempt with a name that is in use only warns.
    let has_warned = RwSignal::new(false);
    let checked_id = move || {
        let id = id.get();
        (!id.trim().is_empty()).then(|| company::account_id(&id)).transpose()
    };
    // Names need not be unique, so a conflict is about the id.
    let refusal = move |is_about_id: bool| {
        let failure = mutation.error.get().filter(|it| (it.status == Some(409)) == is_about_id);
        failure.map(|it| it.message)
    };
    let id_error = move || checked_id().err().map(|it| it.message.into_owned()).or(refusal(true));
    let on_id = move |text| {
        id.set(text);
        mutation.error.set(None);
    };
    let on_submit = move || {
        let (checked_name, Ok(own_id)) = (company::name(&name.read()), checked_id()) else {
            return focus("#account-id");
        };
        mutation.run(async move {
            let added = checked_name?;
            company.find_accounts(&added).await;
            let is_new_duplicate =
                has_warned.try_get() == Some(false) && is_name_used(company, &added, "");
            has_warned.try_set(is_new_duplicate);
            if is_new_duplicate {
                return Ok(());
            }
            api.add_account(&added, own_id.as_deref()).await?;
            [name, id].iter().for_each(|field| _ = field.try_set(String::new()));
            company.refresh();
            toast.show(format!("Added {}.", words::quoted(&added)));
            Ok(())
        });
    };
    let on_name = move |text| {
        name.set(text);
        has_warned.set(false);
    };
    view! {
        <PlainForm class="inline-form" on_submit>
            <TextField id="account-name" label="Account name" value=move || name.get() on_input=on_name error=move || refusal(false) />
            <TextField id="account-id" label="Id (optional)" placeholder="Your API's own" value=move || id.get() on_input=on_id error=id_error />
            <Button busy=move || mutation.is_pending()>"Add account"</Button>
        </PlainForm>
        <SameNameWarning when=move || has_warned.get() />
    }
}

#[component]
fn RenameDialog(account: Candidate, renaming: RwSignal<Option<Candidate>>) -> impl IntoView {
    let (api, company, mutation) =
        (expect_context::<Api>(), expect_context::<Company>(), Mutation::new());
    let (title, typed) =
        (format!("Rename {}", words::quoted(&account.label)), RwSignal::new(account.label));
    let (close, own_id) = (move || renaming.set(None), account.id.clone());
    let is_duplicate = Getter::from(move || is_name_used(company, &typed.read(), &own_id));
    let on_submit = move || {
        let (id, name) = (account.id.clone(), company::name(&typed.read()));
        mutation.run(async move {
            api.rename_account(&id, &name?).await?;
            company.refresh();
            if mutation.is_mounted() {
                close();
            }
            Ok(())
        });
    };
    focus("#new-name");
    view! {
        <ConfirmDialog id="rename-title" title confirm="Save" on_confirm=on_submit on_cancel=close has_fields=true is_blocked=move || mutation.is_pending()>
            <TextField id="new-name" label="New name" value=move || typed.get() on_input=move |text| typed.set(text) error=move || mutation.error_text() />
            <SameNameWarning when=is_duplicate />
        </ConfirmDialog>
    }
}
