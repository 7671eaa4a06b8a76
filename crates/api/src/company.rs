//! A company, its accounts and its people.

use keywright_rules::company::Role;
use serde::{Deserialize, Serialize};

/// What a new installation calls its company.
pub const UNNAMED_COMPANY: &str = "My company";

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "camelCase")]
pub struct Account {
    pub id: String,
    pub name: String,
    pub company_id: String,
    #[cfg_attr(feature = "openapi", schema(format = DateTime))]
    pub created_at: String,
    #[cfg_attr(feature = "openapi", schema(format = DateTime))]
    pub updated_at: String,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct AccountPage {
    pub results: Vec<Account>,
    pub skip: u32,
    pub limit: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "camelCase")]
pub struct Person {
    pub id: String,
    pub email: String,
    pub role: Role,
    pub added_at: String,
    /// False while they are only invited.
    pub has_signed_in: bool,
}

/// A company's people, oldest first.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(as = Results_ListedPerson))]
pub struct People {
    #[cfg_attr(feature = "openapi", schema(inline))]
    pub results: Vec<Person>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "camelCase")]
pub struct Invitation {
    pub person: Person,
    /// It signs the person in, once.
    pub link: String,
    pub expiration_date: String,
    /// Whether a mail server has taken it.
    pub mailed: bool,
}
