//! A key's allowed IP addresses and its rate limit: the fields that set them, and their values.

use keywright_rules::{Problem, Restrictions};
use leptos::prelude::*;

use crate::{
    model::{
        restrictions::{Hints, RestrictionsDraft, first_fix, message, with_first_fix},
        words,
    },
    state::Server,
    ui::{
        Button, ButtonVariant, Fact, Getter, Handler, Notice, Show, TextArea, TextField, Tone,
        focus, text_content,
    },
};

#[component]
pub fn RestrictionFields(
    #[prop(into)] draft: Getter<RestrictionsDraft>,
    #[prop(into)] on_change: Handler<RestrictionsDraft>,
    problems: Memo<Vec<Problem>>,
    #[prop(optional, into)] hints: Getter<Hints>,
) -> impl IntoView {
    let (draft, on_change) = (StoredValue::new(draft), StoredValue::new(on_change));
    let typed = move || draft.get_value().get();
    let set_addresses =
        move |allowed_ips| on_change.get_value().run(RestrictionsDraft { allowed_ips, ..typed() });
    let set_rate = move |requests_per_minute| {
        on_change.get_value().run(RestrictionsDraft { requests_per_minute, ..typed() });
    };
    let fix = move || {
        let (_, range) = first_fix(&typed().allowed_ips)?;
        Some(format!("Use {}", words::verbatim(&range.to_string())))
    };
    let apply_fix = move || {
        set_addresses(with_first_fix(&typed().allowed_ips));
        focus("#allowed-ips");
    };
    let server = expect_context::<Server>();
    let cannot_be_checked =
        move || !server.can(|it| it.caller_addresses) && !typed().allowed_ips.trim().is_empty();
    let (addresses_hint, rate_hint) =
        (hints.map(|it| it.addresses.clone()), hints.map(|it| it.rate.clone()));
    view! {
        <div class="restriction-fields">
            <div>
                <TextArea
                    id="allowed-ips"
                    label="Allowed IP addresses"
                    placeholder="203.0.113.7, 198.51.100.0/24"
                    is_code=true
                    hint_id="allowed-ips-hint"
                    value=move || typed().allowed_ips
                    on_input=set_addresses
                    error=move || message(&problems.read(), Restrictions::ALLOWED_IPS)
                />
                <Show when=move || fix().is_some()>
                    <Button variant=ButtonVariant::Link on_press=apply_fix>
                        <span use:text_content=move || fix().unwrap_or_default() />
                    </Button>
                </Show>
                <p id="allowed-ips-hint" class="hint" use:text_content=move || addresses_hint.get() />
                <div class="announced" aria-live="polite">
                    <Show when=cannot_be_checked>
                        <Notice tone=Tone::Warning>
                            <p>
                                "This server has no way to learn the IP address of your API's callers, so it would refuse this key. Its operator can set one up with --guard or --trust-forwarded-for."
                            </p>
                        </Notice>
                    </Show>
                </div>
            </div>
            <div>
                <TextField
                    id="requests-per-minute"
                    label="Requests per minute"
                    class="field short"
                    hint_id="requests-per-minute-hint"
                    value=move || typed().requests_per_minute
                    on_input=set_rate
                    error=move || message(&problems.read(), Restrictions::REQUESTS_PER_MINUTE)
                />
                <p id="requests-per-minute-hint" class="hint" use:text_content=move || rate_hint.get() />
            </div>
        </div>
    }
}

#[component]
pub fn RestrictionFacts(rows: Vec<(&'static str, String)>) -> impl IntoView {
    let fact =
        |(term, text): (_, String)| view! { <Fact term><span use:text_content=text /></Fact> };
    rows.into_iter().map(fact).collect_view()
}
