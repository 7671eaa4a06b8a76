//! A server, a relay and the commands, with another API's scopes.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Data, KEYS, SHOP, keywright, start, text};

const CATALOGUE: &str = "/keywright/v1/catalogue";

#[tokio::test]
async fn the_check_verify_usage_and_the_document_follow_the_catalogue() {
    let (server, owner) = start(&SHOP).await;
    let refusal = owner
        .post(KEYS, json!({"name": "a", "permissions": ["order:write", "gifts:create"]}))
        .await
        .expect(400);
    assert_eq!(refusal["errors"][0]["suggestion"], "orders:write");
    assert_eq!(refusal["errors"][1]["errorCode"], "scope.unknown");

    let writer = server
        .holder_of(&owner.create(json!({"name": "writer", "permissions": ["orders:write"]})).await);
    for (scope, status) in [("orders:read", 200), ("refunds:create", 403), ("gifts:create", 400)] {
        writer.verify(&format!("scope={scope}")).await.expect(status);
    }
    let reader = writer.create(json!({"name": "reader", "permissions": ["orders:read"]})).await;
    server
        .holder_of(&reader)
        .post(KEYS, json!({"name": "b", "permissions": ["orders:write"]}))
        .await
        .expect(403);
    writer.delete_key(&reader).await.expect(204);
    assert_eq!(owner.results("/keywright/v1/usage").await[0]["scopes"][0]["scope"], "orders:read");

    owner.get("/v2/accounts").await.expect(200);
    writer.get("/v2/accounts").await.expect(403);
    server.anonymous().get(CATALOGUE).await.expect(401);
    assert_eq!(writer.get(CATALOGUE).await.expect(200)["name"], "Shop API");
    let document = server.anonymous().get("/openapi.json").await.expect(200);
    assert_eq!(
        document["components"]["schemas"]["Scope"]["enum"],
        json!(["products:read", "orders:read", "orders:write", "refunds:create"])
    );
}

#[tokio::test]
async fn a_key_keeps_its_scopes_when_the_catalogue_removes_or_adds_one() {
    let (shop, owner) = start(&SHOP).await;
    let key = owner.create(json!({"name": "all"})).await;
    let spare = owner.create(json!({"name": "spare", "permissions": ["refunds:create"]})).await;

    let snappy = shop.data.serve(&[]);
    assert!(snappy.log().contains("2 active keys have a scope that is not in the catalogue"));
    assert_eq!(snappy.owner().results(KEYS).await[0]["permissions"], key["permissions"]);
    let holder = snappy.holder_of(&key);
    for (scope, status) in [("products:read", 200), ("gifts:create", 403), ("orders:write", 400)] {
        holder.verify(&format!("scope={scope}")).await.expect(status);
    }
    let child = holder.create(json!({"name": "child"})).await;
    assert_eq!(child["permissions"], json!(["products:read"]));
    snappy.holder_of(&child).delete_key(&spare).await.expect(403);
    snappy.owner().delete_key(&spare).await.expect(204);

    shop.holder_of(&key).verify("scope=orders:write").await.expect(200);
}

#[tokio::test]
async fn a_relay_checks_with_its_catalogue_and_shows_it_to_authenticated_callers() {
    let (upstream, owner) = start(&SHOP).await;
    let key = owner.create(json!({"name": "all"})).await;
    let relay = Data::sqlite().serve(&["--upstream", &upstream.url, SHOP[0], SHOP[1]]);
    relay.anonymous().get(CATALOGUE).await.expect(401);
    relay.anonymous().with("x-api-key", &"0".repeat(24)).get(CATALOGUE).await.expect(401);
    let page = relay.anonymous().sign_in(json!({"credential": key["apiKey"]})).await;
    for client in [&page, &relay.holder_of(&key)] {
        assert_eq!(client.get(CATALOGUE).await.expect(200)["basePath"], "/v1");
    }
    page.create(json!({"name": "a", "permissions": ["orders:read"]})).await;
}

#[test]
fn the_scopes_command_tells_matched_from_unmatched_from_unreadable() {
    let data = Data::sqlite();
    let (shown, calls) = (data.path("snappy.json"), data.path("calls"));
    fs::write(&shown, keywright().args(["catalogue", "show"]).output().unwrap().stdout).unwrap();
    for (input, code) in [
        ("POST /v2/gifts?k=hush", 0),
        ("POST /v2/gifts\nGET /nope", 1),
        ("hush", 2),
        ("\0\u{1}\0\0\0", 2),
    ] {
        fs::write(&calls, input).unwrap();
        let output = keywright()
            .args(["scopes", "--json", "--catalogue"])
            .args([&shown, &calls])
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(code), "{input}");
        assert!(!text(&[&output.stdout[..], &output.stderr].concat()).contains("hush"));
        if code < 2 {
            assert_eq!(
                serde_json::from_slice::<Value>(&output.stdout).unwrap()["scopes"],
                json!(["gifts:create"])
            );
        }
    }
}

#[test]
fn the_scopes_command_shows_listed_ids_and_beside_calls_they_do_not_change_its_exit_code() {
    let data = Data::sqlite();
    let file = data.path("calls");
    for (input, code, printed) in [
        ("GIFTS:CREATE", 0, "Listed scopes:\n  gifts:create"),
        ("gift:create", 1, "Unknown scopes:\n  gift:create"),
        (
            "POST /v2/gifts\norder:create\nhush",
            0,
            "gifts:create\n  POST /v2/gifts\nUnknown scopes:\n  order:create\nSome text was not understood on line 3.",
        ),
    ] {
        fs::write(&file, input).unwrap();
        let output = keywright().arg("scopes").arg(&file).output().unwrap();
        assert_eq!(output.status.code(), Some(code), "{input}");
        assert_eq!(text(&output.stdout), printed);
    }
}

#[test]
fn a_faulty_catalogue_stops_the_server_and_names_the_place() {
    let data = Data::sqlite();
    let file = data.path("faulty.json");
    fs::write(&file, r#"{"scopes": [{"id": "a", "implies": ["b"]}]}"#).unwrap();
    let complaint =
        data.fail(&["serve", "--listen", "127.0.0.1:0", "--catalogue", file.to_str().unwrap()]);
    assert!(
        complaint.contains("faulty.json") && complaint.contains("scopes[0].implies[0]"),
        "{complaint}"
    );
}
