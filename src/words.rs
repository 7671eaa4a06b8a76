//! Small pieces of English.

/// `1 key`, `2 keys`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// `a`, `a and b`, `a, b and c`.
pub fn list(items: &[String]) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [first @ .., last] => [&first.join(", "), " and ", last].concat(),
    }
}

/// `a, b and 3 more`.
pub fn short_list(items: impl ExactSizeIterator<Item = String>, shown: usize) -> String {
    let hidden = items.len().saturating_sub(shown);
    let more = (hidden > 0).then(|| format!("{hidden} more"));
    list(&items.take(shown).chain(more).collect::<Vec<_>>())
}

pub fn quoted(name: &str) -> String {
    ["“", name, "”"].concat()
}

pub fn capitalised(text: &str) -> String {
    let mut text = text.to_owned();
    if let Some(first) = text.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_list_is_cut_and_says_by_how_much() {
        let letters = |n: usize| ["a", "b", "c", "d"][..n].iter().map(|it| it.to_string());
        assert_eq!(short_list(letters(1), 2), "a");
        assert_eq!(short_list(letters(2), 2), "a and b");
        assert_eq!(short_list(letters(4), 2), "a, b and 2 more");
    }
}
