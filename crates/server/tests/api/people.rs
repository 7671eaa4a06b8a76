//! The list of people, and the company's names.

use futures_util::future::join;
use reqwest::Method;
use serde_json::{Value, json};
use sqlx::Connection;

use crate::support::{AUDIT, Client, Data, KEYS, RECORDS, Server, start};

pub const PEOPLE: &str = "/keywright/v1/people";
const SESSION: &str = "/keywright/v1/session";

pub async fn add(owner: &Client, email: &str, role: &str) -> Value {
    owner.post(PEOPLE, json!({"email": email, "role": role})).await.expect(200)
}

pub fn path_of(invitation: &Value) -> String {
    format!("{PEOPLE}/{}", invitation["person"]["id"].as_str().unwrap())
}

pub fn link_body(invitation: &Value) -> Value {
    json!({"link": invitation["link"].as_str().unwrap().rsplit('=').next()})
}

pub async fn sign_in_with(server: &Server, invitation: &Value) -> Client {
    server.anonymous().sign_in(link_body(invitation)).await
}

#[tokio::test]
async fn a_role_and_a_removal_hold_at_once_in_sessions_and_links() {
    let (server, owner) = start(&["--public-url", "https://keys.example.com"]).await;
    let owner = owner.with("x-forwarded-host", "evil.example");
    add(&owner, "boss@example.com", "owner").await;
    let invitation = add(&owner, " Ada L. <Ada@Example.com>", "tools-admin").await;
    assert!(invitation["link"].as_str().unwrap().starts_with("https://keys.example.com/#"));
    let ada = sign_in_with(&server, &invitation).await.with("sec-fetch-site", "same-origin");
    server.anonymous().post(SESSION, link_body(&invitation)).await.expect(401);
    let key = ada.create_named("Ada's").await;
    assert_eq!(owner.record(&key).await.expect(200)["createdBy"], "ada@example.com");
    let child = server.holder_of(&key).create_named("Its child").await;
    assert_eq!(owner.record(&child).await.expect(200)["creatorEmail"], "ada@example.com");

    let path = path_of(&invitation);
    ada.patch(&path, json!({"role": "owner"})).await.expect(403);
    ada.post(&format!("{path}/invitation"), json!({})).await.expect(403);
    server.holder_of(&key).get(PEOPLE).await.expect(403);
    owner.patch(&path, json!({"role": "owner"})).await.expect(200);
    let unused = ada.post(&format!("{path}/invitation"), json!({})).await.expect(200);

    owner.delete(&path).await.expect(204);
    add(&owner, "ada@example.com", "owner").await;
    ada.get(KEYS).await.expect(401);
    server.anonymous().post(SESSION, link_body(&unused)).await.expect(401);
    server.holder_of(&key).verify("").await.expect(200);
    assert_eq!(
        owner.column(AUDIT, "action").await,
        json!([
            "person-added",
            "person-removed",
            "person-invited",
            "role-changed",
            "created",
            "created",
            "person-added",
            "person-added"
        ])
    );
}

#[tokio::test]
async fn a_link_that_an_owner_made_for_another_ends_with_that_owner() {
    let (server, owner) = start(&[]).await;
    let bo = path_of(&add(&owner, "bo@example.com", "owner").await);
    let invitation = add(&owner, "ada@example.com", "owner").await;
    let ada = sign_in_with(&server, &invitation).await.with("sec-fetch-site", "same-origin");
    let link = || async { ada.post(&format!("{bo}/invitation"), json!({})).await.expect(200) };
    sign_in_with(&server, &link().await).await;
    let kept = link().await;
    owner.delete(&path_of(&invitation)).await.expect(204);
    server.anonymous().post(SESSION, link_body(&kept)).await.expect(401);
}

#[tokio::test]
async fn when_all_owners_are_removed_at_once_one_remains() {
    let (_server, owner) = start(&[]).await;
    let mut paths = Vec::new();
    for number in 0..4 {
        paths.push(path_of(&add(&owner, &format!("o{number}@example.com"), "owner").await));
    }
    let answers = futures_util::future::join_all(paths.iter().map(|path| owner.delete(path))).await;
    let stayed: Vec<_> =
        paths.iter().zip(answers).filter(|(_, answer)| answer.status == 409).collect();
    assert_eq!(stayed.len(), 1);
}

