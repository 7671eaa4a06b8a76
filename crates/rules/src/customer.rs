//! The rules for an API's own customers, each of which is a company with a plan.

use std::{borrow::Cow, collections::BTreeSet, num::NonZeroU32};

use crate::{
    Catalogue, Code, MAX_ACCOUNT_IDS, Problem, Restrictions, Scope, Value,
    check::{
        MAX_PROBLEMS_OF_A_KIND,
        members::{self, Problems, read_members},
        not_an_object, unknown_scope,
    },
    company,
    problem::quoted,
    restrictions::read_rate,
};

const MAX_ID_LENGTH: usize = 200;

#[derive(Clone, Copy)]
enum Member {
    Name,
    Permissions,
    Accounts,
    RequestsPerMinute,
    Paused,
}

const MEMBERS: &[(&str, Member)] = &[
    ("name", Member::Name),
    ("permissions", Member::Permissions),
    ("accounts", Member::Accounts),
    (Restrictions::REQUESTS_PER_MINUTE, Member::RequestsPerMinute),
    ("paused", Member::Paused),
];

/// A customer's settings, with no problems. What is `None` stays as it is, so that leaving a field
/// out never widens a key.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The company's name.
    pub name: String,
    /// The most that any of its keys can do, or `Some(None)` to allow every scope.
    pub plan: Option<Option<Vec<Scope>>>,
    /// All of its accounts, each as an id and a name.
    pub accounts: Option<Vec<(String, String)>>,
    /// The rate limit that its keys share, or `Some(None)` to remove it.
    pub requests_per_minute: Option<Option<NonZeroU32>>,
    /// Whether to stop all of its keys.
    pub paused: Option<bool>,
}

impl Catalogue {
    /// What the held scopes open within a plan. `None` is a plan that has every scope.
    ///
    /// ```
    /// # use keywright_rules::{Catalogue, Scope::*};
    /// let (held, plan) = ([GiftsReadUnmasked, GiftsCreate], [GiftsReadMasked, ProductsRead]);
    /// assert_eq!(*Catalogue::snappy().within_plan(&held, Some(&plan)), [GiftsReadMasked]);
    /// ```
    pub fn within_plan<'a>(&self, held: &'a [Scope], plan: Option<&[Scope]>) -> Cow<'a, [Scope]> {
        match plan.map(|plan| self.opened_by(plan)) {
            Some(allowed) if !self.known(held).all(|info| allowed.contains(info)) => {
                let opened = self.opened_by(held);
                self.members(&opened).filter(|it| allowed.contains(it)).map(|it| it.id).collect()
            }
            _ => Cow::Borrowed(held),
        }
    }
}

/// Checks the backend's id for a customer. It is never cleaned, since two ids must not become one.
pub fn check_id(id: &str) -> Result<(), Problem> {
    let is_printable = id.bytes().all(|byte| matches!(byte, b' '..=b'~'));
    let message = if !is_printable || !(1..=MAX_ID_LENGTH).contains(&id.len()) {
        "A customer's id must be 1 to 200 printable ASCII characters."
    } else if id.trim() != id {
        "A customer's id cannot begin or end with a space, which a header would lose."
    } else {
        return Ok(());
    };
    Err(Problem::at("id", Code::FieldType, message))
}

/// Checks `{name, permissions?, accounts?, requestsPerMinute?, paused?}`, and reports every problem.
pub fn check(request: &Value, catalogue: &Catalogue) -> Result<Settings, Vec<Problem>> {
    let Value::Object(entries) = request else { return Err(vec![not_an_object(request)]) };
    let mut read = Settings::default();
    let mut problems = read_members(entries, MEMBERS, "", |member, value| {
        let unless_null = Some(value).filter(|it| **it != Value::Null);
        match member {
            Member::Name => read.name = company::name(members::text(value)?)?,
            Member::Permissions => {
                read.plan = Some(unless_null.map(|it| read_plan(it, catalogue)).transpose()?)
            }
            Member::Accounts => read.accounts = Some(read_accounts(value)?),
            Member::RequestsPerMinute => {
                read.requests_per_minute = Some(unless_null.map(read_rate).transpose()?)
            }
            Member::Paused => read.paused = Some(members::boolean(value)?),
        }
        Ok(())
    });
    if request.get("name").is_none() {
        problems.push(Problem::at("name", Code::NameRequired, "Give the customer a name."));
    }
    if problems.is_empty() { Ok(read) } else { Err(problems) }
}

/// In the catalogue's order, so that the same scopes are always the same plan.
fn read_plan(list: &Value, catalogue: &Catalogue) -> Result<Vec<Scope>, Problems> {
    let listed = read_items(list, "a list of scopes", |item| {
        let id = members::text(item)?;
        Ok(catalogue.scope(id).ok_or_else(|| unknown_scope(id, catalogue))?.id)
    })?;
    Ok(catalogue.scopes().iter().map(|info| info.id).filter(|it| listed.contains(it)).collect())
}

fn read_accounts(list: &Value) -> Result<Vec<(String, String)>, Problems> {
    if matches!(list, Value::List(items) if items.len() > MAX_ACCOUNT_IDS) {
        let message = format!("List at most {MAX_ACCOUNT_IDS} accounts.");
        return Err(Problem::at("", Code::AccountTooMany, message).into());
    }
    let mut ids = BTreeSet::new();
    read_items(list, "a list of accounts", |item| {
        let (id, name) = read_account(item)?;
        if !ids.insert(id.clone()) {
            let message = quoted(&id) + " is listed twice. Keep one.";
            return Err(Problem::at(".id", Code::FieldDuplicate, message));
        }
        Ok((id, name))
    })
}

fn read_account(item: &Value) -> Result<(String, String), Problem> {
    let Value::Object(entries) = item else {
        return Err(members::not_a("an object with an id and a name", item));
    };
    let (mut id, mut name) = (None, None);
    let problems = read_members(entries, &[("id", true), ("name", false)], ".", |is_id, value| {
        let text = members::text(value)?;
        if is_id {
            id = Some(company::account_id(text)?);
        } else {
            name = Some(company::name(text)?);
        }
        Ok(())
    });
    let incomplete = Problem::at("", Code::FieldType, "Give each account an id and a name.");
    problems.into_iter().next().map_or(id.zip(name).ok_or(incomplete), Err)
}

/// Reads each item of a list, and puts the item's index before the path of its problem.
fn read_items<T>(
    list: &Value,
    wanted: &str,
    mut read: impl FnMut(&Value) -> Result<T, Problem>,
) -> Result<Vec<T>, Problems> {
    let Value::List(items) = list else { return Err(members::not_a(wanted, list).into()) };
    let (mut found, mut problems) = (Vec::new(), Vec::new());
    for (index, item) in items.iter().enumerate() {
        match read(item) {
            Ok(it) => found.push(it),
            Err(it) => {
                problems.push(Problem { path: format!("[{index}]{}", it.path).into(), ..it })
            }
        }
        if problems.len() == MAX_PROBLEMS_OF_A_KIND {
            break;
        }
    }
    if problems.is_empty() { Ok(found) } else { Err(problems.into()) }
}
