//! Makes the handles, and connects them to the browser.

use std::time::Duration;

use keywright_rules::Field;
use leptos::{ev, prelude::*, task::spawn_local};

use crate::{
    api::Api,
    model::creation::Event,
    state::{
        Caller, Company, Creator, Deletion, Form, KeyActions, Keys, Navigation, Server,
        SessionState,
    },
    ui::{ProxyCheck, Toast},
};

/// Short, because users watch an old key's last use to decide when to delete it.
const REFRESH_INTERVAL: Duration = Duration::from_secs(10);

pub fn start() {
    let api = provided(Api::default());
    let server = provided(Server::default());
    let navigation = provided(Navigation::default());
    let toast = provided(Toast::default());
    let keys = provided(Keys::new(api, server));
    let caller = provided(Caller::new(api.signed_in, keys));
    let company = provided(Company::new(api, server, keys, caller));
    let form = provided(Form::new(company.context));
    let creator = provided(Creator::new(api, server.clock, keys, company, form, navigation, toast));
    let deletion = provided(Deletion::new(api, keys, caller, company, toast));
    let actions = provided(KeyActions::new(keys, toast));
    let session = provided(SessionState::new());
    provide_context(ProxyCheck { is_due: api.recheck_session, is_blocking: api.is_proxy_blocking });

    spawn_local(session.start(navigation.follow_address()));
    Effect::new(move || {
        if api.recheck_session.get() && !session.is_tied_to_company() {
            api.recheck_session.set(false);
            spawn_local(async move { _ = session.has_same_session().await });
        }
    });
    // When there are too many accounts to load, fetch the names that the form and the list show.
    let is_partial = Memo::new(move |_| company.directory.read().is_partial());
    Effect::new(move || {
        if is_partial.get() {
            let mut ids = form.watch(Field::AccountIds).accounts.ids.clone();
            let listed = keys.list.data.get().unwrap_or_default();
            let of_keys = listed.iter().rev().filter_map(|key| key.accounts.as_ref()?.ids());
            ids.extend(of_keys.flat_map(|ids| ids.iter().take(2).cloned()));
            spawn_local(company.name_accounts(ids));
        }
    });
    // A key's dialog must not stay open into another session.
    Effect::new(move || {
        api.signed_in.track();
        actions.close();
    });
    every(Duration::from_secs(1), move || server.clock.tick());
    every(REFRESH_INTERVAL, move || {
        if !document().hidden() && caller.session_is(|it| it.may_manage_keys) {
            keys.refresh();
            keys.refresh_usage();
        }
    });

    let is_held = move || creator.state.read().holds_the_page() || session.is_busy();
    let on_history_move = move |_| {
        creator.dispatch(Event::Close);
        if session.is_busy() {
            toast.show("One moment: the last change has not been answered yet.".to_owned());
        }
        if is_held() {
            return navigation.push_address();
        }
        deletion.reset();
        actions.close();
        form.offered.set(None);
        if let Some(redirect) = navigation.follow_address() {
            spawn_local(session.start(Some(redirect)));
        }
    };
    let listeners = [
        window_event_listener(ev::popstate, on_history_move),
        // Another tab may have signed in, or changed the keys.
        window_event_listener(ev::focus, move |_| {
            if !session.is_busy() {
                spawn_local(session.refresh());
            }
        }),
        window_event_listener(ev::beforeunload, move |event| {
            if is_held() {
                event.prevent_default();
            }
        }),
        window_event_listener(ev::pagehide, move |_| creator.dispatch(Event::PageLeft)),
    ];
    on_cleanup(|| listeners.into_iter().for_each(WindowListenerHandle::remove));
}

fn provided<T: Copy + Send + Sync + 'static>(handle: T) -> T {
    provide_context(handle);
    handle
}

fn every(interval: Duration, work: impl Fn() + 'static) {
    if let Ok(timer) = set_interval_with_handle(Box::new(work) as Box<dyn Fn()>, interval) {
        on_cleanup(move || timer.clear());
    }
}
