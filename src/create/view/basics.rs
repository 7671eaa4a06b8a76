//! The name, the expiry and mTLS.

use keywright_rules::{Expiry, Field};
use leptos::prelude::*;
use wasm_bindgen::JsValue;

use crate::{App, api::to_json, time, ui::*, words};

pub fn name(app: &'static App) -> AnyView {
    let form = &app.form;
    any_view! {
        <TextField
            id="name"
            label="Name"
            class="field name"
            placeholder="Such as Payroll sync"
            value=move || form.watch(Field::Name).name.clone()
            on_input=move |text: String| form.edit(Field::Name, &|draft| draft.name.clone_from(&text))
            error=move || form.error(Field::Name)
        />
    }
}

/// When a key made now would expire, if the chosen lifetime is allowed.
pub fn expiry_date(app: &App) -> Option<String> {
    let expiry =
        Expiry::from_days(app.form.watch(Field::ExpirationInDays).days, app.company.policy())
            .ok()?;
    Some(time::local(expiry.after(app.company.clock.now())))
}

pub fn expiry(app: &'static App) -> AnyView {
    let form = &app.form;
    let choose = move |days: f64| form.edit(Field::ExpirationInDays, &|draft| draft.days = days);
    let option = |days: u16| {
        any_view! {
            <Choice
                radio_group="expiry"
                class="segment"
                checked=move || form.watch(Field::ExpirationInDays).days == f64::from(days)
                on_change=move |_: bool| choose(days.into())
                label=span("", &words::count(days.into(), "day"))
            />
        }
    };
    let date =
        move || expiry_date(app).map(|date| ["Expires ", &date].concat()).unwrap_or_default();
    let parts = [
        block("segments", Expiry::STANDARD_DAYS.map(option)),
        when(move || app.company.policy().any_expiry, move || untrack(|| custom_days(app, choose))),
        live_text("hint", date),
        any_view! { <FieldError id="expiry-error" error=move || form.error(Field::ExpirationInDays) /> },
    ];
    fieldset("expiry", "Expiry", Some("expiry-error"), group(parts))
}

fn custom_days(app: &'static App, choose: impl Fn(f64) + Send + Sync + 'static) -> AnyView {
    let typed = StoredValue::new(String::new());
    // JavaScript's parser is there already; alone, it would read "" as 0.
    let number = |text: &str| {
        if text.trim().is_empty() { f64::NAN } else { JsValue::from(text).unchecked_into_f64() }
    };
    let value = move || {
        let (days, typed) = (app.form.watch(Field::ExpirationInDays).days, typed.get_value());
        // "0.0" on its way to "0.05" must not be rewritten as "0".
        if days.is_nan() || number(&typed) == days { typed } else { to_json(&days) }
    };
    let on_input = move |text: String| {
        let days = number(&text);
        typed.set_value(text);
        choose(days);
    };
    any_view! { <TextField id="days" label="Or any number of days" class="field short" value on_input /> }
}

pub fn mtls(app: &'static App) -> AnyView {
    let form = &app.form;
    let is_on = move || form.watch(Field::EnforceMtls).enforce_mtls;
    let is_forced = move || !app.company.caller_may(|grant| grant.allows_mtls_setting(false));
    let explanation = move || {
        let forced = "Your own key requires mTLS, so this one must too.";
        if is_forced() {
            forced
        } else {
            "The key then works only together with a client certificate."
        }
        .to_owned()
    };
    let useless = || {
        let text = "This server has no way to verify client certificates, so it would refuse this key. Its operator can set one up with --tls-client-ca or --trusted-proxy.";
        notice(Tone::Warning, [para(text)])
    };
    let parts = [
        any_view! {
            <Choice
                checked=is_on
                disabled=move || is_forced() && is_on()
                on_change=move |on: bool| form.edit(Field::EnforceMtls, &|draft| draft.enforce_mtls = on)
                label=group([span("", "Require mTLS "), live_text("hint line", explanation)])
            />
        },
        announced(when(move || is_on() && !app.company.server_can(|it| it.mtls), useless)),
        any_view! { <FieldError id="mtls-error" error=move || form.error(Field::EnforceMtls) /> },
    ];
    fieldset("mtls", "Connection", Some("mtls-error"), group(parts))
}
