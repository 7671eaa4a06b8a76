use leptos::prelude::*;

/// A field's text. It follows the stored value until the user types something else.
#[derive(Clone, Copy)]
pub struct EditedText {
    stored: Memo<String>,
    /// What the user typed, and the stored value that they started from.
    typed: RwSignal<Option<(String, String)>>,
}

impl EditedText {
    pub fn new(stored: impl Fn() -> String + Send + Sync + 'static) -> Self {
        Self { stored: Memo::new(move |_| stored()), typed: RwSignal::default() }
    }

    pub fn get(self) -> String {
        self.change().unwrap_or_else(|| self.stored.get())
    }

    pub fn set(self, text: String) {
        let start = self.typed.get().map_or_else(|| self.stored.get(), |(_, start)| start);
        self.typed.set((text != start).then_some((text, start)));
    }

    /// `None` if the user has left it alone, so that saving cannot undo someone else's change.
    pub fn change(self) -> Option<String> {
        Some(self.typed.get()?.0)
    }

    /// If someone else has changed it too: the text at the start, the typed one and the stored one.
    pub fn conflict(self) -> Option<[String; 3]> {
        let ((text, start), stored) = (self.typed.get()?, self.stored.get());
        (stored != start && stored != text).then_some([start, text, stored])
    }
}
