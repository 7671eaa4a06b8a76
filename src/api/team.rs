//! Calls for people, the company, its accounts, and signing in by provider or email.

use keywright_api::{
    COMPANY_ACCOUNTS_PATH, COMPANY_CHOICE_PATH, COMPANY_PATH, DELIVERY_PATH, Delivery,
    EMAIL_LINK_PATH, Invitation, LINK_PREVIEW_PATH, LinkPreview, ListedCompany, OIDC_START_PATH,
    PEOPLE_PATH, Person, SESSION_PATH,
};
use keywright_rules::company::Role;
use serde::{Deserialize, Serialize};

use super::{Api, ApiResult, Method, SignIn, encoded, json, to_json};

/// A field that is `None` is not sent.
#[derive(Default, Serialize)]
struct Fields<'a> {
    id: Option<&'a str>,
    name: Option<&'a str>,
    email: Option<&'a str>,
    role: Option<&'a str>,
    link: Option<&'a str>,
}

#[derive(Deserialize)]
struct Redirect {
    url: String,
}

fn named(name: &str) -> Fields<'_> {
    Fields { name: Some(name), ..Fields::default() }
}

impl Api {
    /// The provider's sign-in page.
    pub async fn start_redirect(self) -> ApiResult<String> {
        Ok(json::read::<Redirect>(&self.send(Method::POST, OIDC_START_PATH, None).await?)?.url)
    }

    pub async fn company_choices(self) -> ApiResult<Vec<ListedCompany>> {
        self.list(COMPANY_CHOICE_PATH).await
    }

    pub async fn choose_company(self, id: String) -> ApiResult<()> {
        let body = to_json(&SignIn { company_id: Some(id), ..SignIn::default() });
        self.send(Method::POST, COMPANY_CHOICE_PATH, Some(&body)).await.map(drop)
    }

    pub async fn email_link(self, email: &str) -> ApiResult<()> {
        let body = to_json(&Fields { email: Some(email), ..Fields::default() });
        self.send(Method::POST, EMAIL_LINK_PATH, Some(&body)).await.map(drop)
    }

    pub async fn preview_link(self, token: &str) -> ApiResult<LinkPreview> {
        let body = to_json(&Fields { link: Some(token), ..Fields::default() });
        json::read(&self.send(Method::POST, LINK_PREVIEW_PATH, Some(&body)).await?)
    }

    pub async fn delivery(self) -> ApiResult<Vec<Delivery>> {
        self.list(DELIVERY_PATH).await
    }

    pub async fn people(self) -> ApiResult<Vec<Person>> {
        self.list(PEOPLE_PATH).await
    }

    pub async fn add_person(self, email: &str, role: Role) -> ApiResult<Invitation> {
        let body = Fields { email: Some(email), role: Some(role.id()), ..Fields::default() };
        self.post(PEOPLE_PATH, &body).await
    }

    pub async fn invite(self, id: &str) -> ApiResult<Invitation> {
        json::read(&self.send(Method::POST, &format!("{PEOPLE_PATH}/{id}/invitation"), None).await?)
    }

    pub async fn change_role(self, id: &str, role: Role) -> ApiResult<()> {
        let body = Fields { role: Some(role.id()), ..Fields::default() };
        self.patch(&format!("{PEOPLE_PATH}/{id}"), &body).await.map(drop)
    }

    pub async fn remove_person(self, id: &str) -> ApiResult<()> {
        self.send(Method::DELETE, &format!("{PEOPLE_PATH}/{id}"), None).await.map(drop)
    }

    pub async fn name_operator(self, name: &str) -> ApiResult<()> {
        self.patch(SESSION_PATH, &named(name)).await.map(drop)
    }

    pub async fn rename_company(self, name: &str) -> ApiResult<()> {
        self.patch(COMPANY_PATH, &named(name)).await.map(drop)
    }

    pub async fn add_account(self, name: &str, id: Option<&str>) -> ApiResult<()> {
        let body = to_json(&Fields { id, ..named(name) });
        self.send(Method::POST, COMPANY_ACCOUNTS_PATH, Some(&body)).await.map(drop)
    }

    pub async fn rename_account(self, id: &str, name: &str) -> ApiResult<()> {
        let path = format!("{COMPANY_ACCOUNTS_PATH}/{}", encoded(id));
        self.patch(&path, &named(name)).await.map(drop)
    }
}
