//! The outbox. `tests/e2e/notices.spec.js` reads what it sends with real libraries.

use std::{
    sync::Arc,
    time::{Duration, SystemTime},
};

use axum::{
    Router,
    http::{
        HeaderMap, StatusCode,
        header::{LOCATION, RETRY_AFTER},
    },
};
use parking_lot::Mutex;
use serde_json::{Value, json};

use crate::support::{BACKEND, CUSTOMERS, Client, Data, eventually, serve_stub, start};

const DAY_MS: i64 = 86_400_000;

#[derive(Clone)]
pub struct Receiver {
    url: String,
    status: Arc<Mutex<StatusCode>>,
    retry_after: Arc<Mutex<String>>,
    /// Each post's id and body.
    posts: Arc<Mutex<Vec<(String, Value)>>>,
}

impl Receiver {
    pub async fn start(status: StatusCode) -> Self {
        let receiver = Self {
            url: String::new(),
            status: Arc::new(Mutex::new(status)),
            retry_after: Arc::default(),
            posts: Arc::default(),
        };
        let own = receiver.clone();
        let take = async move |headers: HeaderMap, body: String| {
            own.posts.lock().push((
                headers["webhook-id"].to_str().unwrap().to_owned(),
                serde_json::from_str(&body).unwrap(),
            ));
            (
                *own.status.lock(),
                [
                    (LOCATION, "/elsewhere".to_owned()),
                    (RETRY_AFTER, own.retry_after.lock().clone()),
                ],
            )
        };
        let app = Router::new()
            .route("/hook", axum::routing::post(take))
            .fallback(async || StatusCode::OK);
        Self { url: serve_stub(app).await + "/hook", ..receiver }
    }

    pub fn flags(&self) -> [&str; 4] {
        ["--webhook-url", &self.url, "--webhook-secret", "whsec_MDEyMzQ1Njc4OWFiY2RlZg=="]
    }

    /// The names of the keys that it has heard this of.
    fn names(&self, event: &str) -> Vec<String> {
        let posts = self.posts.lock();
        let mut names: Vec<_> = posts
            .iter()
            .filter(|it| it.1["type"] == event)
            .map(|it| it.1["data"]["name"].as_str().unwrap().to_owned())
            .collect();
        names.sort();
        names
    }
}

pub async fn wait_for_empty_outbox(data: &Data) {
    eventually("all is sent", async || data.count("notices").await == 0).await;
}

pub async fn delivery(owner: &Client) -> Value {
    owner.results("/keywright/v1/delivery").await.remove(0)
}

#[tokio::test]
async fn two_replicas_send_each_event_once_and_a_refusal_sends_none() {
    let (receiver, data) = (Receiver::start(StatusCode::NO_CONTENT).await, Data::new().await);
    let replicas = [data.serve(&receiver.flags()), data.serve(&receiver.flags())];
    let owners = replicas.each_ref().map(|it| it.owner());
    let names: Vec<String> = (10..40).map(|it| it.to_string()).collect();
    for (name, owner) in names.iter().zip(owners.iter().cycle()) {
        let key = owner.create_named(name).await;
        owner.edit(&key, json!({"paused": true, "name": " "})).await.expect(400);
    }
    wait_for_empty_outbox(&data).await;
    assert_eq!((receiver.names("key.created"), receiver.posts.lock().len()), (names, 30));
}

#[tokio::test]
async fn a_rotation_sends_an_event_for_each_thing_that_it_changes() {
    let (receiver, data) = (Receiver::start(StatusCode::NO_CONTENT).await, Data::new().await);
    let server = data.serve(&receiver.flags());
    let owner = server.owner();
    owner.create_named("a").await;
    let new = owner.create_named("a (rotated)").await;
    for _ in 0..2 {
        owner.finish_rotation(&new, json!({"graceSeconds": 30 * 86_400})).await.expect(200);
    }
    wait_for_empty_outbox(&data).await;
    assert_eq!(receiver.names("key.renamed"), ["a", "a (old)"]);
    assert_eq!(receiver.names("key.shortened"), ["a (old)"]);
    assert_eq!(receiver.names("key.rotated"), ["a"]);
}

