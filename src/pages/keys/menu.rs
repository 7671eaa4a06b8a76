use keywright_rules::life::Status;
use leptos::prelude::*;

use crate::{
    model::{draft::PrefilledDraft, key::Key},
    state::{Caller, Company, Creator, Deletion, KeyAction, KeyActions, Keys, Server},
    ui::{Menu, MenuItem, MenuState},
};

/// What can be done with a key, apart from rotating it.
#[component]
pub fn KeyMenu(state: MenuState, key: Key) -> impl IntoView {
    let (actions, creator, deletion) =
        (expect_context::<KeyActions>(), expect_context::<Creator>(), expect_context::<Deletion>());
    let context = expect_context::<Company>().context;
    let status = key.status(expect_context::<Server>().clock.exact());
    let may_edit = expect_context::<Caller>().may_edit(&key);
    let is_replaced = expect_context::<Keys>().replacement_of(&key).is_some();
    let key = StoredValue::new(key);
    let opens = |text, action: KeyAction| {
        MenuItem::new(text, move || actions.open(action.clone(), &key.get_value().id))
    };
    let duplicate =
        move || creator.start_from(PrefilledDraft::copy_of(&key.get_value(), &context.get()));
    let delete = MenuItem::new("Delete", move || deletion.open(vec![key.get_value().id.clone()]));
    let items = [
        (may_edit && status.is_live(), opens("Edit name and note", KeyAction::Edit)),
        (true, MenuItem::new("Duplicate", duplicate)),
        (may_edit && status == Status::Active, opens("Pause", KeyAction::Pause)),
        (
            may_edit && status == Status::Paused,
            MenuItem::new("Resume", move || actions.resume(key.get_value())),
        ),
        (is_replaced && status.is_live(), opens("Set to expire", KeyAction::SetToExpire)),
        (status.is_live(), MenuItem { is_destructive: true, ..delete }),
    ];
    let items = items.into_iter().filter_map(|(applies, item)| applies.then_some(item)).collect();
    view! { <Menu state items /> }
}
