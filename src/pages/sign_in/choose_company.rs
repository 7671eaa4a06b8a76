//! The last step of signing in, for a person whom several companies list.

use keywright_api::ListedCompany;
use leptos::prelude::*;

use crate::{
    api::Api,
    model::words::verbatim,
    state::{Server, SessionState},
    ui::{
        Button, ButtonVariant, ErrorNotice, Mutation, PageTitle, Query, Show, rebuild, text_content,
    },
};

#[component]
pub fn ChooseCompany() -> impl IntoView {
    let (api, session) = (expect_context::<Api>(), expect_context::<SessionState>());
    let (companies, mutation) = (Query::new(move || Some(api.company_choices())), Mutation::new());
    // A proxy sends its token with every request, so signing out leads back to this choice.
    let is_behind_proxy = expect_context::<Server>().identity_provider().is_none();
    let choose = move |id: String| {
        mutation.run(async move {
            api.choose_company(id).await?;
            session.start(None).await;
            api.needs_company.set(is_behind_proxy);
            Ok(())
        });
    };
    let cancel = move || {
        mutation.run(async move { api.sign_out().await.map(|()| api.needs_company.set(false)) });
    };
    let buttons = move || {
        let all = companies.data.get().unwrap_or_default();
        let button = |company: &ListedCompany| {
            let (id, mut name) = (company.id.clone(), verbatim(&company.name));
            if all.iter().any(|other| other.name == company.name && other.id != id) {
                name = format!("{name} ({id})");
            }
            view! {
                <Button busy=move || mutation.is_pending() on_press=move || choose(id.clone())>
                    <span use:text_content=name.clone() />
                </Button>
            }
        };
        all.iter().map(button).collect_view()
    };
    view! {
        <div class="card narrow stack sign-in">
            <PageTitle text="Choose a company" />
            <p>"You have access to more than one company. To switch later, sign out and sign in again."</p>
            <ErrorNotice error=companies.error />
            <ErrorNotice error=mutation.error />
            {rebuild(buttons)}
            <Show when=move || !is_behind_proxy>
                <Button variant=ButtonVariant::Quiet on_press=cancel>"Cancel"</Button>
            </Show>
        </div>
    }
}
