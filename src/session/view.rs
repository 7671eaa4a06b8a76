use leptos::prelude::*;

use crate::{App, ui::*};

#[component]
pub fn SignInPage(app: &'static App) -> AnyView {
    let (pasted, company_id) = (RwSignal::new(String::new()), RwSignal::new(String::new()));
    let busy = RwSignal::new(false);
    let on_submit = move |()| {
        let (pasted, company_id) = (pasted.get(), company_id.get());
        busy.set(true);
        spawn(async move {
            if let Err(error) = app.sign_in(&pasted, &company_id).await {
                app.gate.error.set(error.message);
                focus("#credential");
            }
            busy.set(false);
        });
    };
    let upstream = app.company.capabilities.read().as_ref().and_then(|it| it.upstream.clone());

    let credential = any_view! {
        <TextField
            id="credential"
            label="API key or token"
            class="field masked"
            value=move || pasted.get()
            on_input=move |text: String| pasted.set(text)
            error=move || app.gate.error.get()
        />
    };
    let company = app.company.is_relayed().then(|| {
        any_view! {
            <TextField
                id="company"
                label="Company id (if your token needs one)"
                value=move || company_id.get()
                on_input=move |text: String| company_id.set(text)
            />
        }
    });
    let advice = match upstream {
        Some(upstream) => hint(&["Use a Snappy API key or JWT. This server keeps it encrypted for your session, and sends it only to ", &upstream, "."].concat()),
        None => block("hint", [span("", "No key yet? On the server, "), code("keywright token --link"), span("", " prints a link that signs you in.")]),
    };
    let ended = || {
        notice(
            Tone::Warning,
            [para("Your session has ended. Sign in again to go on where you were.")],
        )
    };
    let fields = [
        page_title("Sign in"),
        maybe(app.gate.was_inside.get().then(ended)),
        credential,
        maybe(company),
        any_view! { <Button text="Sign in" look=Look::Primary busy=move || busy.get() /> },
        advice,
    ];
    form("card narrow stack", on_submit, group(fields))
}

#[component]
pub fn NotForMembers() -> AnyView {
    let advice = "Your role cannot see or create API keys. If you need one, ask an owner or a tools admin of your company.";
    block(
        "card narrow stack",
        [page_title("This page is for owners and tools admins"), para(advice)],
    )
}

#[component]
pub fn Unreachable(app: &'static App) -> AnyView {
    let retry = button(Look::Primary, "Try again", move |()| spawn(app.enter(None)));
    block(
        "card narrow stack",
        [page_title("The server cannot be reached"), error_notice(app.gate.error), retry],
    )
}
