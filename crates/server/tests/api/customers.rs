//! The API's backend, and what a customer's settings do to its keys.

use axum::{Json, Router, http::HeaderMap};
use futures_util::future::join_all;
use serde_json::{Value, json};

use crate::{
    activity::activity,
    support::{BACKEND, CUSTOMERS, Client, Data, KEYS, SHOP, Server, serve_stub, start},
};

const ACME: &str = "/keywright/v1/customers/acme";
const CUSTOMER_ID: &str = "x-keywright-customer-id";
const ORDERS: &str = "/v1/shops/berlin/orders";

/// Puts the customer `acme`, with these fields beside its name.
async fn put(server: &Server, mut fields: Value) -> Value {
    fields["name"] = "Acme".into();
    server.backend().put(ACME, fields).await.expect(200)
}

fn admin_of(server: &Server, customer: &Value) -> Client {
    server.user(&["--company", customer["companyId"].as_str().unwrap()])
}

/// A server with the customer `acme`, and an admin of that customer's company.
async fn start_acme(flags: &[&str], fields: Value) -> (Server, Client) {
    let server = Data::new().await.serve(&[&BACKEND, flags].concat());
    let admin = admin_of(&server, &put(&server, fields).await);
    (server, admin)
}

fn accounts(ids: &[&str]) -> Value {
    ids.iter().map(|id| json!({"id": id, "name": id})).collect()
}

#[tokio::test]
async fn the_secret_opens_these_routes_alone_and_nothing_else_opens_them() {
    let (server, owner) = start(&BACKEND).await;
    put(&server, json!({})).await;
    let key = owner.create_named("a").await;
    let strangers = [
        server.anonymous(),
        server.holder_of(&key),
        server.anonymous().bearer(key["apiKey"].as_str().unwrap()),
        server.anonymous().bearer(&format!("{}s", BACKEND[1])),
        server.anonymous().with("x-api-key", BACKEND[1]),
        server.anonymous().sign_in(json!({"credential": key["apiKey"]})).await,
        owner.clone(),
    ];
    for stranger in strangers {
        stranger.get(ACME).await.expect(401);
        stranger.put(ACME, json!({"name": "Other"})).await.expect(401);
        stranger.delete(ACME).await.expect(401);
    }
    for path in [KEYS, "/keywright/v1/session", "/keywright/v1/verify", "/keywright/v1/audit"] {
        server.backend().get(path).await.expect(401);
    }
    let off = server.data.serve(&[]).backend().get(ACME).await.expect(404);
    assert!(off["message"].as_str().unwrap().contains("KEYWRIGHT_BACKEND_SECRET"));
}

#[test]
fn a_short_secret_or_a_relay_stops_the_start() {
    let (data, short) = (Data::sqlite(), &BACKEND[1][..31]);
    let said = data.fail(&["serve", "--listen", "127.0.0.1:0", BACKEND[0], short]);
    assert!(said.contains("32 or more") && !said.contains(short), "{said}");
    let said = data.fail(&["serve", "--upstream", "http://127.0.0.1:1", BACKEND[0], BACKEND[1]]);
    assert!(said.contains("cannot be used with") && !said.contains(short), "{said}");
}

#[tokio::test]
async fn concurrent_puts_make_one_company_and_a_field_that_is_left_out_is_kept() {
    let (server, _) = start(&BACKEND).await;
    let replica = server.data.serve(&BACKEND);
    let fields = json!({"permissions": ["products:read"], "accounts": accounts(&["a"]), "requestsPerMinute": 5, "paused": true});
    let puts = [&server, &replica].repeat(4).into_iter().map(|it| put(it, fields.clone()));
    let answers = join_all(puts).await;
    let mut expected = fields.clone();
    (expected["id"], expected["name"]) = ("acme".into(), "Acme".into());
    expected["companyId"] = answers[0]["companyId"].clone();
    assert!(answers.iter().all(|it| *it == expected), "{answers:?}");
    assert_eq!(server.data.count("companies").await, 2);
    assert_eq!(put(&server, json!({})).await, expected);
    assert_eq!(server.backend().get(ACME).await.expect(200), expected);

    let open = put(&server, json!({"permissions": null, "requestsPerMinute": null})).await;
    assert!(open["permissions"].is_null() && open["requestsPerMinute"].is_null());
    let audit = admin_of(&server, &open).results("/keywright/v1/audit").await;
    assert_eq!(audit.len(), 2);
    assert_eq!(audit[0]["from"], "products:read; 5 requests per minute; paused");
    assert_eq!(audit[0]["to"], "all scopes; paused");
    // The operator's commands still need no --company.
    server.owner().get(KEYS).await.expect(200);
}

