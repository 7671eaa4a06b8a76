//! A person whose address is on several companies' lists, until they choose one.

use axum::http::StatusCode;
use keywright_api::ListedCompany;
use serde::{Deserialize, Serialize};

use super::{Actor, Caller};
use crate::{
    http::{ApiError, ApiResult},
    store::{Store, StoreError, Ticket},
};

#[derive(Debug, Serialize, Deserialize)]
pub struct CompanyChoice {
    /// An address that the provider vouches for.
    pub email: String,
    /// When the proof runs out.
    pub valid_until: i64,
}

impl Ticket for CompanyChoice {
    const KIND: &'static str = "company-choice";
}

impl CompanyChoice {
    pub async fn companies(&self, store: &Store) -> Result<Vec<ListedCompany>, StoreError> {
        let mut companies = Vec::new();
        for person in store.people_with_email(&self.email).await? {
            let company = store.company(&person.company_id).await?;
            companies.extend(company.map(|it| ListedCompany { id: it.id, name: it.name }));
        }
        Ok(companies)
    }

    /// The person in that company. Without one, a 401 whose `path` says that they must choose.
    pub async fn resolve(&self, company_id: Option<&str>, store: &Store) -> ApiResult<Caller> {
        let Some(company_id) = company_id else {
            let companies = self.companies(store).await?;
            let names: Vec<_> =
                companies.iter().map(|it| format!("{} for {}", it.id, it.name)).collect();
            let message = format!("Choose a company by its id: {}.", names.join(", "));
            let mut error = ApiError::new(StatusCode::UNAUTHORIZED, message);
            error.body.path = Some("companyId".to_owned());
            return Err(error.because("several companies list the address, and none is chosen"));
        };
        let people = store.people_with_email(&self.email).await?;
        let person = people.into_iter().find(|it| it.company_id == company_id);
        let person = person
            .ok_or_else(|| ApiError::forbidden("That company does not list your address."))?;
        store.record_sign_in(&person).await;
        let actor = Actor::User(person.into());
        Ok(Caller { actor, valid_until: self.valid_until, has_session: false })
    }
}
