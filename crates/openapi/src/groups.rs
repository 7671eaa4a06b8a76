//! Proposes headings for scopes, from their ids.

/// A list this short needs none.
const FEW: usize = 8;
const VERBS: [&str; 7] = ["read", "write", "create", "update", "delete", "manage", "view"];

/// One for each id; empty where a heading would not help.
pub fn propose(ids: &[&str]) -> Vec<String> {
    let subjects: Vec<String> = ids.iter().map(|id| subject(id)).collect();
    let heading = |subject: &String| {
        let sharers = subjects.iter().filter(|it| *it == subject).count();
        let helps = ids.len() > FEW && sharers > 1;
        subject
            .split_at_checked(1)
            .filter(|_| helps)
            .map(|(first, rest)| first.to_uppercase() + rest)
    };
    subjects.iter().map(|subject| heading(subject).unwrap_or_default()).collect()
}

/// `orders` of `orders:read`, of `read:orders` and of `https://shop.example/auth/orders.read`.
fn subject(id: &str) -> String {
    let name =
        id.rsplit('/').next().filter(|_| id.contains("://")).unwrap_or(id).to_ascii_lowercase();
    name.split([':', '.', '/', '-', '_'])
        .find(|word| !VERBS.contains(word))
        .unwrap_or_default()
        .to_owned()
}
