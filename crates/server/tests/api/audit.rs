//! The audit log.

use serde_json::json;

use crate::{
    people,
    support::{AUDIT, KEYS, start},
};

#[tokio::test]
async fn each_change_is_logged_with_its_author_and_refusals_are_not() {
    let (server, _) = start(&[]).await;
    let ada = server.user(&["--user", "Ada"]);
    let key = ada
        .with("request-source", "api_make")
        .create(json!({"name": "a", "permissions": ["products:read"]}))
        .await;
    ada.post(KEYS, json!({"name": "a"})).await.expect(409);
    server.holder_of(&key).get(AUDIT).await.expect(403);
    server.holder_of(&key).delete_key(&key).await.expect(204);

    let newest = ada.get(&format!("{AUDIT}?limit=1")).await.expect(200);
    let deleted = &newest["results"][0];
    assert_eq!(
        [&deleted["action"], &deleted["actor"], &deleted["actorKeyId"]],
        [&json!("deleted"), &json!("a"), &key["id"]]
    );
    let oldest = ada.get(&format!("{AUDIT}?before={}", newest["next"])).await.expect(200);
    let created = json!({
        "sequence": 1, "at": key["createdAt"], "action": "created", "actor": "Ada", "actorKeyId": null,
        "requestSource": "api_make", "keyId": key["id"], "keyName": "a", "expirationDate": key["expirationDate"],
        "grant": {"permissions": ["products:read"], "accountIds": null, "enforceMtls": false},
    });
    assert_eq!(oldest, json!({"results": [created], "next": null}));

    let other = server.user(&["--company", &server.data.run(&["company", "add", "Other"])]);
    assert!(other.results(AUDIT).await.is_empty());
}

#[tokio::test]
async fn the_person_filter_finds_what_someone_did_and_what_was_done_to_them() {
    let (server, owner) = start(&[]).await;
    let ada = people::path_of(&people::add(&owner, "ada@example.com", "tools-admin").await);
    people::add(&owner, "grace@example.com", "owner").await;
    owner.post(&format!("{ada}/invitation"), json!({})).await.expect(200);
    owner.patch(&ada, json!({"role": "owner"})).await.expect(200);
    server.user(&["--user", "Ada Lovelace"]).create_named("Hers").await;
    owner.create_named("Named after Ada").await;
    owner.patch("/keywright/v1/company", json!({"name": "Ada Ltd"})).await.expect(200);
    owner.delete(&ada).await.expect(204);

    let actions = async |query: &str| owner.column(&format!("{AUDIT}?{query}"), "action").await;
    assert_eq!(
        actions("person=ADA").await,
        json!(["person-removed", "created", "role-changed", "person-invited", "person-added"])
    );
    assert_eq!(actions("person=ada&action=role-changed").await, json!(["role-changed"]));
    assert_eq!(actions("actor=ada").await, json!(["created"]));
    assert_eq!(actions("person=%25").await, json!([]));
    owner.get(&format!("{AUDIT}?person=")).await.expect(400);
    let other = server.user(&["--company", &server.data.run(&["company", "add", "Other"])]);
    assert!(other.results(&format!("{AUDIT}?person=ada")).await.is_empty());
}

#[tokio::test]
async fn a_change_whose_event_cannot_be_written_does_not_happen() {
    let (server, owner) = start(&[]).await;
    let key = owner.create_named("a").await;
    server.data.sql("ALTER TABLE audit_events RENAME TO elsewhere").await;
    owner.post(KEYS, json!({"name": "b"})).await.expect(503);
    owner.delete_key(&key).await.expect(503);
    assert_eq!(owner.key_names().await, ["a"]);
}
