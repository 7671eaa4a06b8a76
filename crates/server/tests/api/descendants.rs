//! Listing and stopping the keys that a key created. `races.rs` has the keys that try to escape.

use axum::http::StatusCode;
use serde_json::{Value, json};

use crate::{
    notices::Receiver,
    support::{AUDIT, Client, Data, RECORDS, Server, start},
};

fn path_of(key: &Value) -> String {
    format!("{RECORDS}/{}/descendants", key["id"].as_str().unwrap())
}

/// Keys named `0`, `1` and so on, each created by the one before it.
async fn line<const N: usize>(server: &Server, owner: &Client) -> [Value; N] {
    let mut keys = vec![owner.create_named("0").await];
    for number in 1..N {
        keys.push(server.holder_of(&keys[number - 1]).create_named(&number.to_string()).await);
    }
    keys.try_into().unwrap()
}

/// The names of the keys that changed, after checking that each is reported as it now is.
async fn stop(owner: &Client, key: &Value, request: Value) -> Vec<Value> {
    let stopped = owner.stop(key, request).await.expect(200);
    let records = stopped["results"].as_array().unwrap();
    for record in records {
        assert_eq!(&owner.record(record).await.expect(200), record);
    }
    records.iter().map(|record| record["name"].clone()).collect()
}

#[tokio::test]
async fn deleting_reaches_through_deleted_expired_and_paused_keys_and_spares_all_others() {
    let (server, owner) = start(&[]).await;
    let keys: [Value; 6] = line(&server, &owner).await;
    server.holder_of(&keys[0]).create_named("sibling").await;
    owner.delete_key(&keys[2]).await.expect(204);
    server.data.expire(&keys[3]).await;
    owner.edit(&keys[4], json!({"paused": true})).await.expect(200);
    server.holder_of(&keys[5]).verify("").await.expect(200);
    assert_eq!(owner.results(&path_of(&keys[1])).await, [4, 5].map(|at| keys[at]["id"].clone()));

    let ada = server.user(&["--user", "Ada"]);
    assert_eq!(stop(&ada, &keys[1], json!({"action": "delete"})).await, ["1", "4", "5"]);
    server.holder_of(&keys[5]).verify("").await.expect(401);
    assert_eq!(owner.key_names().await, ["0", "sibling"]);
    assert_eq!(owner.record(&keys[3]).await.expect(200)["status"], "expired");
    assert!(owner.results(&path_of(&keys[1])).await.is_empty());

    assert!(stop(&ada, &keys[1], json!({"action": "delete"})).await.is_empty());
    let events = format!("{AUDIT}?actor=Ada");
    assert_eq!(owner.column(&events, "keyName").await, json!(["5", "4", "1"]));
    assert_eq!(owner.column(&events, "action").await, json!(vec!["deleted"; 3]));
}

#[tokio::test]
async fn pausing_skips_what_is_paused_and_can_leave_the_key_itself_alone() {
    let (server, owner) = start(&[]).await;
    let [key, child, grandchild] = line(&server, &owner).await;
    owner.edit(&child, json!({"paused": true})).await.expect(200);

    let descendants_only = json!({"action": "pause", "descendantsOnly": true});
    assert_eq!(stop(&owner, &key, descendants_only).await, ["2"]);
    server.holder_of(&key).verify("").await.expect(200);
    server.holder_of(&grandchild).verify("").await.expect(401);

    owner.edit(&child, json!({"paused": false})).await.expect(200);
    assert_eq!(stop(&owner, &key, json!({"action": "pause"})).await, ["0", "1"]);
    assert!(stop(&owner, &key, json!({"action": "pause"})).await.is_empty());
    assert_eq!(owner.column(RECORDS, "status").await, json!(vec!["paused"; 3]));
    assert_eq!(owner.results(&format!("{AUDIT}?action=paused")).await.len(), 4);
}

