//! Views whose code is fetched only when one of them is first shown.

use std::{any::Any, pin::Pin};

use leptos::{prelude::*, task::spawn_local};

use super::{Button, Listener, Notice, Tone, rebuild};

/// The code did not arrive. The browser's console has the cause.
pub struct NotLoaded;

#[cfg(feature = "split")]
impl From<wasm_split_helpers::SplitLoaderError> for NotLoaded {
    fn from(_: wasm_split_helpers::SplitLoaderError) -> Self {
        Self
    }
}

/// Builds a view from a tuple of its props. Their type is erased, so that the code which waits for
/// a part is compiled once.
pub type Render = fn(&dyn Any) -> Option<AnyView>;

type Loading = Pin<Box<dyn Future<Output = Result<Render, NotLoaded>>>>;

/// `lazy_view!(part, name(prop: Type) => view)` shows the view once that part of the wasm has loaded.
/// The view can use only the props that are listed. Without the `split` feature, all is in one wasm.
macro_rules! lazy_view {
    ($part:ident, $name:ident($($prop:ident: $type:ty),*) => $view:expr) => {{
        #[cfg_attr(feature = "split", wasm_split_helpers::wasm_split($part, fallible))]
        fn $name() -> Result<$crate::ui::Render, $crate::ui::NotLoaded> {
            Ok(|props| {
                let ($($prop,)*) = props.downcast_ref::<($($type,)*)>()?.clone();
                Some(leptos::prelude::IntoAny::into_any($view))
            })
        }
        let props: ($($type,)*) = ($($prop.clone(),)*);
        #[cfg(feature = "split")]
        let load = || Box::pin($name()) as _;
        #[cfg(not(feature = "split"))]
        let load = || Box::pin(std::future::ready($name())) as _;
        $crate::ui::when_loaded(load, Box::new(props))
    }};
}
pub(crate) use lazy_view;

/// `load_part!(part, name)` is a future that tells whether that part of the wasm has loaded.
macro_rules! load_part {
    ($part:ident, $name:ident) => {{
        #[cfg_attr(feature = "split", wasm_split_helpers::wasm_split($part, fallible))]
        fn $name() -> Result<(), $crate::ui::NotLoaded> {
            Ok(())
        }
        #[cfg(feature = "split")]
        let loading = $name();
        #[cfg(not(feature = "split"))]
        let loading = std::future::ready($name());
        loading
    }};
}
pub(crate) use load_part;

pub fn when_loaded(load: fn() -> Loading, props: Box<dyn Any + Send + Sync>) -> AnyView {
    let outcome = RwSignal::new(None);
    let start = move || spawn_local(async move { _ = outcome.try_set(Some(load().await.ok())) });
    start();
    rebuild(move || match outcome.get() {
        None => view! { <p class="loading late">"Loading…"</p> }.into_any(),
        Some(Some(render)) => untrack(|| render(&*props)).into_any(),
        Some(None) => view! { <LoadError on_press=start /> }.into_any(),
    })
}

#[component]
fn LoadError(#[prop(into)] on_press: Listener) -> impl IntoView {
    view! {
        <div class="not-loaded">
            <Notice tone=Tone::Error>
                <p>"This part of the page did not load. If Keywright has just been upgraded, reload the page."</p>
                <Button on_press>"Try again"</Button>
            </Notice>
        </div>
    }
}
