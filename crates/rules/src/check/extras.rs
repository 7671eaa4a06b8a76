//! Who may ask for what in a request's `keywright` object. `Extras` checks each value itself.

use super::{Check, entries::Entry, members};
use crate::{
    AllowedIps, Code, Extras, IpRange, Problem, Restrictions, Value,
    extras::{ALLOWED_IPS_PATH, RATE_PATH},
    problem::quoted,
};

impl Check<'_> {
    /// `None` if the request has no such object, or goes to Snappy.
    pub(super) fn extras(&mut self, entry: Entry) -> Option<Extras> {
        let mut extras = Extras::default();
        let problems = match entry {
            Entry::Omitted => Vec::new(),
            Entry::Repeated => vec![Problem { path: Extras::KEY.into(), ..members::repeated() }],
            Entry::Given(object) => extras.update(object),
        };
        if problems.is_empty() {
            self.problems.extend(self.not_allowed(&extras));
        }
        self.problems.extend(problems);
        if let Entry::Given(object) = entry {
            self.restrictions(&extras.restrictions(), object);
        }
        (matches!(entry, Entry::Given(_)) && !self.context.is_relayed).then_some(extras)
    }

    /// The problem, if the server is a relay that cannot give these, or the caller may not ask for them.
    fn not_allowed(&self, extras: &Extras) -> Option<Problem> {
        let (path, code, message) = match &self.context.renewing {
            _ if self.context.is_relayed && !extras.manage_keys => (
                "keywright.manageKeys",
                Code::FieldType,
                "At Snappy every key may manage keys, so this cannot be turned off.",
            ),
            Some(id) if extras.replaces.as_ref() != Some(id) => (
                "keywright.replaces",
                Code::ScopeNotHeld,
                "Your key may create only its replacement. Give its id here.",
            ),
            Some(_) if extras.manage_keys => (
                "keywright.manageKeys",
                Code::ScopeNotHeld,
                "Your key may not manage keys, so its replacement may not either. Set this to false.",
            ),
            _ => return None,
        };
        Some(Problem::at(path, code, message))
    }

    /// What is left out is inherited, so only what is asked for can exceed the caller's.
    fn restrictions(&mut self, asked: &Restrictions, object: &Value) {
        if self.context.is_relayed {
            let message = "Snappy cannot restrict a key in this way. Remove this field.";
            let paths = [
                asked.allowed_ips.as_ref().map(|_| ALLOWED_IPS_PATH),
                asked.requests_per_minute.map(|_| RATE_PATH),
            ];
            for path in paths.into_iter().flatten() {
                self.refuse(path, Code::FieldType, message);
            }
            return;
        }
        if !asked.is_empty() && !self.unchecked.contains(&Code::ScopeNotHeld) {
            self.fact(&self.context.caller, Code::ScopeNotHeld);
        }

        let own = &self.context.caller_restrictions;
        // The list as it was given, since a path counts repeated items too.
        if let (Some(own), Some(_), Some(Value::List(items))) =
            (&own.allowed_ips, &asked.allowed_ips, object.get(Restrictions::ALLOWED_IPS))
        {
            for (index, item) in items.iter().take(AllowedIps::MAX).enumerate() {
                if let Value::Text(typed) = item
                    && IpRange::parse(typed).is_ok_and(|range| !own.covers(range))
                {
                    let advice = " is outside the IP addresses that your key works from. Narrow it or remove it.";
                    let path = format!("{ALLOWED_IPS_PATH}[{index}]");
                    self.refuse(&path, Code::ScopeNotHeld, &(quoted(typed) + advice));
                }
            }
        }
        if let Some(own) = own.requests_per_minute
            && asked.requests_per_minute.is_some_and(|rate| rate > own)
        {
            let message = format!(
                "Your key is limited to {own} requests per minute. Use that number or a lower one."
            );
            self.refuse(RATE_PATH, Code::ScopeNotHeld, &message);
        }
    }

    /// Does nothing if the path has a problem already, as a repeated field has.
    fn refuse(&mut self, path: &str, code: Code, message: &str) {
        if self.problems.iter().all(|earlier| earlier.path != path) {
            self.problems.push(Problem::at(path.to_owned(), code, message.to_owned()));
        }
    }
}
