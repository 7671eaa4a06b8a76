use keywright_rules::life::Status;
use leptos::prelude::*;

use super::{
    list::List,
    row::KeyRow,
    show_tab,
    toolbar::{ResultCount, Toolbar},
};
use crate::{
    components::with_key,
    model::key::{Key, ids_of},
    state::{Company, Navigation},
    ui::{Button, ButtonVariant, Choice, Getter, Pager, Show, focus, scroll_into_view},
};

#[component]
pub fn KeyTable(#[prop(into)] all: Getter<Vec<Key>>, status: Status) -> impl IntoView {
    let navigation = expect_context::<Navigation>();
    let list = List::new(all, status, expect_context::<Company>().directory);
    let has_usage = list.has_usage();
    if status.is_live() {
        Effect::new(move || list.reveal_new_key());
    }
    // The count follows each keystroke. Rows take too long to draw, and wait for a pause.
    let rows = Memo::new(move |drawn: Option<&Vec<String>>| match drawn {
        Some(drawn) if list.typing.is_typing() => drawn.clone(),
        _ => ids_of(&list.rows()),
    });
    let search_in = move |status| {
        show_tab(navigation, status);
        focus(".status-tabs :checked");
    };
    let is_all_ticked = move || matches!(list.selection().len(), ticked @ 1.. if ticked == list.matches.read().len());
    let clear = move || {
        list.clear();
        focus("#search");
    };
    let turn_to = move |number: usize| {
        list.turn_to(number);
        scroll_into_view(".toolbar");
    };
    let columns =
        [("key-name", "Name"), ("key-status", "Status"), ("key-permissions", "Permissions")]
            .into_iter()
            .chain(has_usage.then_some(("key-used", "Last used")))
            .chain([("key-expiry", list.end_heading())]);
    // A column has its width from its class, in `list.css`.
    view! {
        <ResultCount list />
        <div>
            <Toolbar list />
            <table class="keys" aria-label="API keys">
                <thead>
                    <tr>
                        <Show when=move || status.is_live()>
                            <th scope="col" class="tick">
                                <Choice checked=is_all_ticked on_change=move |wanted| list.tick(&list.matches.get(), wanted)>
                                    <span class="visually-hidden">"Select all shown"</span>
                                </Choice>
                            </th>
                        </Show>
                        {columns.map(|(class, text)| view! { <th scope="col" class=class>{text}</th> }).collect_view()}
                        <th scope="col" class="row-actions">
                            <span class="visually-hidden">"Actions"</span>
                        </th>
                    </tr>
                </thead>
                <tbody>
                    <For each=move || rows.get() key=String::clone let:id>
                        {with_key(id, move |key| view! { <KeyRow list key /> })}
                    </For>
                </tbody>
            </table>
            <Show when=move || rows.read().is_empty()>
                <div class="empty">
                    <span class="strong">"No keys match"</span>
                    <Button on_press=clear>"Clear search and filters"</Button>
                    <Show when=move || has_usage>
                        <Button variant=ButtonVariant::Link on_press=move || search_in(Status::Expired)>"Look among expired keys"</Button>
                    </Show>
                </div>
            </Show>
        </div>
        <Show when=move || list.page().has_previous() || list.page().has_next()>
            <Pager
                labels=["Previous", "Next"]
                place=move || list.page().place()
                can_go_back=move || list.page().has_previous()
                can_go_on=move || list.page().has_next()
                on_back=move || turn_to(list.page().number - 1)
                on_next=move || turn_to(list.page().number + 1)
            />
        </Show>
    }
}
