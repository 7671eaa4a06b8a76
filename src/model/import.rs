//! Fills a draft from a request's JSON: pasted, opened from a file or carried by a link.

use keywright_rules::{Code, Context, Extras, Field, Problem, Value, check, read::Unreadable};

use super::{
    draft::{AccountChoice, Draft, PrefilledDraft},
    words,
};

/// The form has no place to show these, so they stop the import.
const UNFILLABLE: [Code; 4] =
    [Code::BodyInvalid, Code::FieldUnknown, Code::FieldDuplicate, Code::FieldType];

/// Why a link to this draft could not fill in a form, if it could not.
pub fn obstacle(draft: &Draft) -> Option<String> {
    let problems = check(&draft.to_request(&Context::new()), &Context::new()).problems;
    // JSON has no way to write a number that is not finite.
    let is_unwritable =
        |it: &Problem| !draft.days.is_finite() && it.path == Field::ExpirationInDays.key();
    let problem =
        problems.into_iter().find(|it| UNFILLABLE.contains(&it.code) || is_unwritable(it));
    Some(words::with_verbatim_quotes(&problem?.message))
}

/// The draft, or every reason why the request cannot be one.
pub fn from_request(read: Result<Value, Unreadable>) -> Result<PrefilledDraft, Vec<String>> {
    let request = read.map_err(|unreadable| vec![unreadable.to_string()])?;
    let outcome = check(&request, &Context::new());
    let errors = outcome.problems.iter().filter(|problem| UNFILLABLE.contains(&problem.code));
    let errors: Vec<String> = errors
        .map(|it| {
            if Field::from_path(&it.path).is_some() || it.code == Code::FieldType {
                format!("{}: {}", it.path, it.message)
            } else {
                it.message.to_string()
            }
        })
        .collect();
    let (Value::Object(entries), true) = (request, errors.is_empty()) else {
        return Err(errors);
    };

    let mut draft = Draft::default();
    for (key, value) in entries {
        let unfit = || vec![format!("{key} has no place in the form.")];
        let Some(field) = Field::from_key(&key) else {
            // A draft starts with key management off, so only a request that names it turns it on.
            if key == Extras::KEY && draft.import_extras(&value) {
                continue;
            }
            return Err(unfit());
        };
        match (field, value) {
            (Field::Name, Value::Text(name)) => draft.name = name,
            (Field::ExpirationInDays, Value::Number(days)) => draft.days = days,
            (Field::EnforceMtls, Value::Bool(enforce)) => draft.enforce_mtls = enforce,
            (Field::Permissions, Value::List(ids)) => {
                texts(ids)?.iter().for_each(|id| draft.set_scope(id, true))
            }
            (Field::AccountIds, Value::List(ids)) => {
                draft.accounts = AccountChoice::only(texts(ids)?)
            }
            (
                Field::Name
                | Field::ExpirationInDays
                | Field::EnforceMtls
                | Field::Permissions
                | Field::AccountIds,
                _,
            ) => return Err(unfit()),
        }
    }
    let mut notes = vec![
        "Filled in from a request. Nothing is created until you say so, so check it first."
            .to_owned(),
    ];
    if !outcome.notices.is_empty() {
        notes.push("The request lists no permissions, which would give the key all of yours. Choose the ones it needs.".to_owned());
    }
    Ok(PrefilledDraft { draft, notes })
}

/// The check does not look into a list that is too long, so its types are not known yet.
fn texts(items: Vec<Value>) -> Result<Vec<String>, Vec<String>> {
    let text = |item: Value| match item {
        Value::Text(text) => Ok(text),
        other => Err(vec![format!("A list holds {} where it needs a string.", other.kind())]),
    };
    items.into_iter().map(text).collect()
}

#[cfg(test)]
mod tests {
    use keywright_rules::read::request_text;

    use super::*;

    #[test]
    fn invalid_values_are_imported_so_that_the_form_shows_their_errors() {
        let json = r#"{"expirationInDays": 45, "permissions": ["gift:create"], "accountIds": []}"#;
        let draft = from_request(request_text(json)).unwrap().draft;
        assert_eq!(
            (draft.days, draft.scopes, draft.accounts),
            (45.0, vec!["gift:create".to_owned()], AccountChoice::only(vec![]))
        );
    }

    #[test]
    fn a_misspelt_or_null_account_list_never_becomes_all_accounts() {
        let misspelt =
            from_request(request_text(r#"{"name": "a", "acountIds": ["a1"]}"#)).unwrap_err();
        assert_eq!(misspelt, [r#""acountIds" is not a field. Did you mean "accountIds"?"#]);
        assert!(
            from_request(request_text(r#"{"accountIds": null}"#)).unwrap_err()[0]
                .starts_with("accountIds: ")
        );
    }

    #[test]
    fn key_management_stays_off_unless_the_request_names_it() {
        let json = r#"{"keywright": {"note": "CI", "renewSelf": true}}"#;
        let extras = from_request(request_text(json)).unwrap().draft.extras;
        assert_eq!(
            (extras.note.as_str(), extras.manage_keys, extras.renew_self),
            ("CI", false, true)
        );
    }

    #[test]
    fn omitted_permissions_tick_nothing_and_say_so() {
        let start = from_request(request_text(r#"{"name": "a"}"#)).unwrap();
        assert!(start.draft.scopes.is_empty());
        assert!(start.notes[1].contains("lists no permissions"));
    }
}
