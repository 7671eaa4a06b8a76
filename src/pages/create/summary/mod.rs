//! What the key will be able to do, in plain language, and the button that makes it.

mod endpoints;

use endpoints::AllowedEndpoints;
use keywright_rules::{Extras, Field, Scope};
use leptos::prelude::*;

use super::{basics::expiry_date, restrictions::RestrictionSummary};
use crate::{
    api::to_json,
    components::{FlagBadges, FormStatus, KeySelect},
    embed,
    model::{extras::KeyManagement, import, scope_list::short_id, summary, words},
    state::{Caller, Company, Creator, Form, Keys, Route, Server},
    ui::{
        Button, ButtonVariant, Code, CopyButton, Fact, Listener, Notice, Show, Status, focus,
        lazy_view, rebuild, text_content,
    },
};

const ACCOUNTS_NAMED: usize = 3;
const PERMISSIONS_NAMED: usize = 20;

#[component]
pub fn Summary(shows_accounts: Memo<bool>, #[prop(into)] on_show_curl: Listener) -> impl IntoView {
    let (form, creator, caller) =
        (expect_context::<Form>(), expect_context::<Creator>(), expect_context::<Caller>());
    let (server, directory) = (expect_context::<Server>(), expect_context::<Company>().directory);
    let scopes =
        Memo::new(move |_| form.watch(Field::Permissions).known_scopes(&server.catalogue()));
    let accounts = move || {
        directory
            .read()
            .describe(Some(&form.watch(Field::AccountIds).chosen_accounts()), ACCOUNTS_NAMED)
    };
    let expires = move || expiry_date(form, server).unwrap_or_else(|| "Not chosen".to_owned());
    let context = expect_context::<Company>().context;
    let link =
        move || Route::New(Some(to_json(&form.draft().with_inherited(&context.read())))).url();
    let obstacle = move || {
        let problem = import::obstacle(&form.draft())?;
        Some(format!("The form still has problems, so no link was copied. {problem}"))
    };
    let management = Memo::new(move |_| {
        KeyManagement::of(&if server.keeps_keys() { form.extras() } else { Extras::default() })
    });
    let keys = expect_context::<Keys>();
    let replaced = move || {
        let name = |id: String| {
            keys.get(&id)
                .map_or("An expired or deleted key".to_owned(), |it| words::verbatim(&it.name))
        };
        form.extras().replaces.filter(|_| server.keeps_keys()).map(name).unwrap_or_default()
    };
    let may_be_restricted = move || {
        let inherits = !caller.restrictions().is_empty() || !replaced().is_empty();
        server.keeps_keys() && (inherits || !form.restrictions().is_blank())
    };
    let digest = move || match words::count(scopes.read().len(), "scope") {
        count if shows_accounts.get() => format!("{count} · {}", accounts()),
        count => count,
    };
    let busy = move || creator.is_pending();
    // The body can scroll, so the keyboard must be able to reach it.
    view! {
        <section class="card flush summary" aria-labelledby="summary">
            <div class="stack summary-body" tabindex="0">
                <h2 id="summary">"Summary"</h2>
                <div class="summary-facts">
                    <Fact term="Expires"><span use:text_content=expires /></Fact>
                    <Show when=move || shows_accounts.get()>
                        <Fact term="Accounts"><span use:text_content=accounts /></Fact>
                    </Show>
                    <Show when=move || form.watch(Field::EnforceMtls).enforce_mtls>
                        <Fact term="mTLS">"Required"</Fact>
                    </Show>
                    <Show when=may_be_restricted>
                        {lazy_view!(form, restrictions() => view! { <RestrictionSummary /> })}
                    </Show>
                    <Show when=move || !replaced().is_empty()>
                        <Fact term="Replaces"><span use:text_content=replaced /></Fact>
                    </Show>
                </div>
                <Show when=move || caller.session_is(|it| it.grant.is_none())>
                    {lazy_view!(form, unknown_caller() => view! { <UnknownCaller /> })}
                </Show>
                <Show when=move || scopes.read().is_empty()>
                    <p class="hint">"No permissions yet. Choose a preset, or select scopes."</p>
                </Show>
                <Show when=move || !scopes.read().is_empty()>
                    {lazy_view!(form, permissions(scopes: Memo<Vec<Scope>>, management: Memo<Option<KeyManagement>>) => view! {
                        <Permissions scopes management />
                    })}
                </Show>
            </div>
            <div class="summary-foot">
                <FormStatus />
                <div class="row submit">
                    <div class="row risks">
                        <span class="hint digest" aria-hidden="true" use:text_content=digest />
                        {rebuild(move || view! { <FlagBadges scopes=scopes.get() management=management.get() /> })}
                        <span class="useless-flag" aria-hidden="true">"A selected scope allows no endpoint"</span>
                    </div>
                    <Button variant=ButtonVariant::Primary busy>"Create key"</Button>
                    <Button busy on_press=move || creator.abandon_draft()>"Cancel"</Button>
                </div>
                <div class="row share">
                    <Show when=|| !embed::is_customer_page()>
                        <CopyButton variant=ButtonVariant::Link source=link obstacle>"Copy link to this request"</CopyButton>
                    </Show>
                    <Button variant=ButtonVariant::Link on_press=on_show_curl>"Show as curl"</Button>
                </div>
            </div>
        </section>
    }
}

