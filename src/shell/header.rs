use leptos::prelude::*;

use super::screen::is_offered;
use crate::{
    embed,
    model::{session::SignedIn, words},
    state::{Caller, Navigation, Route, Server, SessionState},
    ui::{Button, ButtonVariant, Mutation, Show, rebuild, text_content},
};

const TABS: [(Route, &str); 5] = [
    (Route::Keys, "Keys"),
    (Route::Audit, "Audit log"),
    (Route::Identify, "Identify a secret"),
    (Route::People, "People"),
    (Route::Company, "Company"),
];

#[component]
pub fn Header() -> impl IntoView {
    let signed_in = expect_context::<Caller>().signed_in;
    view! {
        <header class="top">
            <div class="top-inner">
                <span class="brand" translate="no">{embed::brand_name()}</span>
                {return_link()}
                {rebuild(move || signed_in.get().map(|signed_in| view! { <Tabs /> <CurrentUser signed_in /> }))}
            </div>
        </header>
    }
}

/// The way back to the site that it came from, from a customer's page that stands alone.
fn return_link() -> Option<impl IntoView> {
    let page = embed::customer_page()?;
    let text = format!("Back to {}", page.brand_name().as_deref().unwrap_or("your account"));
    Some(view! { <a class="return" href=page.return_url()?>{text}</a> })
}

#[component]
fn Tabs() -> impl IntoView {
    let (server, caller) = (expect_context::<Server>(), expect_context::<Caller>());
    let navigation = expect_context::<Navigation>();
    let offered: Vec<_> =
        TABS.into_iter().filter(|(route, _)| is_offered(route, server, caller)).collect();
    let tab = move |(route, text): (Route, &'static str)| {
        let target = route.clone();
        let is_current = move || (*navigation.route.read() == route).then_some("page");
        view! { <a href=move || navigation.address_of(&target) aria-current=is_current>{text}</a> }
    };
    (offered.len() > 1).then(
        || view! { <nav aria-label="Pages">{offered.into_iter().map(tab).collect_view()}</nav> },
    )
}

#[component]
fn CurrentUser(signed_in: SignedIn) -> impl IntoView {
    let (session, mutation) =
        (expect_context::<SessionState>(), Mutation::with_toast("You are still signed in."));
    let can_sign_out = signed_in.session.can_sign_out;
    let sign_out = move || mutation.run(session.sign_out());
    view! {
        <div class="who">
            <span class="strong" use:text_content=words::verbatim(signed_in.company_name().unwrap_or_default()) />
            <span class="hint" use:text_content=signed_in.user() />
        </div>
        <Show when=move || can_sign_out>
            <Button variant=ButtonVariant::Quiet busy=move || session.is_busy() on_press=sign_out>"Sign out"</Button>
        </Show>
    }
}
