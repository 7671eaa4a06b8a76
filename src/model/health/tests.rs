use super::*;
use crate::model::key::{Expires, Record};

const DAY: i64 = Expiry::DAY_MS;
const NOW: i64 = 100 * DAY;

/// A key, its usage, and the last use of a replacement that was made two days ago.
#[derive(Clone)]
struct Case {
    key: KeyFacts,
    usage: Usage,
    replacement: Option<Option<i64>>,
}

impl Case {
    fn healthy() -> Self {
        let key = KeyFacts {
            id: "old".into(),
            created_at: Some(0),
            expires: Expires::At(NOW + 90 * DAY),
            scopes: Some(vec!["products:read".into(), "gifts:create".into()]),
            ..KeyFacts::default()
        };
        let usage = Usage {
            key_id: "old".into(),
            scopes: vec![(Scope::ProductsRead, NOW - 9 * DAY), (Scope::GiftsCreate, NOW - 9 * DAY)],
            ..Usage::default()
        };
        Self { key, usage, replacement: None }.used(9 * DAY)
    }

    fn used(mut self, ago: i64) -> Self {
        self.usage.last_used_at = Some(NOW - ago);
        self
    }

    fn expiring(mut self, left: i64) -> Self {
        self.key.expires = Expires::At(NOW + left);
        self
    }

    fn replaced(self, replacement_used_at: Option<i64>) -> Self {
        Self { replacement: Some(replacement_used_at), ..self }
    }

    fn refused(mut self, ago: i64, reason: RefusalReason, missing: Option<&str>) -> Self {
        self.usage.last_refused_at = Some(NOW - ago);
        self.usage.last_refusal.push(Refused {
            route: Some("GET /orders".into()),
            reason,
            missing_scope: missing.map(str::to_owned),
            count: 1200,
            last_refused_at: String::new(),
            address: None,
            requests_per_minute: None,
        });
        self.used(ago)
    }

    fn lacking(self, ago: i64, scope: &str) -> Self {
        self.refused(ago, RefusalReason::Scope, Some(scope))
    }

    fn health(&self) -> Health {
        let new =
            KeyFacts { id: "new".into(), created_at: Some(NOW - 2 * DAY), ..KeyFacts::default() };
        let last_used_at = self.replacement.flatten();
        let new_usage = Usage { key_id: "new".into(), last_used_at, ..Usage::default() };
        let usage = UsageIndex::new(vec![self.usage.clone(), new_usage]);
        Health::of(&self.key, self.replacement.map(|_| &new), &usage, Catalogue::snappy(), NOW)
    }

    fn label(&self) -> &'static str {
        self.health().label(Status::Active).0
    }

    fn advice(&self) -> Option<(String, Remedy)> {
        let health = self.health();
        let first = health.problems.first()?;
        Some((words::plain(&first.describe(NOW)), health.remedy(first)))
    }
}

#[test]
fn a_refusal_counts_for_a_day_or_for_a_week_if_nothing_was_allowed_since() {
    let refused = |ago| Case::healthy().lacking(ago, "a");
    assert_eq!(
        [refused(7 * DAY), refused(9 * DAY), refused(DAY - 1).used(0), refused(DAY).used(0)]
            .map(|it| it.label()),
        ["Being refused", "Active", "Some refused", "Active"]
    );
}

#[test]
fn only_a_missing_scope_can_be_added() {
    let text = "Missing scopes a and b (GET /orders). Refused 1,200 times, most recently just now.";
    assert_eq!(
        Case::healthy().lacking(0, "a").lacking(0, "b").advice(),
        Some((text.into(), Remedy::AddScopes(vec!["a".into(), "b".into()])))
    );
    let (text, remedy) = Case::healthy().refused(0, RefusalReason::Account, None).advice().unwrap();
    assert!(text.starts_with("No access to this account"));
    assert_eq!(remedy, Remedy::Review);
}

#[test]
fn a_refusal_by_a_restriction_is_a_problem_until_the_restriction_is_removed() {
    let mut case = Case::healthy().refused(0, RefusalReason::Rate, None);
    assert_eq!(case.advice(), None);
    case.key.restrictions.requests_per_minute = 60.try_into().ok();
    assert_eq!(case.advice().unwrap().1, Remedy::EditRestrictions);
}

#[test]
fn a_raised_limit_fixes_the_cause_until_the_next_request() {
    let mut case = Case::healthy().refused(1, RefusalReason::Rate, None);
    case.usage.last_refusal[0].requests_per_minute = Some(60);
    let with_limit = |limit: u32| {
        let mut case = case.clone();
        case.key.restrictions.requests_per_minute = limit.try_into().ok();
        case
    };
    assert_eq!(
        [30, 60, 61].map(|it| with_limit(it).label()),
        ["Being refused", "Being refused", "Active"]
    );
    assert!(with_limit(61).advice().unwrap().0.contains("The cause has been fixed"));
    assert_eq!(with_limit(61).used(0).advice(), None);
}

