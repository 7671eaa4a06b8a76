//! A client that was built on the frozen `keywright_rules::wire` reads today's server.

use keywright_rules::{life::Status, wire::*};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::support::{Client, start};

fn parse<T: DeserializeOwned>(body: Value) -> T {
    T::deserialize(&body).unwrap_or_else(|error| panic!("{error} in {body}"))
}

async fn read<T: DeserializeOwned>(client: &Client, path: &str) -> T {
    parse(client.get(path).await.expect(200))
}

#[tokio::test]
async fn an_old_client_reads_every_response() {
    let (server, owner) = start(&[
        "--webhook-url",
        "http://127.0.0.1:1",
        "--webhook-secret",
        "whsec_MDEyMzQ1Njc4OWFiY2RlZg==",
    ])
    .await;
    let request = json!({"name": "Reports", "permissions": ["products:read"], "keywright": {"requestsPerMinute": 1}});
    let key = owner.create(request).await;
    let holder = server.holder_of(&key);
    holder.verify("scope=products:read").await.expect(200);
    holder.verify("scope=products:read").await.expect(429);
    holder.verify("scope=gifts:create").await.expect(403);
    let person = json!({"email": "ada@example.com", "role": "owner"});
    let invitation: Invitation = parse(owner.post(PEOPLE_PATH, person).await.expect(200));
    let link = json!({"link": invitation.link.rsplit('=').next()});
    let preview: LinkPreview = parse(owner.post(LINK_PREVIEW_PATH, link).await.expect(200));
    assert_eq!(preview.user, "ada@example.com");

    assert!(read::<Capabilities>(&owner, CAPABILITIES_PATH).await.audit);
    assert!(read::<Features>(&owner, CAPABILITIES_PATH).await.built_in_catalogue);
    assert!(read::<EmbedSettings>(&owner, EMBED_SETTINGS_PATH).await.origins.is_empty());
    assert!(read::<Session>(&owner, SESSION_PATH).await.is_admin);
    assert!(
        read::<SessionDetails>(&holder, SESSION_PATH)
            .await
            .restrictions
            .requests_per_minute
            .is_some()
    );
    assert!(!read::<Results<ListedPerson>>(&owner, PEOPLE_PATH).await.results[0].has_signed_in);
    assert_eq!(read::<Results<DeliveryReport>>(&owner, DELIVERY_PATH).await.results.len(), 1);

    let activity = format!("{KEY_RECORDS_PATH}/{}/activity", key["id"].as_str().unwrap());
    assert_eq!(read::<Activity>(&owner, &activity).await.refusals.len(), 2);
    assert_eq!(read::<ActivityDetails>(&owner, &activity).await.addresses.len(), 1);
    assert_eq!(read::<Results<KeyUsage>>(&owner, USAGE_PATH).await.results[0].scopes.len(), 1);
    assert_eq!(read::<AuditPage>(&owner, AUDIT_PATH).await.results[1].key_name, "Reports");
    let entries: Page<AuditRecord> = read(&owner, AUDIT_PATH).await;
    assert_eq!(entries.results[0].entry.subject.as_deref(), Some("ada@example.com"));
    let secret = json!({"secret": key["apiKey"]});
    assert_eq!(
        parse::<Identified>(owner.post(IDENTIFY_PATH, secret).await.expect(200)).status,
        "active"
    );

    // It would refuse a whole response for one value that it does not know.
    let schemas = &owner.get("/openapi.json").await.expect(200)["components"]["schemas"];
    assert_eq!(parse::<Vec<RefusalReason>>(schemas["RefusalReason"]["enum"].clone()).len(), 13);
    assert_eq!(parse::<Vec<Status>>(schemas["KeyStatus"]["enum"].clone()).len(), 4);
}
