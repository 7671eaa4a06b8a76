//! A company's accounts.

use std::collections::{BTreeMap, HashSet};

use keywright_api::{Account, Action};
use keywright_rules::{Field, MAX_ACCOUNT_IDS, Value, formats};
use serde_json::json;
use sqlx::{Any, AssertSqlSafe, Executor, Row, any::AnyRow, query::Query};

use super::ID_DIGITS;
use crate::{
    clock,
    secret::random_hex,
    store::{
        Author, Change, ChangeError, ChangeResult, Difference, Engine, Store, StoreError,
        StoreResult, Table, database::case_insensitive,
    },
};

pub const FIND_ACCOUNT: &str = "SELECT id FROM accounts WHERE company_id = $1 AND id = $2";

#[derive(Clone, Copy)]
pub enum AccountFilter<'a> {
    All,
    Ids(&'a [String]),
    /// Each word is part of the name, or is the id. There must be at least one.
    Words(&'a str),
}

impl Store {
    /// From the command line, which is not audited. The id is random unless one is given.
    pub async fn add_account(
        &self,
        company_id: &str,
        id: Option<String>,
        name: &str,
    ) -> StoreResult<String> {
        Ok(insert_account(&self.writes, company_id, id, name).await?.id)
    }

    pub async fn add_account_as(
        &self,
        author: &Author<'_>,
        id: Option<String>,
        name: &str,
    ) -> ChangeResult<Account> {
        let mut change = Change::begin(self, author).await?;
        let account = match change.add_account(id, name).await {
            Err(StoreError::Duplicate(_)) => return Err(ChangeError::DuplicateAccount),
            added => added?,
        };
        change.commit().await?;
        Ok(account)
    }

    pub async fn rename_account(
        &self,
        author: &Author<'_>,
        id: &str,
        name: &str,
    ) -> ChangeResult<Account> {
        let mut change = Change::begin(self, author).await?;
        let find = sqlx::query(
            "SELECT id, name, created_at, updated_at, company_id FROM accounts WHERE company_id = $1 AND id = $2",
        );
        let find =
            find.bind(author.company_id).bind(id).try_map(Table::ACCOUNTS.reader(read_account));
        let found = find.fetch_optional(&mut *change.transaction).await?;
        let mut account = found.ok_or(ChangeError::NoSuchAccount)?;
        change.rename_account(&mut account, name).await?;
        change.commit().await?;
        Ok(account)
    }

    /// Oldest first.
    pub async fn accounts(
        &self,
        company_id: &str,
        filter: AccountFilter<'_>,
        skip: u32,
        limit: u32,
    ) -> StoreResult<Vec<Account>> {
        let mut values = vec![company_id.to_owned()];
        let mut parameter = |value: String| {
            values.push(value);
            format!("${}", values.len())
        };
        // `+ 0` keeps the planner from walking the whole company in order, to find a few ids.
        let (condition, order) = match filter {
            AccountFilter::All => ("true".to_owned(), "created_at"),
            AccountFilter::Ids(ids) => {
                (self.is_among("id", &parameter(json!(ids).to_string())), "created_at + 0")
            }
            AccountFilter::Words(text) => {
                let words: Vec<String> =
                    text.split_whitespace().map(|word| has_word(word, &mut parameter)).collect();
                (words.join(" AND "), "created_at")
            }
        };
        let sql = format!(
            "SELECT id, name, created_at, updated_at, company_id FROM accounts WHERE company_id = $1 AND {condition} \
             ORDER BY {order}, id LIMIT {limit} OFFSET {skip}"
        );
        let query = values.into_iter().fold(sqlx::query(AssertSqlSafe(sql)), Query::bind);
        Ok(query.try_map(Table::ACCOUNTS.reader(read_account)).fetch_all(&self.reads).await?)
    }

    /// Those of the request's `accountIds` that exist. The check needs no others.
    pub(in crate::store) async fn accounts_in(
        &self,
        request: &Value,
        company_id: &str,
    ) -> StoreResult<Vec<String>> {
        let Some(Value::List(items)) = request.get(Field::AccountIds.key()) else {
            return Ok(Vec::new());
        };
        let id = |item: &Value| match item {
            Value::Text(id) if formats::is_account_id(id) => Some(id.clone()),
            _ => None,
        };
        let ids: Vec<String> = items.iter().take(MAX_ACCOUNT_IDS).filter_map(id).collect();
        let found = self.accounts(company_id, AccountFilter::Ids(&ids), 0, u32::MAX).await?;
        Ok(found.into_iter().map(|account| account.id).collect())
    }

    /// SQL for whether `column` is in the JSON array that is bound to `parameter`.
    fn is_among(&self, column: &str, parameter: &str) -> String {
        match self.engine {
            Engine::Sqlite(_) => format!("{column} IN (SELECT value FROM json_each({parameter}))"),
            Engine::Postgres(_) => format!(
                "{column} = ANY (ARRAY(SELECT jsonb_array_elements_text({parameter}::text::jsonb)))"
            ),
        }
    }

    pub async fn has_account(&self, company_id: &str, id: &str) -> StoreResult<bool> {
        if let Engine::Sqlite(reader) = &self.engine
            && let Ok(exists) = reader.has_account(company_id, id)
        {
            return Ok(exists);
        }
        let find = sqlx::query(FIND_ACCOUNT).bind(company_id).bind(id);
        Ok(Box::pin(find.fetch_optional(&self.reads)).await?.is_some())
    }
}

impl Change<'_> {
    /// Adds, renames and removes accounts, so that the company has those with these ids and names.
    pub(super) async fn set_accounts(&mut self, listed: &[(String, String)]) -> StoreResult<()> {
        let find = sqlx::query("SELECT * FROM accounts WHERE company_id = $1");
        let find = find.bind(self.author.company_id).try_map(Table::ACCOUNTS.reader(read_account));
        let stored = find.fetch_all(&mut *self.transaction).await?;
        let mut unlisted = BTreeMap::from_iter(stored.into_iter().map(|it| (it.id.clone(), it)));
        for (id, name) in listed {
            match unlisted.remove(id) {
                Some(mut account) => self.rename_account(&mut account, name).await?,
                None => _ = self.add_account(Some(id.clone()), name).await?,
            }
        }
        for (id, account) in unlisted {
            let delete = sqlx::query("DELETE FROM accounts WHERE company_id = $1 AND id = $2");
            delete.bind(self.author.company_id).bind(&id).execute(&mut *self.transaction).await?;
            let difference = Difference::of(id, "");
            self.audit(Action::AccountRemoved, &account.name, None, difference).await?;
        }
        let ids = HashSet::<_>::from_iter(listed.iter().map(|(id, _)| id.as_str()));
        self.limit_keys_to_accounts(|id| ids.contains(id)).await
    }

    async fn add_account(&mut self, id: Option<String>, name: &str) -> StoreResult<Account> {
        let account =
            insert_account(&mut *self.transaction, self.author.company_id, id, name).await?;
        self.audit(Action::AccountAdded, name, None, Difference::added(&account.id)).await?;
        Ok(account)
    }

    async fn rename_account(&mut self, account: &mut Account, name: &str) -> StoreResult<()> {
        if account.name == name {
            return Ok(());
        }
        let update = sqlx::query(
            "UPDATE accounts SET name = $1, updated_at = $2 WHERE company_id = $3 AND id = $4",
        );
        let update = update.bind(name).bind(self.now).bind(&account.company_id).bind(&account.id);
        update.execute(&mut *self.transaction).await?;
        let difference = Difference::of(&account.name, name);
        (account.name, account.updated_at) = (name.to_owned(), clock::to_rfc3339(self.now));
        self.audit(Action::AccountRenamed, name, None, difference).await
    }
}