#[component]
fn Permissions(scopes: Memo<Vec<Scope>>, management: Memo<Option<KeyManagement>>) -> impl IntoView {
    let server = expect_context::<Server>();
    let line = |text: String, id: &str| {
        view! { <li><span dir="auto" use:text_content=text /> " " <Code text=id /></li> }
    };
    let lines = rebuild(move || {
        let catalogue = server.catalogue();
        let all = summary::effective(&scopes.read(), &catalogue);
        let more = all.len().saturating_sub(PERMISSIONS_NAMED);
        let named = all.iter().take(PERMISSIONS_NAMED).map(|info| {
            line(
                words::capitalised(&words::plain(&info.description)),
                short_id(info.id, &catalogue),
            )
        });
        let more =
            (more > 0).then(|| line(format!("And {}", words::count(more, "more scope")), ""));
        let management = management.get().map(|it| line(it.list_item().to_owned(), ""));
        named.chain(more).chain(management).collect_view()
    });
    let masking_hints = rebuild(move || {
        let pairs = summary::maskable(&scopes.read(), &server.catalogue()).into_iter();
        pairs.map(|(unmasked, masked)| view! { <MaskingHint unmasked masked /> }).collect_view()
    });
    view! {
        <div class="stack tight permissions">
            {(!server.catalogue().routes().is_empty()).then(|| view! { <AllowedEndpoints scopes /> })}
            {masking_hints}
            <ul class="permission-list" aria-label="Permissions">{lines}</ul>
        </div>
    }
}

#[component]
fn MaskingHint(unmasked: Scope, masked: Scope) -> impl IntoView {
    let form = expect_context::<Form>();
    let swap = move || {
        form.edit(Field::Permissions, |draft| draft.swap_scope(unmasked.id(), masked.id()));
        focus(".summary .primary");
    };
    view! {
        <Notice>
            <p>{format!("If the key does not need personal data in {}, use the masked scope.", unmasked.resource())}</p>
            <Button variant=ButtonVariant::Link on_press=swap>
                <span use:text_content=format!("Use {}", words::verbatim(masked.id())) />
            </Button>
        </Notice>
    }
}

/// A relay cannot tell the caller's permissions, so this asks which key they signed in with.
#[component]
fn UnknownCaller() -> impl IntoView {
    let Caller { grant, claimed_key_id, .. } = expect_context();
    let summary = move || {
        match (grant.read().is_some(), claimed_key_id.read().is_empty()) {
            (true, _) => "The request is checked against that key's permissions.",
            (false, true) => "Your own permissions are not known here, so Snappy will decide whether you may grant these.",
            (false, false) => "That key's permissions were not reported, so Snappy will decide whether you may grant these.",
        }
        .to_owned()
    };
    view! {
        <Notice>
            <KeySelect id="own-key" label="Which key did you sign in with?" none="A token, or not sure" chosen=claimed_key_id />
            <Status text=summary />
        </Notice>
    }
}
