//! `Dialog`: how it is dismissed, and where the focus goes.

use keywright_dashboard::ui::{Button, Choice, Dialog, Show};
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::HtmlDialogElement;

use crate::harness::*;

#[derive(Clone, Copy, PartialEq)]
enum Step {
    Closed,
    First,
    Second,
}

#[component]
fn Wizard() -> impl IntoView {
    let (step, declines) = (RwSignal::new(Step::Closed), RwSignal::new(false));
    let has_opener = RwSignal::new(true);
    let dismiss = move || {
        if !declines.get() {
            step.set(Step::Closed);
        }
    };
    view! {
        <h1 tabindex="-1">"Page"</h1>
        <Show when=move || has_opener.get()>
            <Button on_press=move || step.set(Step::First)>"Open"</Button>
        </Show>
        <Show when=move || step.get() == Step::First>
            <Dialog id="first" title="First step" on_dismiss=dismiss>
                <Choice checked=move || declines.get() on_change=move |it| declines.set(it)>"Decline"</Choice>
                <Button on_press=move || has_opener.set(false)>"Remove the opener"</Button>
                <Button on_press=move || step.set(Step::Second)>"Next"</Button>
            </Dialog>
        </Show>
        <Show when=move || step.get() == Step::Second>
            <Dialog id="second" title="Second step" on_dismiss=dismiss>"The end"</Dialog>
        </Show>
    }
}

async fn opened() -> Page {
    let page = Page::mount(Server::empty(), Wizard).await;
    page.click("Open").await;
    page
}

#[wasm_bindgen_test]
async fn it_is_modal_and_its_title_names_it_and_takes_the_focus() {
    let page = opened().await;
    assert!(page.dialog().is(":modal"));
    assert_eq!(page.dialog().name(), "First step");
    assert_eq!(page.focused(), "First step");
}

#[wasm_bindgen_test]
async fn escape_dismisses_it_and_the_focus_returns_to_its_opener() {
    let page = opened().await;
    page.press("Escape").await;
    assert!(!page.has_dialog());
    assert_eq!(page.focused(), "Open");
}

#[wasm_bindgen_test]
async fn a_click_outside_dismisses_it_and_one_inside_does_not() {
    let page = opened().await;
    page.click("Remove the opener").await;
    assert!(page.has_dialog());
    page.click_backdrop().await;
    assert!(!page.has_dialog());
}

#[wasm_bindgen_test]
async fn it_stays_open_if_its_owner_declines() {
    let page = opened().await;
    page.check("Decline").await;
    page.press("Escape").await;
    page.click_backdrop().await;
    assert!(page.has_dialog());
}

#[wasm_bindgen_test]
async fn closed_by_the_browser_it_reopens_if_its_owner_declines() {
    let page = opened().await;
    page.check("Decline").await;
    page.dialog().0.unchecked_into::<HtmlDialogElement>().close();
    page.until(Page::has_dialog).await;
    assert!(page.dialog().is(":modal"));
}

#[wasm_bindgen_test]
async fn after_a_chain_of_dialogs_the_focus_returns_to_the_first_opener() {
    let page = opened().await;
    page.click("Next").await;
    assert_eq!(page.focused(), "Second step");
    page.press("Escape").await;
    assert_eq!(page.focused(), "Open");
}

#[wasm_bindgen_test]
async fn the_focus_goes_to_the_heading_if_the_opener_is_gone() {
    let page = opened().await;
    page.click("Remove the opener").await;
    page.press("Escape").await;
    assert_eq!(page.focused(), "Page");
}