#[tokio::test]
async fn any_printable_id_reaches_the_header_unchanged() {
    let (server, _) = start(&BACKEND).await;
    let every: String = ('!'..='~').collect();
    for id in [&every, "org/7 west", "a%2Fb", "a/b", "A/b", &"x".repeat(200)] {
        let escaped: String = id.bytes().map(|byte| format!("%{byte:02X}")).collect();
        let path = format!("{CUSTOMERS}/{escaped}");
        let customer = server.backend().put(&path, json!({"name": "a"})).await.expect(200);
        let key = admin_of(&server, &customer).create_named("a").await;
        let answer = server.holder_of(&key).verify("").await;
        assert_eq!(answer.header(CUSTOMER_ID), id);
        assert_eq!([&customer["id"], &answer.body["customerId"]], [id; 2]);
    }
    for id in ["%C3%A9", "%FF", "a%00", "a%0Ab", "%20a", "a%20", &"x".repeat(201)] {
        let answer = server.backend().put(&format!("{CUSTOMERS}/{id}"), json!({"name": "a"})).await;
        assert_eq!(answer.expect(400)["path"], "id", "{id}");
    }
}

#[tokio::test]
async fn a_bad_request_names_its_cause_and_changes_nothing() {
    let (server, _) = start(&BACKEND).await;
    let (backend, before) = (server.backend(), put(&server, json!({})).await);
    let many = vec![json!({"id": "a", "name": "a"}); 1001];
    for (field, value, path, code) in [
        ("name", json!(" "), "name", "name.required"),
        ("permission", json!([]), "permission", "field.unknown"),
        ("permissions", json!(["products:read", "gift:create"]), "permissions[1]", "scope.unknown"),
        ("permissions", json!("products:read"), "permissions", "field.type"),
        ("requestsPerMinute", json!(0), "requestsPerMinute", "field.type"),
        ("paused", json!(null), "paused", "field.type"),
        ("accounts", json!(["a"]), "accounts[0]", "field.type"),
        ("accounts", json!([{"id": "a"}]), "accounts[0]", "field.type"),
        ("accounts", accounts(&["a-b"]), "accounts[0].id", "account.invalid"),
        ("accounts", accounts(&["a", "a"]), "accounts[1].id", "field.duplicate"),
        ("accounts", json!(many), "accounts", "account.too_many"),
    ] {
        let mut body = json!({"name": "Other", "paused": true});
        body[field] = value;
        for route in [ACME, &format!("{CUSTOMERS}/new")] {
            let refusal = backend.put(route, body.clone()).await.expect(400);
            assert_eq!([&refusal["path"], &refusal["errors"][0]["errorCode"]], [path, code]);
        }
    }
    assert_eq!(backend.put(ACME, json!({})).await.expect(400)["path"], "name");
    backend.put(ACME, json!([])).await.expect(400);
    assert_eq!(backend.get(ACME).await.expect(200), before);
    backend.get(&format!("{CUSTOMERS}/new")).await.expect(404);
    backend.delete(&format!("{CUSTOMERS}/new")).await.expect(404);
}

