//! Which keys were made by which.

use keywright_rules::wire::KeyUsage;

/// The ids of the keys that descend from any of `ids`, parents first: a key that is deleted can
/// make no more.
pub fn descendants(ids: &[String], usage: &[KeyUsage]) -> Vec<String> {
    let mut line = ids.to_vec();
    let mut next = 0;
    while let Some(parent) = line.get(next).cloned() {
        for child in usage.iter().filter(|it| it.descends_from.as_ref() == Some(&parent)) {
            if !line.contains(&child.key_id) {
                line.push(child.key_id.clone());
            }
        }
        next += 1;
    }
    line.split_off(ids.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn grandchildren_count_and_chosen_keys_are_not_repeated() {
        let made = |id: &str, by: &str| KeyUsage {
            key_id: id.into(),
            descends_from: Some(by.into()),
            ..KeyUsage::default()
        };
        let usage = [made("d", "c"), made("c", "a"), made("b", "a"), made("y", "x")];
        assert_eq!(descendants(&["a".into(), "b".into()], &usage), ["c", "d"]);
    }
}
