use keywright_api::{Activity, AuditEvent};
use leptos::prelude::*;

use crate::{
    api::{Api, ApiResult},
    model::{
        failure::Failure,
        key::Key,
        params::{self, Params},
    },
    state::{Caller, Keys, Server},
    ui::Query,
};

const EVENTS_SHOWN: u32 = 10;

/// What the server knows of one key. Through a relay, only `key` is ever loaded.
#[derive(Clone, Copy)]
pub struct KeyDetails {
    pub key: Memo<Option<ApiResult<Key>>>,
    pub activity: Query<Activity>,
    pub related: Query<RelatedKeys>,
    pub events: Query<Vec<AuditEvent>>,
}

#[derive(Clone, PartialEq)]
pub struct RelatedKeys {
    pub before: Option<Key>,
    pub after: Option<Key>,
    pub made: Vec<Key>,
}

impl KeyDetails {
    pub fn of(id: String) -> Self {
        let (api, keys, server) =
            (expect_context::<Api>(), expect_context::<Keys>(), expect_context::<Server>());
        let (id, caller) = (StoredValue::new(id), expect_context::<Caller>());
        let keeps_keys = server.keeps_keys();
        let record = Query::new(move || {
            keys.list.track_responses();
            let (id, is_wanted) = (id.get_value(), keeps_keys && keys.list.data.read().is_some());
            is_wanted.then_some(async move { keys.load_unlisted(&id).await })
        });
        let key = Memo::new(move |earlier: Option<&Option<_>>| match keys.get(&id.get_value()) {
            Some(key) => Some(Ok(key)),
            None if keys.list.error.read().is_some() => keys.list.error.get().map(Err),
            None if keeps_keys => record.error.get().map(Err).or_else(|| earlier?.clone()),
            None => keys.list.data.read().as_ref().map(|_| {
                Err(Failure::new("It has expired or been deleted, or it is another company's."))
            }),
        });
        let known = move || key.get()?.ok().filter(|_| keeps_keys);
        let activity = Query::new(move || {
            // Reload with the usage, so that the chart agrees with "Last used".
            keys.usage_query.track_responses();
            known().map(|key| async move { api.activity(&key.id).await })
        });
        let related = Query::new(move || {
            keys.list.data.track();
            known().map(|key| related_keys(key, api))
        });
        let events = Query::new(move || {
            let mut filter = Params::default();
            let key = known().filter(|_| caller.session_is(|it| it.is_admin))?;
            filter.set(params::KEY, key.id.clone());
            Some(async move { Ok(api.audit(&filter, None, EVENTS_SHOWN).await?.results) })
        });
        Self { key, activity, related, events }
    }
}

async fn related_keys(key: Key, api: Api) -> ApiResult<RelatedKeys> {
    let record = key.record.clone().unwrap_or_default();
    let look_up = async |id: Option<String>| match id {
        Some(id) => api.record(&id).await.map(Some),
        None => Ok(None),
    };
    Ok(RelatedKeys {
        before: look_up(record.extras.replaces).await?,
        after: look_up(record.replaced_by).await?,
        made: api.keys_made_by(&key.id).await?,
    })
}
