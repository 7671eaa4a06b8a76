//! What a newcomer sees first: the output of `scripts/run`, and the help.

use std::{
    env,
    fs::{self, File},
    os::unix::fs::symlink,
    path::Path,
    process::{Child, Command},
};

use axum::{Router, routing::get};
use serde_json::{Value, json};

use crate::support::{Client, Data, eventually, keywright, serve_stub, text};

const SIGN_IN: &str = "Sign in (the link works once): ";

/// `scripts/run`, in a checkout whose build is done. Both of its streams go to one file.
struct Run {
    process: Child,
    checkout: Data,
}

impl Run {
    async fn start(flags: &[&str], variables: &[(&str, &str)]) -> Self {
        let checkout = Data::sqlite();
        let scripts = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../scripts");
        for (original, link) in [
            (scripts.join("run"), "scripts/run"),
            (scripts.join("lib"), "scripts/lib"),
            ("/usr/bin/true".into(), "scripts/build"),
            (env!("CARGO_BIN_EXE_keywright").into(), "target/release/keywright"),
        ] {
            fs::create_dir_all(checkout.path(link).parent().unwrap()).unwrap();
            symlink(original, checkout.path(link)).unwrap();
        }
        let output = File::create(checkout.path("output")).unwrap();
        let process = Command::new(checkout.path("scripts/run"))
            .args(["--listen", "127.0.0.1:0"])
            .args(flags)
            .env_clear()
            .env("PATH", env::var("PATH").unwrap())
            .env("HOME", checkout.path("home"))
            .envs(variables.to_vec())
            .stdout(output.try_clone().unwrap())
            .stderr(output)
            .spawn()
            .unwrap();
        let run = Self { process, checkout };
        eventually("it prints a link", async || run.output().contains(SIGN_IN)).await;
        run
    }

    fn output(&self) -> String {
        fs::read_to_string(self.checkout.path("output")).unwrap()
    }

    async fn open_the_link(&self) {
        let output = self.output();
        let link = output.lines().last().unwrap().strip_prefix(SIGN_IN).unwrap();
        let (url, token) = link.split_once("/#link=").unwrap();
        let owner = Client::new(url, Default::default()).sign_in(json!({"link": token})).await;
        assert!(owner.key_names().await.is_empty());
    }

    #[track_caller]
    fn assert_lines_start_with(&self, starts: &[&str]) {
        let output = self.output();
        assert_eq!(output.lines().count(), starts.len(), "{output}");
        assert!(
            output.lines().zip(starts).all(|(line, start)| line.starts_with(start)),
            "{output}"
        );
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

#[tokio::test]
async fn the_output_ends_with_the_link_even_after_it_is_opened() {
    let run = Run::start(&[], &[]).await;
    run.open_the_link().await;
    run.assert_lines_start_with(&["For a new sign-in link", "Keywright is listening", SIGN_IN]);
}

#[tokio::test]
async fn with_a_guard_it_also_shows_what_was_imported_and_any_warning() {
    let document = r#"{"openapi": "3.0.3", "paths": {"/items": {"get": {}, "post": {}}}}"#;
    let service = serve_stub(Router::new().route("/openapi.json", get(document))).await;
    let flags = ["--guard", &service, "--guard-listen=127.0.0.1:0", "--gate-company=unknown1"];
    let run = Run::start(&flags, &[]).await;
    run.open_the_link().await;
    run.assert_lines_start_with(&[
        "Found 2 scopes",
        "warning: --gate-company",
        "For a new sign-in link",
        "Keywright is listening",
        "The guard is listening",
        SIGN_IN,
    ]);
}

#[tokio::test]
async fn flags_and_variables_bring_back_the_full_log() {
    for (flags, variables) in [
        (&["--log-level=info"][..], &[("KEYWRIGHT_LOG_FORMAT", "json")]),
        (&[], &[("KEYWRIGHT_QUIET", "false")]),
    ] {
        let run = Run::start(flags, variables).await;
        run.open_the_link().await;
        let last: Value = serde_json::from_str(run.output().lines().last().unwrap()).unwrap();
        assert_eq!(last["message"], "request");
    }
}

#[test]
fn the_help_has_an_example_and_every_flag_under_a_heading() {
    for flag in ["-h", "--help"] {
        let help = text(&keywright().args(["serve", flag]).output().unwrap().stdout);
        let mut sections: Vec<(&str, Vec<&str>)> = Vec::new();
        for line in help.lines() {
            if let Some(heading) = line.strip_suffix(':').filter(|it| !it.starts_with(' ')) {
                sections.push((heading, Vec::new()));
            } else if let Some(flag) = line.strip_prefix("      --") {
                sections.last_mut().unwrap().1.extend(flag.split(' ').next());
            }
        }
        assert!(help.contains("\n    keywright serve --link\n"));
        assert_eq!(sections[0], ("Examples", vec![]));
        let first = vec!["link", "listen", "data", "guard", "catalogue", "upstream"];
        assert_eq!(sections[1], ("Getting started", first));
        // That is where clap puts a flag that has no heading.
        assert!(sections.iter().all(|(heading, _)| *heading != "Options"), "{help}");
    }
}
