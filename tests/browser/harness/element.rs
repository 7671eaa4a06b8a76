use wasm_bindgen::JsCast;
use web_sys::{HtmlElement, HtmlInputElement};

use super::js;

/// An element, as a user perceives it.
pub struct Element(pub HtmlElement);

impl Element {
    pub fn name(&self) -> String {
        js::name_of(&self.0)
    }

    /// Its error and its hint.
    pub fn description(&self) -> String {
        js::description_of(&self.0)
    }

    pub fn text(&self) -> String {
        js::text_of(&self.0)
    }

    /// The text of each visible match inside it.
    pub fn texts(&self, selector: &str) -> Vec<String> {
        js::visible(&self.0, selector).iter().map(js::text_of).collect()
    }

    pub fn value(&self) -> String {
        self.0.unchecked_ref::<HtmlInputElement>().value()
    }

    pub fn is(&self, selector: &str) -> bool {
        self.0.matches(selector).unwrap()
    }

    pub fn is_checked(&self) -> bool {
        self.is(":checked")
    }

    pub fn is_enabled(&self) -> bool {
        !self.is(":disabled, [aria-disabled=true]")
    }
}
