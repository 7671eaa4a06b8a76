//! What is kept of each key's requests and refusals.

use std::time::Duration;

use serde_json::{Value, json};

use crate::{
    people,
    support::{Client, SHOP, eventually, start},
};

fn path_of(key: &Value) -> String {
    format!("/keywright/v1/keys/{}/activity", key["id"].as_str().unwrap())
}

pub async fn activity(owner: &Client, key: &Value) -> Value {
    owner.get(&path_of(key)).await.expect(200)
}

/// A test may run across midnight.
pub fn total(activity: &Value, field: &str) -> u64 {
    activity["days"].as_array().unwrap().iter().map(|day| day[field].as_u64().unwrap()).sum()
}

#[tokio::test]
async fn refusals_are_counted_by_template_and_hold_nothing_of_the_request() {
    let (server, owner) = start(&SHOP).await;
    let key = owner.create(json!({"name": "a", "permissions": ["products:read"]})).await;
    let holder = server.holder_of(&key);
    holder.gate("GET /v1/products").await.expect(200);
    for round in 0..2 {
        holder.gate(&format!("DELETE /v1/shops/private{round}/orders/7?private")).await.expect(403);
        holder.gate(&format!("GET /v1/private{round}")).await.expect(403);
        // Asking writes what is pending, so the second round adds to stored rows.
        activity(&owner, &key).await;
    }

    let found = activity(&owner, &key).await;
    assert_eq!((total(&found, "requests"), total(&found, "refused")), (5, 4));
    let mut refusals: Vec<Value> = found["refusals"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| json!([it["reason"], it["route"], it["missingScope"], it["count"]]))
        .collect();
    refusals.sort_by_key(Value::to_string);
    assert_eq!(
        refusals,
        [
            json!(["scope", "DELETE /shops/{shop}/orders/{id}", "orders:write", 2]),
            json!(["unlisted", null, null, 2]),
        ]
    );
    assert!(!found.to_string().contains("private") && !server.log().contains("private"));
}

#[tokio::test]
async fn one_key_can_add_only_so_many_kinds_of_refusal() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("wide.json");
    let routes: Vec<Value> =
        (0..120).map(|it| json!({"method": "GET", "path": format!("/r{it}")})).collect();
    std::fs::write(&file, json!({"scopes": [{"id": "a"}], "routes": routes}).to_string()).unwrap();
    let (server, owner) = start(&["--catalogue", file.to_str().unwrap()]).await;
    let key = owner.create_named("a").await;
    for batch in [0..60, 60..120] {
        for route in batch {
            server.holder_of(&key).gate(&format!("GET /r{route}")).await.expect(403);
        }
        activity(&owner, &key).await;
    }
    assert_eq!(server.data.count("key_refusals").await, 50);
    assert_eq!(total(&activity(&owner, &key).await, "refused"), 120);
}

#[tokio::test]
async fn activity_is_kept_for_ninety_days() {
    let (server, owner) = start(&SHOP).await;
    let key = owner.create(json!({"name": "a", "permissions": ["products:read"]})).await;
    server.holder_of(&key).gate("GET /v1/products").await.expect(200);
    server.holder_of(&key).gate("GET /v1/coupons").await.expect(403);
    activity(&owner, &key).await;
    for age in [88, 91] {
        let copy = format!(
            "INSERT INTO key_days SELECT key_id, MAX(day) - {age}, 10, 0 FROM key_days GROUP BY key_id"
        );
        server.data.sql(&copy).await;
    }
    server.data.sql("UPDATE key_refusals SET last_refused_at = 1").await;
    let days = server.data.count("key_days").await;

    let _sweeping = server.data.serve(&SHOP);
    eventually("old rows go", async || {
        (server.data.count("key_days").await, server.data.count("key_refusals").await)
            == (days - 1, 0)
    })
    .await;
    assert_eq!(total(&activity(&owner, &key).await, "requests"), 12);
}

#[tokio::test]
async fn activity_stays_in_its_company() {
    let (server, owner) = start(&[]).await;
    let path = path_of(&owner.create_named("a").await);
    let neighbour = server.data.run(&["company", "add", "Neighbour"]);
    server.user(&["--company", &neighbour]).get(&path).await.expect(404);
    server.anonymous().get(&path).await.expect(401);
}

pub async fn usage_column(owner: &Client, pointer: &str) -> Value {
    let entries = owner.results("/keywright/v1/usage").await;
    entries.iter().map(|it| it.pointer(pointer).cloned().unwrap_or_default()).collect()
}