fn has_word(word: &str, parameter: &mut impl FnMut(String) -> String) -> String {
    let in_name = case_insensitive::contains("name", word, &mut *parameter);
    format!("({in_name} OR id = {})", parameter(word.to_owned()))
}

fn read_account(row: &AnyRow) -> sqlx::Result<Account> {
    let created_at = row.try_get("created_at")?;
    let updated_at: Option<i64> = row.try_get("updated_at")?;
    Ok(Account {
        id: row.try_get("id")?,
        name: row.try_get("name")?,
        company_id: row.try_get("company_id")?,
        created_at: clock::to_rfc3339(created_at),
        updated_at: clock::to_rfc3339(updated_at.unwrap_or(created_at)),
    })
}

pub(super) async fn insert_account(
    database: impl Executor<'_, Database = Any>,
    company_id: &str,
    id: Option<String>,
    name: &str,
) -> StoreResult<Account> {
    let id = id.unwrap_or_else(|| random_hex(ID_DIGITS));
    let insert = sqlx::query(
        "INSERT INTO accounts (company_id, id, name, created_at) VALUES ($1, $2, $3, $4) RETURNING *",
    );
    // `fetch_one` would return before the insert is committed.
    let rows =
        insert.bind(company_id).bind(id).bind(name).bind(clock::now()).fetch_all(database).await?;
    Ok(read_account(rows.first().ok_or(sqlx::Error::RowNotFound)?)?)
}
