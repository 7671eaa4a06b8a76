use std::process::Command;

use rlimit::{INFINITY, Resource, prlimit};
use serde_json::json;

use crate::support::{Data, KEYS, Server};

/// A limit on file size makes SQLite's writes fail as they do on a full disk.
#[tokio::test]
async fn a_full_disk_gives_503_for_changes_until_there_is_room() {
    let mut ignoring_the_signal = Command::new("sh");
    ignoring_the_signal.args([
        "-c",
        r#"trap '' XFSZ; exec "$0" "$@""#,
        env!("CARGO_BIN_EXE_keywright"),
    ]);
    let server = Server::start(ignoring_the_signal, Data::sqlite(), &[]);
    let owner = server.owner();
    let key = owner.create_named("a").await;
    let limit_files_to = |bytes| {
        prlimit(server.process.id() as i32, Resource::FSIZE, Some((bytes, INFINITY)), None).unwrap()
    };

    limit_files_to(1);
    owner.post(KEYS, json!({"name": "b"})).await.expect(503);
    owner.delete_key(&key).await.expect(503);
    server.holder_of(&key).verify("").await.expect(200);

    limit_files_to(INFINITY);
    owner.create_named("b").await;
    assert_eq!(owner.key_names().await, ["a", "b"]);
}
