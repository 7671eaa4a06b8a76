//! The browser's services: the clipboard, downloads and storage.

use std::time::Duration;

use js_sys::{Array, Reflect};
use leptos::prelude::*;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    Blob, HtmlAnchorElement, HtmlDocument, HtmlElement, HtmlTextAreaElement, Storage, Url,
};

use super::focus::find;

/// Long enough for any browser to have begun the download.
const KEEP_DOWNLOAD: Duration = Duration::from_secs(10);

pub fn origin() -> String {
    window().location().origin().unwrap_or_default()
}

/// It lasts through a reload, until the tab closes. A browser may withhold it from a frame.
pub fn tab_storage() -> Option<Storage> {
    window().session_storage().ok()?
}

/// Whether the text really reached the clipboard.
pub async fn copy(text: &str) -> bool {
    let navigator = window().navigator();
    // Over plain http there is no `navigator.clipboard`.
    let has_clipboard =
        Reflect::get(&navigator, &"clipboard".into()).is_ok_and(|it| it.is_object());
    has_clipboard && JsFuture::from(navigator.clipboard().write_text(text)).await.is_ok()
        || copy_by_selection(text).unwrap_or(false)
}

fn copy_by_selection(text: &str) -> Result<bool, JsValue> {
    let focused = document().active_element();
    let field: HtmlTextAreaElement = document().create_element("textarea")?.unchecked_into();
    field.set_class_name("visually-hidden");
    field.set_value(text);
    // Outside an open dialog nothing can be selected, and the command would copy nothing.
    find("dialog[open]")
        .or_else(|| document().body())
        .ok_or(JsValue::NULL)?
        .append_child(&field)?;
    field.select();
    let copied = document().unchecked_into::<HtmlDocument>().exec_command("copy");
    field.remove();
    focused.map(|it| it.unchecked_into::<HtmlElement>().focus());
    copied
}

/// Whether the browser took the file.
pub fn download(file_name: &str, text: &str) -> bool {
    let start = || {
        let blob = Blob::new_with_str_sequence(&Array::of1(&text.into()))?;
        // With a text type, browsers add `.txt` to a name that they do not know.
        let blob = blob.slice_with_f64_and_f64_and_content_type(
            0.0,
            blob.size(),
            "application/octet-stream",
        )?;
        let url = Url::create_object_url_with_blob(&blob)?;
        let link: HtmlAnchorElement = document().create_element("a")?.unchecked_into();
        link.set_href(&url);
        link.set_download(file_name);
        link.click();
        set_timeout(move || drop(Url::revoke_object_url(&url)), KEEP_DOWNLOAD);
        Ok::<(), JsValue>(())
    };
    start().is_ok()
}