#[tokio::test]
async fn a_lowered_plan_holds_on_every_replica_until_it_is_raised() {
    let plan = json!({"permissions": ["orders:write"], "accounts": accounts(&["berlin"])});
    let (server, admin) = start_acme(&SHOP, plan.clone()).await;
    let replica = server.data.serve(&SHOP);
    let key = admin.create(json!({"name": "a", "permissions": ["orders:write"]})).await;
    let (holder, order) = (replica.holder_of(&key), format!("POST {ORDERS}"));
    holder.gate(&order).await.expect(200);

    put(&server, json!({"permissions": ["orders:read", "products:read"]})).await;
    for answer in [holder.gate(&order).await, holder.verify("scope=orders:write").await] {
        assert_eq!(answer.header("x-keywright-missing-scopes"), "orders:write");
        assert_eq!(answer.expect(403)["message"], "This key's plan does not include orders:write.");
    }
    holder.gate(&format!("GET {ORDERS}")).await.expect(200);
    holder.gate("GET /v1/products").await.expect(403);
    for author in [&admin, &holder] {
        let beyond = author.post(KEYS, json!({"name": "b", "permissions": ["orders:write"]})).await;
        assert_eq!(beyond.expect(403)["message"], "orders:write is not in your plan. Remove it.");
    }
    assert_eq!(holder.create_named("b").await["permissions"], json!(["orders:read"]));
    let widest = admin.create_named("c").await;
    assert_eq!(widest["permissions"], json!(["products:read", "orders:read"]));

    put(&server, json!({"permissions": []})).await;
    holder.verify("scope=orders:read").await.expect(403);
    admin.post(KEYS, json!({"name": "d"})).await.expect(403);
    put(&server, plan).await;
    holder.gate(&order).await.expect(200);
}

#[tokio::test]
async fn the_plan_and_a_pause_hold_on_keywrights_own_routes() {
    let (server, admin) = start_acme(&[], json!({})).await;
    let key = admin.create_named("a").await;
    let session = server.anonymous().sign_in(json!({"credential": key["apiKey"]})).await;
    for caller in [server.holder_of(&key), session] {
        put(&server, json!({"permissions": null, "paused": false})).await;
        caller.get("/v2/accounts").await.expect(200);
        put(&server, json!({"permissions": ["products:read"]})).await;
        caller.get("/v2/accounts").await.expect(403);
        put(&server, json!({"paused": true})).await;
        caller.get(KEYS).await.expect(401);
    }
    let later = admin.create_named("b").await;
    for (paused, status) in [(true, 401), (false, 200)] {
        put(&server, json!({"paused": paused})).await;
        for key in [&key, &later] {
            server.holder_of(key).verify("").await.expect(status);
        }
    }
}

#[tokio::test]
async fn an_account_that_is_left_out_is_not_reached_until_it_is_listed_again() {
    let (server, admin) = start_acme(&[], json!({"accounts": accounts(&["a", "b"])})).await;
    let all = server.holder_of(&admin.create_named("all").await);
    let both =
        server.holder_of(&admin.create(json!({"name": "2", "accountIds": ["a", "b"]})).await);
    both.verify("account=b").await.expect(200);
    for (listed, status) in [(vec!["a"], 403), (vec![], 403), (vec!["a", "b"], 200)] {
        put(&server, json!({"accounts": accounts(&listed)})).await;
        all.verify("account=b").await.expect(status);
        both.verify("account=b").await.expect(status);
        assert_eq!(both.verify("").await.header("x-keywright-accounts"), listed.join(","));
    }
    let renamed = json!([{"id": "a", "name": "Berlin"}]);
    assert_eq!(put(&server, json!({"accounts": renamed})).await["accounts"], renamed);
}

