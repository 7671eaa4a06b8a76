//! Two servers on one database.

use std::cell::Cell;

use futures_util::future::{join, join_all};
use serde_json::json;
use sqlx::Connection;

use crate::support::{Client, Data, KEYS, RECORDS, Server, eventually};

/// Both start at once on an empty database, as replicas do.
async fn replicas() -> ([Server; 2], [Client; 2]) {
    let data = Data::new().await;
    let servers = std::thread::scope(|scope| {
        [(); 2].map(|()| scope.spawn(|| data.serve(&[]))).map(|it| it.join().unwrap())
    });
    let owner = servers[0].owner();
    let clients = [owner.at(&servers[1].url), owner];
    (servers, clients)
}

/// Sends all the creates at once, and gives each one's status and whether it was retried. On a
/// loaded machine some wait too long for the lock and get 503, so those are sent again.
async fn race(clients: &[Client; 2], names: &[String]) -> Vec<(u16, bool)> {
    let create = async |(name, client): (&String, &Client)| {
        let (mut status, mut attempts) = (0, 0);
        eventually("the create is judged", async || {
            status = client.post(KEYS, json!({"name": name})).await.status;
            attempts += 1;
            status != 503
        })
        .await;
        (status, attempts > 1)
    };
    join_all(names.iter().zip(clients.iter().cycle()).map(create)).await
}

#[tokio::test]
async fn of_300_racing_creates_exactly_100_succeed() {
    let (_servers, clients) = replicas().await;
    let names: Vec<String> = (0..300).map(|it| format!("key {it}")).collect();
    let statuses = race(&clients, &names).await;
    let stored = clients[0].key_names().await;
    assert_eq!(stored.len(), 100);
    for (name, (status, was_retried)) in names.iter().zip(statuses) {
        // A create can time out while it commits, and its retry then finds the name taken.
        let status = if was_retried && status == 409 { 200 } else { status };
        assert_eq!(status, if stored.contains(name) { 200 } else { 422 }, "{name}");
    }
}

#[tokio::test]
async fn of_64_racing_for_one_name_one_gets_it() {
    let (_servers, clients) = replicas().await;
    let names: Vec<String> = (1..=64).map(|it| format!("Same{}name", " ".repeat(it))).collect();
    let mut statuses: Vec<u16> = race(&clients, &names).await.iter().map(|it| it.0).collect();
    statuses.sort_unstable();
    assert_eq!(statuses, [vec![200], vec![409; 63]].concat());
}

#[tokio::test]
async fn sessions_and_deletions_are_shared_at_once() {
    let ([first, second], [owner, _]) = replicas().await;
    let key = owner.create_named("a").await;
    let page =
        first.anonymous().sign_in(json!({"credential": key["apiKey"]})).await.at(&second.url);
    page.get(KEYS).await.expect(200);
    second.holder_of(&key).verify("").await.expect(200);

    owner.at(&first.url).delete_key(&key).await.expect(204);
    second.holder_of(&key).verify("").await.expect(401);
    page.get(KEYS).await.expect(401);
}

#[tokio::test]
async fn under_load_no_verification_passes_after_the_deletion_is_answered() {
    let ([first, second], [owner, _]) = replicas().await;
    for _ in 0..20 {
        let key = owner.create_named("a").await;
        let (holder, is_deleted) = (second.holder_of(&key), Cell::new(false));
        holder.verify("").await.expect(200);
        let load = join_all((0..16).map(|_| async {
            while !is_deleted.get() {
                holder.verify("").await;
            }
            holder.verify("").await.expect(401);
        }));
        let deletion = async {
            owner.at(&first.url).delete_key(&key).await.expect(204);
            is_deleted.set(true);
            holder.verify("").await.expect(401);
        };
        join(load, deletion).await;
    }
}

#[tokio::test]
async fn no_create_lands_after_its_calling_keys_deletion() {
    let ([first, _second], [owner, _]) = replicas().await;
    for round in 0..10 {
        let parent = owner.create_named("parent").await;
        let holder = first.holder_of(&parent);
        let creates =
            join_all((0..8).map(|it| holder.post(KEYS, json!({"name": format!("{round} {it}")}))));
        join(creates, owner.delete_key(&parent)).await.1.expect(204);
        let newest = &owner.results("/keywright/v1/audit?limit=1").await[0];
        assert_eq!((&newest["action"], &newest["keyId"]), (&json!("deleted"), &parent["id"]));
    }
}

#[tokio::test]
async fn no_descendant_survives_a_stop_by_creating_keys_meanwhile() {
    let (servers, [owner, _]) = replicas().await;
    for (round, action) in ["pause", "delete"].repeat(3).into_iter().enumerate() {
        let leaked = owner.create_named(&format!("leaked {round}")).await;
        let created = Cell::new(0);
        // Each thief moves on to the key that it has just created, until one is refused.
        let thieves = join_all(servers.iter().cycle().take(6).map(async |server| {
            let mut key = leaked.clone();
            loop {
                let name = json!({"name": fastrand::u64(..).to_string()});
                let answer = server.holder_of(&key).post(KEYS, name).await;
                match answer.status {
                    200 => {
                        key = answer.body;
                        created.set(created.get() + 1);
                    }
                    401 => break,
                    status => assert!([422, 503].contains(&status), "{status}"),
                }
            }
        }));
        let stop = async {
            eventually("the thieves are at work", async || created.get() >= 12).await;
            let request = json!({"action": action});
            eventually("the stop", async || {
                owner.stop(&leaked, request.clone()).await.status == 200
            })
            .await;
            assert_eq!(owner.column(&format!("{RECORDS}?status=active"), "name").await, json!([]));
        };
        join(thieves, stop).await;
        assert_eq!(owner.column(&format!("{RECORDS}?status=active"), "name").await, json!([]));
        owner.stop(&leaked, json!({"action": "delete"})).await.expect(200);
    }
}

#[tokio::test]
async fn a_create_that_waited_for_the_lock_sees_the_deletion() {
    let server = Data::new().await.serve(&[]);
    let holder = server.holder_of(&server.owner().create_named("parent").await);
    let mut connection = server.data.connect().await;
    let mut deletion = connection.begin().await.unwrap();
    let lock_and_delete = "UPDATE companies SET name = name; UPDATE api_keys SET deleted_at = 1";
    sqlx::raw_sql(lock_and_delete).execute(&mut *deletion).await.unwrap();

    let commit = async {
        // The key still authenticates, so the create is by now past that point and waiting.
        for _ in 0..5 {
            holder.get(KEYS).await.expect(200);
        }
        deletion.commit().await.unwrap();
    };
    join(holder.post(KEYS, json!({"name": "child"})), commit).await.0.expect(401);
}
