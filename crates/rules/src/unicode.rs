//! The two operations that need Unicode's large tables.

pub(crate) fn nfc(text: &str) -> String {
    if text.is_ascii() { text.to_owned() } else { tables::nfc(text) }
}

pub(crate) fn lowercase_nfc(mut text: String) -> String {
    if !text.is_ascii() {
        return tables::nfc(&tables::lowercase(&text));
    }
    text.make_ascii_lowercase();
    text
}

#[cfg(all(target_arch = "wasm32", feature = "js-host"))]
mod tables {
    use js_sys::JsString;

    pub fn nfc(text: &str) -> String {
        JsString::from(text).normalize("NFC").into()
    }

    pub fn lowercase(text: &str) -> String {
        JsString::from(text).to_lower_case().into()
    }
}

#[cfg(not(all(target_arch = "wasm32", feature = "js-host")))]
mod tables {
    use unicode_normalization::UnicodeNormalization;

    pub fn nfc(text: &str) -> String {
        text.nfc().collect()
    }

    pub fn lowercase(text: &str) -> String {
        text.to_lowercase()
    }
}
