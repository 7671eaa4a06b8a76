//! What is in the form. It may break any rule: what cannot be granted stays in it and is shown as
//! a problem, so that nothing is dropped silently.

use keywright_rules::{Accounts, Catalogue, Context, Expiry, Extras, Field, Grant, Scope, Value};
use serde::{Serialize, Serializer};

use super::{paste, restrictions::RestrictionsDraft};

/// It serialises as a request.
#[derive(Clone, Debug, PartialEq)]
pub struct Draft {
    pub name: String,
    /// NaN while the custom field holds no number.
    pub days: f64,
    pub enforce_mtls: bool,
    pub scopes: Vec<String>,
    pub accounts: AccountChoice,
    /// Without the restrictions, which are kept as they were typed.
    pub extras: Extras,
    pub restrictions: RestrictionsDraft,
}

/// The ids stay while "all accounts" is chosen, so that a wrong click loses no selection.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct AccountChoice {
    pub is_specific: bool,
    pub ids: Vec<String>,
}

impl AccountChoice {
    pub fn only(ids: Vec<String>) -> Self {
        Self { is_specific: true, ids }
    }

    fn is_all(&self) -> bool {
        !self.is_specific
    }
}

impl Serialize for Draft {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.request(true).serialize(serializer)
    }
}

/// A draft filled from a key or a request, with notes for the user.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PrefilledDraft {
    pub draft: Draft,
    pub notes: Vec<String>,
}

impl Default for Draft {
    fn default() -> Self {
        let mut extras = Extras::default();
        // The API's default is Snappy's, but the form starts with the least power.
        extras.manage_keys = false;
        Self {
            extras,
            restrictions: RestrictionsDraft::default(),
            name: String::new(),
            days: Expiry::DEFAULT.days(),
            enforce_mtls: false,
            scopes: Vec::new(),
            accounts: AccountChoice::default(),
        }
    }
}

impl Draft {
    /// An empty form, with the settings that the caller's own limits require.
    pub fn blank_for(caller: &Grant) -> Self {
        let accounts =
            AccountChoice { is_specific: !caller.accounts.covers(&Accounts::All), ids: Vec::new() };
        Self { enforce_mtls: !caller.allows_mtls_setting(false), accounts, ..Self::default() }
    }

    /// The draft with what it would inherit from the caller written out, so that it makes the same
    /// key whoever sends it. A replacement inherits from the key that it replaces.
    pub fn with_inherited(mut self, context: &Context) -> Self {
        if self.extras.replaces.is_none() {
            self.restrictions.inherit(&context.caller_restrictions);
        }
        self
    }

    /// `permissions` is always there: left out, it would mean every scope of the caller's.
    pub fn to_request(&self, context: &Context) -> Value {
        self.request(!context.is_relayed)
    }

    /// The restrictions are there even without the other extras, so that a relay refuses them
    /// rather than make a wider key.
    fn request(&self, with_extras: bool) -> Value {
        let mut extras = match self.extras.to_value() {
            Value::Object(extras) if with_extras => extras,
            _ => Vec::new(),
        };
        extras.extend(self.restrictions.entries());
        let mut entries = self.entries(Field::ALL);
        if !extras.is_empty() {
            entries.push((Extras::KEY.to_owned(), Value::Object(extras)));
        }
        Value::Object(entries)
    }

    /// Sets the fields that a request's `keywright` object names, and says whether it was valid.
    pub fn import_extras(&mut self, object: &Value) -> bool {
        let is_valid = self.extras.update(object).is_empty();
        self.restrictions = (&self.extras.restrictions()).into();
        (self.extras.allowed_ips, self.extras.requests_per_minute) = (None, None);
        is_valid
    }

    /// The request, cut down to `fields`.
    pub fn request_with(&self, fields: &[Field]) -> Value {
        Value::Object(self.entries(fields))
    }

    fn entries(&self, fields: &[Field]) -> Vec<(String, Value)> {
        let entry = |&field: &Field| {
            let value = match field {
                Field::Name => Value::Text(self.name.clone()),
                Field::ExpirationInDays => Value::Number(self.days),
                Field::EnforceMtls => Value::Bool(self.enforce_mtls),
                Field::Permissions => Value::texts(&self.scopes),
                Field::AccountIds if self.accounts.is_all() => return None,
                Field::AccountIds => Value::texts(&self.accounts.ids),
            };
            Some((field.key().to_owned(), value))
        };
        fields.iter().filter_map(entry).collect()
    }

    /// Whether the user has entered anything.
    pub fn is_begun(&self) -> bool {
        !(self.name.is_empty()
            && self.scopes.is_empty()
            && self.accounts.ids.is_empty()
            && self.extras.note.is_empty()
            && self.restrictions.is_blank())
    }

    pub fn chosen_accounts(&self) -> Accounts {
        self.accounts.is_specific.then(|| self.accounts.ids.clone()).into()
    }

    pub fn has_scope(&self, scope: Scope) -> bool {
        self.scopes.iter().any(|id| id == scope.id())
    }

    pub fn known_scopes(&self, catalogue: &Catalogue) -> Vec<Scope> {
        catalogue
            .scopes()
            .iter()
            .map(|info| info.id)
            .filter(|&scope| self.has_scope(scope))
            .collect()
    }

    pub fn set_scope(&mut self, id: &str, wanted: bool) {
        set_item(&mut self.scopes, id, wanted);
    }

    pub fn swap_scope(&mut self, old: &str, new: &str) {
        self.set_scope(old, false);
        self.set_scope(new, true);
    }

    pub fn set_account(&mut self, id: &str, wanted: bool) {
        set_item(&mut self.accounts.ids, id, wanted);
    }

    pub fn add_pasted_accounts(&mut self, text: &str) {
        paste::items(text).for_each(|id| self.set_account(id, true));
    }
}

fn set_item(items: &mut Vec<String>, item: &str, wanted: bool) {
    if !wanted {
        items.retain(|it| it != item);
    } else if !items.iter().any(|it| it == item) {
        items.push(item.to_owned());
    }
}

#[cfg(test)]
mod tests {
    use keywright_rules::{Code, check};

    use super::*;

    fn codes(draft: &Draft) -> Vec<Code> {
        check(&draft.to_request(&Context::new()), &Context::new())
            .problems
            .iter()
            .map(|it| it.code)
            .collect()
    }

    #[test]
    fn empty_choices_are_problems_and_never_mean_everything() {
        let draft =
            Draft { name: "a".into(), accounts: AccountChoice::only(vec![]), ..Draft::default() };
        assert_eq!(codes(&draft), [Code::ScopeEmpty, Code::AccountEmpty]);
    }

    #[test]
    fn restrictions_reach_the_request_and_a_relay_refuses_them() {
        let mut draft =
            Draft { name: "a".into(), scopes: vec!["products:read".into()], ..Draft::default() };
        assert!(
            draft.import_extras(&Value::Object(vec![("allowedIps".into(), Value::texts(["::1"]))]))
        );
        let mut context = Context::new();
        let request = check(&draft.to_request(&context), &context).request.unwrap();
        assert_eq!(request.restrictions().allowed_ips.unwrap().texts(), ["::1"]);

        context.is_relayed = true;
        assert_eq!(
            check(&draft.to_request(&context), &context).problems[0].path,
            "keywright.allowedIps"
        );
    }
}
