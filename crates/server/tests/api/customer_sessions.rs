//! A customer's sessions: how they open and end, and what they can reach.

use futures_util::future::join_all;
use reqwest::Method;
use serde_json::{Value, json};
use time::{OffsetDateTime, format_description::well_known::Rfc3339};

use crate::support::{AUDIT, BACKEND, CUSTOMERS, Client, KEYS, RECORDS, Server, start};

const SESSION: &str = "/keywright/v1/session";
const EXCHANGE: &str = "/keywright/v1/customer-session";
const PEOPLE: &str = "/keywright/v1/people";

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn minutes_until(time: &Value) -> i64 {
    let time = OffsetDateTime::parse(text(time), &Rfc3339).unwrap();
    ((time - OffsetDateTime::now_utc()).as_seconds_f64() / 60.0).round() as i64
}

async fn put(server: &Server, id: &str, customer: Value) -> Value {
    server.backend().put(&format!("{CUSTOMERS}/{id}"), customer).await.expect(200)
}

async fn with_acme() -> Server {
    let (server, _) = start(&BACKEND).await;
    put(&server, "acme", json!({"name": "Acme", "permissions": ["products:read"]})).await;
    server
}

async fn token(server: &Server, id: &str) -> Value {
    let path = format!("{CUSTOMERS}/{id}/sessions");
    let created = server.backend().post(&path, json!({"user": "ada@example.com"})).await;
    created.expect(200)["token"].clone()
}

async fn session(server: &Server, id: &str) -> Client {
    let body = json!({"token": token(server, id).await});
    let opened = server.anonymous().post(EXCHANGE, body).await.expect(200);
    server.anonymous().bearer(text(&opened["bearer"]))
}

#[tokio::test]
async fn a_token_works_once_within_five_minutes_and_opens_a_session_for_an_hour() {
    let server = with_acme().await;
    let request = json!({"user": " Ada\n", "returnUrl": "HTTPS://App.example/a b?c#d"});
    let created = server.backend().post(&format!("{CUSTOMERS}/acme/sessions"), request).await;
    let created = created.expect(200);
    assert_eq!(minutes_until(&created["expiresAt"]), 5);
    let (page, fragment) = text(&created["url"]).split_once("#token=").unwrap();
    assert!(page.starts_with(&format!("{}/portal?", server.url)) && !page.contains(fragment));
    assert_eq!(created["token"], fragment);

    // It is neither a credential nor a sign-in link.
    let anyone = server.anonymous();
    anyone.bearer(&format!("kw_session_{fragment}")).get(KEYS).await.expect(401);
    anyone.post(SESSION, json!({"link": fragment})).await.expect(401);

    let racers = (0..8).map(|_| anyone.post(EXCHANGE, json!({"token": fragment})));
    let (won, lost): (Vec<_>, Vec<_>) =
        join_all(racers).await.into_iter().partition(|it| it.status == 200);
    assert!(won.len() == 1 && lost.iter().all(|it| it.status == 401));
    let opened = &won[0];
    assert!(!opened.headers.contains_key("set-cookie"));
    assert_eq!(minutes_until(&opened.body["expiresAt"]), 60);
    assert_eq!(opened.body["returnUrl"], "https://app.example/a%20b?c#d");

    let ada = anyone.bearer(text(&opened.body["bearer"]));
    ada.create_named("Sync").await;
    assert_eq!(ada.column(AUDIT, "actor").await, json!(["Ada"]));
    anyone.post(SESSION, json!({"credential": opened.body["bearer"]})).await.expect(401);

    let late = token(&server, "acme").await;
    server.data.sql("UPDATE tickets SET expires_at = expires_at - 5 * 60000").await;
    anyone.post(EXCHANGE, json!({"token": late})).await.expect(401);
    ada.get(KEYS).await.expect(200);
    server.data.sql("UPDATE tickets SET expires_at = expires_at - 55 * 60000").await;
    ada.get(KEYS).await.expect(401);
}

#[tokio::test]
async fn a_bad_request_for_a_token_names_its_cause_and_stores_nothing() {
    let server = with_acme().await;
    let path = format!("{CUSTOMERS}/acme/sessions");
    let long = format!("https://a.example/{}", "a".repeat(2048));
    let urls =
        ["javascript:alert(1)", " java\nscript://a", "data:,a", "/keys", "//a.example", "", &long];
    let cases = [
        (json!({}), "user"),
        (json!({"user": " "}), "user"),
        (json!({"user": 7}), "user"),
        (json!({"user": "a\nb"}), "user"),
        (json!({"user": "a".repeat(201)}), "user"),
        (json!({"user": "Ada", "return_url": "https://a.example"}), "return_url"),
        (json!(["Ada"]), ""),
    ];
    let bad_urls = urls.map(|url| (json!({"user": "Ada", "returnUrl": url}), "returnUrl"));
    for (body, field) in cases.into_iter().chain(bad_urls) {
        let refusal = server.backend().post(&path, body.clone()).await.expect(400);
        assert_eq!(refusal["path"], field, "{body}");
    }
    let body = json!({"user": "Ada"});
    server.backend().post(&format!("{CUSTOMERS}/nobody/sessions"), body.clone()).await.expect(404);
    for caller in [server.anonymous(), server.anonymous().bearer(&"x".repeat(40))] {
        caller.post(&path, body.clone()).await.expect(401);
    }
    assert_eq!(server.data.count("tickets").await, 0);
}

