use keywright_api::Session;
use keywright_rules::{Catalogue, Grant, Restrictions, Scope};
use leptos::prelude::*;

use super::Keys;
use crate::model::{health::Remedy, key::Key, session::SignedIn};

/// Who is signed in, and what they may grant.
#[derive(Clone, Copy)]
pub struct Caller {
    pub signed_in: RwSignal<Option<SignedIn>>,
    /// The key that the user says is theirs, where the server cannot tell; or empty.
    pub claimed_key_id: RwSignal<String>,
    /// `None` where it is not known.
    pub grant: Memo<Option<Grant>>,
}

impl Caller {
    pub fn new(signed_in: RwSignal<Option<SignedIn>>, keys: Keys) -> Self {
        let claimed_key_id = RwSignal::new(String::new());
        let grant = Memo::new(move |_| {
            let stated = signed_in.read().as_ref().and_then(|it| it.session.grant.clone());
            stated.or_else(|| keys.get(&claimed_key_id.read())?.held_grant())
        });
        Self { signed_in, claimed_key_id, grant }
    }

    pub fn session_is(self, test: fn(&Session) -> bool) -> bool {
        self.signed_in.read().as_ref().is_some_and(|it| test(&it.session))
    }

    /// Whether the caller's grant passes the test. True if it is unknown, as the server checks too.
    pub fn may(self, test: impl Fn(&Grant) -> bool) -> bool {
        self.grant.read().as_ref().is_none_or(test)
    }

    pub fn restrictions(self) -> Restrictions {
        self.signed_in.read().as_ref().map(|it| it.session.restrictions.clone()).unwrap_or_default()
    }

    /// Only admins edit keys, and only those that Keywright stores.
    pub fn may_edit(self, key: &Key) -> bool {
        key.record.is_some() && self.session_is(|it| it.is_admin)
    }

    pub fn is_in_plan(self, scope: Scope, catalogue: &Catalogue) -> bool {
        let signed_in = self.signed_in.read();
        let plan = signed_in.as_ref().and_then(SignedIn::plan);
        plan.is_none_or(|plan| catalogue.opens(plan, scope))
    }

    /// As much of a remedy as the caller's role and plan allow.
    pub fn available(self, remedy: Remedy, key: &Key, catalogue: &Catalogue) -> Remedy {
        match remedy {
            Remedy::EditRestrictions if !self.may_edit(key) => Remedy::Review,
            Remedy::AddScopes(mut ids) => {
                ids.retain(|id| self.is_in_plan(Scope::named(id), catalogue));
                if ids.is_empty() { Remedy::Review } else { Remedy::AddScopes(ids) }
            }
            remedy => remedy,
        }
    }

    pub fn is_own_key(self, key: &Key) -> bool {
        let signed_in = self.signed_in.read();
        signed_in.as_ref().is_some_and(|it| it.session.key_id.as_ref() == Some(&key.id))
            || *self.claimed_key_id.read() == key.id
    }
}
