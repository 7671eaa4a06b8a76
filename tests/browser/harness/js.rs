//! The bindings to `browser.js` and `user.js`.

use js_sys::Function;
use wasm_bindgen::prelude::*;
use web_sys::HtmlElement;

/// Takes a request as JSON, and a function to call with the response.
pub type Serve = Closure<dyn Fn(String, Function)>;

#[wasm_bindgen(module = "/tests/browser/harness/browser.js")]
extern "C" {
    pub fn reset(time: f64, serve: &JsValue);
    #[wasm_bindgen(js_name = clearTimers)]
    pub fn clear_timers();
    #[wasm_bindgen(js_name = nextTask)]
    pub async fn next_task();
    #[wasm_bindgen(js_name = realPause)]
    pub async fn real_pause();
    #[wasm_bindgen(catch)]
    pub async fn advance(ms: f64) -> Result<(), JsValue>;
    pub fn jump(ms: f64);
    #[wasm_bindgen(js_name = clipboardText)]
    pub fn clipboard_text() -> String;
    #[wasm_bindgen(js_name = refuseClipboard)]
    pub fn refuse_clipboard();
}

#[wasm_bindgen(module = "/tests/browser/harness/user.js")]
extern "C" {
    #[wasm_bindgen(js_name = textOf)]
    pub fn text_of(element: &HtmlElement) -> String;
    #[wasm_bindgen(js_name = nameOf)]
    pub fn name_of(element: &HtmlElement) -> String;
    #[wasm_bindgen(js_name = descriptionOf)]
    pub fn description_of(element: &HtmlElement) -> String;
    pub fn visible(root: &HtmlElement, selector: &str) -> Vec<HtmlElement>;
    pub fn named(root: &HtmlElement, selector: &str, name: &str) -> Vec<HtmlElement>;
    pub fn click(element: &HtmlElement);
    pub fn enter(field: &HtmlElement, text: &str, input_type: &str);
    pub fn leave(field: &HtmlElement);
    pub fn select(list: &HtmlElement, text: &str);
    pub fn press(key: &str);
    #[wasm_bindgen(js_name = giveFile)]
    pub fn give_file(element: &HtmlElement, bytes: &[u8]);
    #[wasm_bindgen(js_name = goBack)]
    pub async fn go_back();
    #[wasm_bindgen(js_name = goForward)]
    pub async fn go_forward();
    pub async fn traces(root: &HtmlElement) -> JsValue;
}
