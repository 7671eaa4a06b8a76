//! What is mounted, and what a user can see and do there.

use std::{
    any::Any,
    cell::{Cell, RefCell},
    rc::Rc,
    time::Duration,
};

use keywright_dashboard::{
    App,
    shell::setup,
    ui::{Status, Toast, rebuild},
};
use leptos::prelude::*;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{Event, HtmlElement};

use super::{START_MS, Server, advance, before_a_possible_panic, element::Element, js, ms, settle};

const PRESSABLE: &str = "button, a[href], summary";
const CHOICE: &str = "[type=checkbox], [type=radio]";
const FIELD: &str = "input:not([type=checkbox], [type=radio]), textarea, select";
const CONTROL: &str = "button, a[href], summary, input, textarea, select";

/// How long a user waits for a control to be enabled, in steps of the fake clock.
const PATIENCE: [Duration; 30] = [Duration::from_millis(100); 30];
/// How often to look for what the browser does in its own time, such as reading a file.
const MOST_POLLS: usize = 500;

thread_local! {
    /// Not in the [`Page`], because a failed test drops nothing and the next must unmount for it.
    static MOUNTED: RefCell<Option<Mounted>> = const { RefCell::new(None) };
}

struct Mounted {
    _handle: Box<dyn Any>,
    /// Has the contexts that `setup` provides.
    owner: Owner,
    root: HtmlElement,
}

pub struct Page {
    pub server: Server,
    root: HtmlElement,
    view: Rc<dyn Fn() -> AnyView>,
}

/// Whether the component under test is in the view.
#[derive(Clone, Copy, Default)]
struct IsOpen(RwSignal<bool>);

/// Mounting and unmounting.
impl Page {
    /// The whole app, on its first page.
    pub async fn app(server: Server) -> Self {
        Self::app_at("#/", server).await
    }

    pub async fn app_at(fragment: &str, server: Server) -> Self {
        Self::start(fragment, server, || App().into_any()).await
    }

    /// One component, and the toast. It is built once the session and the keys have loaded.
    pub async fn mount<V: IntoView + 'static>(
        server: Server,
        component: impl Fn() -> V + Copy + Send + Sync + 'static,
    ) -> Self {
        let view = move || {
            setup::start();
            let (toast, is_open) = (expect_context::<Toast>(), IsOpen::default());
            provide_context(is_open);
            view! {
                {rebuild(move || is_open.0.get().then(|| untrack(component)))}
                <div class="toast"><Status text=move || toast.text() /></div>
            }
            .into_any()
        };
        let page = Self::start("#/", server, view).await;
        page.open_view().await;
        page
    }

    /// Removes the component, as leaving its page would. The app's state stays.
    pub async fn close_view(&self) {
        self.act(|| expect_context::<IsOpen>().0.set(false)).await;
    }

    pub async fn open_view(&self) {
        self.act(|| expect_context::<IsOpen>().0.set(true)).await;
    }

    /// Runs code that uses the contexts, in place of a component that is not mounted.
    pub async fn act(&self, action: impl FnOnce()) {
        let owner = MOUNTED.with_borrow(|it| it.as_ref().unwrap().owner.clone());
        owner.with(|| untrack(action));
        settle().await;
    }

    /// Starts again with nothing but the address, the browser's storage and the server.
    pub async fn reload(&self) {
        unload().await;
        self.load().await;
        self.act(|| use_context::<IsOpen>().iter().for_each(|it| it.0.set(true))).await;
    }

    async fn start(fragment: &str, server: Server, view: impl Fn() -> AnyView + 'static) -> Self {
        unload().await;
        js::reset(START_MS, &server.serve().into_js_value());
        let history = window().history().unwrap();
        history.replace_state_with_url(&JsValue::NULL, "", Some(fragment)).unwrap();
        let root = document().create_element("div").unwrap().unchecked_into();
        let page = Self { server, root, view: Rc::new(view) };
        page.load().await;
        page
    }

    async fn load(&self) {
        document().body().unwrap().append_child(&self.root).unwrap();
        let (view, owner) = (self.view.clone(), Rc::new(Cell::new(None)));
        let slot = owner.clone();
        let _handle = Box::new(mount_to(self.root.clone(), move || {
            slot.set(Owner::current());
            view()
        }));
        MOUNTED.set(Some(Mounted {
            _handle,
            owner: owner.take().unwrap(),
            root: self.root.clone(),
        }));
        settle().await;
    }
}

async fn unload() {
    if let Some(mounted) = MOUNTED.take() {
        mounted.root.remove();
    }
    // A view may set a timer as it goes.
    js::next_task().await;
    js::clear_timers();
}

/// Looking. Something is found by its exact name, or else by whole words of it.
impl Page {
    /// All the visible text, also behind a dialog.
    pub fn text(&self) -> String {
        js::text_of(&self.root)
    }

    /// The text of each visible match.
    pub fn texts(&self, selector: &str) -> Vec<String> {
        Element(self.root.clone()).texts(selector)
    }

    #[track_caller]
    pub fn shows(&self, text: &str) {
        assert!(self.text().contains(text), "{text:?} is not in {:?}", self.text());
    }

    #[track_caller]
    pub fn lacks(&self, text: &str) {
        assert!(!self.text().contains(text), "{text:?} is in {:?}", self.text());
    }

    #[track_caller]
    pub fn control(&self, name: &str) -> Element {
        self.find(CONTROL, name)
    }

    pub fn has_control(&self, name: &str) -> bool {
        !js::named(&self.reachable(), CONTROL, name).is_empty()
    }

    #[track_caller]
    pub fn section(&self, name: &str) -> Element {
        self.find("section, fieldset", name)
    }