#[tokio::test]
async fn only_an_owner_from_outside_the_list_may_demote_its_last_owner() {
    let (server, operator) = start(&[]).await;
    let invitation = add(&operator, "ada@example.com", "tools-admin").await;
    let (ada, path) = (sign_in_with(&server, &invitation).await, path_of(&invitation));
    operator.patch(&path, json!({"role": "owner"})).await.expect(200);
    ada.patch(&path, json!({"role": "tools-admin"})).await.expect(409);
    operator.patch(&path, json!({"role": "tools-admin"})).await.expect(200);
    assert_eq!(ada.get(SESSION).await.expect(200)["role"], "tools-admin");
}

#[tokio::test]
async fn a_new_link_ends_that_persons_older_links_and_nothing_else() {
    let (server, owner) = start(&[]).await;
    let other = add(&owner, "bo@example.com", "owner").await;
    let first = add(&owner, "ada@example.com", "owner").await;
    let path = format!("{}/invitation", path_of(&first));
    let link = async || owner.post(&path, json!({})).await.expect(200);
    let second = link().await;
    server.anonymous().post(SESSION, link_body(&first)).await.expect(401);
    let ada = sign_in_with(&server, &second).await;
    let third = link().await;
    // As after an upgrade, where a session's first request is not a sign-in.
    server.data.sql("UPDATE people SET has_signed_in = 0").await;
    ada.get(SESSION).await.expect(200);
    for invitation in [third, other] {
        sign_in_with(&server, &invitation).await;
    }
}

#[tokio::test]
async fn an_address_is_listed_once_and_each_company_has_its_own_list() {
    let (server, owner) = start(&[]).await;
    let path = path_of(&add(&owner, "ada@example.com", "tools-admin").await);
    for (email, role, status) in [
        ("ADA@example.com", "owner", 409),
        ("a@example.com, b@example.com", "owner", 400),
        ("a@example.com\r\nBcc: b@example.com", "owner", 400),
        ("аda@example.com", "owner", 400),
        ("bo@example.com", "member", 400),
    ] {
        owner.post(PEOPLE, json!({"email": email, "role": role})).await.expect(status);
    }
    let neighbour = server.user(&["--company", &server.data.run(&["company", "add", "Neighbour"])]);
    neighbour.delete(&path).await.expect(404);
    neighbour.post(&format!("{path}/invitation"), json!({})).await.expect(404);
    assert!(neighbour.results(PEOPLE).await.is_empty());
    owner.at(&Data::sqlite().serve(&["--upstream", &server.url]).url).get(PEOPLE).await.expect(404);
}

#[tokio::test]
async fn admins_name_the_company_and_its_accounts() {
    let (server, owner) = start(&[]).await;
    let admin = server.user(&["--role", "tools-admin"]);
    admin.patch("/keywright/v1/company", json!({"name": " Acme "})).await.expect(200);
    assert_eq!(owner.get(SESSION).await.expect(200)["companyName"], "Acme");

    let accounts = "/keywright/v1/accounts";
    admin.post(accounts, json!({"name": "Berlin", "id": "b1"})).await.expect(200);
    for (body, status) in [
        (json!({"name": "a", "id": "b1"}), 409),
        (json!({"name": "a", "id": "b-1"}), 400),
        (json!({"name": " "}), 400),
    ] {
        admin.post(accounts, body).await.expect(status);
    }
    admin.patch(&format!("{accounts}/b1"), json!({"name": "Bonn"})).await.expect(200);
    admin.patch(&format!("{accounts}/b2"), json!({"name": "Bonn"})).await.expect(404);
    assert_eq!(owner.column("/v2/accounts", "name").await, json!(["Main account", "Bonn"]));
    assert_eq!(owner.column(AUDIT, "subject").await, json!(["Bonn", "Berlin", "Acme"]));
    server
        .holder_of(&owner.create_named("a").await)
        .post(accounts, json!({"name": "a"}))
        .await
        .expect(403);
}

#[tokio::test]
async fn only_the_operator_may_choose_a_name() {
    let (server, _) = start(&[]).await;
    for (user, status) in [("operator", 200), ("Bo", 403)] {
        let link = server.data.run(&["token", "--link", "--user", user]);
        let session = sign_in_with(&server, &json!({"link": link})).await;
        session.patch(SESSION, json!({"name": "Ada"})).await.expect(status);
    }
}

#[tokio::test]
async fn choosing_a_name_does_not_lengthen_the_session() {
    let (server, _) = start(&[]).await;
    let token = server.data.run(&["token", "--expires-in", "600"]);
    let session = server.anonymous().sign_in(json!({"credential": token})).await;
    let answer = session.patch(SESSION, json!({"name": "Ada"})).await;
    let cookie = cookie::Cookie::parse(answer.header("set-cookie")).unwrap();
    assert!(cookie.max_age().unwrap().whole_seconds() <= 600);
}

