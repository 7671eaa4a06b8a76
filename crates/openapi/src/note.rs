//! What an import found and assumed.

use std::fmt;

/// In characters.
const LONGEST_TEXT: usize = 200;

pub struct Note {
    text: String,
    places: Vec<String>,
}

impl Note {
    pub fn new(text: &str) -> Self {
        Self { text: one_line(text), places: Vec::new() }
    }

    /// On one line. `catalogue import` prints every place.
    pub fn log(&self) {
        let places = |most: usize| match &self.places[..] {
            [] => String::new(),
            all if all.len() <= most => format!(": {}", all.join(", ")),
            all => format!(": {} and more", all[..most].join(", ")),
        };
        match self.text.strip_prefix("Warning: ") {
            Some(text) => tracing::warn!("{text}{}", places(20)),
            None => tracing::info!("{}{}", self.text, places(3)),
        }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)?;
        self.places.iter().try_for_each(|place| write!(formatter, "\n  {place}"))
    }
}

/// Remarks, each with the places that it is about.
#[derive(Default)]
pub struct Remarks(Vec<(&'static str, Vec<String>)>);

impl Remarks {
    pub fn add(&mut self, remark: &'static str, place: &str) {
        let place = one_line(place);
        match self.0.iter_mut().find(|(it, _)| *it == remark) {
            Some((_, places)) if places.last() == Some(&place) => {}
            Some((_, places)) => places.push(place),
            None => self.0.push((remark, vec![place])),
        }
    }

    /// Takes back a remark that no longer holds of a place.
    pub fn withdraw(&mut self, remark: &str, place: &str) {
        self.0.retain_mut(|(it, places)| {
            places.retain(|known| *it != remark || known != place);
            !places.is_empty()
        });
    }

    pub fn into_notes(self) -> impl Iterator<Item = Note> {
        self.0
            .into_iter()
            .map(|(remark, places)| Note { text: format!("{remark} ({})", places.len()), places })
    }
}

/// A document's text must not drive a terminal.
pub fn one_line(text: &str) -> String {
    let words = text.split(|c: char| c.is_whitespace() || c.is_control());
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// On one line, and cut to the length of a description or a summary.
pub fn shortened(text: &str) -> String {
    let line = one_line(text);
    match line.char_indices().nth(LONGEST_TEXT) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line,
    }
}
