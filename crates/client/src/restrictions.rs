//! A key's restrictions as they are typed into a form.

use keywright_rules::{Problem, Restrictions, Value};

use crate::paste;

/// The text of the two fields. A blank one is left out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RestrictionsDraft {
    pub allowed_ips: String,
    pub requests_per_minute: String,
}

impl From<&Restrictions> for RestrictionsDraft {
    fn from(restrictions: &Restrictions) -> Self {
        let (ips, rate) = (restrictions.allowed_ips.as_ref(), restrictions.requests_per_minute);
        Self {
            allowed_ips: ips.map(|it| it.texts().join("\n")).unwrap_or_default(),
            requests_per_minute: rate.map(|it| it.to_string()).unwrap_or_default(),
        }
    }
}

impl RestrictionsDraft {
    pub fn is_blank(&self) -> bool {
        self.entries().is_empty()
    }

    /// Fills each blank field with the value that it would inherit.
    pub fn inherit(&mut self, inherited: &Restrictions) {
        let Self { allowed_ips, requests_per_minute } = inherited.into();
        for (own, inherited) in [
            (&mut self.allowed_ips, allowed_ips),
            (&mut self.requests_per_minute, requests_per_minute),
        ] {
            if own.trim().is_empty() {
                *own = inherited;
            }
        }
    }

    /// The fields that are filled in, for a request's `keywright` object.
    pub fn entries(&self) -> Vec<(String, Value)> {
        let mut entries = self.fields();
        entries.retain(|(_, value)| *value != Value::Null);
        entries
    }

    pub fn check(&self) -> Result<Restrictions, Vec<Problem>> {
        Restrictions::check(&Value::Object(self.entries()))
    }

    fn fields(&self) -> Vec<(String, Value)> {
        // Text without an address, such as `[]`, is an empty list and so a problem.
        let ips = match self.allowed_ips.trim() {
            "" => Value::Null,
            text => Value::texts(paste::addresses(text)),
        };
        // What is not a number becomes 0, so that its problem gives the allowed range.
        let rate = match self.requests_per_minute.trim() {
            "" => Value::Null,
            text => Value::Number(paste::whole_number(text).unwrap_or(0).into()),
        };
        vec![
            (Restrictions::ALLOWED_IPS.to_owned(), ips),
            (Restrictions::REQUESTS_PER_MINUTE.to_owned(), rate),
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn typed(ips: &str, rate: &str) -> RestrictionsDraft {
        RestrictionsDraft { allowed_ips: ips.into(), requests_per_minute: rate.into() }
    }

    #[test]
    fn typed_text_comes_back_clean() {
        let checked = typed("10.0.0.0/8; 2001:DB8::1", " 1,200").check().unwrap();
        assert_eq!(RestrictionsDraft::from(&checked), typed("10.0.0.0/8\n2001:db8::1", "1200"));
    }

    #[test]
    fn only_a_blank_field_means_no_restriction() {
        assert!(typed(" \n", "").check().unwrap().is_empty());
        let problems = typed("[] # none yet", "many").check().unwrap_err();
        let paths: Vec<_> = problems.iter().map(|it| &it.path).collect();
        assert_eq!(paths, ["allowedIps", "requestsPerMinute"]);
    }
}
