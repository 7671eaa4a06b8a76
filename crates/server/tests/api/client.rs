//! `keywright key create`, `list` and `delete`.

use std::{
    fs::{self, File},
    io,
    process::{Command, Stdio},
};

use axum::{Json, Router, http::StatusCode, routing::get};
use serde_json::{Value, json};

use crate::support::{
    KEYS, SHOP, Server,
    fault_proxy::{Fault, FaultProxy},
    keywright, serve_stub, start, text,
};

/// Whether it succeeded, and what it printed and complained of.
pub async fn finish(mut command: Command) -> (bool, String, String) {
    let output = tokio::task::spawn_blocking(move || command.output().unwrap()).await.unwrap();
    (output.status.success(), text(&output.stdout), text(&output.stderr))
}

async fn key(server: &Server, url: &str, args: &[&str]) -> (bool, String, String) {
    let mut command = keywright();
    command.arg("key").args(args).args(["--url", url]).current_dir(server.data.path(""));
    command.env("KEYWRIGHT_TOKEN", server.data.run(&["token"]));
    finish(command).await
}

fn write_request(server: &Server, request: Value) {
    fs::write(server.data.path("request.json"), format!("\u{FEFF}{request}\r\n")).unwrap();
}

#[tokio::test]
async fn keys_are_made_listed_and_deleted_by_the_servers_own_catalogue() {
    let (server, owner) = start(&SHOP).await;
    let url = format!("{}/public-api/", server.url);
    write_request(
        &server,
        json!({"name": "Till", "permissions": ["orders:read"], "keywright": {"note": "Why"}}),
    );
    let (ok, made, _) = key(&server, &url, &["create", "request.json", "--json"]).await;
    let made: Value = serde_json::from_str(&made).unwrap();
    assert!(ok && server.holder_of(&made).verify("scope=orders:read").await.status == 200);

    let (id, table) = (made["id"].as_str().unwrap(), key(&server, &url, &["list"]).await.1);
    let cells: Vec<&str> = table.lines().nth(1).unwrap().split_whitespace().collect();
    assert_eq!(
        cells,
        [id, "Till", &made["expirationDate"].as_str().unwrap()[..10], "all", "orders:read"]
    );
    assert!(key(&server, &url, &["delete", id]).await.0 && owner.key_names().await.is_empty());
    assert!(key(&server, &url, &["delete", id]).await.2.contains("404"));
    assert!(key(&server, &url, &["delete", "../accounts"]).await.2.contains("not a key's id"));
    assert!(
        text(&keywright().args(["completions", "bash"]).output().unwrap().stdout)
            .contains("--secret-file")
    );
}

#[tokio::test]
async fn a_create_is_checked_first_and_never_sent_twice() {
    let (server, owner) = start(&[]).await;
    let snappy = FaultProxy::start(&server.url, true).await;
    for (request, complaint) in [
        (json!({"name": "a", "permissions": ["gift:create"]}), "Did you mean"),
        (json!({"name": "a", "keywright": {"manageKeys": false}}), "cannot be turned off"),
    ] {
        write_request(&server, request);
        assert!(key(&server, &snappy.url, &["create", "request.json"]).await.2.contains(complaint));
        assert_eq!(snappy.count("POST"), 0);
    }
    write_request(&server, json!({"name": "a", "permissions": ["gifts:create"]}));
    for (is_made, advice) in [(false, "can still arrive"), (true, "its secret is lost")] {
        snappy.plan(move |_, call| {
            call.starts_with("POST").then_some(if is_made {
                Fault::DropResponse
            } else {
                Fault::DropRequest
            })
        });
        let (ok, _, complaint) = key(&server, &snappy.url, &["create", "request.json"]).await;
        assert!(!ok && complaint.contains(advice), "{complaint}");
        assert_eq!(
            (snappy.count("POST"), owner.key_names().await.len()),
            (1, usize::from(is_made))
        );
    }
}

#[tokio::test]
async fn a_wider_key_than_was_asked_for_is_an_error_that_keeps_its_secret() {
    let (server, owner) = start(&[]).await;
    let mut wide = owner.create_named("a").await;
    wide["name"] = "a\u{1b}[2J".into();
    let answers = get(async || Json(json!({"results": []}))).post(async move || Json(wide));
    let url =
        serve_stub(Router::new().route(KEYS.trim_start_matches("/public-api"), answers)).await;
    write_request(&server, json!({"name": "a", "permissions": ["gifts:create"]}));
    let (ok, shown, complaint) = key(&server, &url, &["create", "request.json"]).await;
    assert!(!ok && complaint.contains("It has extra scopes"), "{complaint}");
    assert!(shown.contains("Its secret") && !shown.contains('\u{1b}'));
}

#[tokio::test]
async fn no_command_takes_another_servers_answer_for_success() {
    let (server, owner) = start(&[]).await;
    let made = owner.create_named("a").await;
    let id = made["id"].as_str().unwrap();
    write_request(&server, json!({"name": "b", "permissions": ["gifts:create"]}));
    fs::write(server.data.path("secret"), made["apiKey"].as_str().unwrap()).unwrap();
    for (status, body) in [
        (200, "<h1>Sign in</h1>"),
        (200, ""),
        (200, r#"{"ok": true}"#),
        (204, ""),
        (302, ""),
        (401, "<p>"),
    ] {
        let status = StatusCode::from_u16(status).unwrap();
        let url = serve_stub(Router::new().fallback(async move || (status, body))).await;
        for command in [
            &["create", "request.json"][..],
            &["list"],
            &["list", "--json"],
            &["delete", id],
            &["rotate", "--secret-file", "secret", "--id", id],
        ] {
            let (ok, shown, complaint) = key(&server, &url, command).await;
            assert!(!ok && shown.is_empty(), "{status} {body} {command:?}");
            assert!(complaint.contains("not from the API"), "{complaint}");
        }
    }
}

#[tokio::test]
async fn a_key_whose_secret_cannot_be_written_does_not_stay() {
    let (server, owner) = start(&[]).await;
    write_request(&server, json!({"name": "a", "permissions": ["gifts:create"]}));
    let (request, token) = (server.data.path("request.json"), server.data.run(&["token"]));
    let pipe_without_reader = io::pipe().unwrap().1.into();
    let read_only = File::open(&request).unwrap().into();
    let full = File::create("/dev/full").unwrap().into();
    for (output, redirection, outcome) in [
        (Stdio::piped(), ">&-", "No key was made"),
        (Stdio::null(), "", "No key was made"),
        (pipe_without_reader, "", "deleted again"),
        (read_only, "", "deleted again"),
        (full, "", "deleted again"),
    ] {
        let mut shell = Command::new("sh");
        shell.args([
            "-c",
            &format!(r#"exec "$@" {redirection}"#),
            "sh",
            env!("CARGO_BIN_EXE_keywright"),
        ]);
        shell.args(["key", "create", "--url", &server.url]).arg(&request);
        shell.env_clear().env("KEYWRIGHT_TOKEN", &token).stdout(output);
        let (ok, _, complaint) = finish(shell).await;
        assert!(!ok && complaint.contains(outcome), "{complaint}");
        assert!(owner.key_names().await.is_empty());
    }
}
