//! The scopes suggested for pasted API calls and scope ids. The pasted text is not kept.

use keywright_rules::{
    Context,
    calls::{self, Answer},
};

use super::{failure::Failure, presets, words};

#[derive(Clone, Default, PartialEq)]
pub struct Suggestion {
    pub answer: Answer,
    /// The ids of the answer's scopes that the caller can grant.
    pub grantable: Vec<String>,
    /// The ids that the text lists itself. Mistyped ones stay, for the form to point out.
    pub listed: Vec<String>,
}

impl Suggestion {
    pub fn new(calls: &[u8], context: &Context) -> Result<Self, Failure> {
        let answer = calls::scopes_for(calls, &context.catalogue)
            .map_err(|it| Failure::new(&it.to_string()))?;
        let (grantable, _) = presets::fit(&answer.scopes, context);
        let known = answer.listed_scopes.iter().map(|scope| scope.id().to_owned());
        let listed = known.chain(answer.unknown_scopes.iter().cloned()).collect();
        Ok(Self { answer, grantable, listed })
    }

    /// The ids to select.
    pub fn scopes(&self) -> impl Iterator<Item = &String> {
        self.grantable.iter().chain(&self.listed)
    }

    /// Empty for blank text.
    pub fn summary(&self) -> String {
        let Answer { scopes, unmatched, skipped_lines, need_no_scope, .. } = &self.answer;
        let mut sentences = Vec::new();
        if !scopes.is_empty() || !need_no_scope.is_empty() {
            sentences.push(format!("These calls need {}.", words::count(scopes.len(), "scope")));
        }
        if self.grantable.len() < scopes.len() {
            let missing = scopes.len() - self.grantable.len();
            sentences.push(format!("Your key cannot grant {missing} of those."));
        }
        if !self.listed.is_empty() {
            sentences.push(format!("Found {}.", words::count(self.listed.len(), "scope id")));
        }
        if !unmatched.is_empty() {
            sentences.push(format!("{} did not match.", words::count(unmatched.len(), "call")));
        }
        if !skipped_lines.is_empty() {
            let lines = if skipped_lines.len() == 1 { "line" } else { "lines" };
            let numbers = words::short_list(skipped_lines.iter().map(u32::to_string), 5);
            sentences.push(format!("Some text was not understood on {lines} {numbers}."));
        }
        sentences.join(" ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scopes_of_calls_and_the_listed_ids_are_selected_together() {
        let text = "'PRODUCTS:READ', nope\norder:create\n\nX-Api-Key: hush\n\
            curl https://a.example/v2/campaigns \\\n  -H 'X-Why: gifts:create'\n# gifts:update";
        let suggestion = Suggestion::new(text.as_bytes(), &Context::new()).unwrap();
        assert_eq!(
            Vec::from_iter(suggestion.scopes()),
            ["campaigns:read", "products:read", "nope", "order:create"]
        );
        assert_eq!(
            suggestion.summary(),
            "These calls need 1 scope. Found 3 scope ids. Some text was not understood on line 4."
        );
    }
}
