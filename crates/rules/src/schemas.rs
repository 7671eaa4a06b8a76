//! OpenAPI schemas that are built from the rules' own constants.

use utoipa::{
    PartialSchema, ToSchema,
    openapi::{
        ArrayBuilder, ObjectBuilder, Ref, RefOr, Schema, Type,
        schema::{AdditionalProperties, SchemaType},
    },
};

use crate::{
    AllowedIps, CheckedRequest, Expiry, Extras, Field, MAX_ACCOUNT_IDS, Name, Restrictions, Scope,
    life::{Edit, rotation::FinishRotation},
};

fn of_type(kind: Type) -> ObjectBuilder {
    ObjectBuilder::new().schema_type(kind)
}

fn closed_object() -> ObjectBuilder {
    ObjectBuilder::new().additional_properties(Some(AdditionalProperties::FreeForm(false)))
}

fn note() -> ObjectBuilder {
    of_type(Type::String)
        .description(Some(format!("At most {} characters.", Extras::MAX_NOTE_LENGTH)))
}

/// Adds both restrictions to an object. `advice` ends their descriptions.
fn with_restrictions(object: ObjectBuilder, is_nullable: bool, advice: &str) -> ObjectBuilder {
    let types = |kind| {
        if is_nullable { SchemaType::from_iter([kind, Type::Null]) } else { SchemaType::new(kind) }
    };
    let ips = ArrayBuilder::new()
        .schema_type(types(Type::Array))
        .items(of_type(Type::String))
        .min_items(Some(1))
        .max_items(Some(AllowedIps::MAX))
        .description(Some(format!(
            "The IP addresses and CIDR ranges that the key works from. {advice}"
        )));
    let rate = ObjectBuilder::new()
        .schema_type(types(Type::Integer))
        .minimum(Some(1))
        .maximum(Some(Restrictions::MAX_REQUESTS_PER_MINUTE))
        .description(Some(format!("The key's rate limit. {advice}")));
    object
        .property(Restrictions::ALLOWED_IPS, ips)
        .property(Restrictions::REQUESTS_PER_MINUTE, rate)
}

impl PartialSchema for Restrictions {
    fn schema() -> RefOr<Schema> {
        with_restrictions(ObjectBuilder::new(), false, "Left out: unlimited.").into()
    }
}

impl ToSchema for Restrictions {}

fn extras() -> ObjectBuilder {
    with_restrictions(closed_object(), false, "Left out: the replaced key's, or else the caller's.")
        .property("note", note())
        .property("manageKeys", of_type(Type::Boolean).default(Some(true.into())))
        .property("renewSelf", of_type(Type::Boolean).default(Some(false.into())))
        .property(
            "replaces",
            of_type(Type::String).description(Some("The id of the key that this one replaces.")),
        )
}

impl PartialSchema for Edit {
    fn schema() -> RefOr<Schema> {
        with_restrictions(closed_object(), true, "Null removes the restriction.")
            .property("name", of_type(Type::String))
            .property("note", note())
            .property("paused", of_type(Type::Boolean))
            .property(
                "expirationDate",
                of_type(Type::String)
                    .description(Some("An RFC 3339 time, no later than the present expiry.")),
            )
            .into()
    }
}

impl ToSchema for Edit {}

impl PartialSchema for FinishRotation {
    fn schema() -> RefOr<Schema> {
        let grace = of_type(Type::Integer)
            .minimum(Some(0))
            .maximum(Some(Self::MAX_GRACE_SECONDS))
            .description(Some("How much longer the old key may work. Left out: until its expiry."));
        closed_object().property("graceSeconds", grace).into()
    }
}

impl ToSchema for FinishRotation {}

impl PartialSchema for Scope {
    fn schema() -> RefOr<Schema> {
        of_type(Type::String).enum_values(Some(Self::ALL.iter().map(|scope| scope.id()))).into()
    }
}

impl ToSchema for Scope {}

impl PartialSchema for CheckedRequest {
    fn schema() -> RefOr<Schema> {
        let name = of_type(Type::String).min_length(Some(1)).description(Some(format!(
            "Unique among the active keys; at most {} characters once trimmed.",
            Name::MAX_LENGTH
        )));
        let expiry = of_type(Type::Number)
            .minimum(Some(Expiry::MIN_DAYS))
            .maximum(Some(Expiry::MAX_DAYS))
            .default(Some(Expiry::DEFAULT.days().into()))
            .description(Some(format!(
                "One of {:?}, unless the policy allows any expiry.",
                Expiry::STANDARD_DAYS
            )));
        let scopes = ArrayBuilder::new()
            .items(Ref::from_schema_name(Scope::name()))
            .min_items(Some(1))
            .description(Some("Left out: the caller's scopes."));
        let accounts = ArrayBuilder::new()
            .items(of_type(Type::String))
            .min_items(Some(1))
            .max_items(Some(MAX_ACCOUNT_IDS))
            .description(Some("Left out: all accounts."));
        closed_object()
            .property(Field::Name.key(), name)
            .required(Field::Name.key())
            .property(Field::ExpirationInDays.key(), expiry)
            .property(Field::EnforceMtls.key(), of_type(Type::Boolean).default(Some(false.into())))
            .property(Field::Permissions.key(), scopes)
            .property(Field::AccountIds.key(), accounts)
            .property(Extras::KEY, extras())
            .into()
    }
}

impl ToSchema for CheckedRequest {
    fn name() -> std::borrow::Cow<'static, str> {
        "CreateKeyRequest".into()
    }
}
