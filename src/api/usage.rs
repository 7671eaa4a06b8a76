use keywright_api::{KeyUsage, ScopeUsage, USAGE_PATH, UsageReport};

use super::{Api, ApiResult, parse_time};
use crate::model::usage::{Usage, UsageIndex};

impl Api {
    pub async fn usage(self) -> ApiResult<UsageIndex> {
        let UsageReport { results, expired } = self.get(USAGE_PATH).await?;
        let expired_ids = expired.iter().map(|it| it.key_id.clone()).collect();
        let mut usage =
            UsageIndex::new(results.into_iter().chain(expired).map(read_usage).collect());
        usage.expired_ids = expired_ids;
        Ok(usage)
    }
}

fn read_usage(usage: KeyUsage) -> Usage {
    let scope = |it: &ScopeUsage| Some((it.scope, parse_time(&it.last_used_at)?));
    Usage {
        key_id: usage.key_id,
        last_used_at: usage.last_used_at.as_deref().and_then(parse_time),
        scopes: usage.scopes.iter().filter_map(scope).collect(),
        descends_from: usage.descends_from,
        last_refused_at: usage.last_refusal.first().and_then(|it| parse_time(&it.last_refused_at)),
        last_refusal: usage.last_refusal,
        last_own_change_at: usage.last_own_change_at.as_deref().and_then(parse_time),
        removed_creator: usage.removed_creator,
    }
}