#[tokio::test]
async fn an_event_is_retried_with_the_same_id_after_a_kill_or_a_redirect() {
    let (receiver, data) =
        (Receiver::start(StatusCode::TEMPORARY_REDIRECT).await, Data::new().await);
    let server = data.serve(&receiver.flags());
    let owner = server.owner();
    owner.create_named("a").await;
    eventually("it fails", async || {
        delivery(&owner).await["lastError"] == "The receiver answered 307."
    })
    .await;
    drop(server);
    // In case the kill came during a try, whose lease would have to run out first.
    data.sql("UPDATE notices SET next_try_at = 0").await;

    *receiver.status.lock() = StatusCode::OK;
    let server = data.serve(&receiver.flags());
    wait_for_empty_outbox(&data).await;
    let posts = receiver.posts.lock().clone();
    assert!(posts.len() > 1 && posts.iter().all(|post| *post == posts[0]));
    assert_eq!(delivery(&server.owner()).await["failing"], 0);
}

#[tokio::test]
async fn a_receiver_that_never_answers_holds_up_no_request() {
    let silent = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let receiver = Receiver {
        url: format!("http://{}", silent.local_addr().unwrap()),
        ..Receiver::start(StatusCode::OK).await
    };
    let server = Data::new().await.serve(&receiver.flags());
    let owner = server.owner();
    owner.create_named("first").await;
    let _held = silent.accept().await.unwrap();
    // A request that waited for the receiver would pass its own deadline.
    for number in 0..12 {
        owner.create_named(&number.to_string()).await;
    }
    assert_eq!(server.data.count("notices").await, 13);
}

#[tokio::test]
async fn only_keys_that_need_attention_are_warned_of_and_the_past_is_not_announced() {
    let (receiver, data) = (Receiver::start(StatusCode::OK).await, Data::new().await);
    let mut before = data.serve(&["--any-expiry"]);
    let owner = before.owner();
    let mut keys = Vec::new();
    for name in ["due", "later", "idle", "needed", "long gone"] {
        keys.push(owner.create_named(name).await);
    }
    owner.create(json!({"name": "brief", "expirationInDays": 2})).await;
    for old in &keys[2..4] {
        owner.create(json!({"name": format!("after {}", old["id"]), "keywright": {"replaces": old["id"]}})).await;
    }
    // The request below must come after the replacement, and not in the same millisecond.
    data.sql("UPDATE api_keys SET created_at = created_at - 1 WHERE replaces_id IS NOT NULL").await;
    before.holder_of(&keys[3]).verify("").await.expect(200);
    before.stop();
    let leave = async |days: i64, names: &str| {
        data.sql(&format!(
            "UPDATE api_keys SET expires_at = created_at + {} WHERE name IN ({names})",
            days * DAY_MS
        ))
        .await;
    };
    leave(10, "'due', 'idle', 'needed'").await;
    leave(0, "'long gone'").await;
    data.sql("DELETE FROM settings WHERE name = 'upgraded_to_4'").await;

    // Each start looks at the keys.
    let look = async |event: &str, names: &[&str]| {
        let _replicas = [data.serve(&receiver.flags()), data.serve(&receiver.flags())];
        eventually(event, async || receiver.names(event).len() >= names.len()).await;
        wait_for_empty_outbox(&data).await;
        assert_eq!(receiver.names(event), names);
    };
    look("key.expiring", &["due", "needed"]).await;
    leave(2, "'due'").await;
    look("key.expiring", &["due", "due", "needed"]).await;
    leave(0, "'due'").await;
    look("key.expired", &["due"]).await;
    assert_eq!(receiver.posts.lock().len(), 4);
}

#[tokio::test]
async fn a_receiver_can_ask_for_a_pause_or_for_no_more_tries() {
    let receiver = Receiver::start(StatusCode::OK).await;
    let (server, owner) = start(&receiver.flags()).await;
    let in_two_hours = httpdate::fmt_http_date(SystemTime::now() + Duration::from_secs(7200));
    for (status, header, condition) in [
        (410, "60", "next_try_at IS NULL AND attempts = 1"),
        (429, "60", "next_try_at - created_at BETWEEN 60000 AND 120000"),
        (503, &in_two_hours, "next_try_at - created_at BETWEEN 7000000 AND 7201000"),
        (429, "18446744073709551615", "next_try_at - created_at BETWEEN 86400000 AND 86460000"),
        (429, "soon", "attempts > 1"),
    ] {
        *receiver.status.lock() = StatusCode::from_u16(status).unwrap();
        *receiver.retry_after.lock() = header.to_owned();
        owner.create_named(&format!("{status} {header}")).await;
        let failed = format!("notices WHERE last_error IS NOT NULL AND {condition}");
        eventually(condition, async || server.data.count(&failed).await == 1).await;
        server.data.sql("DELETE FROM notices").await;
    }
}