#[tokio::test]
async fn a_session_follows_the_plan_and_ends_for_good_with_its_customer() {
    let server = with_acme().await;
    let ada = session(&server, "acme").await;
    let shown = ada.get(SESSION).await.expect(200);
    assert_eq!((text(&shown["role"]), text(&shown["companyName"])), ("customer", "Acme"));
    assert_eq!(shown["grant"]["permissions"], json!(["products:read"]));
    assert_eq!(ada.create_named("All").await["permissions"], json!(["products:read"]));
    ada.post(KEYS, json!({"name": "More", "permissions": ["gifts:create"]})).await.expect(403);

    let change = json!({"name": "Acme", "permissions": ["gifts:update"], "paused": true});
    put(&server, "acme", change).await;
    let shown = ada.get(SESSION).await.expect(200);
    assert_eq!(shown["grant"]["permissions"], json!(["gifts:update"]));
    assert_eq!(shown["paused"], true);
    assert_eq!(ada.column(AUDIT, "action").await, json!(["created"]));

    let unused = token(&server, "acme").await;
    server.backend().delete(&format!("{CUSTOMERS}/acme")).await.expect(204);
    ada.get(KEYS).await.expect(401);
    put(&server, "acme", json!({"name": "Acme"})).await;
    ada.get(KEYS).await.expect(401);
    server.anonymous().post(EXCHANGE, json!({"token": unused})).await.expect(401);
}

#[tokio::test]
async fn a_session_neither_uses_nor_disturbs_an_admins_cookie() {
    let (server, _) = start(&BACKEND).await;
    let proof = json!({"credential": server.data.run(&["token"])});
    let admin = server.anonymous().sign_in(proof).await;
    admin.create_named("The admin's").await;
    put(&server, "acme", json!({"name": "Acme"})).await;

    let opened = admin.post(EXCHANGE, json!({"token": token(&server, "acme").await})).await;
    let frame = admin.bearer(text(&opened.expect(200)["bearer"]));
    assert!(frame.key_names().await.is_empty());
    frame.get(PEOPLE).await.expect(403);
    frame.patch(SESSION, json!({"name": "Ada"})).await.expect(401);

    assert!(!frame.delete(SESSION).await.headers.contains_key("set-cookie"));
    frame.get(KEYS).await.expect(401);
    assert_eq!(admin.key_names().await, ["The admin's"]);
}

#[tokio::test]
async fn the_portal_resumes_its_own_session_after_a_reload() {
    let server = with_acme().await;
    let acme = put(&server, "acme", json!({"name": "Acme"})).await;
    let globex = put(&server, "globex", json!({"name": "Globex"})).await;
    let resume = |customer: &Value| json!({"companyId": customer["companyId"]});
    let page = server.anonymous().with("origin", &server.url);

    let body = json!({"token": token(&server, "acme").await, "remember": true});
    server
        .anonymous()
        .with("origin", "https://a.example")
        .post(EXCHANGE, body.clone())
        .await
        .expect(403);
    let opened = page.post(EXCHANGE, body).await;
    let (cookie, attributes) = opened.header("set-cookie").split_once("; ").unwrap();
    assert_eq!(attributes, format!("HttpOnly; SameSite=Strict; Path={EXCHANGE}; Max-Age=3600"));

    let reloaded = page.with("cookie", cookie);
    assert_eq!(reloaded.post(EXCHANGE, resume(&acme)).await.expect(200), opened.body);
    reloaded.post(EXCHANGE, resume(&globex)).await.expect(401);
    reloaded.without("origin").post(EXCHANGE, resume(&acme)).await.expect(403);
    reloaded.get(KEYS).await.expect(401);
    page.post(EXCHANGE, resume(&acme)).await.expect(401);
    server.backend().delete(&format!("{CUSTOMERS}/acme")).await.expect(204);
    reloaded.post(EXCHANGE, resume(&acme)).await.expect(401);
}

/// The operations that a customer's session may use. It must be refused every other, new ones too.
const ALLOWED: [&str; 23] = [
    "createKey",
    "deleteKey",
    "editKey",
    "findAccounts",
    "finishRotation",
    "getCalendar",
    "getCapabilities",
    "getCatalogue",
    "getEmbedSettings",
    "getHealth",
    "getOpenApi",
    "getReadiness",
    "getSession",
    "listAccounts",
    "listAuditEvents",
    "listDescendants",
    "listKeyRecords",
    "listKeys",
    "listUsage",
    "showActivity",
    "showKeyRecord",
    "signOut",
    "stopKeys",
];

/// An operation of `/openapi.json`.
struct Operation {
    id: String,
    method: Method,
    path: String,
}

