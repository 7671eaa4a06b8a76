//! Finding the key that a leaked secret belongs to.

use base64::{Engine, engine::general_purpose::STANDARD};
use serde_json::{Value, json};

use crate::support::{Client, start};

const IDENTIFY: &str = "/keywright/v1/identify";
const LONGEST_PREFIX: &str = "acme_live_eu_2_abcdefABC";

fn secret_of(key: &Value) -> &str {
    key["apiKey"].as_str().unwrap()
}

async fn refusal(owner: &Client, text: &str, status: u16) -> String {
    let body = owner.post(IDENTIFY, json!({"secret": text})).await.expect(status);
    body["message"].as_str().unwrap().to_owned()
}

#[tokio::test]
async fn a_secret_is_identified_for_its_own_companys_admins_alone() {
    let (server, owner) = start(&[]).await;
    let key = owner.create_named("Leaky").await;
    let leaked = || json!({"secret": key["apiKey"].as_str().unwrap().to_uppercase()});
    let found = |status: &str| -> Value {
        json!({"keyId": key["id"], "name": "Leaky", "status": status, "descendants": []})
    };

    assert_eq!(owner.post(IDENTIFY, leaked()).await.expect(200), found("active"));
    assert_eq!(owner.results("/keywright/v1/usage").await[0]["lastUsedAt"], Value::Null);
    server.holder_of(&key).post(IDENTIFY, leaked()).await.expect(403);
    owner.post(IDENTIFY, json!({"secret": "short"})).await.expect(400);
    let other = server.user(&["--company", &server.data.run(&["company", "add", "Other"])]);
    other.post(IDENTIFY, leaked()).await.expect(404);
    owner.delete_key(&key).await.expect(204);
    assert_eq!(owner.post(IDENTIFY, leaked()).await.expect(200), found("deleted"));
}

#[tokio::test]
async fn identifying_a_key_that_deleted_itself_lists_the_keys_that_it_made() {
    let (server, owner) = start(&[]).await;
    let leaked = owner.create_named("leaked").await;
    let child = server.holder_of(&leaked).create_named("child").await;
    let grandchild = server.holder_of(&child).create_named("grandchild").await;
    server.holder_of(&leaked).delete_key(&leaked).await.expect(204);
    let found = owner.post(IDENTIFY, json!({"secret": leaked["apiKey"]})).await.expect(200);
    assert_eq!(found["descendants"], json!([child["id"], grandchild["id"]]));
}

#[tokio::test]
async fn a_secret_is_found_in_the_text_around_it_and_the_text_is_not_logged() {
    for flags in [&[][..], &["--key-prefix", "k"], &["--key-prefix", LONGEST_PREFIX]] {
        let (server, owner) = start(flags).await;
        let key = owner.create_named("a").await;
        let (secret, id) = (secret_of(&key), key["id"].as_str().unwrap());
        let basic = STANDARD.encode(format!("üser?>:{secret}"));
        let mut texts = vec![
            format!(
                "curl https://shop.example/keys/{id} \\\n  -H 'X-Api-Key: {secret}' \\\n  -d a"
            ),
            key.to_string(),
            format!(r#"{{"log": "a\n{secret}\n"}}"#),
            format!(r#"{{"url": "/?key\u003d{secret}\u0026a"}}"#),
            format!("https://shop.example/?id={id}&key={secret}&a=b"),
            format!("https://shop.example/?auth=Bearer%20{secret}%0A"),
            format!("https://shop.example/?next=%2F%3Fkey%3D{}%26a", secret.replace('_', "%5F")),
            format!("https://shop.example/?next=key%253D{secret}"),
            format!("KEY_ID={id}\r\nSHOP_API_KEY={secret}\r\nDEBUG=1"),
            format!(r#"10.0.0.1 "GET /shop.example" 200 "{{\x22key\x22:\x22{secret}\x22}}""#),
            format!("100%{secret}"),
            format!("“{secret}”，{secret}。"),
            format!("Authorization: Basic {basic}\nAccept: */*"),
            format!("Authorization: Basic {}\n {}", &basic[..21], &basic[21..]),
            format!("Basic%20{}", STANDARD.encode(format!("{secret}:")).replace('=', "%3D")),
        ];
        for (at, gap) in
            (1..secret.len()).zip(["\n", " ", "\r\n> > ", "=\r\n", "\u{200B}"].iter().cycle())
        {
            texts.push(format!("Dear Abe\n{}{gap}{}\nBea", &secret[..at], &secret[at..]));
        }
        for text in texts {
            let found = owner.post(IDENTIFY, json!({"secret": text})).await;
            assert_eq!(found.body["keyId"], id, "{text}: {}", found.body);
        }
        assert!(!server.log().contains("shop.example"));
    }
}

#[tokio::test]
async fn the_secrets_of_several_keys_are_refused_by_name_and_another_companys_do_not_count() {
    let (server, owner) = start(&[]).await;
    let (shop, billing) = (owner.create_named("Shop").await, owner.create_named("Billing").await);
    let other = server.user(&["--company", &server.data.run(&["company", "add", "Other"])]);
    let theirs = other.create_named("Theirs").await;
    owner.delete_key(&shop).await.expect(204);
    let text = [&shop, &theirs, &billing].map(secret_of).join("\n");
    assert_eq!(
        refusal(&owner, &text, 400).await,
        r#"That text has the secrets of several keys: "Billing", "Shop". Paste one at a time."#
    );
    assert_eq!(other.post(IDENTIFY, json!({"secret": text})).await.expect(200)["name"], "Theirs");
}

#[tokio::test]
async fn a_text_without_a_known_secret_is_refused_with_the_reason() {
    let (_server, owner) = start(&["--key-prefix", "acme"]).await;
    let key = owner.create_named("a").await;
    let (secret, id) = (secret_of(&key), key["id"].as_str().unwrap());
    let mistyped = format!("ID={id} KEY={}", secret.replace("acme", "acne"));
    assert!(refusal(&owner, &mistyped, 400).await.contains("checksum"));
    assert!(refusal(&owner, &format!("ID={id}"), 404).await.contains("does not belong"));
    for text in
        ["", &format!("commit {}", "a1".repeat(20)), &"é%".repeat(30_000), &"a\n".repeat(30_000)]
    {
        assert!(refusal(&owner, text, 400).await.contains("not a secret"));
    }

    let among = |others| (0..others).map(|it| format!("{it:024x} ")).collect::<String>() + secret;
    assert_eq!(owner.post(IDENTIFY, json!({"secret": among(199)})).await.expect(200)["keyId"], id);
    for others in [200, 5000] {
        assert!(refusal(&owner, &among(others), 400).await.contains("more than 200"));
    }
}
