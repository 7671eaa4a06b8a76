//! Where a catalogue or a document comes from: a file or a URL.

use std::{
    fmt,
    path::{Path, PathBuf},
};

use anyhow::{Context, ensure};
use url::{Position, Url};

#[derive(Clone)]
pub enum Source {
    File(PathBuf),
    Url(Url),
}

impl Source {
    /// Not a value parser, whose error would repeat a password.
    pub fn parse(given: &Path) -> anyhow::Result<Self> {
        let text = given.to_str().unwrap_or_default().trim();
        let scheme = text.split_once("://").filter(|(scheme, _)| !scheme.contains('/'));
        if scheme.is_none() {
            return Ok(Self::File(given.to_owned()));
        }
        let url = Url::parse(text).context("the document's URL is not valid")?;
        ensure!(
            matches!(url.scheme(), "http" | "https"),
            "the document's URL must be http or https"
        );
        Ok(Self::Url(url))
    }
}

/// Without a URL's user name, password and query, any of which may be a secret.
impl fmt::Display for Source {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::File(file) if file == "-" => formatter.write_str("standard input"),
            Self::File(file) => file.display().fmt(formatter),
            Self::Url(url) => {
                let query = if url.query().is_some() { "?…" } else { "" };
                let rest = &url[Position::BeforeHost..Position::AfterPath];
                write!(formatter, "{}://{rest}{query}", url.scheme())
            }
        }
    }
}
