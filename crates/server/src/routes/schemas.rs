//! Generated clients name their types after the schemas, so a released name never goes away.

use keywright_api::Features;
use keywright_rules::wire::{AuditRecord, Capabilities};
use utoipa::{
    PartialSchema, ToSchema,
    openapi::{Components, Deprecated, RefOr, Schema},
};

/// Each name that no route uses any more, and the one that took its place.
const FORMER_NAMES: [(&str, &str); 5] = [
    ("Advertised", "Capabilities"),
    ("Page_AuditEntry", "AuditPage"),
    ("Results_Delivery", "Results_DeliveryReport"),
    ("Results_KeyUsage", "UsageReport"),
    ("Results_Person", "Results_ListedPerson"),
];

/// Audit entries, newest first.
// It describes `Page<AuditRecord>`, under a name that a generic type cannot have.
#[derive(ToSchema)]
#[expect(dead_code, reason = "only its schema is used")]
pub struct AuditPage {
    results: Vec<AuditRecord>,
    /// The `before` that gives the next page, if there is one.
    next: Option<u32>,
}

pub fn keep_released_names(components: &mut Components) {
    let schemas = &mut components.schemas;
    // They are two structs only because `Capabilities` cannot gain a field in Rust.
    if let (Some(RefOr::T(Schema::Object(capabilities))), RefOr::T(Schema::Object(features))) =
        (schemas.get_mut(&*Capabilities::name()), Features::schema())
    {
        capabilities.properties.extend(features.properties);
    }
    schemas.insert(Features::name().into_owned(), Features::schema());
    for (former, present) in FORMER_NAMES {
        if let Some(RefOr::T(Schema::Object(mut alias))) = schemas.get(present).cloned() {
            alias.description = Some(format!("A former name of `{present}`."));
            alias.deprecated = Some(Deprecated::True);
            schemas.insert(former.to_owned(), alias.into());
        }
    }
}
