//! Companies and their accounts. A customer of the API is a company too.

mod accounts;
mod backend;
mod customer;

use std::mem;

use accounts::insert_account;
pub use accounts::{AccountFilter, FIND_ACCOUNT};
pub use customer::{CUSTOMER_COLUMNS, Customer};
use keywright_api::{Action, UNNAMED_COMPANY};
use keywright_rules::Scope;
use sqlx::{Any, AssertSqlSafe, Executor, Row, any::AnyRow};

use super::{Author, Change, ChangeResult, Difference, Store, StoreResult, Table};
use crate::{clock, secret::random_hex};

const ID_DIGITS: usize = 16;

#[derive(Clone)]
pub struct Company {
    pub id: String,
    pub name: String,
    pub customer: Option<Customer>,
}

impl Company {
    /// The most that any of its keys can do. `None` allows every scope.
    pub fn plan(&self) -> Option<&[Scope]> {
        self.customer.as_ref()?.plan.as_deref()
    }

    pub(super) fn from_row(row: &AnyRow) -> sqlx::Result<Self> {
        let customer = Customer::from_columns(row)?;
        Ok(Self { id: row.try_get("id")?, name: row.try_get("name")?, customer })
    }
}

/// A query for the companies that are not deleted, with the rest of its SQL.
fn select_companies(rest: &'static str) -> AssertSqlSafe<String> {
    AssertSqlSafe(format!(
        "SELECT id, name, {CUSTOMER_COLUMNS} FROM companies WHERE deleted_at IS NULL {rest}"
    ))
}

impl Store {
    /// Gives an empty store one company with one account.
    pub async fn ensure_a_company(&self) -> StoreResult<()> {
        if !self.companies().await?.is_empty() {
            return Ok(());
        }
        let mut transaction = self.writes.begin().await?;
        // If several replicas start together, only one inserts this row.
        let claim = sqlx::query(
            "INSERT INTO settings (name, value) VALUES ('seeded', '') ON CONFLICT DO NOTHING",
        );
        if claim.execute(&mut *transaction).await?.rows_affected() == 1 {
            let company_id = insert_company(&mut *transaction, None, UNNAMED_COMPANY).await?;
            insert_account(&mut *transaction, &company_id, None, "Main account").await?;
        }
        Ok(transaction.commit().await?)
    }

    /// Returns the id, which is random unless one is given.
    pub async fn add_company(&self, id: Option<String>, name: &str) -> StoreResult<String> {
        insert_company(&self.writes, id, name).await
    }

    /// The operator's own, which leaves out the customers. Oldest first.
    pub async fn companies(&self) -> StoreResult<Vec<Company>> {
        self.companies_where("AND customer_id IS NULL ORDER BY created_at, id").await
    }

    /// Oldest first.
    pub async fn companies_and_customers(&self) -> StoreResult<Vec<Company>> {
        self.companies_where("ORDER BY created_at, id").await
    }

    async fn companies_where(&self, rest: &'static str) -> StoreResult<Vec<Company>> {
        let find = sqlx::query(select_companies(rest));
        Ok(find.try_map(Table::COMPANIES.reader(Company::from_row)).fetch_all(&self.reads).await?)
    }

    /// `None` for a customer that has been deleted, too.
    pub async fn company(&self, id: &str) -> StoreResult<Option<Company>> {
        let find = sqlx::query(select_companies("AND id = $1")).bind(id);
        let find = find.try_map(Table::COMPANIES.reader(Company::from_row));
        Ok(find.fetch_optional(&self.reads).await?)
    }

    pub async fn rename_company(&self, author: &Author<'_>, name: &str) -> ChangeResult<()> {
        let mut change = Change::begin(self, author).await?;
        change.rename_company(name).await?;
        Ok(change.commit().await?)
    }
}

impl Change<'_> {
    async fn rename_company(&mut self, name: &str) -> StoreResult<()> {
        let old = mem::replace(&mut self.company.name, name.to_owned());
        if old == name {
            return Ok(());
        }
        let update = sqlx::query("UPDATE companies SET name = $1 WHERE id = $2");
        update.bind(name).bind(self.author.company_id).execute(&mut *self.transaction).await?;
        self.audit(Action::CompanyRenamed, name, None, Difference::of(old, name)).await
    }
}

async fn insert_company(
    database: impl Executor<'_, Database = Any>,
    id: Option<String>,
    name: &str,
) -> StoreResult<String> {
    let id = id.unwrap_or_else(|| random_hex(ID_DIGITS));
    let insert = sqlx::query("INSERT INTO companies (id, name, created_at) VALUES ($1, $2, $3)");
    insert.bind(id.as_str()).bind(name).bind(clock::now()).execute(database).await?;
    Ok(id)
}
