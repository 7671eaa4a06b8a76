//! Creating, changing and deleting a customer, as the API's backend asks.

use keywright_api::Action;
use keywright_rules::customer::Settings;
use sqlx::AssertSqlSafe;

use super::{CUSTOMER_COLUMNS, Company, Customer, ID_DIGITS, select_companies};
use crate::{
    clock,
    secret::random_hex,
    store::{Author, Change, ChangeError, ChangeResult, Difference, Store, StoreResult, Table},
};

impl Store {
    /// The company of the customer with the provider's id.
    pub async fn customer_company(&self, id: &str) -> StoreResult<Option<Company>> {
        let find = sqlx::query(select_companies("AND customer_id = $1")).bind(id);
        let find = find.try_map(Table::COMPANIES.reader(Company::from_row));
        Ok(find.fetch_optional(&self.reads).await?)
    }

    /// Creates or updates the customer, and returns its company.
    pub async fn put_customer(&self, id: &str, settings: &Settings) -> ChangeResult<Company> {
        loop {
            let Some(company) = self.customer_company(id).await? else {
                self.insert_customer(id, settings).await?;
                continue;
            };
            let author = Author::backend(&company.id);
            let mut change = match Change::begin(self, &author).await {
                // It was deleted while this request waited for the lock.
                Err(ChangeError::AuthorGone) => continue,
                change => change?,
            };
            change.rename_company(&settings.name).await?;
            change.set_plan(settings).await?;
            if let Some(accounts) = &settings.accounts {
                change.set_accounts(accounts).await?;
            }
            let company = change.company.clone();
            change.commit().await?;
            return Ok(company);
        }
    }

    /// Does nothing if another request was first.
    async fn insert_customer(&self, id: &str, settings: &Settings) -> StoreResult<()> {
        let customer = Customer { id: id.to_owned(), ..Customer::default() }.with(settings);
        let insert = sqlx::query(AssertSqlSafe(format!(
            "INSERT INTO companies (id, name, created_at, {CUSTOMER_COLUMNS}) \
             VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT DO NOTHING"
        )));
        let insert = insert.bind(random_hex(ID_DIGITS)).bind(&settings.name).bind(clock::now());
        Customer::bind(Some(&customer), insert).execute(&self.writes).await?;
        Ok(())
    }

    /// Its sessions end too, since each looks up its company, its key or its person on every request.
    pub async fn delete_customer(&self, company_id: &str) -> ChangeResult<()> {
        let author = Author::backend(company_id);
        let mut change = match Change::begin(self, &author).await {
            // Another request was first.
            Err(ChangeError::AuthorGone) => return Ok(()),
            change => change?,
        };
        change.delete_all_keys().await?;
        let people = sqlx::query("DELETE FROM people WHERE company_id = $1");
        people.bind(company_id).execute(&mut *change.transaction).await?;
        let company = sqlx::query("UPDATE companies SET deleted_at = $1 WHERE id = $2");
        company.bind(change.now).bind(company_id).execute(&mut *change.transaction).await?;
        Ok(change.commit().await?)
    }
}

impl Change<'_> {
    async fn set_plan(&mut self, settings: &Settings) -> StoreResult<()> {
        let Some(old) = self.company.customer.clone() else { return Ok(()) };
        let new = old.clone().with(settings);
        if new == old {
            return Ok(());
        }
        for (table, company) in [("companies", "id"), ("api_keys", "company_id")] {
            let update = sqlx::query(AssertSqlSafe(format!(
                "UPDATE {table} SET ({CUSTOMER_COLUMNS}) = ($1, $2, $3, $4) \
                 WHERE {company} = $5 AND deleted_at IS NULL"
            )));
            let update = Customer::bind(Some(&new), update).bind(self.author.company_id);
            update.execute(&mut *self.transaction).await?;
        }
        let difference = Difference::of(old.summary(), new.summary());
        self.company.customer = Some(new);
        self.audit(Action::PlanChanged, &settings.name, None, difference).await
    }
}