#[tokio::test]
async fn the_audit_log_finds_a_person_in_any_letter_case() {
    let (server, owner) = start(&[]).await;
    server.user(&["--user", "Élodie Ünal"]).create_named("a").await;
    for name in ["%C3%A9lodie+%C3%BCnal", "%C3%89LODIE"] {
        assert_eq!(owner.column(&format!("{AUDIT}?actor={name}"), "keyName").await, json!(["a"]));
    }
}

#[tokio::test]
async fn account_search_finds_names_and_ids_among_the_callers_accounts() {
    let (server, owner) = start(&[]).await;
    for (id, name) in [("a1", "Österreich Nord"), ("a2", "Nord 100%"), ("a3", "Nord 1000")] {
        server.data.run(&["account", "add", name, "--id", id]);
    }
    let limited = server.holder_of(&owner.create(json!({"name": "a", "accountIds": ["a3"]})).await);
    for (caller, query, ids) in [
        (&owner, "search=nord+%C3%B6ster", json!(["a1"])),
        (&owner, "search=100%25", json!(["a2"])),
        (&owner, "search=a3", json!(["a3"])),
        (&owner, "ids=a3,zz,a1", json!(["a1", "a3"])),
        (&limited, "search=NORD", json!(["a3"])),
        (&limited, "ids=a1", json!([])),
    ] {
        assert_eq!(
            caller.column(&format!("/keywright/v1/accounts?{query}"), "id").await,
            ids,
            "{query}"
        );
    }
    owner.get("/keywright/v1/accounts?search=+").await.expect(400);
}

#[tokio::test]
async fn a_write_that_waited_for_the_lock_sees_the_removal_or_the_demotion() {
    let (server, owner) = start(&[]).await;
    add(&owner, "boss@example.com", "owner").await;
    let other = path_of(&add(&owner, "other@example.com", "tools-admin").await);
    let key = owner.create_named("a").await;
    let key = key["id"].as_str().unwrap();
    let accounts = "/keywright/v1/accounts";
    let name = json!({"name": "b"});
    let account = owner.post(accounts, json!({"name": "a"})).await.expect(200);
    let of_owners = [
        (Method::POST, PEOPLE.to_owned(), json!({"email": "new@example.com", "role": "owner"})),
        (Method::POST, format!("{other}/invitation"), json!({})),
        (Method::PATCH, other.clone(), json!({"role": "owner"})),
        (Method::DELETE, other, Value::Null),
    ];
    let of_admins = [
        (Method::POST, KEYS.to_owned(), name.clone()),
        (Method::PATCH, format!("{RECORDS}/{key}"), name.clone()),
        (Method::DELETE, format!("{KEYS}/{key}"), Value::Null),
        (Method::PATCH, "/keywright/v1/company".to_owned(), name.clone()),
        (Method::POST, accounts.to_owned(), name.clone()),
        (Method::PATCH, format!("{accounts}/{}", account["id"].as_str().unwrap()), name),
    ];
    let (remove, demote) = ("DELETE FROM people", "UPDATE people SET role = 'tools-admin'");
    let removals = of_owners.iter().chain(&of_admins).map(|write| (write, remove, 401));
    let demotions = of_owners.iter().map(|write| (write, demote, 403));
    let cases = removals.chain(demotions).chain([(&of_admins[0], demote, 200)]);

    for (number, ((method, path, body), change, status)) in cases.enumerate() {
        let email = format!("ada{number}@example.com");
        let ada = sign_in_with(&server, &add(&owner, &email, "owner").await).await;
        let mut connection = server.data.connect().await;
        let mut lock = connection.begin().await.unwrap();
        let sql = format!("UPDATE companies SET name = name; {change} WHERE email = '{email}'");
        sqlx::raw_sql(sqlx::AssertSqlSafe(sql)).execute(&mut *lock).await.unwrap();
        let commit = async {
            // She is still let in, so the write is by now past that point and waiting.
            for _ in 0..5 {
                ada.get(SESSION).await.expect(200);
            }
            lock.commit().await.unwrap();
        };
        let body = (!body.is_null()).then(|| body.to_string().into_bytes());
        let answer = join(ada.try_send(method.clone(), path, body), commit).await.0.unwrap();
        assert_eq!(answer.status, status, "{method} {path} after {change}");
    }
}
