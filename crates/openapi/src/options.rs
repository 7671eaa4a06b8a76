//! The importer's flags.

use clap::{Args, ValueEnum};

use crate::public::PublicRoute;

/// On each flag, since a struct's heading would also take the flags that follow it.
const HEADING: &str = "Importing an OpenAPI document";

/// What an OpenAPI document leaves open. Each default is the narrower choice.
#[derive(Args)]
pub struct ImportOptions {
    /// Derive scopes from each endpoint's method and its tag or path, even if the document defines scopes [default: tags, if the document defines none]
    #[arg(long, env = "KEYWRIGHT_DERIVE_SCOPES", value_name = "FROM", help_heading = HEADING)]
    pub derive_scopes: Option<DeriveFrom>,
    /// An endpoint that needs no key, such as 'GET /health'. It is added if the document omits it. Repeat the flag for more endpoints
    #[arg(long, env = "KEYWRIGHT_PUBLIC", value_name = "ROUTE", value_delimiter = ',', help_heading = HEADING)]
    pub public: Vec<PublicRoute>,
    /// A parameter that may contain slashes when it ends a path. Repeat the flag for more parameters
    #[arg(long, env = "KEYWRIGHT_REST_PARAMETER", value_name = "NAME", value_delimiter = ',', help_heading = HEADING)]
    pub rest_parameter: Vec<String>,
    /// Import only the scopes of this security scheme
    #[arg(long, env = "KEYWRIGHT_SCHEME", value_name = "NAME", help_heading = HEADING)]
    pub scheme: Option<String>,
    /// Whether a key needs all or any of the scopes that a security requirement lists [default: all]
    #[arg(long, env = "KEYWRIGHT_LISTS", help_heading = HEADING)]
    pub lists: Option<Lists>,
    /// Who may call an endpoint that lists no scope [default: closed]
    #[arg(long, env = "KEYWRIGHT_UNSCOPED", help_heading = HEADING)]
    pub unscoped: Option<Unscoped>,
    /// The prefix of every path [default: the path of the document's first server]
    #[arg(long, env = "KEYWRIGHT_BASE_PATH", value_name = "PATH", help_heading = HEADING)]
    pub base_path: Option<String>,
    /// The path parameter that contains an account's id
    #[arg(long, env = "KEYWRIGHT_ACCOUNT_PARAMETER", value_name = "NAME", help_heading = HEADING)]
    pub account_parameter: Option<String>,
}

impl ImportOptions {
    /// The given flags that say how to read a document's own scopes.
    pub fn for_own_scopes(&self) -> impl Iterator<Item = &'static str> {
        given([
            ("--scheme", self.scheme.is_some()),
            ("--lists", self.lists.is_some()),
            ("--unscoped", self.unscoped.is_some()),
        ])
    }

    /// The given flags that need an OpenAPI document.
    pub fn for_documents(&self) -> impl Iterator<Item = &'static str> {
        self.for_own_scopes().chain(given([
            ("--derive-scopes", self.derive_scopes.is_some()),
            ("--base-path", self.base_path.is_some()),
            ("--account-parameter", self.account_parameter.is_some()),
        ]))
    }

    /// The given flags that change the routes of any catalogue.
    pub fn for_routes(&self) -> impl Iterator<Item = &'static str> {
        given([
            ("--public", !self.public.is_empty()),
            ("--rest-parameter", !self.rest_parameter.is_empty()),
        ])
    }
}

fn given<const N: usize>(flags: [(&str, bool); N]) -> impl Iterator<Item = &str> {
    flags.into_iter().filter_map(|(flag, is_given)| is_given.then_some(flag))
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum DeriveFrom {
    Tags,
    Paths,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub enum Lists {
    #[default]
    All,
    Any,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Unscoped {
    Closed,
    AnyKey,
}
