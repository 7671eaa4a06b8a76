use leptos::prelude::*;

use crate::{
    model::health::Remedy,
    state::{Deletion, KeyAction, KeyActions, Navigation, Route},
    ui::Listener,
};

/// What pressing a remedy's button does to the key with this id.
pub fn apply_remedy(remedy: Remedy, id: String) -> Listener {
    let (actions, deletion, navigation) = (
        expect_context::<KeyActions>(),
        expect_context::<Deletion>(),
        expect_context::<Navigation>(),
    );
    Listener::from(move || {
        let action = match remedy.clone() {
            Remedy::AddScopes(scopes) => KeyAction::AddScopes(scopes),
            Remedy::EditRestrictions => KeyAction::EditRestrictions,
            Remedy::Rotate | Remedy::Renew => KeyAction::Rotate,
            Remedy::SetToExpire => KeyAction::SetToExpire,
            Remedy::RemoveUnusedScopes => KeyAction::RemoveUnusedScopes,
            Remedy::Delete => return deletion.open(vec![id.clone()]),
            Remedy::Review => return navigation.go(Route::Key(id.clone())),
        };
        actions.open(action, &id);
    })
}
