//! Turns an OpenAPI document into a catalogue. It knows no server and fetches nothing, though it reads
//! the files that a document on disk refers to.
//!
//! It is apart from the rules, so that OpenAPI and YAML stay out of the wasm.

mod accounts;
mod declared;
mod derived;
mod documents;
mod draft;
mod groups;
mod import;
mod note;
mod operations;
mod options;
mod paths;
mod public;
mod rest;
mod routes;
mod security;
mod servers;
mod skipping;
mod source;
mod syntax;
mod wording;

use anyhow::{bail, ensure};
pub use documents::MAX_DOCUMENT_BYTES;
use draft::Draft;
use keywright_rules::{Catalogue, Value};
pub use note::Note;
use note::Remarks;
pub use options::ImportOptions;
use serde::Serialize;
pub use source::Source;
pub use syntax::TOO_LARGE;

/// A catalogue, with what was found and assumed on the way to it.
pub type Imported = (Catalogue, Vec<Note>);

/// A catalogue's own file, or an OpenAPI document.
pub struct Document {
    source: Source,
    bytes: Vec<u8>,
    value: Value,
}

impl Document {
    pub fn parse(bytes: Vec<u8>, source: Source) -> anyhow::Result<Self> {
        Ok(Self { value: syntax::parse(&bytes, &[])?, bytes, source })
    }

    pub fn is_openapi(&self) -> bool {
        self.value.get("openapi").or(self.value.get("swagger")).is_some()
    }

    /// Takes an OpenAPI document only.
    pub fn import(self, options: &ImportOptions) -> anyhow::Result<Imported> {
        ensure!(
            self.is_openapi(),
            "it is no OpenAPI document: it has no `openapi` or `swagger` field"
        );
        import::import(self, options)
    }

    /// Takes either kind.
    pub fn load(self, options: &ImportOptions) -> anyhow::Result<Imported> {
        if self.is_openapi() {
            return import::import(self, options);
        }
        let catalogue = Catalogue::from_file(&self.bytes)?;
        if let Some(flag) = options.for_documents().next() {
            bail!(
                "{flag} is for an OpenAPI document, and this is a catalogue's file. Edit the file instead"
            );
        }
        if options.for_routes().next().is_none() {
            return Ok((catalogue, Vec::new()));
        }
        with_changed_routes(Draft::of(&catalogue)?, options)
    }
}

/// For a service that has no document.
pub fn by_method(options: &ImportOptions) -> anyhow::Result<Imported> {
    if let Some(flag) = options.for_documents().find(|&flag| flag != "--base-path") {
        bail!(
            "{flag} is for an OpenAPI document, and --scopes-by-method reads none. Give only one of them"
        );
    }
    with_changed_routes(Draft::by_method(options.base_path.as_deref().unwrap_or_default()), options)
}

fn with_changed_routes(mut draft: Draft, options: &ImportOptions) -> anyhow::Result<Imported> {
    let mut remarks = Remarks::default();
    draft.change_routes(options, &mut remarks)?;
    Ok((draft.build()?, remarks.into_notes().collect()))
}

/// JSON with one entry to a line, which is easy to edit and to compare.
pub fn to_file(catalogue: &Catalogue) -> serde_json::Result<String> {
    fn list(name: &str, entries: &[impl Serialize]) -> serde_json::Result<String> {
        let lines = entries.iter().map(serde_json::to_string).collect::<Result<Vec<_>, _>>()?;
        let body = if lines.is_empty() {
            String::new()
        } else {
            format!("\n    {}\n  ", lines.join(",\n    "))
        };
        Ok(format!("\"{name}\": [{body}]"))
    }
    let mut fields = Vec::new();
    for (name, text) in [("name", catalogue.name()), ("basePath", catalogue.base_path())] {
        if !text.is_empty() {
            fields.push(format!("\"{name}\": {}", serde_json::to_string(text)?));
        }
    }
    if !catalogue.key_headers().is_empty() {
        fields.push(format!("\"keyHeaders\": {}", serde_json::to_string(catalogue.key_headers())?));
    }
    if !catalogue.keys_list_accounts() {
        fields.push("\"keysListAccounts\": false".to_owned());
    }
    fields.extend([
        list("scopes", catalogue.scopes())?,
        list("presets", catalogue.presets())?,
        list("routes", catalogue.routes())?,
    ]);
    Ok(format!("{{\n  {}\n}}", fields.join(",\n  ")))
}
