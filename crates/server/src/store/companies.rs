//! Companies and their accounts.

use keywright_rules::wire::Account;
use sqlx::{Any, Executor};

use super::{Store, Stored};
use crate::{clock, secret::random_hex};

const ID_DIGITS: usize = 16;
pub(super) const FIND_ACCOUNT: &str = "SELECT id FROM accounts WHERE company_id = $1 AND id = $2";

pub struct Company {
    pub id: String,
    pub name: String,
}

impl Store {
    /// Gives an empty store one company with one account.
    pub async fn ensure_a_company(&self) -> Stored<()> {
        if !self.companies().await?.is_empty() {
            return Ok(());
        }
        let mut transaction = self.writes.begin().await?;
        // Of replicas that start together, one gets this row in.
        let claim = sqlx::query(
            "INSERT INTO settings (name, value) VALUES ('seeded', '') ON CONFLICT DO NOTHING",
        );
        if claim.execute(&mut *transaction).await?.rows_affected() == 1 {
            let company_id = insert_company(&mut *transaction, None, "My company").await?;
            insert_account(&mut *transaction, &company_id, None, "Main account").await?;
        }
        transaction.commit().await
    }

    /// Returns the id, which is random unless one is given.
    pub async fn add_company(&self, id: Option<String>, name: &str) -> Stored<String> {
        insert_company(&self.writes, id, name).await
    }

    /// Returns the id, which is random unless one is given.
    pub async fn add_account(
        &self,
        company_id: &str,
        id: Option<String>,
        name: &str,
    ) -> Stored<String> {
        insert_account(&self.writes, company_id, id, name).await
    }

    /// Oldest first.
    pub async fn companies(&self) -> Stored<Vec<Company>> {
        let rows = sqlx::query_as("SELECT id, name FROM companies ORDER BY created_at, id")
            .fetch_all(&self.reads)
            .await?;
        Ok(rows.into_iter().map(|(id, name)| Company { id, name }).collect())
    }

    pub async fn company(&self, id: &str) -> Stored<Option<Company>> {
        let name = sqlx::query_scalar("SELECT name FROM companies WHERE id = $1")
            .bind(id)
            .fetch_optional(&self.reads)
            .await?;
        Ok(name.map(|name| Company { id: id.to_owned(), name }))
    }

    /// Oldest first.
    pub async fn accounts(&self, company_id: &str) -> Stored<Vec<Account>> {
        let rows: Vec<(String, String, i64)> =
            sqlx::query_as("SELECT id, name, created_at FROM accounts WHERE company_id = $1 ORDER BY created_at, id")
                .bind(company_id)
                .fetch_all(&self.reads)
                .await?;
        let account = |(id, name, created_at): (String, String, i64)| {
            let created_at = clock::on_the_wire(created_at);
            Account {
                id,
                name,
                company_id: company_id.to_owned(),
                updated_at: created_at.clone(),
                created_at,
            }
        };
        Ok(rows.into_iter().map(account).collect())
    }

    pub(super) async fn account_ids(&self, company_id: &str) -> Stored<Vec<String>> {
        sqlx::query_scalar("SELECT id FROM accounts WHERE company_id = $1")
            .bind(company_id)
            .fetch_all(&self.reads)
            .await
    }

    pub async fn has_account(&self, company_id: &str, id: &str) -> Stored<bool> {
        if let Some(Ok(exists)) = self.sqlite.as_ref().map(|it| it.has_account(company_id, id)) {
            return Ok(exists);
        }
        let find = sqlx::query(FIND_ACCOUNT).bind(company_id).bind(id);
        Ok(Box::pin(find.fetch_optional(&self.reads)).await?.is_some())
    }
}

async fn insert_company(
    database: impl Executor<'_, Database = Any>,
    id: Option<String>,
    name: &str,
) -> Stored<String> {
    let id = id.unwrap_or_else(|| random_hex(ID_DIGITS));
    let insert = sqlx::query("INSERT INTO companies (id, name, created_at) VALUES ($1, $2, $3)");
    insert.bind(id.as_str()).bind(name).bind(clock::now()).execute(database).await?;
    Ok(id)
}

async fn insert_account(
    database: impl Executor<'_, Database = Any>,
    company_id: &str,
    id: Option<String>,
    name: &str,
) -> Stored<String> {
    let id = id.unwrap_or_else(|| random_hex(ID_DIGITS));
    let insert = sqlx::query(
        "INSERT INTO accounts (company_id, id, name, created_at) VALUES ($1, $2, $3, $4)",
    );
    insert
        .bind(company_id)
        .bind(id.as_str())
        .bind(name)
        .bind(clock::now())
        .execute(database)
        .await?;
    Ok(id)
}