#[tokio::test]
async fn a_request_that_one_limit_refuses_uses_none_of_the_other() {
    let (server, admin) = start_acme(&[], json!({"requestsPerMinute": 3})).await;
    let limited = async |limit: u32| {
        let request = json!({"name": limit.to_string(), "keywright": {"requestsPerMinute": limit}});
        server.holder_of(&admin.create(request).await)
    };
    let admitted = async |holder: &Client| {
        let burst = join_all((0..12).map(|_| holder.verify(""))).await;
        burst.iter().filter(|answer| answer.status == 200).count()
    };
    let (one, four) = (limited(1).await, limited(4).await);
    let first = one.verify("").await;
    assert_eq!(first.header("ratelimit-policy"), r#""key";q=1;w=60, "customer";q=3;w=60"#);
    assert_eq!(first.header("ratelimit"), r#""key";r=0;t=60, "customer";r=2;t=20"#);
    assert_eq!([admitted(&one).await, admitted(&four).await], [0, 2]);

    let refused = four.verify("").await;
    assert_eq!(refused.header("ratelimit-policy"), r#""customer";q=3;w=60"#);
    assert!((1..=20).contains(&refused.header("retry-after").parse::<u32>().unwrap()));
    refused.expect(429);
    put(&server, json!({"requestsPerMinute": null})).await;
    assert_eq!(admitted(&four).await, 2);
}

#[tokio::test]
async fn a_client_cannot_name_a_customer() {
    let echo = async |headers: HeaderMap| {
        Json(Vec::from_iter(
            headers.get_all(CUSTOMER_ID).iter().map(|it| it.to_str().unwrap().to_owned()),
        ))
    };
    let service = serve_stub(Router::new().fallback(echo)).await;
    let (server, admin) = start_acme(&[SHOP, ["--guard", &service]].concat(), json!({})).await;
    let holder = server.holder_of(&admin.create_named("a").await);
    let other = server.holder_of(&server.owner().create_named("a").await);
    let nobody = server.anonymous();
    let cases = [
        (&holder, "/v1/products", "acme"),
        (&other, "/v1/products", ""),
        (&nobody, "/v1/status", ""),
    ];
    for (caller, path, id) in cases {
        let call = format!("GET {path}");
        assert_eq!(caller.with(CUSTOMER_ID, "").gate(&call).await.header(CUSTOMER_ID), id);
        for name in [CUSTOMER_ID, "x_keywright_customer_id"] {
            let forger = caller.with(name, "globex");
            forger.gate(&call).await.expect(403);
            assert_ne!(forger.verify("").await.status, 200);
        }
        let guarded = caller.with(CUSTOMER_ID, "globex").at(&server.guard_urls[0]).get(path).await;
        assert_eq!(guarded.expect(200), if id.is_empty() { json!([]) } else { json!([id]) });
    }
    put(&server, json!({"permissions": ["orders:read"]})).await;
    holder.at(&server.guard_urls[0]).get("/v1/products").await.expect(403);
}

#[tokio::test]
async fn deleting_a_customer_deletes_its_keys_and_its_id_can_start_afresh() {
    let (server, admin) = start_acme(&[], json!({"accounts": accounts(&["a"])})).await;
    let (key, own) = (admin.create_named("a").await, server.owner().create_named("a").await);
    let company = key["companyId"].as_str().unwrap();
    let link = server.data.run(&["token", "--link", "--url", &server.url, "--company", company]);
    let link = link.rsplit('=').next().unwrap();
    let session = server.anonymous().sign_in(json!({"link": link})).await;
    server.holder_of(&key).verify("").await.expect(200);
    server.backend().delete(ACME).await.expect(204);
    server.backend().get(ACME).await.expect(404);

    let again = put(&server, json!({})).await;
    assert!(again["companyId"] != key["companyId"] && again["accounts"] == json!([]));
    assert!(admin_of(&server, &again).key_names().await.is_empty());
    for caller in [admin, session, server.holder_of(&key)] {
        caller.get(KEYS).await.expect(401);
    }
    server.holder_of(&key).verify("").await.expect(401);
    server.holder_of(&own).verify("").await.expect(200);
}

#[tokio::test]
async fn a_refusal_has_the_keys_rate_limit_only_if_that_refused_the_latest_request() {
    let (server, admin) = start_acme(&[], json!({"requestsPerMinute": 1})).await;
    let key = admin.create(json!({"name": "a", "keywright": {"requestsPerMinute": 1}})).await;
    let holder = server.holder_of(&key);
    let refusal = async || {
        holder.verify("").await.expect(429);
        activity(&admin, &key).await["refusals"][0].take()
    };
    holder.verify("").await.expect(200);
    assert_eq!(refusal().await["requestsPerMinute"], 1);

    admin.edit(&key, json!({"requestsPerMinute": 50})).await.expect(200);
    let shared = refusal().await;
    assert_eq!((&shared["count"], shared.get("requestsPerMinute")), (&json!(2), None));
}
