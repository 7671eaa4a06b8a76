//! `keywright company` and `keywright account`.

use anyhow::{Context, anyhow, bail};
use keywright_rules::{company, formats};

use super::{DataFlags, parse_name};
use crate::{
    store::{AccountFilter, Store, StoreError},
    terminal::print_line,
};

#[derive(clap::Subcommand)]
pub enum CompanyCommand {
    /// Add a company and print its id
    Add {
        /// The company's name
        #[arg(value_parser = parse_name)]
        name: String,
        /// Use this id instead of a random one, for example to match your identity provider
        #[arg(long, value_parser = parse_company_id)]
        id: Option<String>,
        #[command(flatten)]
        data: DataFlags,
    },
    /// Print each company's id and name, separated by a tab
    List(DataFlags),
}

#[derive(clap::Subcommand)]
pub enum AccountCommand {
    /// Add an account and print its id
    Add {
        /// The account's name
        #[arg(value_parser = parse_name)]
        name: String,
        /// Use this id instead of a random one, for example to match your own API
        #[arg(long, value_parser = parse_account_id)]
        id: Option<String>,
        #[command(flatten)]
        company: CompanyFlags,
    },
    /// Print each account's id and name, separated by a tab
    List(CompanyFlags),
}

#[derive(clap::Args)]
pub struct CompanyFlags {
    /// The company's id. Required if there is more than one company
    #[arg(long, value_name = "ID")]
    company: Option<String>,
    #[command(flatten)]
    data: DataFlags,
}

impl CompanyFlags {
    /// Runs `work` with the store and the company's id.
    pub async fn with_company(
        &self,
        work: impl AsyncFnOnce(&Store, String) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        self.data.with_store(async |store| work(store, self.company_id(store).await?).await).await
    }

    async fn company_id(&self, store: &Store) -> anyhow::Result<String> {
        if let Some(id) = &self.company {
            let company = store.company(id).await?;
            return Ok(company
                .with_context(|| format!("there is no company {id}; see `keywright company list`"))?
                .id);
        }
        store.ensure_a_company().await?;
        match &store.companies().await?[..] {
            [only] => Ok(only.id.clone()),
            all => bail!(
                "there are {} companies; name one with --company (see `keywright company list`)",
                all.len()
            ),
        }
    }
}

impl CompanyCommand {
    pub async fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Add { name, id, data } => {
                data.with_store(async |store| print_id(store.add_company(id, &name).await)).await
            }
            Self::List(data) => {
                data.with_store(async |store| {
                    print_rows(
                        store.companies_and_customers().await?.iter().map(|it| [&it.id, &it.name]),
                    )
                })
                .await
            }
        }
    }
}

impl AccountCommand {
    pub async fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Add { name, id, company } => {
                company
                    .with_company(async |store, company_id| {
                        print_id(store.add_account(&company_id, id, &name).await)
                    })
                    .await
            }
            Self::List(company) => {
                let list = async |store: &Store, company_id: String| {
                    print_rows(
                        store
                            .accounts(&company_id, AccountFilter::All, 0, u32::MAX)
                            .await?
                            .iter()
                            .map(|it| [&it.id, &it.name]),
                    )
                };
                company.with_company(list).await
            }
        }
    }
}

fn print_id(added: Result<String, StoreError>) -> anyhow::Result<()> {
    let id = added.map_err(|error| match error {
        StoreError::Duplicate(_) => anyhow!("that id is in use already"),
        _ => anyhow!("{error}"),
    })?;
    print_line(&id).with_context(|| format!("it was added, with the id {id}"))
}

fn print_rows<'a>(mut rows: impl Iterator<Item = [&'a String; 2]>) -> anyhow::Result<()> {
    Ok(rows.try_for_each(|[id, name]| print_line(format_args!("{id}\t{name}")))?)
}

pub fn parse_company_id(text: &str) -> Result<String, &'static str> {
    formats::is_company_id(text).then(|| text.to_owned()).ok_or("use 8 or more letters and digits")
}

fn parse_account_id(text: &str) -> Result<String, String> {
    company::account_id(text).map_err(|problem| problem.message.into_owned())
}