    #[track_caller]
    pub fn dialog(&self) -> Element {
        assert!(self.has_dialog(), "no dialog is open over {:?}", self.text());
        Element(self.reachable())
    }

    pub fn has_dialog(&self) -> bool {
        self.reachable() != self.root
    }

    pub fn alerts(&self) -> Vec<String> {
        self.texts("[role=alert]")
    }

    pub fn toast(&self) -> String {
        self.texts(".toast").concat()
    }

    /// The name of what has the focus, or empty.
    pub fn focused(&self) -> String {
        let focused = document().active_element().filter(|it| self.root.contains(Some(it)));
        focused.map(|it| js::name_of(it.unchecked_ref())).unwrap_or_default()
    }

    pub fn clipboard(&self) -> String {
        js::clipboard_text()
    }

    /// Everything that a script could read: the DOM, the fields, the storage and the address.
    pub async fn traces(&self) -> String {
        js::traces(&self.root).await.as_string().unwrap()
    }

    /// Waits for what the browser does in its own time. The fake clock does not move.
    pub async fn until(&self, holds: impl Fn(&Self) -> bool) {
        for _ in 0..MOST_POLLS {
            if holds(self) {
                return;
            }
            js::real_pause().await;
            settle().await;
        }
        panic!("the page stayed at {:?}", self.text());
    }

    pub async fn until_it_shows(&self, text: &str) {
        self.until(|page| page.text().contains(text)).await;
    }

    /// A modal dialog makes the rest of the page inert.
    fn reachable(&self) -> HtmlElement {
        js::visible(&self.root, "dialog[open]").pop().unwrap_or_else(|| self.root.clone())
    }

    #[track_caller]
    fn find(&self, selector: &str, name: &str) -> Element {
        let mut found = js::named(&self.reachable(), selector, name);
        if found.len() != 1 {
            let all = js::visible(&self.reachable(), selector);
            let names: Vec<_> = all.into_iter().map(|it| Element(it).name()).collect();
            panic!("{} of these are named {name:?}: {names:#?}", found.len());
        }
        Element(found.remove(0))
    }
}

/// Acting.
impl Page {
    /// Clicks a button or a link. The clock moves on until it is enabled.
    pub async fn click(&self, name: &str) {
        js::click(&self.enabled(PRESSABLE, name).await);
        settle().await;
    }

    /// Clicks at once, even if it is disabled.
    pub async fn force_click(&self, name: &str) {
        js::click(&self.reach(PRESSABLE, name).await.0);
        settle().await;
    }

    pub async fn click_backdrop(&self) {
        before_a_possible_panic().await;
        js::click(&self.dialog().0);
        settle().await;
    }

    pub async fn check(&self, label: &str) {
        self.set_checked(label, true).await;
    }

    pub async fn uncheck(&self, label: &str) {
        self.set_checked(label, false).await;
    }

    /// Replaces a field's text, as by typing.
    pub async fn fill(&self, label: &str, text: &str) {
        js::enter(&self.enabled(FIELD, label).await, text, "insertText");
        settle().await;
    }

    pub async fn paste(&self, label: &str, text: &str) {
        js::enter(&self.enabled(FIELD, label).await, text, "insertFromPaste");
        settle().await;
    }

    /// Moves the focus out of a field that was changed.
    pub async fn leave(&self, label: &str) {
        js::leave(&self.reach(FIELD, label).await.0);
        settle().await;
    }

    pub async fn select(&self, label: &str, option: &str) {
        js::select(&self.enabled(FIELD, label).await, option);
        settle().await;
    }

    /// Chooses a file in a file field, or drops it on another. Follow it with [`until`](Self::until).
    pub async fn give_file(&self, label: &str, bytes: &[u8]) {
        js::give_file(&self.enabled(FIELD, label).await, bytes);
        settle().await;
    }

    /// Presses a key, such as `Escape`, on what has the focus.
    pub async fn press(&self, key: &str) {
        js::press(key);
        settle().await;
    }

    /// Follows a link from outside the page.
    pub async fn go_to(&self, fragment: &str) {
        window().location().set_hash(fragment).unwrap();
        settle().await;
    }

    pub async fn go_back(&self) {
        js::go_back().await;
        settle().await;
    }

    pub async fn go_forward(&self) {
        js::go_forward().await;
        settle().await;
    }

    /// The user comes back from another tab.
    pub async fn refocus(&self) {
        window().dispatch_event(&Event::new("focus").unwrap()).unwrap();
        settle().await;
    }

    pub fn refuse_clipboard(&self) {
        js::refuse_clipboard();
    }

    /// Moves the clock on, running every timer on the way.
    pub async fn advance(&self, span: Duration) {
        advance(span).await;
    }

    /// Moves the clock on as a sleeping computer does: each timer that was missed runs once.
    pub async fn suspend_for(&self, span: Duration) {
        js::jump(ms(span));
        settle().await;
    }

    async fn set_checked(&self, label: &str, wanted: bool) {
        let choice = Element(self.enabled(CHOICE, label).await);
        assert_ne!(choice.is_checked(), wanted, "{label:?} is that way already");
        js::click(&choice.0);
        settle().await;
    }

    async fn enabled(&self, selector: &str, name: &str) -> HtmlElement {
        for step in PATIENCE {
            if self.reach(selector, name).await.is_enabled() {
                return self.find(selector, name).0;
            }
            advance(step).await;
        }
        panic!("{name:?} was never enabled");
    }

    async fn reach(&self, selector: &str, name: &str) -> Element {
        before_a_possible_panic().await;
        self.find(selector, name)
    }
}
