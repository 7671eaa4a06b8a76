//! Kills, shutdowns and a locked database.

use std::time::Duration;

use futures_util::future::{join, join_all};
use reqwest::Method;
use serde_json::{Value, json};
use sqlx::Connection;
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

use crate::support::{Client, Data, KEYS, eventually, start};

/// Creates keys and deletes every other one until the server dies. It returns each key whose fate
/// was answered, and whether that key should work.
async fn churn(owner: &Client, label: String) -> Vec<(Value, bool)> {
    let mut answered = Vec::new();
    for count in 0..2000 {
        let body = json!({"name": format!("{label} {count}")}).to_string();
        let Ok(answer) = owner.try_send(Method::POST, KEYS, Some(body.into())).await else { break };
        let (key, is_kept) = (answer.expect(200), count % 2 == 0);
        if !is_kept {
            let path = format!("{KEYS}/{}", key["id"].as_str().unwrap());
            let Ok(answer) = owner.try_send(Method::DELETE, &path, None).await else { break };
            answer.expect(204);
        }
        answered.push((key, is_kept));
    }
    answered
}

#[tokio::test]
async fn sigkill_under_load_loses_no_answered_create_and_revives_no_deleted_key() {
    let data = Data::new().await;
    let mut random = fastrand::Rng::with_seed(9);
    let mut answered = Vec::new();
    for round in 0..8 {
        let server = data.serve(&["--max-active-keys", "100000"]);
        let owner = server.owner();
        let kill = async {
            tokio::time::sleep(Duration::from_millis(random.u64(50..400))).await;
            server.signal("KILL");
        };
        let workers = join_all((0..4).map(|worker| churn(&owner, format!("{round} {worker}"))));
        answered.extend(join(workers, kill).await.0.into_iter().flatten());
    }
    assert!(answered.iter().any(|(_, is_kept)| !is_kept), "the load never got going");
    let server = data.serve(&[]);
    for (key, is_kept) in answered {
        server.holder_of(&key).verify("").await.expect(if is_kept { 200 } else { 401 });
    }
}

#[tokio::test]
async fn sigterm_finishes_the_request_under_way_and_takes_no_new_one() {
    let (mut server, _) = start(&[]).await;
    let (token, body) = (server.data.run(&["token"]), r#"{"name":"late"}"#);
    let head = format!(
        "POST {KEYS} HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer {token}\r\nExpect: 100-continue\r\n\
         Content-Type: application/json\r\nContent-Length: {}\r\n\r\n",
        body.len()
    );
    let mut stream = TcpStream::connect(server.address()).await.unwrap();
    stream.write_all(head.as_bytes()).await.unwrap();
    stream.read_exact(&mut [0; b"HTTP/1.1 100 Continue\r\n\r\n".len()]).await.unwrap();

    server.signal("TERM");
    eventually("the port closes", async || TcpStream::connect(server.address()).await.is_err())
        .await;
    stream.write_all(body.as_bytes()).await.unwrap();
    let mut answer = String::new();
    stream.read_to_string(&mut answer).await.unwrap();
    assert!(answer.starts_with("HTTP/1.1 200") && answer.contains("apiKey"), "{answer}");
    assert!(server.process.wait().unwrap().success());
}

#[tokio::test]
async fn a_locked_database_gives_503_for_changes_until_the_lock_goes() {
    let (server, owner) = start(&[]).await;
    let key = owner.create_named("a").await;
    let mut connection = server.data.connect().await;
    let mut lock = connection.begin().await.unwrap();
    sqlx::raw_sql("UPDATE companies SET name = name").execute(&mut *lock).await.unwrap();

    let (create, delete) =
        join(owner.post(KEYS, json!({"name": "b"})), owner.delete_key(&key)).await;
    assert_eq!(create.expect(503)["errorCode"], "UNAVAILABLE");
    delete.expect(503);
    server.holder_of(&key).verify("").await.expect(200);

    lock.rollback().await.unwrap();
    owner.create_named("b").await;
    assert_eq!(owner.key_names().await, ["a", "b"]);
}
