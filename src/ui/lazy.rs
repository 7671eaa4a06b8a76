//! Views whose code is fetched only when one of them is first shown.

use std::{any::Any, pin::Pin};

use leptos::{prelude::*, task::spawn_local};

use super::{Button, Listener, Notice, Tone, rebuild, text_content};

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

/// An auth proxy whose sign-in has expired blocks a part too, and only an API call can tell.
#[derive(Clone, Copy)]
pub struct ProxyCheck {
    /// Set to ask for that call.
    pub is_due: RwSignal<bool>,
    pub is_blocking: RwSignal<bool>,
}

pub fn when_loaded(load: fn() -> Loading, props: Box<dyn Any + Send + Sync>) -> AnyView {
    let (outcome, proxy) = (RwSignal::new(None), expect_context::<ProxyCheck>());
    let start = move || {
        spawn_local(async move {
            let loaded = load().await.inspect_err(|_| _ = proxy.is_due.try_set(true));
            outcome.try_set(Some(loaded.ok()));
        })
    };
    start();
    rebuild(move || match outcome.get() {
        None => view! { <p class="loading late">"Loading…"</p> }.into_any(),
        Some(Some(render)) => untrack(|| render(&*props)).into_any(),
        Some(None) => view! { <LoadError proxy retry=start /> }.into_any(),
    })
}

#[component]
fn LoadError(proxy: ProxyCheck, #[prop(into)] retry: Listener) -> impl IntoView {
    let on_press = retry.clone();
    Effect::new(move |was_blocking: Option<bool>| {
        let is_blocking = proxy.is_blocking.get();
        if was_blocking == Some(true) && !is_blocking {
            retry.run();
        }
        is_blocking
    });
    let advice = move || {
        if proxy.is_blocking.get() {
            "Sign in at the proxy again, in a new tab."
        } else {
            "If Keywright has just been upgraded, reload the page."
        }
    };
    view! {
        <div class="not-loaded">
            <Notice tone=Tone::Error>
                <p use:text_content=move || format!("This part of the page did not load. {}", advice()) />
                <Button on_press>"Try again"</Button>
            </Notice>
        </div>
    }
}
