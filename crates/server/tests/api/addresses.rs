//! Where a request came from, and keys that work only from certain addresses. The addresses other
//! than 127.0.0.1 are only ever text in a header.

use std::time::Duration;

use serde_json::{Value, json};

use crate::{
    activity::{activity, total, usage_column},
    support::{Client, KEYS, SHOP, eventually, serve_stub, start},
};

const BEHIND_PROXIES: [&str; 2] = ["--trust-forwarded-for", "127.0.0.1, 10.0.0.0/8"];
const REFUSED: &str = "x-keywright-refused-address";

async fn restricted(owner: &Client, ips: &[&str]) -> Value {
    owner.create(json!({"name": "a", "keywright": {"allowedIps": ips}})).await
}

fn from(client: &Client, address: &str) -> Client {
    client.with("x-forwarded-for", address)
}

async fn addresses(owner: &Client, key: &Value) -> Vec<String> {
    let found = activity(owner, key).await;
    let uses = found["addresses"].as_array().unwrap().iter();
    uses.map(|it| it["address"].as_str().unwrap().to_owned()).collect()
}

#[tokio::test]
async fn the_address_is_the_rightmost_that_is_no_trusted_proxy() {
    let (server, owner) = start(&BEHIND_PROXIES).await;
    let holder = server.holder_of(&restricted(&owner, &["198.51.100.1"]).await);
    for (headers, seen) in [
        (&["192.0.2.1"][..], "192.0.2.1"),
        (&["198.51.100.1, 192.0.2.1"], "192.0.2.1"),
        (&["198.51.100.1", "192.0.2.1,10.0.0.1", "10.0.0.2"], "192.0.2.1"),
        (&["10.0.0.1, 10.0.0.2", "127.0.0.1"], "10.0.0.1"),
        (&["nonsense é, 192.0.2.1,, ::ffff:10.0.0.1"], "192.0.2.1"),
        (&["::ffff:192.0.2.1"], "192.0.2.1"),
        (&["192.0.2.1:4711"], "192.0.2.1"),
        (&["[2001:DB8:0::1]:4711"], "2001:db8::1"),
        (&["198.51.100.1, unknown"], "unknown"),
        (&["198.51.100.1, 192.0.2.01, 10.0.0.1"], "unknown"),
    ] {
        let caller = headers.iter().fold(holder.clone(), |client, value| from(&client, value));
        for answer in [caller.verify("").await, caller.get(KEYS).await] {
            assert_eq!(answer.header(REFUSED), seen, "{headers:?}");
            assert!(answer.expect(403)["message"].as_str().unwrap().contains(seen));
        }
    }
    from(&holder, "192.0.2.1, 198.51.100.1, 10.0.0.1").verify("").await.expect(200);
}

#[tokio::test]
async fn a_gateways_own_address_never_counts_and_nor_does_an_untrusted_header() {
    for (flags, status) in [
        (["--trusted-proxy", "127.0.0.1"], 403),
        (["--trust-forwarded-for", "127.0.0.2"], 403),
        (BEHIND_PROXIES, 200),
    ] {
        let (server, owner) = start(&[SHOP, flags].concat()).await;
        let scopes = json!(["products:read"]);
        let extras = json!({"allowedIps": ["127.0.0.1", "192.0.2.0/24"]});
        let key =
            owner.create(json!({"name": "a", "permissions": scopes, "keywright": extras})).await;
        let holder = server.holder_of(&key);
        for answer in [holder.verify("").await, holder.gate("GET /v1/products").await] {
            let message = answer.expect(403)["message"].to_string();
            assert!(message.contains("--trust-forwarded-for"), "{message}");
        }
        from(&holder, "192.0.2.1").verify("").await.expect(status);
        from(&holder, "192.0.2.1").gate("GET /v1/products").await.expect(status);
    }
}

#[tokio::test]
async fn a_proxy_that_may_give_an_address_may_not_vouch_for_a_certificate() {
    let (server, owner) = start(&BEHIND_PROXIES).await;
    assert_eq!(owner.get("/keywright/v1/capabilities").await.expect(200)["mtls"], false);
    let holder = server.holder_of(&owner.create(json!({"name": "a", "enforceMtls": true})).await);
    holder.with("x-client-verify", "SUCCESS").verify("").await.expect(403);
    let complaint = server.data.fail(&["serve", "--trust-forwarded-for", "10.0.0.1/8"]);
    assert!(complaint.contains("10.0.0.0/8"), "{complaint}");
}

#[tokio::test]
async fn a_change_holds_on_the_own_routes_of_every_replica_and_for_the_keys_sessions() {
    let (server, owner) = start(&[]).await;
    let replica = server.data.serve(&[]);
    let key = restricted(&owner, &["127.0.0.0/8"]).await;
    let credential = json!({"credential": key["apiKey"]});
    let session = replica.anonymous().sign_in(credential.clone()).await;
    let clients = [replica.holder_of(&key), session];
    for (ips, status) in
        [(json!(["127.0.0.1"]), 200), (json!(["192.0.2.1"]), 403), (Value::Null, 200)]
    {
        owner.edit(&key, json!({"allowedIps": ips})).await.expect(200);
        for client in &clients {
            from(client, "192.0.2.1").get(KEYS).await.expect(status);
            client.get("/keywright/v1/session").await.expect(status);
        }
        replica.anonymous().post("/keywright/v1/session", credential.clone()).await.expect(status);
    }
    assert_eq!(addresses(&owner.at(&replica.url), &key).await, ["127.0.0.1"]);
}