impl Operation {
    async fn all(server: &Server) -> Vec<Self> {
        let document = server.anonymous().get("/openapi.json").await.expect(200);
        let mut all = Vec::new();
        for (path, methods) in document["paths"].as_object().unwrap() {
            all.extend(methods.as_object().unwrap().iter().map(|(method, operation)| Self {
                id: text(&operation["operationId"]).replace("UnderPublicApi", ""),
                method: method.to_uppercase().parse().unwrap(),
                path: path.clone(),
            }));
        }
        all
    }

    /// Sends a well-formed request, and returns the status and the body's text.
    async fn call(&self, caller: &Client, id: &str, query: &str, secret: &str) -> (u16, String) {
        let tomorrow = OffsetDateTime::now_utc().truncate_to_second() + time::Duration::DAY;
        let body = match &*self.id {
            "createKey" => json!({"name": format!("Key {}", fastrand::u64(..))}),
            "editKey" => json!({"expirationDate": tomorrow.format(&Rfc3339).unwrap()}),
            "identifyKey" => json!({"secret": secret}),
            "createCustomerSession" => json!({"user": "Mallory"}),
            "finishRotation" => json!({}),
            "stopKeys" => json!({"action": "delete"}),
            _ => json!({"name": "Renamed"}),
        };
        let has_body = [Method::POST, Method::PUT, Method::PATCH].contains(&self.method);
        let path = format!("{}?search=Store&{query}", self.path.replace("{id}", id));
        let body = has_body.then(|| body.to_string().into());
        let answer = caller.try_send(self.method.clone(), &path, body).await.unwrap();
        (answer.status, answer.text)
    }
}

/// Creates a key and a replacement for it, so that every key route has something to do.
async fn replacement(caller: &Client, name: &str) -> Value {
    let old = caller.create_named(&format!("{name} 1")).await;
    caller.create(json!({"name": format!("{name} 2"), "keywright": {"replaces": old["id"]}})).await
}

#[tokio::test]
async fn a_session_manages_keys_and_is_refused_on_every_other_route() {
    let server = with_acme().await;
    let operations = Operation::all(&server).await;
    assert!(ALLOWED.iter().all(|id| operations.iter().any(|it| it.id == *id)));
    for (n, operation) in operations.iter().enumerate() {
        let ada = session(&server, "acme").await;
        let is_allowed = ALLOWED.contains(&&*operation.id);
        let key = if is_allowed { replacement(&ada, &n.to_string()).await } else { Value::Null };
        let id = key["id"].as_str().unwrap_or("acme");
        let (status, body) = operation.call(&ada, id, "", "").await;
        let is_administration = ["people", "company", "accounts", "delivery", "identify"]
            .contains(&operation.path.split('/').nth(3).unwrap_or_default());
        let expected = match (is_allowed, is_administration) {
            (true, _) => 200..=204,
            (false, true) => 403..=403,
            (false, false) => 400..=404,
        };
        assert!(expected.contains(&status), "{}: {status} {body}", operation.id);
    }
}

#[tokio::test]
async fn one_customer_never_sees_or_changes_anothers_keys_on_any_route() {
    let server = with_acme().await;
    let accounts = json!([{"id": "eu", "name": "Store of Globex"}]);
    let globex = put(&server, "globex", json!({"name": "Globex", "accounts": accounts})).await;
    let grace = session(&server, "globex").await;
    let theirs = replacement(&grace, "Globex").await;
    let (key_id, company_id) = (text(&theirs["id"]), text(&globex["companyId"]));
    let state = async || {
        let customer = server.backend().get(&format!("{CUSTOMERS}/globex")).await.expect(200);
        (customer, grace.results(RECORDS).await, grace.results(AUDIT).await)
    };
    let before = state().await;

    let ada = session(&server, "acme").await;
    let acmes_key = server.holder_of(&ada.create_named("Manager").await);
    let filters = format!("keyId={key_id}&madeBy={key_id}");
    let queries = ["", &filters, &format!("companyId={company_id}")];
    for operation in Operation::all(&server).await {
        let has_id = operation.path.contains("{id}");
        let ids = if has_id { &[key_id, company_id, "globex", "eu"][..] } else { &[""] };
        for caller in [&session(&server, "acme").await, &acmes_key] {
            for (id, query) in ids.iter().flat_map(|id| queries.map(|query| (id, query))) {
                let (status, body) =
                    operation.call(caller, id, query, text(&theirs["apiKey"])).await;
                let seen = format!("{} {id} {query}: {status} {body}", operation.id);
                assert!(status < 500 && (!has_id || (401..=404).contains(&status)), "{seen}");
                let marks = ["Globex", "globex", key_id, company_id];
                assert!(!marks.iter().any(|mark| body.contains(mark)), "{seen}");
            }
        }
    }
    for caller in [&ada, &acmes_key] {
        let replacing = json!({"name": "Thief", "keywright": {"replaces": key_id}});
        assert!((400..=404).contains(&caller.post(KEYS, replacing).await.status));
        caller.post(KEYS, json!({"name": "Thief", "accountIds": ["eu"]})).await.expect(400);
    }
    assert_eq!(state().await, before);
    server.holder_of(&theirs).verify("").await.expect(200);
}
