//! The id by which a client recognises a key whose response it lost.

use keywright_api::ATTEMPT_HEADER;
use serde_json::json;

use crate::support::{Data, KEYS, RECORDS, start};

#[tokio::test]
async fn an_attempt_id_is_in_the_keys_record_and_in_none_of_snappys_responses() {
    let (server, owner) = start(&[]).await;
    let id = format!("Az09-_{}", "x".repeat(58));
    let old = owner.with(ATTEMPT_HEADER, &id).create_named("a").await;
    let twin = server.holder_of(&old).with(ATTEMPT_HEADER, &id).create_named("b").await;
    assert_eq!(owner.column(RECORDS, "attemptId").await, json!([id, id]));
    assert_eq!(owner.record(&old).await.expect(200)["attemptId"], id);
    assert_eq!(owner.edit(&twin, json!({"paused": true})).await.expect(200)["attemptId"], id);
    assert!(!old.to_string().contains(&id) && !owner.get(KEYS).await.text.contains(&id));

    // A replacement inherits it from neither the key that it replaces nor the key that created it.
    let new = server.holder_of(&old).create_named("a (rotated)").await;
    let rotated = owner.finish_rotation(&new, json!({})).await.expect(200);
    assert_eq!(rotated["oldKey"]["attemptId"], id);
    assert_eq!(rotated["newKey"].get("attemptId"), None);
}

#[tokio::test]
async fn a_malformed_attempt_id_creates_no_key() {
    let (server, owner) = start(&[]).await;
    let malformed =
        ["", "a b", "a.b", "é", &"x".repeat(65)].map(|id| owner.with(ATTEMPT_HEADER, id));
    let twice = owner.with(ATTEMPT_HEADER, "a").with(ATTEMPT_HEADER, "a");
    for client in malformed.iter().chain([&twice]) {
        let refusal = client.post(KEYS, json!({"name": "a"})).await.expect(400);
        assert!(refusal["message"].as_str().unwrap().contains(ATTEMPT_HEADER), "{refusal}");
    }
    assert_eq!(server.data.count("api_keys").await, 0);
}

#[tokio::test]
async fn a_relay_neither_checks_an_attempt_id_nor_passes_it_on() {
    let (upstream, owner) = start(&[]).await;
    let relay = Data::new().await.serve(&["--upstream", &format!("{}/public-api", upstream.url)]);
    let script = relay.holder_of(&owner.create_named("script").await);
    for id in ["well-formed", "not well formed"] {
        let key = script.with(ATTEMPT_HEADER, id).create_named(id).await;
        assert_eq!(owner.record(&key).await.expect(200).get("attemptId"), None);
    }
}
