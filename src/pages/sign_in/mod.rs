//! The sign-in page, and the screens for when no other page can be shown.

mod choose_company;
mod team;

pub use choose_company::ChooseCompany;
use leptos::{prelude::*, task::spawn_local};
pub use team::MailedLink;
use team::{EmailLink, ProviderButton};

use crate::{
    embed,
    model::words::verbatim,
    state::{Company, Server, SessionState},
    ui::{
        Button, ButtonVariant, ErrorNotice, Listener, Mutation, Notice, PageTitle, PlainForm, Show,
        TextContent, TextField, Tone, focus, origin, text_content,
    },
};

#[component]
pub fn SignInPage() -> impl IntoView {
    let (session, server) = (expect_context::<SessionState>(), expect_context::<Server>());
    let (pasted, company_id) = (RwSignal::new(String::new()), RwSignal::new(String::new()));
    let mutation = Mutation::new();
    let (identity_provider, sends_mail) =
        (server.identity_provider(), untrack(|| server.can(|it| it.mail)));
    let is_only_method = identity_provider.is_none() && !sends_mail;
    let asks_company = RwSignal::new(server.upstream().is_some());
    let on_submit = move || {
        let (pasted, company_id) = (pasted.get(), company_id.get());
        session.error.set(None);
        mutation.run(async move {
            session.sign_in(&pasted, &company_id).await.inspect_err(|failure| {
                if failure.needs_company() {
                    asks_company.try_set(true);
                }
                focus("#credential");
            })
        });
    };
    view! {
        <div class="card narrow stack sign-in">
            <PageTitle text="Sign in" />
            <Show when=move || session.last.read().is_some()>
                <Notice tone=Tone::Warning>
                    <p>"Your session has ended. Sign in again to go on where you were."</p>
                </Notice>
            </Show>
            {identity_provider.map(|name| view! { <ProviderButton name /> })}
            {sends_mail.then(|| view! { <EmailLink /> })}
            <PlainForm class="stack sign-in-method" on_submit>
                <TextField
                    id="credential"
                    label="API key or token"
                    class="field masked"
                    value=move || pasted.get()
                    on_input=move |text| pasted.set(text)
                    error=move || Some(mutation.error.get().or(session.error.get())?.message)
                />
                <Show when=move || asks_company.get()>
                    <TextField
                        id="company"
                        label="Company id (if your token needs one)"
                        value=move || company_id.get()
                        on_input=move |text| company_id.set(text)
                    />
                </Show>
                <Button variant=if is_only_method { ButtonVariant::Primary } else { ButtonVariant::Plain } busy=move || mutation.is_pending()>"Sign in"</Button>
            </PlainForm>
            {if is_only_method {
                view! { <Advice upstream=server.upstream() /> }.into_any()
            } else {
                view! { <details><summary>"Do you run this server?"</summary><Advice upstream=None /></details> }.into_any()
            }}
        </div>
    }
}

#[component]
fn Advice(upstream: Option<String>) -> impl IntoView {
    if let Some(upstream) = upstream {
        let text = format!(
            "Use a Snappy API key or JWT. This server keeps it encrypted for your session, and sends it only to {}.",
            verbatim(&upstream)
        );
        return view! { <p class="hint" use:text_content=text /> }.into_any();
    }
    let flags = format!(
        "If the server was started with {} or {}, add that too. Its log begins with the whole command.",
        verbatim("--data"),
        verbatim("--database-url")
    );
    view! {
        <div class="stack tight">
            <p class="hint">"No key yet? Ask an owner for a link, or print one on the server:"</p>
            <pre translate="no">{format!("keywright token --link --url {}", origin())}</pre>
            <p class="hint" use:text_content=flags />
        </div>
    }
    .into_any()
}

#[component]
pub fn NotForMembers() -> impl IntoView {
    view! {
        <div class="card narrow stack">
            <PageTitle text="This page is for owners and tools admins" />
            <p>"Your role cannot see or create API keys. If you need one, ask an owner or a tools admin of your company."</p>
        </div>
    }
}

#[component]
pub fn NoCatalogue() -> impl IntoView {
    let (server, company) = (expect_context::<Server>(), expect_context::<Company>());
    let cause = move || server.catalogue_query.error.get().unwrap_or_default().message;
    view! { <LoadFailure title="The list of scopes could not be loaded" cause retry=move || company.refresh() /> }
}

/// A customer signs in at the API's own site, so there is no form here.
#[component]
pub fn NoCustomerSession() -> impl IntoView {
    let session = expect_context::<SessionState>();
    let cause = move || match session.error.get() {
        Some(failure) => failure.message,
        None => embed::customer_page().map(|page| page.problem()).unwrap_or_default(),
    };
    let retry = move || spawn_local(session.start(None));
    view! { <LoadFailure title="API keys could not be loaded" cause retry /> }
}

#[component]
fn LoadFailure(
    title: &'static str,
    #[prop(into)] cause: TextContent,
    #[prop(into)] retry: Listener,
) -> impl IntoView {
    view! {
        <div class="card narrow stack">
            <PageTitle text=title />
            <p role="alert" use:text_content=cause />
            <Button on_press=retry>"Try again"</Button>
        </div>
    }
}

#[component]
pub fn Unreachable() -> impl IntoView {
    let session = expect_context::<SessionState>();
    view! {
        <div class="card narrow stack">
            <PageTitle text="The server cannot be reached" />
            <ErrorNotice error=session.error />
            <Button variant=ButtonVariant::Primary on_press=move || spawn_local(session.start(None))>"Try again"</Button>
        </div>
    }
}
