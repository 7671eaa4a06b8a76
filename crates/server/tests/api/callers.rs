//! Who may do what.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use jsonwebtoken::{Algorithm, EncodingKey, Header};
use serde_json::json;

use crate::support::{Data, KEYS, start};

#[tokio::test]
async fn every_bad_credential_gets_the_same_401() {
    let (server, owner) = start(&[]).await;
    let (deleted, expired) = (owner.create_named("a").await, owner.create_named("b").await);
    owner.delete_key(&deleted).await.expect(204);
    server.data.expire(&expired).await;

    let secret: String =
        sqlx::query_scalar("SELECT value FROM settings WHERE name = 'signing_key'")
            .fetch_one(&mut server.data.connect().await)
            .await
            .unwrap();
    let claims = |issuer| json!({"iss": issuer, "sub": "x", "role": "owner", "companyId": deleted["companyId"], "exp": 4_000_000_000_u32});
    let key = EncodingKey::from_secret(secret.as_bytes()).unwrap();
    let signed = |algorithm, issuer| {
        jsonwebtoken::encode(&Header::new(algorithm), &claims(issuer), &key).unwrap()
    };
    let unsigned = [json!({"alg": "none"}), claims("keywright")]
        .map(|part| URL_SAFE_NO_PAD.encode(part.to_string()))
        .join(".")
        + ".";
    let nobody = server.anonymous();
    nobody.bearer(&signed(Algorithm::HS256, "keywright")).get(KEYS).await.expect(200);

    let expected = nobody.get(KEYS).await.expect(401);
    assert_eq!(expected["errorCode"], 401_001);
    for client in [
        nobody.with("x-api-key", "not a key"),
        nobody.with("x-api-key", &"0".repeat(24)),
        server.holder_of(&deleted),
        server.holder_of(&expired),
        nobody.with("authorization", "Basic abc"),
        nobody.bearer(&unsigned),
        nobody.bearer(&signed(Algorithm::HS512, "keywright")),
        nobody.bearer(&signed(Algorithm::HS256, "someone else")),
        nobody.bearer(&Data::sqlite().run(&["token"])),
        server.user(&["--expires-in", "0"]),
    ] {
        assert_eq!(client.get(KEYS).await.expect(401), expected);
    }
}

#[tokio::test]
async fn a_member_may_do_nothing_and_a_tools_admin_everything() {
    let (server, _) = start(&[]).await;
    let key = server.user(&["--role", "tools-admin"]).create_named("a").await;
    let member = server.user(&["--role", "member"]);
    member.post(KEYS, json!({"name": "b"})).await.expect(403);
    member.delete_key(&key).await.expect(403);
    for path in [KEYS, "/v2/accounts", "/keywright/v1/usage", "/keywright/v1/audit"] {
        member.get(path).await.expect(403);
    }
    assert_eq!(server.owner().key_names().await, ["a"]);
}

#[tokio::test]
async fn a_key_deletes_only_keys_that_it_could_have_created() {
    let (server, owner) = start(&[]).await;
    let account = server.data.run(&["account", "add", "Second"]);
    let own = owner
        .create(
            json!({"name": "own", "permissions": ["gifts:read:unmasked"], "accountIds": [account]}),
        )
        .await;
    let holder = server.holder_of(&own);
    let more_accounts =
        owner.create(json!({"name": "wider", "permissions": ["gifts:read:masked"]})).await;
    let more_scopes = owner.create(json!({"name": "stronger", "accountIds": [account]})).await;
    let weaker = owner.create(json!({"name": "weaker", "permissions": ["gifts:read:masked"], "accountIds": [account]})).await;

    for (key, status) in [(more_accounts, 403), (more_scopes, 403), (weaker, 204), (own, 204)] {
        holder.delete_key(&key).await.expect(status);
    }
    assert_eq!(owner.key_names().await, ["wider", "stronger"]);
}

#[tokio::test]
async fn companies_are_kept_apart() {
    let (server, owner) = start(&[]).await;
    let key = owner.create_named("a").await;
    let other_id = server.data.run(&["company", "add", "Other"]);
    let other_account = server.data.run(&["account", "add", "Theirs", "--company", &other_id]);
    let other = server.user(&["--company", &other_id]);

    assert!(other.key_names().await.is_empty());
    other.delete_key(&key).await.expect(404);
    other.create_named("a").await;
    owner.post(KEYS, json!({"name": "b", "accountIds": [other_account]})).await.expect(400);
    owner.get(&format!("{KEYS}?companyId={other_id}")).await.expect(403);
    other.get(&format!("{KEYS}?companyId={other_id}")).await.expect(200);
    assert_eq!(owner.key_names().await, ["a"]);
}

#[tokio::test]
async fn doubtful_headers_and_parameters_are_refused() {
    let (server, owner) = start(&[]).await;
    let key = owner.create_named("a").await;
    owner.with("x-api-key", key["apiKey"].as_str().unwrap()).get(KEYS).await.expect(400);
    server.holder_of(&key).with("x-api-key", "second").get(KEYS).await.expect(400);
    owner.with("request-source", "api_zapier").get(KEYS).await.expect(200);
    owner.with("request-source", "zapier").get(KEYS).await.expect(400);
    owner.get(&format!("{KEYS}?companyId=short")).await.expect(400);
}