#[tokio::test]
async fn a_pause_holds_back_other_events_too() {
    let receiver = Receiver::start(StatusCode::TOO_MANY_REQUESTS).await;
    *receiver.retry_after.lock() = "3".to_owned();
    let (server, owner) = start(&receiver.flags()).await;
    owner.create_named("a").await;
    eventually("it fails", async || delivery(&owner).await["failing"] == 1).await;
    *receiver.status.lock() = StatusCode::OK;
    owner.create_named("b").await;
    eventually("b is sent", async || receiver.names("key.created").contains(&"b".to_owned())).await;
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap().as_millis();
    assert_eq!(server.data.count(&format!("notices WHERE holds_channel_until > {now}")).await, 0);
    wait_for_empty_outbox(&server.data).await;
}

#[tokio::test]
async fn one_companys_failure_holds_up_no_other() {
    let (receiver, data) = (Receiver::start(StatusCode::OK).await, Data::sqlite());
    let before = data.serve(&[]);
    for id in ["a", "b", "c"] {
        data.run(&["company", "add", id, "--id", &id.repeat(16)]);
        let owner = before.user(&["--company", &id.repeat(16)]);
        for state in ["due", "expired"] {
            owner.create_named(&format!("{id} {state}")).await;
        }
    }
    drop(before);
    data.sql(
        "UPDATE api_keys SET expires_at = created_at; \
         UPDATE api_keys SET expires_at = created_at + 86400000 WHERE name LIKE '% due'; \
         UPDATE companies SET last_sequence = 'damaged' WHERE name IN ('a', 'c')",
    )
    .await;
    let _server = data.serve(&receiver.flags());
    eventually("b is warned", async || receiver.names("key.expiring") == ["b due"]).await;
    eventually("b's key expires", async || receiver.names("key.expired") == ["b expired"]).await;
}

#[tokio::test]
async fn a_webhook_names_the_customer_even_once_it_is_deleted() {
    let receiver = Receiver::start(StatusCode::OK).await;
    let (server, owner) = start(&[&receiver.flags()[..], &BACKEND].concat()).await;
    let path = format!("{CUSTOMERS}/org%2F7");
    let customer = server.backend().put(&path, json!({"name": "Acme"})).await.expect(200);
    let admin = server.user(&["--company", customer["companyId"].as_str().unwrap()]);
    admin.create_named("theirs").await;
    owner.create_named("ours").await;
    server.backend().delete(&path).await.expect(204);
    eventually("three posts arrive", async || receiver.posts.lock().len() == 3).await;
    assert_eq!(receiver.names("key.deleted"), ["theirs"]);
    for (_, post) in receiver.posts.lock().iter() {
        let expected = (post["data"]["name"] == "theirs").then_some(&customer["id"]);
        assert_eq!(post["data"].get("customerId"), expected);
    }
}

#[tokio::test]
async fn a_webhook_hears_of_each_key_that_a_stop_changes() {
    let receiver = Receiver::start(StatusCode::OK).await;
    let (server, owner) = start(&receiver.flags()).await;
    let key = owner.create_named("a").await;
    server.holder_of(&key).create_named("b").await;
    for (action, status) in [("pause", "paused"), ("delete", "deleted")] {
        owner.stop(&key, json!({"action": action})).await.expect(200);
        let event = format!("key.{status}");
        eventually(&event, async || receiver.names(&event) == ["a", "b"]).await;
        let posts = receiver.posts.lock();
        let mut bodies = posts.iter().map(|it| &it.1).filter(|body| body["type"] == event);
        assert!(bodies.all(|body| body["data"]["status"] == status));
    }
}
