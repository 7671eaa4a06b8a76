//! `--catalogue` and the flags that go with it, and `keywright catalogue`.

use std::{path::PathBuf, sync::Arc};

use anyhow::{Context, bail};
use clap::{Args, Subcommand, builder::BoolishValueParser};
use keywright_openapi::{Document, ImportOptions, MAX_DOCUMENT_BYTES, Note, Source};
use keywright_rules::Catalogue;

use super::{block_on, discovery, download};
use crate::{
    guard::Service,
    terminal::{print_diagnostic, print_line, read_at_most},
};

#[derive(Args)]
pub struct CatalogueFlags {
    /// Your API's OpenAPI document or catalogue. A catalogue lists an API's scopes and the endpoints that each scope allows [default: Snappy's catalogue]
    #[arg(long, env = "KEYWRIGHT_CATALOGUE", value_name = "FILE_OR_URL", hide_env_values = true)]
    catalogue: Option<PathBuf>,
    /// If the API has no OpenAPI document, use the scopes read, write and delete. Each allows its HTTP methods on every path
    #[arg(long, env = "KEYWRIGHT_SCOPES_BY_METHOD", value_parser = BoolishValueParser::new())]
    scopes_by_method: bool,
    #[command(flatten)]
    options: ImportOptions,
}

impl CatalogueFlags {
    pub fn is_given(&self) -> bool {
        self.catalogue.is_some() || self.scopes_by_method
    }

    /// `on_note` is called with what an import found and assumed.
    pub fn load(&self, on_note: impl FnMut(&Note)) -> anyhow::Result<Arc<Catalogue>> {
        block_on(self.load_for(None, on_note))
    }

    /// With a `service` to guard, the default is that service's own document.
    pub async fn load_for(
        &self,
        service: Option<&Service>,
        on_note: impl FnMut(&Note),
    ) -> anyhow::Result<Arc<Catalogue>> {
        let options = &self.options;
        let (catalogue, notes) = match (&self.catalogue, self.scopes_by_method, service) {
            (Some(_), true, _) => bail!(
                "--catalogue and --scopes-by-method each give the scopes. Give only one of them"
            ),
            (Some(given), false, _) => {
                let source = Source::parse(given)?;
                let loaded = read(&source, service).await.and_then(|it| it.load(options));
                loaded.with_context(|| format!("cannot use {source} as a catalogue"))?
            }
            (None, true, _) => keywright_openapi::by_method(options)?,
            (None, false, Some(service)) => discovery::import(service, options).await?,
            (None, false, None) => match options.for_documents().chain(options.for_routes()).next()
            {
                Some(flag) => {
                    bail!("{flag} is for your own API. Give its document with --catalogue")
                }
                None => return Ok(Catalogue::snappy().clone()),
            },
        };
        notes.iter().for_each(on_note);
        Ok(catalogue.into())
    }
}

#[derive(Subcommand)]
pub enum CatalogueCommand {
    /// Print Snappy's built-in catalogue, or the one in --catalogue
    Show(CatalogueFlags),
    /// Convert an OpenAPI document to a catalogue. Any assumptions are listed on standard error
    Import {
        /// The file or URL of a Swagger 2.0 or OpenAPI 3.0 to 3.2 document, in JSON or YAML. Use - for standard input
        file: PathBuf,
        #[command(flatten)]
        options: ImportOptions,
    },
}

impl CatalogueCommand {
    pub async fn run(&self) -> anyhow::Result<()> {
        let on_note = |note: &Note| print_diagnostic(note);
        let catalogue = match self {
            Self::Show(flags) => flags.load_for(None, on_note).await?,
            Self::Import { file, options } => {
                let source = Source::parse(file)?;
                let imported = read(&source, None).await.and_then(|it| it.import(options));
                let (catalogue, notes) =
                    imported.with_context(|| format!("cannot import {source}"))?;
                notes.iter().for_each(on_note);
                catalogue.into()
            }
        };
        Ok(print_line(keywright_openapi::to_file(&catalogue)?)?)
    }
}

async fn read(from: &Source, service: Option<&Service>) -> anyhow::Result<Document> {
    let url = match from {
        Source::File(file) => {
            return Document::parse(read_at_most(file, MAX_DOCUMENT_BYTES)?, from.clone());
        }
        Source::Url(url) => url,
    };
    let service = service.filter(|it| it.url.origin() == url.origin());
    if let Some(service) = service {
        discovery::wait_for(service).await;
    }
    download::receive(download::request(url, service.map(discovery::credential)).await?).await
}
