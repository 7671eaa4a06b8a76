//! The scopes that a document declares or uses.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::ensure;
use keywright_rules::{
    Flag,
    catalogue::{MAX_SCOPES, is_scope_id},
};
use serde_json::{Value, json};

use crate::{
    groups,
    note::{Remarks, shortened},
    routes::Route,
};

#[derive(Default)]
pub struct DeclaredScopes {
    /// Whether the document has a scope, even one that is left out.
    pub has_any: bool,
    /// Ids and descriptions, in the order met.
    scopes: Vec<(String, String)>,
    /// By scope, the schemes that have it.
    owners: BTreeMap<String, BTreeSet<String>>,
}

impl DeclaredScopes {
    pub fn add(
        &mut self,
        scheme: &str,
        id: &str,
        description: &str,
        remarks: &mut Remarks,
    ) -> anyhow::Result<()> {
        self.owners.entry(id.to_owned()).or_default().insert(scheme.to_owned());
        let description = if description == id { String::new() } else { shortened(description) };
        match self.scopes.iter_mut().find(|(known, _)| known == id) {
            Some((_, known)) if known.is_empty() => *known = description,
            Some(_) => {}
            None if is_scope_id(id) => self.scopes.push((id.to_owned(), description)),
            None => remarks.add("Left out, since a scope's id is printable ASCII without a space, comma, quote or backslash", id),
        }
        ensure!(self.scopes.len() <= MAX_SCOPES, "{id:?} is past the limit of {MAX_SCOPES} scopes");
        Ok(())
    }

    /// The catalogue's entries for them.
    pub fn entries(&self, routes: &[Route], remarks: &mut Remarks) -> anyhow::Result<Vec<Value>> {
        ensure!(
            !self.scopes.is_empty(),
            "each of its scopes is another scheme's or has an unusable id, so no key could be made. \
             To derive scopes instead, use --derive-scopes tags"
        );
        for (id, schemes) in self.owners.iter().filter(|(_, schemes)| schemes.len() > 1) {
            remarks.add(
                "Warning: several schemes have these scopes, and one key opens the routes of all; --scheme keeps one scheme's",
                &format!("{id} ({})", Vec::from_iter(schemes.iter().cloned()).join(", ")),
            );
        }
        let ids: Vec<&str> = self.scopes.iter().map(|(id, _)| id.as_str()).collect();
        let entries =
            self.scopes.iter().zip(groups::propose(&ids)).map(|((id, description), group)| {
                let mut entry = json!({"id": id, "description": description, "group": group});
                if is_destructive(id, routes) {
                    entry["flag"] = Flag::Destructive.id().into();
                }
                entry
            });
        Ok(entries.collect())
    }
}

/// A scope that a DELETE needs, unless it only goes along with another and is also one for reading.
fn is_destructive(id: &str, routes: &[Route]) -> bool {
    let needed_by = |method: &str, only_alone: bool| {
        let mut alternatives =
            routes.iter().filter(|route| route.method == method).flat_map(|route| &route.any_of);
        alternatives.any(|ids| ids.contains(id) && (ids.len() == 1 || !only_alone))
    };
    needed_by("DELETE", true) || needed_by("DELETE", false) && !needed_by("GET", true)
}
