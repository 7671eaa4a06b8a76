//! The two steps of a rotation: creating the replacement, and finishing once its secret is saved.

use keywright_api::{StopAction, StopKeys};
use keywright_rules::CheckedRequest;
use leptos::prelude::*;

use super::Creator;
use crate::{
    api::ApiResult,
    model::{
        creation::{Event, Grace, Rotation},
        draft::PrefilledDraft,
        failure::Failure,
        key::Key,
        words,
    },
    ui::local_time,
};

const DELETED_NAMED: usize = 3;

impl Creator {
    pub fn rotate(&self, rotation: Rotation, request: CheckedRequest) {
        self.dispatch(Event::Submit(self.submission(request, Some(rotation))));
    }

    pub fn rotate_in_form(&self, rotation: Rotation, start: PrefilledDraft) {
        self.form_rotation.set_value(Some(rotation));
        self.start_from(start);
    }

    /// Says what was done. It is safe to repeat.
    pub async fn finish_rotation(self, new: &Key, rotation: &Rotation) -> ApiResult<String> {
        let (name, fate) = if self.company.context.read_untracked().is_relayed {
            (rotation.old.name.clone(), self.finish_at_snappy(new, rotation).await?.to_owned())
        } else {
            let [old, new] = self.api.finish_rotation(&new.id, rotation.grace.seconds()).await?;
            let name = new.name.clone();
            self.keys.put(new);
            let end = old.expires_at().filter(|_| old.record.iter().all(|it| it.status.is_live()));
            self.keys.put(old);
            (
                name,
                end.map_or("no longer works".to_owned(), |at| {
                    format!("expires on {}", local_time(at))
                }),
            )
        };
        let mut message = format!("Rotated {}. The old key {fate}.", words::quoted(&name));
        if rotation.deletes_descendants {
            let request = StopKeys { action: StopAction::Delete, descendants_only: true };
            let deleted = self.keys.stop(&rotation.old.id, request).await?;
            let names = deleted.iter().map(|key| words::quoted(&key.name));
            message += &match words::short_list(names, DELETED_NAMED) {
                names if names.is_empty() => " None of the keys that it made is left.".to_owned(),
                names => format!(" Deleted {names}."),
            };
        }
        self.company.refresh();
        Ok(message)
    }

    /// Snappy can neither rename a key nor bring its expiry forward. It can only delete it.
    async fn finish_at_snappy(self, new: &Key, rotation: &Rotation) -> ApiResult<&'static str> {
        if rotation.grace != Grace::Now {
            return Ok("works until you delete it");
        }
        if !self.api.keys().await?.iter().any(|key| key.id == new.id) {
            let message = "The new key is no longer listed, so the old key was not deleted.";
            return Err(Failure { status: Some(404), ..Failure::new(message) });
        }
        self.api.delete_key(&rotation.old.id).await?;
        self.keys.remove_deleted(&rotation.old);
        Ok("has been deleted")
    }
}
