//! The scope catalogue.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error as _};

/// Why a scope deserves a second look.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Flag {
    /// It can spend the company's money.
    SpendsMoney,
    /// It reads personal data in full.
    PersonalData,
    /// What it does cannot be undone.
    Destructive,
}

macro_rules! catalogue {
    ($($variant:ident = $id:literal, $description:literal, $flag:expr;)*) => {
        /// One thing that a key may do.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Scope {
            $(#[doc = concat!("`", $id, "`: ", $description, ".")] $variant,)*
        }

        impl Scope {
            /// Every scope, in Snappy's order.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The scope's id on the wire, such as `gifts:create`.
            pub const fn id(self) -> &'static str {
                match self { $(Self::$variant => $id,)* }
            }

            /// What the scope allows, worded to follow "This key can".
            pub const fn description(self) -> &'static str {
                match self { $(Self::$variant => $description,)* }
            }

            /// The scope's risk, if it has one.
            pub const fn flag(self) -> Option<Flag> {
                use Flag::*;
                match self { $(Self::$variant => $flag,)* }
            }
        }
    };
}

catalogue! {
    GiftsCreate = "gifts:create", "send gifts", Some(SpendsMoney);
    GiftsCreateDemo = "gifts:create:demo", "send free, unclaimable demo gifts", None;
    GiftsUpdate = "gifts:update", "edit or expire unclaimed gifts", None;
    GiftsReadUnmasked = "gifts:read:unmasked", "read gifts with personal data in full", Some(PersonalData);
    GiftsReadMasked = "gifts:read:masked", "read gifts with personal data hidden", None;
    OrdersCreate = "orders:create", "claim gifts and place orders", Some(SpendsMoney);
    OrdersCancel = "orders:cancel", "cancel orders", Some(Destructive);
    OrdersReadUnmasked = "orders:read:unmasked", "read orders with personal data in full", Some(PersonalData);
    OrdersReadMasked = "orders:read:masked", "read orders with personal data hidden", None;
    CampaignsCreate = "campaigns:create", "create campaigns", None;
    CampaignsUpdate = "campaigns:update", "edit campaigns", None;
    CampaignsRead = "campaigns:read", "read campaigns and cost estimates", None;
    CollectionsRead = "collections:read", "read collections", None;
    ProductsRead = "products:read", "read products and variants", None;
    RecipientsCreate = "recipients:create", "add recipients", None;
    RecipientsUpdate = "recipients:update", "edit recipients", None;
    RecipientsReadUnmasked = "recipients:read:unmasked", "read recipients with personal data in full", Some(PersonalData);
    RecipientsReadMasked = "recipients:read:masked", "read recipients with personal data hidden", None;
    RecipientsDelete = "recipients:delete", "delete recipients for good", Some(Destructive);
    AccountsCreate = "accounts:create", "create accounts", None;
    AccountsRead = "accounts:read", "read accounts", None;
    BillingMethodsRead = "billingMethods:read", "read billing methods and balances", None;
}

impl Scope {
    /// The scope with exactly this id.
    pub fn from_id(id: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|scope| scope.id() == id)
    }

    /// The first part of the id, such as `gifts`.
    pub fn resource(self) -> &'static str {
        self.id().split(':').next().unwrap_or_default()
    }

    /// For an unmasked read, the same read with personal data hidden.
    pub const fn masked(self) -> Option<Self> {
        match self {
            Self::GiftsReadUnmasked => Some(Self::GiftsReadMasked),
            Self::OrdersReadUnmasked => Some(Self::OrdersReadMasked),
            Self::RecipientsReadUnmasked => Some(Self::RecipientsReadMasked),
            _ => None,
        }
    }

    /// Whether holding this scope is enough to use or grant `other`.
    pub fn covers(self, other: Self) -> bool {
        self == other || self.masked() == Some(other)
    }

    /// The scope that a mistyped id was probably meant to be.
    pub fn nearest(typed: &str) -> Option<Self> {
        // `gifts:read` fits two scopes; the weaker one is the safe guess.
        let masked_read = |scope: &Self| scope.id().strip_suffix(":masked") == Some(typed);
        let masked_read = Self::ALL.iter().copied().find(masked_read);
        masked_read.or_else(|| crate::suggest::nearest(typed, Self::ALL, Self::id))
    }
}

impl Serialize for Scope {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // As a variant, which serde-wasm-bindgen turns into a JavaScript string only once.
        serializer.serialize_unit_variant("Scope", *self as u32, self.id())
    }
}

impl<'de> Deserialize<'de> for Scope {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let id = String::deserialize(deserializer)?;
        Self::from_id(&id).ok_or_else(|| D::Error::custom("unknown scope"))
    }
}
