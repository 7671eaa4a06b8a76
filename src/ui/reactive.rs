//! Boxed closures, so that every use shares one compiled copy of the code around it.

use std::sync::Arc;

use leptos::{either::Either, prelude::*};

/// What to do on an event.
pub struct Handler<T = ()>(Arc<dyn Fn(T) + Send + Sync>);

impl<T> Handler<T> {
    pub fn run(&self, value: T) {
        (self.0)(value);
    }
}

impl<T> Clone for Handler<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T, F: Fn(T) + Send + Sync + 'static> From<F> for Handler<T> {
    fn from(handler: F) -> Self {
        Self(Arc::new(handler))
    }
}

/// A value that may change. Unlike a `Signal` it has no owner, so it cannot be read after disposal.
pub struct Live<T>(Arc<dyn Fn() -> T + Send + Sync>);

impl<T> Live<T> {
    pub fn get(&self) -> T {
        (self.0)()
    }
}

impl<T: Clone + PartialEq + Send + Sync + 'static> Live<T> {
    /// The closure that a view takes. It reads through a memo of its own, because a Leptos effect
    /// that reads one memo and then that memo's source can miss a change in the source.
    pub fn reader(&self) -> impl Fn() -> T + Clone + Send + Sync + use<T> {
        let live = self.clone();
        let settled = ArcMemo::new(move |_| live.get());
        move || settled.get()
    }
}

impl<T> Clone for Live<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: Default + 'static> Default for Live<T> {
    fn default() -> Self {
        Self(Arc::new(T::default))
    }
}

impl<T, F: Fn() -> T + Send + Sync + 'static> From<F> for Live<T> {
    fn from(read: F) -> Self {
        Self(Arc::new(read))
    }
}

/// A view that is built anew when a signal that it reads changes.
pub fn dynamic(view: impl Into<Live<AnyView>>) -> AnyView {
    fn erased(view: Live<AnyView>) -> AnyView {
        // Leptos would patch the old nodes, as every widget has the same type: a focused "Cancel"
        // could become "Delete". Changing sides on each run makes it build new ones.
        let mut left = false;
        let fresh = move || {
            left = !left;
            if left { Either::Left(view.get()) } else { Either::Right(view.get()) }
        };
        fresh.into_any()
    }
    erased(view.into())
}

/// A [`dynamic`] view that exists only while `condition` holds.
pub fn when(condition: impl Into<Live<bool>>, view: impl Into<Live<AnyView>>) -> AnyView {
    fn erased(condition: Live<bool>, view: Live<AnyView>) -> AnyView {
        let holds = condition.reader();
        dynamic(move || if holds() { dynamic(view.clone()) } else { nothing() })
    }
    erased(condition.into(), view.into())
}

/// Like [`when`], but built once and then hidden: for what comes and goes with keystrokes.
pub fn shown_while(condition: impl Into<Live<bool>>, view: AnyView) -> AnyView {
    fn erased(condition: Live<bool>, view: AnyView) -> AnyView {
        any_view! { <div hidden=Live::from(move || !condition.get()).reader()>{view}</div> }
    }
    erased(condition.into(), view)
}

pub fn nothing() -> AnyView {
    ().into_any()
}

/// The view if there is one.
pub fn maybe(view: Option<AnyView>) -> AnyView {
    view.unwrap_or_else(nothing)
}
