//! Creating a key.

use std::sync::Arc;

use keywright_api::Action;
use keywright_rules::{
    Catalogue, CheckedRequest, Context, Extras, Restrictions, Value, check,
    life::{Authority, Status, succession},
};
use sqlx::Row;

use super::{KeyId, LIVE, StoredKey, live_keys, query_at, upgrade::predecessor_by_name};
use crate::{
    secret::KeySecret,
    store::{Author, Change, ChangeError, ChangeResult, Customer, Difference, Store, StoreResult},
};

impl Store {
    /// Checks the request and inserts the key in one transaction, so that racing creates cannot
    /// share a name or exceed the company's limit.
    pub async fn create_key(
        &self,
        author: &Author<'_>,
        request: &Value,
        context: Context,
        secret: &KeySecret,
        attempt_id: Option<&str>,
    ) -> ChangeResult<StoredKey> {
        let grant =
            author.key.map_or_else(|| context.catalogue.full_grant(), |key| key.grant.clone());
        let mut context = context.with_caller(grant);
        if let Authority::Renewer(id) = author.authority() {
            context.renewing = Some(id.to_owned());
        }

        let mut change = Change::begin(self, author).await?;
        // Read under the lock, since a customer's accounts can be removed.
        context = context.with_accounts(self.accounts_in(request, author.company_id).await?);
        context.plan = change.company.plan().map(<[_]>::to_vec);
        context.caller_restrictions = change.author_restrictions.clone();
        context.active_names = Some(change.live_names().await?);
        let request = check(request, &context).into_result().map_err(ChangeError::Refused)?;
        let replaced = change.key_to_replace(&request, &context.catalogue).await?;
        let mut extras = request.extras().cloned().unwrap_or_default();
        extras.replaces = replaced.as_ref().map(|old| old.id.as_str().to_owned());
        // The author may replace only a key that is at least as restricted as itself.
        let inherited = replaced.map_or(context.caller_restrictions, |old| old.restrictions);
        let restrictions = request.restrictions().or(&inherited);
        if let Authority::Renewer(id) = author.authority() {
            let live_keys = change.live_keys_in_chain(id).await?;
            succession::check_chain(live_keys).map_err(|it| ChangeError::Refused(vec![it]))?;
        }
        let key = change.insert(&request, &extras, restrictions, secret, attempt_id).await?;
        change.audit_key(Action::Created, &key, Difference::default()).await?;
        change.commit().await?;
        Ok(key)
    }
}

impl Change<'_> {
    async fn key_to_replace(
        &mut self,
        request: &CheckedRequest,
        catalogue: &Catalogue,
    ) -> ChangeResult<Option<StoredKey>> {
        let name = request.name().as_str();
        if let Some(id) = request.extras().and_then(|it| it.replaces.as_ref()) {
            let id = KeyId::parse(id).ok_or(ChangeError::NoPredecessor)?;
            return self.replaceable_key(id, catalogue).await.map(Some);
        }
        // A request in Snappy's own shape has no `replaces`, so a name such as "X (rotated)" stands for it.
        if request.extras().is_some() || succession::split_generation(name).1 == 0 {
            return Ok(None);
        }
        let live = live_keys(&mut *self.transaction, self.author.company_id).await?;
        let Some(old) = predecessor_by_name(name, &live) else { return Ok(None) };
        match self.replaceable_key(old.id, catalogue).await {
            Err(ChangeError::NotPermitted) => Ok(None),
            other => other.map(Some),
        }
    }

    /// An expired key can be replaced too: that renews it.
    async fn replaceable_key(
        &mut self,
        id: KeyId,
        catalogue: &Catalogue,
    ) -> ChangeResult<StoredKey> {
        let old = self.record(id).await?.filter(|old| old.key.status() != Status::Deleted);
        let old = old.ok_or(ChangeError::NoPredecessor)?;
        match self.author.authority() {
            _ if !self.may_end(&old, catalogue) => Err(ChangeError::NotPermitted),
            Authority::Renewer(_) if old.replaced_by.is_some() => Err(ChangeError::HasReplacement),
            _ => Ok(old.key),
        }
    }

    async fn live_keys_in_chain(&mut self, key_id: &str) -> StoreResult<usize> {
        let sql = format!(
            "SELECT COUNT(*) FROM api_keys WHERE company_id = $2 AND {LIVE} \
             AND COALESCE(chain_id, id) = (SELECT COALESCE(chain_id, id) FROM api_keys WHERE id = $3)"
        );
        let count = query_at(self.now, sql).bind(self.author.company_id).bind(key_id);
        Ok(count.fetch_one(&mut *self.transaction).await?.try_get::<i64, _>(0)? as usize)
    }

    async fn insert(
        &mut self,
        request: &CheckedRequest,
        extras: &Extras,
        restrictions: Restrictions,
        secret: &KeySecret,
        attempt_id: Option<&str>,
    ) -> StoreResult<StoredKey> {
        let key = StoredKey {
            id: KeyId::generate(),
            company_id: self.author.company_id.to_owned(),
            customer: self.company.customer.clone().map(Arc::new),
            name: request.name().as_str().to_owned(),
            grant: request.grant().clone(),
            restrictions,
            created_at: self.now,
            expires_at: request.expiry().after(self.now),
            state: Status::Active,
            manage_keys: extras.manage_keys,
            renew_self: extras.renew_self,
        };
        let scopes: Vec<&str> = key.grant.scopes.iter().map(|scope| scope.id()).collect();
        let (allowed_ips, requests_per_minute) = key.restriction_columns();
        // A key made by another key inherits that key's `creator_email`, and joins its chain if it
        // also replaces it.
        let insert = sqlx::query(
            "INSERT INTO api_keys (id, company_id, sequence, name, secret_hash, scopes, account_ids, \
             enforce_mtls, created_at, expires_at, parent_id, note, manage_keys, renew_self, replaces_id, \
             secret_end, creator_email, created_by, first_lifetime, allowed_ips, requests_per_minute, \
             customer_id, plan_scopes, plan_requests_per_minute, customer_paused, attempt_id, chain_id) \
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, \
             COALESCE($17, (SELECT creator_email FROM api_keys WHERE id = $11)), $18, $19, $20, $21, \
             $22, $23, $24, $25, $26, \
             (SELECT COALESCE(chain_id, id) FROM api_keys WHERE id = $11 AND id = $15))",
        )
        .bind(key.id.as_str())
        .bind(key.company_id.as_str())
        .bind(self.sequence + 1)
        .bind(key.name.as_str())
        .bind(secret.hash().to_hex())
        .bind(scopes.join(" "))
        .bind(key.grant.accounts.ids().map(|ids| ids.join(" ")))
        .bind(i64::from(key.grant.enforce_mtls))
        .bind(key.created_at)
        .bind(key.expires_at)
        .bind(self.author.key_id())
        .bind(extras.note.as_str())
        .bind(i64::from(extras.manage_keys))
        .bind(i64::from(extras.renew_self))
        .bind(extras.replaces.as_deref())
        .bind(secret.end())
        .bind(self.author.email)
        .bind(self.author.name)
        .bind(key.expires_at - key.created_at)
        .bind(allowed_ips)
        .bind(requests_per_minute);
        Customer::bind(key.customer.as_deref(), insert)
            .bind(attempt_id)
            .execute(&mut *self.transaction)
            .await?;
        Ok(key)
    }
}
