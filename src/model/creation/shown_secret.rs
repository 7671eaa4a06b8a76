//! The state of the dialog that shows a secret. Nothing else holds one.

use super::{Command, Creation, Event, Rotation, Step};
use crate::model::{failure::Failure, key::Key};

const FINISH_LATER: &str = "You can finish the rotation from the key's page.";

#[derive(Clone, PartialEq)]
pub struct Created {
    pub key: Key,
    pub secret: String,
    /// How the key differs from what was asked.
    pub differences: Vec<String>,
}

/// Where the user has put the secret.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Saved {
    #[default]
    Nowhere,
    /// It was on the clipboard, until something else was copied.
    NoLonger,
    OnClipboard,
    InFile,
}

#[derive(Clone, PartialEq)]
pub struct ShownSecret {
    pub created: Created,
    /// The rotation to finish when the dialog is closed with the secret saved.
    pub rotation: Option<Rotation>,
    pub saved: Saved,
    /// Whether the dialog is asking to confirm closing it unsaved.
    pub is_asking: bool,
    /// Whether a request to delete the key, or to finish the rotation, awaits its answer.
    pub is_busy: bool,
    pub delete_error: Option<Failure>,
    pub finish_error: Option<Failure>,
}

impl ShownSecret {
    pub(super) fn of(created: Created, rotation: Option<Rotation>) -> Self {
        let (saved, is_asking, is_busy, delete_error, finish_error) = Default::default();
        Self { created, rotation, saved, is_asking, is_busy, delete_error, finish_error }
    }

    pub fn is_saved(&self) -> bool {
        matches!(self.saved, Saved::OnClipboard | Saved::InFile)
    }

    pub fn question(&self) -> String {
        let reason = match self.saved {
            Saved::NoLonger => "The secret is no longer on the clipboard",
            _ => "You have not copied or downloaded the secret",
        };
        format!("{reason}. Once this closes, nobody can see it again. Close anyway?")
    }

    pub fn delete_error_text(&self) -> String {
        self.delete_error.as_ref().map(|it| it.report("The key", "deleted")).unwrap_or_default()
    }

    pub fn finish_error_text(&self) -> String {
        let Some(failure) = &self.finish_error else { return String::new() };
        let lead = if failure.is_inconclusive() { "may not have" } else { "has not" };
        format!("The rotation {lead} finished. {}", failure.message)
    }

    pub(super) fn next(mut self, event: Event) -> Step {
        let close = |message: &str| (Creation::Idle, vec![Command::Toast(message.to_owned())]);
        let mut commands = Vec::new();
        match (event, self.is_busy) {
            (Event::PageLeft, _) => return (Creation::Idle, commands),
            (Event::Close, false) if self.is_saved() => {
                let Some(rotation) = self.rotation.clone() else {
                    return (Creation::Idle, commands);
                };
                (self.is_busy, self.finish_error) = (true, None);
                commands.push(Command::Finish(self.created.key.clone(), rotation));
            }
            (Event::Close | Event::FinishLater, false) if !self.is_saved() => self.is_asking = true,
            (Event::CloseUnsaved, false) if self.is_asking && self.finish_error.is_some() => {
                return close(FINISH_LATER);
            }
            (Event::CloseUnsaved, false) if self.is_asking && self.rotation.is_some() => {
                return close("The rotation is unfinished, and the old key is unchanged.");
            }
            (Event::CloseUnsaved, false) if self.is_asking => return (Creation::Idle, commands),
            (Event::KeepOpen, _) => self.is_asking = false,
            (Event::Saved(saved), _) if self.saved != Saved::InFile => {
                (self.saved, self.is_asking) = (saved, false);
            }
            (Event::ClipboardReplaced, _) if self.saved == Saved::OnClipboard => {
                self.saved = Saved::NoLonger;
            }
            // An attempt to finish may have ended the old key, and this one must then stay.
            (Event::DeleteShown, false) if self.finish_error.is_none() => {
                self.is_busy = true;
                commands.push(Command::Delete(self.created.key.id.clone()));
            }
            (Event::Deleted(Ok(())), true) => return close("The key was deleted."),
            (Event::Deleted(Err(failure)), true) => {
                (self.is_busy, self.delete_error) = (false, Some(failure));
            }
            (Event::ChooseGrace(grace), false) => {
                self.rotation = self.rotation.map(|it| Rotation { grace, ..it });
            }
            (Event::Finished(Ok(message)), true) => return close(&message),
            (Event::Finished(Err(failure)), true) => {
                (self.is_busy, self.finish_error) = (false, Some(failure));
            }
            (Event::FinishLater, false) if self.finish_error.is_some() => {
                return close(FINISH_LATER);
            }
            _ => {}
        }
        (Creation::Showing(self), commands)
    }
}
