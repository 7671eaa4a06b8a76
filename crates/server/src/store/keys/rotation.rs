//! Finishing a rotation, once the replacement's secret has been saved.

use keywright_api::{Action, RotatedKeys};
use keywright_rules::{
    Catalogue,
    life::rotation::{self, FinishRotation},
};

use super::{KeyId, StoredRecord};
use crate::{
    clock,
    store::{Author, Change, ChangeError, ChangeResult, Difference, Store, StoreResult},
};

impl Store {
    /// Gives the key `id` the name of the key that it replaces, and sets that one to expire.
    /// A repeat can only bring the old key's expiry further forward.
    pub async fn finish_rotation(
        &self,
        author: &Author<'_>,
        id: KeyId,
        request: FinishRotation,
        catalogue: &Catalogue,
    ) -> ChangeResult<RotatedKeys> {
        let mut change = Change::begin(self, author).await?;
        let mut new = change.editable_key(id, catalogue).await?;
        let mut old = change.replaced_key(&new, catalogue).await?;
        // Otherwise neither key might work afterwards.
        if !new.key.is_active() {
            return Err(ChangeError::PausedReplacement);
        }

        let was_live = old.key.status().is_live();
        let (first_expiry, grace) =
            (old.key.expires_at, request.grace_seconds.filter(|_| was_live));
        old.key.expires_at = rotation::old_key_expiry(first_expiry, grace, change.now);
        let is_shortened = old.key.expires_at < first_expiry;
        let expiries =
            Difference::of(clock::to_rfc3339(first_expiry), clock::to_rfc3339(old.key.expires_at));
        if is_shortened {
            change.save(&old).await?;
        }

        if !change.has_event(id, Action::Rotated).await? {
            change.pass_name_on(&mut old, &mut new).await?;
            let difference = if was_live { expiries } else { Difference::default() };
            change.audit_key(Action::Rotated, &new.key, difference).await?;
            if is_shortened {
                change.enqueue_webhook(Action::Shortened.id(), old.clone()).await?;
            }
        } else if is_shortened {
            change.audit_key(Action::Shortened, &old.key, expiries).await?;
        }
        change.commit().await?;
        Ok(RotatedKeys { old_key: old.into(), new_key: new.into() })
    }
}

impl Change<'_> {
    /// The key that `new` replaces, in any state.
    async fn replaced_key(
        &mut self,
        new: &StoredRecord,
        catalogue: &Catalogue,
    ) -> ChangeResult<StoredRecord> {
        let id =
            new.replaces.as_deref().and_then(KeyId::parse).ok_or(ChangeError::NotAReplacement)?;
        let old = self.record(id).await?.ok_or(ChangeError::NotAReplacement)?;
        if self.may_end(&old, catalogue) { Ok(old) } else { Err(ChangeError::NotPermitted) }
    }

    /// An old key that is no longer live holds no name, so it need not be renamed. Another key may
    /// have taken its name, though, and the replacement then keeps its own.
    async fn pass_name_on(
        &mut self,
        old: &mut StoredRecord,
        new: &mut StoredRecord,
    ) -> StoreResult<()> {
        if !rotation::takes_old_name(&new.key.name) {
            return Ok(());
        }
        let (name, taken) = (old.key.name.clone(), self.live_names().await?);
        if old.key.state.at(old.key.expires_at, self.now).is_live() {
            self.rename(old, rotation::old_key_name(&name, &taken)).await?;
        } else if taken.contains(&name) {
            return Ok(());
        }
        self.rename(new, name).await
    }

    /// The audit log has one event for the whole rotation, but a webhook hears of each change.
    async fn rename(&mut self, record: &mut StoredRecord, name: String) -> StoreResult<()> {
        record.key.name = name;
        self.save(record).await?;
        self.enqueue_webhook(Action::Renamed.id(), record.clone()).await
    }
}
