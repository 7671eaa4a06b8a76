//! A document's labels as the form words them.

use crate::note::shortened;

/// Summaries often begin with one of these in the third person, as in "Returns a file".
const VERBS: [&str; 24] = [
    "add", "cancel", "check", "create", "delete", "download", "fetch", "find", "generate", "get",
    "list", "modify", "query", "read", "remove", "replace", "retrieve", "return", "search", "send",
    "set", "show", "update", "upload",
];

/// Title case leaves these in lower case.
const MINOR_WORDS: [&str; 12] =
    ["a", "an", "and", "by", "for", "from", "in", "of", "on", "or", "the", "to"];

/// `API Keys` of itself, and `Team members` of `team_members`.
pub fn heading(label: &str) -> String {
    let is_identifier = !label.contains(|c: char| c.is_uppercase() || c == ' ');
    let separators = if is_identifier { &['-', '_'][..] } else { &['_'] };
    let mut text = shortened(&label.replace(separators, " "));
    if let Some(first) = text.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    text
}

/// What follows a verb: `API keys` of `API Keys`, and `audio data` of `Audio`.
/// `is_countable` says that an s makes it plural.
pub fn noun(label: &str, is_countable: bool) -> String {
    let noun = Vec::from_iter(heading(label).split(' ').map(uncapitalised)).join(" ");
    let is_whole = noun.ends_with('s') || noun.ends_with("data");
    noun + if is_whole {
        ""
    } else if is_countable {
        "s"
    } else {
        " data"
    }
}

/// A summary, worded to follow "This key can": `list API keys` of `Lists API Keys.`.
/// It is `None` for one that is empty or has Markdown.
pub fn ability(summary: &str) -> Option<String> {
    let ends_sentence = |&at: &usize| !summary[at + 2..].starts_with(char::is_lowercase);
    let end = summary.match_indices(". ").map(|(at, _)| at).find(ends_sentence);
    let sentence = summary[..end.unwrap_or(summary.len())].trim_end_matches('.');
    if sentence.is_empty() || sentence.contains("**") || sentence.contains("](") {
        return None;
    }
    // FastAPI's summary is the name of a function, and one word alone is seldom a verb.
    let Some((first, rest)) = sentence.split_once(' ') else {
        return Some(format!("call {sentence}"));
    };
    // Outside title case, a capital marks a name.
    let is_title_case =
        rest.split(' ').all(|it| MINOR_WORDS.contains(&it) || !it.starts_with(char::is_lowercase));
    let rest =
        rest.split(' ').map(|it| if is_title_case { uncapitalised(it) } else { it.to_owned() });
    let (first, rest) = (uncapitalised(first), Vec::from_iter(rest));
    let has_object = ["a", "an", "the", "all", "if"].contains(&rest[0].as_str());
    let verb = infinitive(&first).filter(|it| has_object || VERBS.contains(&it.as_str()));
    Some(format!("{} {}", verb.unwrap_or(first), rest.join(" ")))
}

/// Of a word that could be a verb in the third person.
fn infinitive(word: &str) -> Option<String> {
    let endings =
        [("ies", "y"), ("ches", "ch"), ("shes", "sh"), ("sses", "ss"), ("ss", "ss"), ("s", "")];
    endings
        .into_iter()
        .find_map(|(ending, plain)| Some(word.strip_suffix(ending)?.to_owned() + plain))
}

/// A word with a capital after its start, such as `API` or `OAuth`, stays as it is.
fn uncapitalised(word: &str) -> String {
    if word.chars().skip(1).any(char::is_uppercase) { word.to_owned() } else { word.to_lowercase() }
}
