//! The people whom a company lets in, and their sessions.

mod tickets;

use keywright_api::Action;
use keywright_rules::company::{self, Role};
use sqlx::{Any, AssertSqlSafe, Executor, Row, any::AnyRow};
pub use tickets::Ticket;

use super::{Author, Change, ChangeError, ChangeResult, Difference, Store, StoreResult, Table};
use crate::{clock, secret::random_hex};

#[derive(Clone)]
pub struct Person {
    pub id: String,
    pub company_id: String,
    pub email: String,
    pub role: Role,
    added_at: i64,
    pub has_signed_in: bool,
    /// Raising it ends all of their links.
    pub link_generation: i64,
    /// Links that they asked for before this time have ended.
    pub link_requested_at: i64,
}

/// How a person was admitted, which decides how their access can end.
pub enum Admission<'a> {
    /// The entry of the company's list that has this id.
    Listed(&'a str),
    /// A provider's claims or the command line. It lapses if the list removes or demotes the
    /// address after this time.
    Vouched { address: String, at: i64 },
}

impl From<Person> for keywright_api::Person {
    fn from(person: Person) -> Self {
        Self {
            id: person.id,
            email: person.email,
            role: person.role,
            added_at: clock::to_rfc3339(person.added_at),
            has_signed_in: person.has_signed_in,
        }
    }
}

impl Store {
    pub async fn people(&self, company_id: &str) -> StoreResult<Vec<Person>> {
        select(&self.reads, "company_id", company_id).await
    }

    pub async fn person(&self, id: &str) -> StoreResult<Option<Person>> {
        person(&self.reads, id).await
    }

    /// For a sign-in through a provider. The first one ends the person's invitation.
    pub async fn record_sign_in(&self, person: &Person) {
        self.mark_signed_in(person, 1).await;
    }

    /// For a session that is open already, which may be older than the person's newest link.
    pub async fn record_session(&self, person: &Person) {
        self.mark_signed_in(person, 0).await;
    }

    /// A failure must not keep the person out, and their next request tries again.
    async fn mark_signed_in(&self, person: &Person, generations: i64) {
        let update = sqlx::query(
            "UPDATE people SET has_signed_in = 1, link_generation = link_generation + $1 WHERE id = $2 AND has_signed_in = 0",
        );
        if !person.has_signed_in
            && let Err(cause) =
                update.bind(generations).bind(&person.id).execute(&self.writes).await
        {
            tracing::warn!(%cause, "cannot record that a person has signed in");
        }
    }

    /// Ends the person's links of this generation. Of two racing calls, one gets `true`.
    pub async fn end_links(&self, id: &str, generation: i64) -> StoreResult<bool> {
        let update = sqlx::query(
            "UPDATE people SET link_generation = link_generation + 1 WHERE id = $1 AND link_generation = $2",
        );
        Ok(update.bind(id).bind(generation).execute(&self.writes).await?.rows_affected() == 1)
    }

    pub async fn end_links_requested_before(&self, id: &str, at: i64) -> StoreResult<()> {
        let update = sqlx::query(
            "UPDATE people SET link_requested_at = $1 WHERE id = $2 AND link_requested_at < $1",
        );
        update.bind(at).bind(id).execute(&self.writes).await?;
        Ok(())
    }

    /// Whether the address was removed from the list, or demoted, at this time or later.
    pub async fn lost_access(
        &self,
        company_id: &str,
        address: &str,
        since: i64,
    ) -> StoreResult<bool> {
        lost_access(&self.reads, company_id, address, since).await
    }

    /// One for each company that lists the address.
    pub async fn people_with_email(&self, email: &str) -> StoreResult<Vec<Person>> {
        select(&self.reads, "email", email).await
    }

    pub async fn add_person(
        &self,
        author: &Author<'_>,
        email: String,
        role: Role,
    ) -> ChangeResult<Person> {
        let mut change = Change::begin_as_owner(self, author).await?;
        let person = Person {
            id: random_hex(16),
            company_id: author.company_id.to_owned(),
            email,
            role,
            added_at: change.now,
            has_signed_in: false,
            link_generation: 0,
            link_requested_at: 0,
        };
        let insert = sqlx::query(
            "INSERT INTO people (id, company_id, email, role, added_at) VALUES ($1, $2, $3, $4, $5) ON CONFLICT DO NOTHING",
        );
        let insert =
            insert.bind(person.id.as_str()).bind(author.company_id).bind(person.email.as_str());
        let insert = insert.bind(role.id()).bind(change.now);
        if insert.execute(&mut *change.transaction).await?.rows_affected() == 0 {
            return Err(ChangeError::DuplicatePerson);
        }
        change
            .audit(Action::PersonAdded, &person.email, None, Difference::added(role.id()))
            .await?;
        change.commit().await?;
        Ok(person)
    }

    /// Ends the person's links, and audits that another was made, since its holder can act as them.
    pub async fn record_invitation(&self, author: &Author<'_>, id: &str) -> ChangeResult<Person> {
        let mut change = Change::begin_as_owner(self, author).await?;
        let update = sqlx::query(
            "UPDATE people SET link_generation = link_generation + 1 WHERE id = $1 AND company_id = $2",
        );
        update.bind(id).bind(author.company_id).execute(&mut *change.transaction).await?;
        let person = find(&change.people().await?, id)?;
        change.audit(Action::PersonInvited, &person.email, None, Difference::default()).await?;
        change.commit().await?;
        Ok(person)
    }

