use std::sync::atomic::{AtomicBool, Ordering};

use leptos::prelude::*;

use crate::{
    model::key::Key,
    state::Keys,
    ui::{keep_focus, rebuild},
};

/// A view of the key with this id, which is built anew whenever anything about the key changes.
pub fn with_key<V: IntoAny>(
    id: String,
    view: impl Fn(Key) -> V + Send + Sync + 'static,
) -> AnyView {
    let keys = expect_context::<Keys>();
    let (key, was_built) = (Memo::new(move |_| keys.get(&id)), AtomicBool::new(false));
    rebuild(move || {
        if was_built.swap(true, Ordering::Relaxed) {
            keep_focus();
        }
        key.get().map(|key| untrack(|| view(key).into_any()))
    })
}
