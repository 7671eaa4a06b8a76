//! Presets as toggles, for a caller who may not hold every scope of one.

use keywright_rules::{Catalogue, Context, Scope};

use super::{scope_list::id_words, words};

pub const SAFE_METHODS: [&str; 4] = ["GET", "HEAD", "OPTIONS", "QUERY"];
const READ_ONLY: &str = "Read only";
const READING_WORDS: [&str; 6] = ["read", "readonly", "view", "list", "get", "search"];
const WRITING_WORDS: [&str; 9] =
    ["write", "create", "update", "edit", "modify", "manage", "delete", "send", "admin"];

#[derive(Clone, PartialEq)]
pub struct Preset {
    pub title: String,
    /// The ids of the scopes that the caller can grant.
    pub scopes: Vec<String>,
    /// The ids of the others.
    pub left_out: Vec<String>,
}

impl Preset {
    fn is_within(&self, selected: &[String]) -> bool {
        !self.scopes.is_empty() && self.scopes.iter().all(|id| selected.contains(id))
    }

    /// Empty if the caller can grant all of it.
    pub fn warning(&self) -> String {
        match &self.left_out[..] {
            [] => String::new(),
            ids => {
                let ids = words::short_list(ids.iter().map(|id| words::verbatim(id)), 5);
                format!("Left out, as you cannot grant them: {ids}.")
            }
        }
    }
}

/// "Read only", if any scope only reads, and then the catalogue's own presets.
pub fn all(context: &Context) -> Vec<Preset> {
    let preset = |title: &str, scopes: &[Scope]| {
        let (scopes, left_out) = fit(scopes, context);
        Preset { title: title.to_owned(), scopes, left_out }
    };
    let (own, reads) = (context.catalogue.presets(), read_scopes(&context.catalogue));
    let has_its_own = own.iter().any(|it| it.title.eq_ignore_ascii_case(READ_ONLY));
    let read_only = (!reads.is_empty() && !has_its_own).then(|| preset(READ_ONLY, &reads));
    read_only.into_iter().chain(own.iter().map(|it| preset(&it.title, &it.scopes))).collect()
}

/// The ids of the scopes that the caller can grant, and of those that were cut.
pub fn fit(scopes: &[Scope], context: &Context) -> (Vec<String>, Vec<String>) {
    let (mut kept, mut cut) = (Vec::new(), Vec::new());
    for &scope in scopes {
        let is_held =
            context.caller.as_ref().is_none_or(|it| context.catalogue.opens(&it.scopes, scope));
        if is_held { &mut kept } else { &mut cut }.push(scope.id().to_owned());
    }
    (kept, cut)
}

/// The scopes that only read, carry no risk, and are of use together.
fn read_scopes(catalogue: &Catalogue) -> Vec<Scope> {
    let is_safe = |&scope: &Scope| {
        let opened = catalogue.opened_by(&[scope]);
        catalogue.members(&opened).all(|it| it.flag.is_none() && is_named_as_read(it.id))
    };
    let named: Vec<Scope> = catalogue.scopes().iter().map(|it| it.id).filter(is_safe).collect();
    // The routes must agree with the id. Methods alone would not do: some APIs write with GET.
    let (mut queries, mut posts, mut writes) = (Vec::new(), Vec::new(), Vec::new());
    for route in catalogue.routes() {
        let kind = match route.method.as_str() {
            method if SAFE_METHODS.contains(&method) => &mut queries,
            "POST" => &mut posts,
            _ => &mut writes,
        };
        for needed in route.any_of.iter().filter(|it| it.iter().all(|it| named.contains(it))) {
            kind.extend_from_slice(needed);
        }
    }
    let only_reads = |scope: &Scope| {
        let searches = scope.id().ends_with("search") && posts.contains(scope);
        let opened = catalogue.opened_by(&[*scope]);
        (queries.contains(scope) || searches || catalogue.routes().is_empty())
            && catalogue.members(&opened).all(|it| !writes.contains(&it.id))
    };
    named.iter().copied().filter(only_reads).collect()
}

pub fn is_named_as_read(scope: Scope) -> bool {
    let words = id_words(scope);
    let has = |wanted: &[&str]| words.iter().any(|word| wanted.contains(&word.as_str()));
    has(&READING_WORDS) && !has(&WRITING_WORDS)
}