    pub async fn change_role(
        &self,
        author: &Author<'_>,
        id: &str,
        role: Role,
    ) -> ChangeResult<Person> {
        let mut change = Change::begin_as_owner(self, author).await?;
        let person = change.person_unless_last_owner(id, Some(role)).await?;
        if person.role != role {
            let update = sqlx::query("UPDATE people SET role = $1 WHERE id = $2");
            update.bind(role.id()).bind(id).execute(&mut *change.transaction).await?;
            let difference = Difference::of(person.role.id(), role.id());
            change.audit(Action::RoleChanged, &person.email, None, difference).await?;
        }
        change.commit().await?;
        Ok(Person { role, ..person })
    }

    pub async fn remove_person(&self, author: &Author<'_>, id: &str) -> ChangeResult<()> {
        let mut change = Change::begin_as_owner(self, author).await?;
        let person = change.person_unless_last_owner(id, None).await?;
        let delete = sqlx::query("DELETE FROM people WHERE id = $1").bind(id);
        delete.execute(&mut *change.transaction).await?;
        let unsent = sqlx::query("DELETE FROM notices WHERE company_id = $1 AND recipient = $2");
        unsent
            .bind(author.company_id)
            .bind(&person.email)
            .execute(&mut *change.transaction)
            .await?;
        change.audit(Action::PersonRemoved, &person.email, None, Difference::default()).await?;
        Ok(change.commit().await?)
    }
}

impl<'a> Change<'a> {
    async fn begin_as_owner(store: &Store, author: &'a Author<'a>) -> ChangeResult<Self> {
        let change = Self::begin(store, author).await?;
        match change.listed_role {
            Some(Role::ToolsAdmin) => Err(ChangeError::AuthorDemoted),
            _ => Ok(change),
        }
    }

    async fn people(&mut self) -> StoreResult<Vec<Person>> {
        select(&mut *self.transaction, "company_id", self.author.company_id).await
    }

    /// Finds a person who is about to get `role`, or with `None` to be removed.
    async fn person_unless_last_owner(
        &mut self,
        id: &str,
        role: Option<Role>,
    ) -> ChangeResult<Person> {
        let people = self.people().await?;
        let person = find(&people, id)?;
        let (roles, author) = (people.iter().map(|it| it.role), self.author.name);
        if company::takes_last_owner(roles, person.role, role)
            && !(role.is_some() && company::may_demote_last_owner(author, &person.email))
        {
            return Err(ChangeError::LastOwner);
        }
        Ok(person)
    }
}

fn find(people: &[Person], id: &str) -> ChangeResult<Person> {
    people.iter().find(|it| it.id == id).cloned().ok_or(ChangeError::NoSuchPerson)
}

pub(super) async fn person(
    database: impl Executor<'_, Database = Any>,
    id: &str,
) -> StoreResult<Option<Person>> {
    Ok(select(database, "id", id).await?.pop())
}

pub(super) async fn lost_access(
    database: impl Executor<'_, Database = Any>,
    company_id: &str,
    address: &str,
    since: i64,
) -> StoreResult<bool> {
    let event = sqlx::query(
        "SELECT 1 FROM audit_events WHERE company_id = $1 AND subject = $2 AND happened_at >= $3 \
         AND key_id IS NULL AND (action = $4 OR action = $5 AND changed_from = $6) LIMIT 1",
    )
    .bind(company_id)
    .bind(address)
    .bind(since)
    .bind(Action::PersonRemoved.id())
    .bind(Action::RoleChanged.id())
    .bind(Role::Owner.id());
    Ok(event.fetch_optional(database).await?.is_some())
}

/// The people whose `column` has this value, oldest first.
async fn select(
    database: impl Executor<'_, Database = Any>,
    column: &'static str,
    value: &str,
) -> StoreResult<Vec<Person>> {
    let sql = format!(
        "SELECT id, company_id, email, role, added_at, has_signed_in, link_generation, link_requested_at \
         FROM people WHERE {column} = $1 ORDER BY added_at, id"
    );
    let find = sqlx::query(AssertSqlSafe(sql)).bind(value);
    Ok(find.try_map(Table::PEOPLE.reader(read_person)).fetch_all(database).await?)
}

fn read_person(row: &AnyRow) -> sqlx::Result<Person> {
    let role = Role::from_id(&row.try_get::<String, _>("role")?);
    Ok(Person {
        id: row.try_get("id")?,
        company_id: row.try_get("company_id")?,
        email: row.try_get("email")?,
        role: role.ok_or_else(|| sqlx::Error::Decode("its role is unknown".into()))?,
        added_at: row.try_get("added_at")?,
        has_signed_in: row.try_get::<i64, _>("has_signed_in")? != 0,
        link_generation: row.try_get("link_generation")?,
        link_requested_at: row.try_get("link_requested_at")?,
    })
}