#[test]
fn a_refusal_names_its_address_and_is_fixed_only_by_allowing_that_one() {
    let mut case = Case::healthy().refused(0, RefusalReason::Address, None);
    case.usage.last_refusal[0].address = Some("192.0.2.9".into());
    let mut problem = |allowed| {
        case.key.restrictions.allowed_ips = keywright_rules::AllowedIps::parse([allowed]).ok();
        (case.health().problems[0].title(), case.advice().unwrap().0)
    };
    let (title, text) = problem("198.51.100.0/24");
    assert!(title == "Being refused" && text.starts_with("IP address not allowed: 192.0.2.9"));
    assert_eq!(problem("192.0.2.0/24").0, "Cause fixed");
}

#[test]
fn an_expired_key_needs_attention_while_it_is_called() {
    let called =
        |ago| Case::healthy().expiring(-9 * DAY).refused(ago, RefusalReason::Expired, None);
    let remedy = |case: Case| case.advice().map(|it| it.1);
    assert_eq!(
        [
            called(2 * DAY),
            called(8 * DAY),
            called(0).replaced(None),
            called(2 * DAY).replaced(None)
        ]
        .map(remedy),
        [Some(Remedy::Renew), None, Some(Remedy::Review), None]
    );
    assert_eq!(Case::healthy().expiring(0).lacking(1, "a").advice(), None);
}

#[test]
fn a_replacement_settles_earlier_refusals_and_is_not_offered_twice() {
    let refused = |ago| Case::healthy().lacking(ago, "a").replaced(Some(NOW));
    assert_eq!((refused(3 * DAY).advice(), refused(3 * DAY).label()), (None, "Replaced"));
    assert_eq!(refused(0).advice().unwrap().1, Remedy::Review);
}

#[test]
fn a_key_is_expiring_in_its_last_two_weeks_until_its_replacement_takes_over() {
    let left = |ms| Case::healthy().expiring(ms);
    let cases = [
        left(SOON_MS + 1),
        left(SOON_MS),
        left(0),
        left(DAY).replaced(None),
        left(DAY).replaced(Some(NOW)),
        left(DAY).replaced(Some(NOW)).used(0),
    ];
    assert_eq!(cases.map(|it| it.health().is_expiring()), [false, true, false, true, false, true]);
}

#[test]
fn a_key_that_set_its_own_expiry_is_not_still_in_use() {
    let mut case = Case::healthy().replaced(None).used(DAY);
    let text = "This old key is still receiving requests. Its replacement has had none.";
    assert_eq!(case.advice(), Some((text.into(), Remedy::SetToExpire)));
    case.usage.last_own_change_at = Some(NOW - DAY);
    assert_eq!(case.advice(), None);
}

#[test]
fn scopes_are_unused_only_after_thirty_days_of_evidence() {
    let mut case = Case::healthy();
    case.usage.scopes[1].1 = NOW - 31 * DAY;
    let text = "This key has not used gifts:create in the last 30 days.";
    assert_eq!(case.advice(), Some((text.into(), Remedy::RemoveUnusedScopes)));
    let health = case.health();
    assert_eq!((case.label(), health.remark(Status::Active)), ("Active", Some("Unused scopes")));

    let (mut young, mut unscoped) = (case.clone(), case.clone());
    young.key.created_at = Some(NOW - 29 * DAY);
    unscoped.usage.scopes.clear();
    assert_eq!([young.advice(), unscoped.advice()], [None, None]);
    assert_eq!(case.used(31 * DAY).health().problems, [Problem::Unused]);
}

#[test]
fn a_replaced_key_that_is_in_use_and_about_to_expire_comes_before_all_else() {
    let (key, mut orphan) = (Case::healthy, Case::healthy());
    orphan.usage.removed_creator = Some("ada@example.com".into());
    let in_order = [
        key().replaced(None).expiring(DAY).lacking(0, "a"),
        key().lacking(0, "a"),
        key().expiring(1),
        key().expiring(2 * DAY),
        key().lacking(1, "a").used(0),
        key().expiring(SOON_MS),
        key().replaced(None).used(0),
        orphan,
        key().used(31 * DAY),
        key(),
    ];
    assert!(in_order.map(|it| it.health().rank(NOW)).is_sorted_by(|a, b| a < b));
}

#[test]
fn a_rotation_is_unfinished_until_the_name_is_passed_on_or_the_old_key_is_set_to_expire() {
    let health = |new_name: &str, first_expires_at| {
        let record = Some(Record { first_expires_at: Some(first_expires_at), ..Record::default() });
        let old = KeyFacts { name: "a".into(), record, ..Case::healthy().key };
        let new = KeyFacts { name: new_name.into(), ..KeyFacts::default() };
        Health::of(&old, Some(&new), &UsageIndex::default(), Catalogue::snappy(), NOW)
    };
    assert_eq!(health("a (rotated)", NOW + 90 * DAY).problems, [Problem::RotationUnfinished]);
    assert_eq!(health("b", NOW + 90 * DAY).problems, []);
    let set_to_expire = health("a (rotated)", NOW + 91 * DAY);
    assert_eq!(
        (set_to_expire.label(Status::Active).0, set_to_expire.problems),
        ("Set to expire", vec![])
    );
}
