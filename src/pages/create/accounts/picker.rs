//! Finding accounts by search or by pasted ids.

use leptos::{prelude::*, task::spawn_local};

use super::{FIELD, chosen::Chosen};
use crate::{
    model::directory::{Candidate, Directory, is_list_of_ids},
    state::{AccountSearch, Company, Form},
    ui::{
        Button, ButtonVariant, Checklist, Item, Show, Status, TextField, recover_focus,
        scroll_into_view,
    },
};

const MATCHES_SHOWN: usize = 8;

#[component]
pub fn Picker() -> impl IntoView {
    let (form, company) = (expect_context::<Form>(), expect_context::<Company>());
    let directory = company.directory;
    let search = AccountSearch::new(MATCHES_SHOWN);
    let AccountSearch { text, all, .. } = search;
    // A key that cannot list the company's accounts may still have a list of its own.
    let is_unreadable = move || *directory.read() == Directory::Unreadable && all.read().is_empty();
    let take_ids = move || {
        if let Some(typed) = text.try_get().filter(|typed| is_list_of_ids(typed, &all.read())) {
            form.edit(FIELD, |draft| draft.add_pasted_accounts(&typed));
            text.set(String::new());
            scroll_into_view("#accounts-error");
        }
    };
    let add_ids = move || {
        if !directory.read().is_partial() {
            return take_ids();
        }
        // A pasted name may be that of an account which has not been loaded.
        let typed = text.get();
        spawn_local(async move {
            company.find_accounts(&typed).await;
            take_ids();
        });
    };
    // With no list to pick from, what was typed can only be meant as ids.
    let on_leave = move || {
        if is_unreadable() {
            add_ids();
        }
    };
    view! {
        <div class="picker">
            <div class="field-row">
                <TextField
                    id="account-search"
                    label="Find accounts, or paste their ids"
                    value=move || text.get()
                    on_input=move |typed| search.search(typed)
                    on_enter=add_ids
                    on_paste=add_ids
                    on_leave
                />
                <Show when=is_unreadable>
                    <Button on_press=add_ids>"Add ids"</Button>
                </Show>
            </div>
            <Show when=is_unreadable>
                <p class="hint">
                    "The list of accounts cannot be read, so type their ids. They are checked when you create the key."
                </p>
            </Show>
            <Show when=move || *directory.read() == Directory::Loading>
                <p class="loading">"Loading accounts…"</p>
            </Show>
            <Show when=move || !all.read().is_empty()>
                <Matches search />
            </Show>
            <Chosen />
            <Show when=move || search.is_partial()>
                <p class="hint">"This page cannot check pasted ids against so many accounts. The server does, when you create the key."</p>
            </Show>
        </div>
    }
}

#[component]
fn Matches(search: AccountSearch) -> impl IntoView {
    let form = expect_context::<Form>();
    let items = move || {
        let draft = form.watch(FIELD);
        let item = |Candidate { id, label, .. }| Item {
            is_checked: draft.accounts.ids.contains(&id),
            id,
            label,
        };
        search.shown().into_iter().map(item).collect()
    };
    let on_change = move |(line, wanted): (usize, bool)| {
        if let Some(account) = search.shown().get(line) {
            form.edit(FIELD, |draft| draft.set_account(&account.id, wanted));
        }
    };
    let show_more = move || {
        search.show_more();
        recover_focus(document().get_element_by_id("account-search"));
    };
    let choose_all = move || {
        form.edit(FIELD, |draft| {
            search.matches(usize::MAX).iter().for_each(|it| draft.set_account(&it.id, true))
        });
    };
    let has_several = move || search.count() > 1 && !search.is_partial();
    view! {
        <Checklist class="matches" items on_change />
        <div class="row">
            <Status text=move || search.count_text() />
            <Show when=move || search.has_more()>
                <Button variant=ButtonVariant::Link on_press=show_more>"Show more"</Button>
            </Show>
            <Show when=has_several>
                <Button variant=ButtonVariant::Link on_press=choose_all>"Choose all that match"</Button>
            </Show>
        </div>
    }
}
