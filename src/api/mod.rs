//! Calls to the server. Whatever goes wrong becomes a [`Failure`].

mod fetch;
mod json;
mod records;
mod team;
mod transport;
mod usage;

use gloo_net::http::Method;
use js_sys::Date;
pub use json::{from_json, to_json};
use keywright_api::{
    ACCOUNTS_PATH, ATTEMPT_HEADER, CALENDAR_PATH, CAPABILITIES_PATH, CATALOGUE_PATH,
    COMPANY_ACCOUNTS_PATH, Capabilities, IDENTIFY_PATH, Identified, KEYS_PATH, SESSION_PATH,
};
use keywright_client::listed_key::ListedKey;
use keywright_rules::{Catalogue, CheckedRequest, formats::MAX_ACCOUNTS_PAGE};
pub use records::{KeyEdit, MAX_PAGE};
use serde::Serialize;
pub use transport::Api;

use crate::model::{
    directory::{Account, MOST_LOADED},
    failure::Failure,
    key::Key,
    session::SignedIn,
};

pub type ApiResult<T> = Result<T, Failure>;

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct SignIn {
    pub link: Option<String>,
    pub credential: Option<String>,
    pub company_id: Option<String>,
}

#[derive(Serialize)]
struct Leaked<'a> {
    secret: &'a str,
}

impl Api {
    pub async fn capabilities(self) -> ApiResult<Capabilities> {
        self.get(CAPABILITIES_PATH).await
    }

    /// How many milliseconds old the next [`capabilities`](Self::capabilities) already are.
    pub fn capabilities_age(self) -> i64 {
        fetch::prefetch_age(CAPABILITIES_PATH)
    }

    pub async fn catalogue(self) -> ApiResult<Catalogue> {
        Catalogue::from_value(&json::to_value(self.send(Method::GET, CATALOGUE_PATH, None).await?))
            .map_err(|_| Failure::unreadable())
    }

    pub async fn session(self) -> ApiResult<SignedIn> {
        self.get(SESSION_PATH).await.map(SignedIn::new)
    }

    pub async fn sign_in(self, proof: &SignIn) -> ApiResult<SignedIn> {
        self.post(SESSION_PATH, proof).await.map(SignedIn::new)
    }

    pub async fn sign_out(self) -> ApiResult<()> {
        self.send(Method::DELETE, SESSION_PATH, None).await.map(drop)
    }

    pub async fn keys(self) -> ApiResult<Vec<Key>> {
        Ok(self.list(KEYS_PATH).await?.into_iter().map(read_key).collect())
    }

    /// The new key and its secret.
    pub async fn create_key(
        self,
        request: &CheckedRequest,
        attempt_id: &str,
    ) -> ApiResult<(Key, String)> {
        let (header, body) = ((ATTEMPT_HEADER, attempt_id), to_json(request));
        let answer = self.send_with(Method::POST, KEYS_PATH, Some(header), Some(&body)).await?;
        let mut created: ListedKey = json::read(&answer)?;
        let secret =
            created.api_key.take().filter(|it| !it.is_empty()).ok_or_else(Failure::unreadable)?;
        created.name.get_or_insert_with(|| request.name().as_str().to_owned());
        Ok((read_key(created), secret))
    }

    /// A key that is gone already counts as deleted.
    pub async fn delete_key(self, id: &str) -> ApiResult<()> {
        let path = format!("{KEYS_PATH}/{}", encoded(id));
        match self.send(Method::DELETE, &path, None).await {
            // A proxy or an upstream may send 404 for other reasons, so only the list can tell.
            Err(error) if error.status == Some(404) || error.is_inconclusive() => {
                let is_gone = |keys: Vec<Key>| keys.iter().all(|key| key.id != id);
                if self.keys().await.is_ok_and(is_gone) { Ok(()) } else { Err(error) }
            }
            answer => answer.map(drop),
        }
    }

    /// Every account, or [`MOST_LOADED`] plus one if there are more.
    pub async fn accounts(self) -> ApiResult<Vec<Account>> {
        let mut accounts: Vec<Account> = Vec::new();
        while accounts.len() <= MOST_LOADED {
            let limit = (MOST_LOADED + 1 - accounts.len()).min(MAX_ACCOUNTS_PAGE as usize);
            let page: Vec<Account> = self
                .list(&format!("{ACCOUNTS_PATH}?skip={}&limit={limit}", accounts.len()))
                .await?;
            // A short page need not be the last, since an upstream may have a lower limit.
            if page.first().is_none_or(|first| accounts.iter().any(|it| it.id == first.id)) {
                break;
            }
            accounts.extend(page);
        }
        Ok(accounts)
    }

    pub async fn find_accounts(self, text: &str, is_relayed: bool) -> ApiResult<Vec<Account>> {
        let (path, parameter) =
            if is_relayed { (ACCOUNTS_PATH, "name") } else { (COMPANY_ACCOUNTS_PATH, "search") };
        self.list(&format!("{path}?{parameter}={}", encoded(text))).await
    }

    pub async fn accounts_by_id(self, ids: &[String]) -> ApiResult<Vec<Account>> {
        self.list(&format!("{COMPANY_ACCOUNTS_PATH}?ids={}", encoded(&ids.join(",")))).await
    }

    pub fn calendar_url(self) -> String {
        self.in_company(CALENDAR_PATH, &Method::GET)
    }

    pub async fn identify(self, secret: &str) -> ApiResult<Identified> {
        self.post(IDENTIFY_PATH, &Leaked { secret }).await
    }
}

/// Percent-encodes the text for a URL.
pub fn encoded(text: &str) -> String {
    js_sys::encode_uri_component(text).into()
}

/// Text that is not validly encoded stays as it is.
pub fn decoded(text: &str) -> String {
    js_sys::decode_uri_component(text).map_or_else(|_| text.to_owned(), String::from)
}

/// As Unix milliseconds.
pub fn parse_time(text: &str) -> Option<i64> {
    let ms = Date::parse(text);
    ms.is_finite().then_some(ms as i64)
}

fn read_key(listed: ListedKey) -> Key {
    listed.read(parse_time)
}