#[tokio::test]
async fn usage_has_the_last_refusal_of_each_key_until_a_pause_is_over() {
    let (server, owner) = start(&SHOP).await;
    let mut keys = Vec::new();
    for name in ["refused", "paused", "fine"] {
        keys.push(owner.create(json!({"name": name, "permissions": ["products:read"]})).await);
    }
    server.holder_of(&keys[0]).gate("DELETE /v1/shops/a/orders/7").await.expect(403);
    owner.edit(&keys[1], json!({"paused": true})).await.expect(200);
    server.holder_of(&keys[1]).verify("").await.expect(401);
    server.holder_of(&keys[2]).verify("").await.expect(200);
    let reasons = || usage_column(&owner, "/lastRefusal/0/reason");
    assert_eq!(reasons().await, json!(["scope", "paused", null]));

    owner.edit(&keys[1], json!({"paused": false})).await.expect(200);
    assert_eq!(reasons().await, json!(["scope", null, null]));
}

#[tokio::test]
async fn usage_names_a_removed_creator_for_their_keys_and_for_those_that_the_keys_make() {
    let (server, owner) = start(&[]).await;
    let invitation = people::add(&owner, "ada@example.com", "tools-admin").await;
    let key = server.user(&["--user", "Ada@example.com"]).create_named("Ada's").await;
    owner.create_named("Another's").await;
    assert_eq!(usage_column(&owner, "/removedCreator").await, json!([null, null]));

    owner.delete(&people::path_of(&invitation)).await.expect(204);
    let child = server.holder_of(&key).create_named("Made afterwards").await;
    assert_eq!(
        usage_column(&owner, "/removedCreator").await,
        json!(["ada@example.com", null, "ada@example.com"])
    );
    for key in [&key, &child] {
        assert_eq!(owner.record(key).await.expect(200)["creatorEmail"], Value::Null);
    }

    people::add(&owner, "ada@example.com", "tools-admin").await;
    assert_eq!(usage_column(&owner, "/removedCreator").await, json!([null, null, null]));
}

async fn expired_in_use(owner: &Client) -> Vec<Value> {
    let report = owner.get("/keywright/v1/usage").await.expect(200);
    report["expired"].as_array().cloned().unwrap_or_default()
}

#[tokio::test]
async fn usage_lists_an_expired_key_while_it_is_still_called() {
    let (server, owner) = start(&SHOP).await;
    let old = owner.create_named("a").await;
    let new = owner.create_named("a (rotated)").await;
    owner.edit(&old, json!({"paused": true})).await.expect(200);
    server.holder_of(&old).verify("").await.expect(401);
    owner.finish_rotation(&new, json!({"graceSeconds": 0})).await.expect(200);
    assert!(expired_in_use(&owner).await.is_empty());

    server.holder_of(&old).verify("").await.expect(401);
    tokio::time::sleep(Duration::from_millis(2)).await;
    server.holder_of(&old).gate("GET /v1/products").await.expect(401);
    let latest = activity(&owner, &old).await["refusals"][0].take();
    assert_eq!([&latest["reason"], &latest["route"]], ["expired", "GET /products"]);
    let entry = json!({
        "keyId": old["id"], "lastUsedAt": latest["lastRefusedAt"], "lastRefusal": [latest],
        "scopes": [], "descendsFrom": null,
    });
    assert_eq!(expired_in_use(&owner).await, [entry]);
    assert_eq!(usage_column(&owner, "/keyId").await, json!([new["id"]]));
    let neighbour = server.user(&["--company", &server.data.run(&["company", "add", "Other"])]);
    assert!(expired_in_use(&neighbour).await.is_empty());

    for (table, column, days) in
        [("key_refusals", "last_refused_at", 7), ("api_keys", "expires_at", 89)]
    {
        for (shift, listed) in [(days, 1), (2, 0), (-2 - days, 1)] {
            let ms: i64 = shift * 86_400_000;
            let sql = format!("UPDATE {table} SET {column} = {column} - ({ms})");
            server.data.sql(&sql).await;
            assert_eq!(expired_in_use(&owner).await.len(), listed, "{sql}");
        }
    }
    server.data.sql("UPDATE api_keys SET deleted_at = expires_at").await;
    assert!(expired_in_use(&owner).await.is_empty());
}

#[tokio::test]
async fn usage_lists_only_the_100_expired_keys_that_were_called_last() {
    let (server, owner) = start(&["--max-active-keys", "101"]).await;
    let mut keys = Vec::new();
    for number in 0..101 {
        keys.push(owner.create_named(&number.to_string()).await);
    }
    server.data.sql("UPDATE api_keys SET expires_at = created_at").await;
    for key in &keys {
        server.holder_of(key).verify("").await.expect(401);
        tokio::time::sleep(Duration::from_millis(2)).await;
    }
    let listed = expired_in_use(&owner).await;
    assert!(listed.iter().map(|it| &it["keyId"]).eq(keys[1..].iter().rev().map(|it| &it["id"])));
}