#[tokio::test]
async fn a_rotated_keys_own_replacement_is_stopped_and_an_admins_is_not() {
    let (server, owner) = start(&[]).await;
    let leaked = owner.create_named("a").await;
    let replacing = |name| json!({"name": name, "keywright": {"replaces": leaked["id"]}});
    let thiefs = server.holder_of(&leaked).create(replacing("thief's")).await;
    let admins = owner.create(replacing("a (rotated)")).await;
    owner.finish_rotation(&admins, json!({"graceSeconds": 0})).await.expect(200);

    assert_eq!(owner.results(&path_of(&leaked)).await, [thiefs["id"].clone()]);
    assert_eq!(stop(&owner, &leaked, json!({"action": "delete"})).await, ["thief's"]);
    assert_eq!(owner.key_names().await, ["a"]);
}

#[tokio::test]
async fn a_long_line_of_deleted_keys_does_not_protect_those_at_its_end() {
    let (server, owner) = start(&[]).await;
    let leaked = owner.create_named("leaked").await;
    let id = |number| format!("CAST(100000000000 + {number} AS TEXT) || '000000000000'");
    // 10,000 deleted keys, each created by the one before, and 99 live keys that the last created.
    let sql = format!(
        "WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < 10099) \
         INSERT INTO api_keys (id, company_id, sequence, name, secret_hash, scopes, enforce_mtls, \
                               created_at, expires_at, deleted_at, parent_id) \
         SELECT {0}, company_id, sequence + n, {0}, {0}, scopes, 0, created_at, expires_at, \
                CASE WHEN n <= 10000 THEN created_at END, \
                CASE WHEN n = 1 THEN id WHEN n <= 10000 THEN {1} ELSE {2} END \
         FROM numbers, api_keys",
        id("n"),
        id("n - 1"),
        id("10000"),
    );
    server.data.sql(&sql).await;
    assert_eq!(stop(&owner, &leaked, json!({"action": "delete"})).await.len(), 100);
}

#[tokio::test]
async fn a_stop_that_fails_at_its_last_key_changes_nothing() {
    let webhook = Receiver::start(StatusCode::BAD_GATEWAY).await;
    let (server, owner) = start(&webhook.flags()).await;
    let [key, _, last] = line(&server, &owner).await;
    // The last key can now have no event but that of its creation.
    let id = last["id"].as_str().unwrap();
    server
        .data
        .sql(&format!("CREATE UNIQUE INDEX fault ON audit_events (key_id) WHERE key_id = '{id}'"))
        .await;
    let state = async || {
        (
            owner.results(RECORDS).await,
            owner.results(AUDIT).await,
            server.data.count("notices").await,
        )
    };
    let before = state().await;
    for action in ["pause", "delete"] {
        owner.stop(&key, json!({"action": action})).await.expect(503);
        assert_eq!(state().await, before);
    }
    server.holder_of(&key).verify("").await.expect(200);
}

#[tokio::test]
async fn only_the_companys_people_can_stop_keys_and_its_managing_keys_can_list_them() {
    let (server, owner) = start(&[]).await;
    let [key, child] = line(&server, &owner).await;
    let renewer = json!({"name": "r", "keywright": {"manageKeys": false, "renewSelf": true}});
    let renewer = owner.create(renewer).await;
    let delete = || json!({"action": "delete"});
    let session = server.anonymous().sign_in(json!({"credential": key["apiKey"]})).await;
    for manager in [server.holder_of(&key), session] {
        assert_eq!(manager.results(&path_of(&key)).await, [child["id"].clone()]);
        manager.stop(&key, delete()).await.expect(403);
    }
    server.holder_of(&renewer).get(&path_of(&renewer)).await.expect(403);

    let tools_admin = server.user(&["--role", "tools-admin"]);
    let neighbour = server.user(&["--company", &server.data.run(&["company", "add", "Other"])]);
    let relay = Data::new().await.serve(&["--upstream", &format!("{}/public-api", server.url)]);
    let unknown = json!({"id": "0".repeat(24)});
    for (client, key) in [(&neighbour, &key), (&owner.at(&relay.url), &key), (&owner, &unknown)] {
        client.get(&path_of(key)).await.expect(404);
        client.stop(key, delete()).await.expect(404);
    }
    for malformed in [
        json!({}),
        json!({"action": "resume"}),
        json!({"action": "delete", "descendantOnly": true}),
    ] {
        owner.stop(&key, malformed).await.expect(400);
    }
    assert_eq!(stop(&tools_admin, &key, delete()).await, ["0", "1"]);
}
