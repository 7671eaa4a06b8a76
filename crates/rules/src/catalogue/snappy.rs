//! The built-in catalogue.

use std::sync::{Arc, LazyLock};

use super::Catalogue;
use crate::{
    Flag,
    Scope::{self, *},
    Value,
};

/// None reads personal data in full or destroys anything: those should be chosen one by one.
const PRESETS: &[(&str, &[Scope])] = &[
    ("Browse the catalogue", &[CollectionsRead, ProductsRead]),
    ("Send gifts", &[GiftsCreate, GiftsReadMasked, CampaignsRead]),
    ("Sync recipients", &[RecipientsCreate, RecipientsUpdate, RecipientsReadMasked]),
    (
        "Reporting",
        &[GiftsReadMasked, OrdersReadMasked, CampaignsRead, AccountsRead, BillingMethodsRead],
    ),
];

/// Model-read from Snappy's documentation, and not complete. A route whose scope that does not give
/// is left out, and so is unknown. Each has the weakest scope that opens it.
const ROUTES: &[(&str, &str, Scope)] = &[
    ("POST", "/v2/gifts", GiftsCreate),
    ("POST", "/v2/webhooks/send-gifts", GiftsCreate),
    ("POST", "/v2/gifts/demo", GiftsCreateDemo),
    ("GET", "/v2/gifts", GiftsReadMasked),
    ("GET", "/v2/gifts/{giftId}", GiftsReadMasked),
    ("PATCH", "/v2/gifts/{giftId}", GiftsUpdate),
    ("POST", "/v2/gifts/{giftId}/expire", GiftsUpdate),
    ("POST", "/v2/gifts/{giftId}/claim", OrdersCreate),
    ("POST", "/v2/gifts/{giftId}/cancel", OrdersCancel),
    ("POST", "/v2/orders/addresses/validate", OrdersReadMasked),
    ("GET", "/v2/orders/addresses/autocomplete", OrdersReadMasked),
    ("GET", "/v2/campaigns", CampaignsRead),
    ("GET", "/v2/campaigns/{campaignId}", CampaignsRead),
    ("GET", "/v2/campaigns/{campaignId}/estimatedCost", CampaignsRead),
    ("POST", "/v2/campaigns", CampaignsCreate),
    ("PATCH", "/v2/campaigns/{campaignId}", CampaignsUpdate),
    ("GET", "/v2/recipients", RecipientsReadMasked),
    ("GET", "/v2/recipients/{recipientId}", RecipientsReadMasked),
    ("POST", "/v2/recipients", RecipientsCreate),
    ("PATCH", "/v2/recipients/{recipientId}", RecipientsUpdate),
    ("DELETE", "/v2/recipients/{recipientId}", RecipientsDelete),
    ("GET", "/v2/collections/budgets", CollectionsRead),
    ("GET", "/v2/collections/{collectionId}/products", ProductsRead),
    ("GET", "/v2/collections/{collectionId}/products/count", ProductsRead),
    ("GET", "/v2/products", ProductsRead),
    ("GET", "/v2/variants/{variantId}", ProductsRead),
    ("GET", "/v2/accounts", AccountsRead),
    ("GET", "/v2/accounts/{accountId}", AccountsRead),
    ("POST", "/v2/accounts", AccountsCreate),
    ("GET", "/v3/orders", OrdersReadMasked),
    ("GET", "/v3/orders/{orderId}", OrdersReadMasked),
    ("GET", "/v3/orders/addresses/autocomplete", OrdersReadMasked),
    ("POST", "/v3/orders/{orderId}/cancel", OrdersCancel),
    ("GET", "/v3/products", ProductsRead),
    ("GET", "/v3/products/{productId}/variants", ProductsRead),
    ("GET", "/v3/variants/{variantId}/availability", ProductsRead),
    ("POST", "/v3/products/exports", ProductsRead),
    ("GET", "/v3/collections", CollectionsRead),
    ("GET", "/v3/accounts", AccountsRead),
    ("GET", "/v3/accounts/{accountId}", AccountsRead),
    ("GET", "/v3/billing-methods", BillingMethodsRead),
];

impl Catalogue {
    /// Snappy's scopes, and those of its routes whose scopes are known.
    pub fn snappy() -> &'static Arc<Self> {
        #[expect(clippy::panic, reason = "it is a constant, which every test reads")]
        static SNAPPY: LazyLock<Arc<Catalogue>> = LazyLock::new(|| {
            Catalogue::from_value(&file()).unwrap_or_else(|error| panic!("{error}")).into()
        });
        &SNAPPY
    }

    /// Whether this is the built-in catalogue, whose list of routes is not complete.
    pub fn is_snappy(&self) -> bool {
        *self == **Self::snappy()
    }
}

fn file() -> Value {
    let scope = |&scope: &Scope| {
        let mut fields = vec![
            ("id", text(scope.id())),
            ("description", text(scope.description())),
            ("group", text(&heading(scope.resource()))),
            ("implies", ids(scope.masked().as_slice())),
        ];
        fields.extend(scope.flag().map(Flag::id).map(|flag| ("flag", text(flag))));
        object(fields)
    };
    let preset = |(title, scopes): &(&str, &[Scope])| {
        object(vec![("title", text(title)), ("scopes", ids(scopes))])
    };
    let route = |&(method, path, scope): &(&str, &str, Scope)| {
        let mut fields = vec![
            ("method", text(method)),
            ("path", text(path)),
            ("anyOf", Value::List(vec![ids(&[scope])])),
        ];
        fields.extend(path.ends_with("{accountId}").then(|| ("account", text("accountId"))));
        object(fields)
    };
    object(vec![
        ("name", text("Snappy")),
        ("basePath", text("/public-api")),
        ("scopes", Value::List(Scope::ALL.iter().map(scope).collect())),
        ("presets", Value::List(PRESETS.iter().map(preset).collect())),
        ("routes", Value::List(ROUTES.iter().map(route).collect())),
    ])
}

/// `billingMethods` as `Billing methods`.
fn heading(resource: &str) -> String {
    let mut heading = String::new();
    for c in resource.chars() {
        heading.extend(c.is_ascii_uppercase().then_some(' '));
        heading.push(if heading.is_empty() {
            c.to_ascii_uppercase()
        } else {
            c.to_ascii_lowercase()
        });
    }
    heading
}

fn object(fields: Vec<(&str, Value)>) -> Value {
    Value::Object(fields.into_iter().map(|(name, value)| (name.to_owned(), value)).collect())
}

fn text(text: &str) -> Value {
    Value::Text(text.to_owned())
}

fn ids(scopes: &[Scope]) -> Value {
    Value::texts(scopes.iter().map(|scope| scope.id()))
}