/// The state of the toggles. Presets overlap, so it depends on which ones the user pressed.
pub struct Toggles<'a> {
    pub presets: &'a [Preset],
    /// Positions among `presets`.
    pub pressed: &'a [usize],
    pub selected: &'a [String],
}

impl Toggles<'_> {
    /// A preset whose scopes all came with other presets is off, until it is pressed itself.
    pub fn is_on(&self, at: usize) -> bool {
        self.presets.get(at).is_some_and(|it| it.is_within(self.selected))
            && (self.pressed.contains(&at) || !self.own_scopes(at).is_empty())
    }

    /// What turning it off removes: those of its scopes that no pressed or larger preset needs.
    pub fn own_scopes(&self, at: usize) -> Vec<String> {
        let mut scopes = self.presets.get(at).map(|it| it.scopes.clone()).unwrap_or_default();
        let size = scopes.len();
        for (other_at, other) in self.presets.iter().enumerate() {
            let prevails = self.pressed.contains(&other_at) || other.scopes.len() > size;
            if other_at != at && prevails && other.is_within(self.selected) {
                scopes.retain(|id| !other.scopes.contains(id));
            }
        }
        scopes
    }
}

#[cfg(test)]
mod tests {
    use keywright_rules::Grant;

    use super::*;

    #[test]
    fn a_preset_is_cut_to_what_the_caller_can_grant() {
        let context = Context::new()
            .with_caller(Grant { scopes: vec![Scope::GiftsReadUnmasked], ..Grant::full() });
        let send_gifts = &all(&context)[2];
        assert_eq!(send_gifts.scopes, ["gifts:read:masked"]);
        assert_eq!(send_gifts.left_out, ["gifts:create", "campaigns:read"]);
    }

    #[test]
    fn read_only_takes_nothing_that_may_write_or_is_risky_or_useless() {
        let file = br#"{
            "scopes": [
                {"id": "a:read"}, {"id": "a:search"}, {"id": "https://x.example/auth/b.readonly"},
                {"id": "Files.ReadWrite"}, {"id": "mail:mark_read"}, {"id": "cache:read"}, {"id": "revoke"},
                {"id": "people:read", "flag": "personal-data"}, {"id": "all:read", "implies": ["revoke"]},
                {"id": "unused:read"}
            ],
            "routes": [
                {"method": "GET", "path": "/a", "anyOf": [["a:read"], ["Files.ReadWrite"], ["cache:read"]]},
                {"method": "GET", "path": "/b", "anyOf": [["https://x.example/auth/b.readonly"], ["all:read"]]},
                {"method": "GET", "path": "/c", "anyOf": [["revoke"], ["people:read"]]},
                {"method": "POST", "path": "/a", "anyOf": [["a:read"], ["a:search"], ["mail:mark_read"]]},
                {"method": "DELETE", "path": "/a", "anyOf": [["cache:read"], ["a:read", "revoke"]]}
            ]
        }"#;
        let scopes = read_scopes(&Catalogue::from_file(file).unwrap());
        assert_eq!(
            Vec::from_iter(scopes.iter().map(|it| it.id())),
            ["a:read", "a:search", "https://x.example/auth/b.readonly"]
        );
    }

    #[test]
    fn read_only_leaves_out_reads_that_together_allow_a_write() {
        let file =
            br#"{"scopes": [{"id": "a:read"}, {"id": "b:read"}, {"id": "c:read"}], "routes": [
            {"method": "GET", "path": "/c", "anyOf": [["c:read"]]},
            {"method": "PUT", "path": "/a", "anyOf": [["a:read", "b:read"]]}
        ]}"#;
        assert_eq!(read_scopes(&Catalogue::from_file(file).unwrap()), [Scope::named("c:read")]);
    }

    #[test]
    fn a_preset_inside_another_is_on_only_if_it_was_pressed() {
        let presets = all(&Context::new());
        let (read_only, browse, selected) = (0, 1, &presets[0].scopes);
        let toggles = Toggles { presets: &presets, pressed: &[], selected };
        assert!(toggles.is_on(read_only) && !toggles.is_on(browse));
        assert_eq!(toggles.own_scopes(read_only).len(), 8);

        let toggles = Toggles { pressed: &[browse], ..toggles };
        assert!(toggles.is_on(read_only) && toggles.is_on(browse));
        assert_eq!(toggles.own_scopes(read_only).len(), 6);
    }
}