#[tokio::test]
async fn a_refused_address_is_counted_but_not_listed_and_learns_nothing_of_the_key() {
    let (server, owner) = start(&BEHIND_PROXIES).await;
    let key = restricted(&owner, &["192.0.2.1"]).await;
    let holder = server.holder_of(&key);
    from(&holder, "192.0.2.1").verify("").await.expect(200);
    let answer = from(&holder, "192.0.2.2").verify("companyId=anothercompany").await;
    assert_eq!(answer.expect(403)["message"], "This key may not be used from 192.0.2.2.");
    assert_eq!(usage_column(&owner, "/lastRefusal/0/reason").await, json!(["address"]));
    holder.verify("").await.expect(403);

    let found = activity(&owner, &key).await;
    assert_eq!((total(&found, "requests"), total(&found, "refused")), (3, 2));
    assert!(
        found["refusals"].as_array().unwrap().iter().any(|it| it["reason"] == "unknown-address")
    );
    assert_eq!(addresses(&owner, &key).await, ["192.0.2.1"]);
}

#[tokio::test]
async fn the_last_ten_addresses_are_kept_for_ninety_days() {
    let (server, owner) = start(&BEHIND_PROXIES).await;
    let key = owner.create_named("a").await;
    let holder = server.holder_of(&key);
    holder.verify("").await.expect(200);
    assert!(addresses(&owner, &key).await.is_empty());

    for host in 1..=25 {
        from(&holder, &format!("192.0.2.{host}")).verify("").await.expect(200);
    }
    let first = addresses(&owner, &key).await;
    assert!(first.len() == 10 && first.contains(&"192.0.2.25".to_owned()), "{first:?}");
    server.data.sql("UPDATE key_addresses SET last_used_at = last_used_at - 1000").await;
    from(&holder, "2001:db8::1").verify("").await.expect(200);
    assert_eq!(addresses(&owner, &key).await, [&["2001:db8::1".to_owned()], &first[..9]].concat());
    assert_eq!(server.data.count("key_addresses").await, 10);

    let age = "UPDATE key_addresses SET last_used_at = last_used_at - 86400000 * CAST(";
    server
        .data
        .sql(&format!("{age}CASE address WHEN '2001:db8::1' THEN 88 ELSE 91 END AS BIGINT)"))
        .await;
    assert_eq!(addresses(&owner, &key).await, ["2001:db8::1"]);
    let _sweeping = server.data.serve(&[]);
    eventually("old rows go", async || server.data.count("key_addresses").await == 1).await;
}

#[tokio::test]
async fn the_capabilities_say_whether_a_callers_address_can_be_known() {
    let api = serve_stub(axum::Router::new()).await;
    let guard = [SHOP, ["--guard", &api]].concat();
    for (flags, is_known) in [(&[][..], false), (&BEHIND_PROXIES, true), (&guard, true)] {
        let (server, _) = start(flags).await;
        let capabilities = server.anonymous().get("/keywright/v1/capabilities").await.expect(200);
        assert_eq!(capabilities["callerAddresses"], is_known, "{flags:?}");
    }
}

#[tokio::test]
async fn refusals_from_many_addresses_share_one_row_that_has_the_latest() {
    let (server, owner) = start(&BEHIND_PROXIES).await;
    let key = restricted(&owner, &["198.51.100.1"]).await;
    let holder = server.holder_of(&key);
    holder.verify("").await.expect(403);
    // Asking writes what is pending, so the second round meets a stored row.
    for (round, count) in [("192.0.2.", 60), ("2001:db8::", 120)] {
        for host in (1..=60).rev() {
            from(&holder, &format!("{round}{host}")).verify("").await.expect(403);
        }
        let found = activity(&owner, &key).await;
        let [refused, unknown] = &found["refusals"].as_array().unwrap()[..] else {
            panic!("{found}")
        };
        let latest = format!("{round}1");
        assert_eq!((&refused["address"], &refused["count"]), (&json!(latest), &json!(count)));
        assert_eq!((&unknown["reason"], unknown.get("address")), (&json!("unknown-address"), None));
        assert_eq!(usage_column(&owner, "/lastRefusal/0/address").await, json!([latest]));
    }
}

#[tokio::test]
async fn a_replica_that_writes_last_does_not_replace_a_later_refused_address() {
    let (first, owner) = start(&BEHIND_PROXIES).await;
    let second = first.data.serve(&BEHIND_PROXIES);
    let key = restricted(&owner, &["198.51.100.1"]).await;
    from(&first.holder_of(&key), "192.0.2.1").verify("").await.expect(403);
    tokio::time::sleep(Duration::from_millis(2)).await;
    from(&second.holder_of(&key), "192.0.2.2").verify("").await.expect(403);

    activity(&owner.at(&second.url), &key).await;
    let refused = &activity(&owner, &key).await["refusals"][0];
    assert_eq!((&refused["address"], &refused["count"]), (&json!("192.0.2.2"), &json!(2)));
}
