//! The company's name, its notices and its accounts.

mod accounts;
mod delivery;

use accounts::AccountList;
use delivery::Notices;
use keywright_api::{Session, UNNAMED_USER};
use keywright_rules::company::{self, Role};
use leptos::prelude::*;

use crate::{
    api::Api,
    state::{Caller, SessionState},
    ui::{Button, Code, Fact, Mutation, PageTitle, PlainForm, Show, TextField, Toast},
};

#[derive(Clone, Copy)]
enum NameOf {
    Company,
    User,
}

#[component]
pub fn CompanyPage() -> impl IntoView {
    let caller = expect_context::<Caller>();
    let session = caller.signed_in.get_untracked().unwrap_or_default().session;
    let is_unnamed = |it: &Session| {
        it.user.as_deref() == Some(UNNAMED_USER)
            && it.role.as_deref() == Some(Role::Owner.id())
            && it.can_sign_out
    };
    view! {
        <div class="stack">
            <PageTitle text="Company" />
            <div class="card stack">
                <NameForm of=NameOf::Company name=session.company_name.unwrap_or_default() />
                <Show when=move || caller.session_is(is_unnamed)>
                    <NameForm of=NameOf::User name=String::new() />
                </Show>
                <Fact term="Company id"><Code text=session.company_id.unwrap_or_default() /></Fact>
            </div>
            <Notices />
            <AccountList />
        </div>
    }
}

#[component]
fn NameForm(of: NameOf, name: String) -> impl IntoView {
    let (api, session, toast) =
        (expect_context::<Api>(), expect_context::<SessionState>(), expect_context::<Toast>());
    let (typed, mutation) = (RwSignal::new(name), Mutation::new());
    let (id, label, placeholder, button) = match of {
        NameOf::Company => ("company-name", "Company name", "", "Rename company"),
        NameOf::User => ("own-name", "Your name", "Shown in the audit log", "Save name"),
    };
    let on_submit = move || {
        let name = company::name(&typed.read());
        mutation.run(async move {
            let name = name?;
            match of {
                NameOf::Company => api.rename_company(&name).await?,
                NameOf::User => api.name_operator(&name).await?,
            }
            session.reload_quietly().await;
            toast.show("Saved.".to_owned());
            Ok(())
        });
    };
    view! {
        <PlainForm class="inline-form" on_submit>
            <TextField id label placeholder value=move || typed.get() on_input=move |text| typed.set(text) error=move || mutation.error_text() />
            <Button busy=move || mutation.is_pending()>{button}</Button>
        </PlainForm>
    }
}
