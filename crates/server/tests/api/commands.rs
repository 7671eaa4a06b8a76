//! The first start, the commands, and errors at start-up.

use std::{fs, os::unix::fs::PermissionsExt, process::Command};

use crate::support::{Data, Server, keywright, start, text};

#[tokio::test]
async fn the_first_start_makes_one_company_with_one_account_and_no_key() {
    let (server, owner) = start(&[]).await;
    let data = &server.data;
    assert!(owner.key_names().await.is_empty());
    assert_eq!(data.run(&["account", "list"]).lines().count(), 1);

    let id = data.run(&["company", "add", " Second "]);
    assert_eq!(
        data.run(&["company", "list"]).lines().skip(1).collect::<Vec<_>>(),
        [format!("{id}\tSecond")]
    );
    assert!(data.fail(&["token"]).contains("--company"));
    assert!(data.fail(&["account", "add", "x", "--company", "nope"]).contains("no company nope"));
    assert!(data.fail(&["company", "add", "Third", "--id", &id]).contains("in use"));
    assert!(data.fail(&["company", "add", " "]).contains("blank"));
}

#[test]
fn a_command_that_makes_a_database_says_so() {
    for command in [&["token", "--link"][..], &["company", "list"], &["account", "add", "a"]] {
        let data = Data::sqlite();
        let warning = text(&data.output(command).stderr);
        assert!(warning.contains("new, empty") && warning.contains("--data"), "{warning}");
        assert!(data.output(command).stderr.is_empty());
    }
}

#[tokio::test]
async fn the_command_in_the_log_gives_a_link_to_this_server() {
    let server = Data::sqlite().serve(&[]);
    let line: serde_json::Value =
        serde_json::from_str(server.log().lines().next().unwrap()).unwrap();
    let (_, command) = line["message"].as_str().unwrap().split_once("run: ").unwrap();
    let link =
        text(&Command::new("/bin/sh").env_clear().args(["-c", command]).output().unwrap().stdout);
    let token = link.strip_prefix(&format!("{}/#link=", server.url)).unwrap();
    server.anonymous().sign_in(serde_json::json!({"link": token})).await;
}

#[test]
fn the_data_folder_is_private() {
    let server = Data::sqlite().serve(&[]);
    let folder = server.data.path("data");
    let files = fs::read_dir(&folder).unwrap().map(|it| it.unwrap().path());
    let modes: Vec<u32> = files
        .chain([folder])
        .map(|it| it.metadata().unwrap().permissions().mode() & 0o777)
        .collect();
    assert_eq!(modes, [0o600, 0o600, 0o600, 0o700]);
}

#[test]
fn a_folder_with_an_awkward_name_works() {
    let data = Data::sqlite();
    let folder = data.path("100% a?b #ü");
    assert!(
        keywright().arg("token").env("KEYWRIGHT_DATA", &folder).output().unwrap().status.success()
    );
    assert!(folder.join("keywright.db").metadata().unwrap().len() > 0);
}

#[test]
fn start_up_errors_name_their_cause() {
    let running = Data::sqlite().serve(&[]);
    let data = Data::sqlite();
    let serve =
        |flags: &[&str]| data.fail(&[&["serve", "--listen", "127.0.0.1:0"], flags].concat());
    assert!(data.fail(&["serve", "--listen", running.address()]).contains("is in use"));
    assert!(data.fail(&["serve", "--listen", "8080"]).contains("an address and a port"));
    for (flags, cause) in [
        (&["--rate-limit", "many"][..], "--rate-limit"),
        (&["--public-url", "https://keys.example/path"], "no path"),
        (&["--upstream", "http://upstream.invalid"], "must be https"),
        (&["--jwks-url", "https://idp.invalid"], "--issuer"),
        (&["--guard-listen", "127.0.0.1:0"], "--guard <URL>"),
        (&["--tls-listen", "127.0.0.1:0", "--tls-cert", "no.pem", "--tls-key", "no.pem"], "no.pem"),
        (&["--database-url", "mysql://user:hunter2@db.invalid"], "must be postgres"),
    ] {
        let complaint = serve(flags);
        assert!(complaint.contains(cause) && !complaint.contains("hunter2"), "{complaint}");
    }
    fs::write(data.path("data"), "a file where the folder should be").unwrap();
    assert!(serve(&[]).contains("its folder cannot be created"));
}

#[tokio::test]
async fn an_empty_variable_counts_as_unset() {
    let help = text(&keywright().args(["serve", "--help"]).output().unwrap().stdout);
    let variables = help.split([' ', '\n', '=', ']']).filter(|word| word.starts_with("KEYWRIGHT_"));
    let mut command = keywright();
    let harmful = ["DATABASE_URL", "UPSTREAM", "GATE_COMPANY", "ACCOUNT_PARAMETER", "SCHEME"];
    for variable in variables.filter(|it| !harmful.contains(&it.trim_start_matches("KEYWRIGHT_"))) {
        command.env(variable, "");
    }
    Server::start(command, Data::sqlite(), &[]).owner().create_named("a").await;
}

#[test]
fn an_empty_variable_stops_the_start_where_going_on_could_do_harm() {
    let data = Data::sqlite();
    for (variable, arguments) in [
        ("KEYWRIGHT_DATABASE_URL", "serve"),
        ("KEYWRIGHT_DATABASE_URL", "company add Acme"),
        ("KEYWRIGHT_DATA", "token"),
        ("KEYWRIGHT_UPSTREAM", "serve"),
        ("KEYWRIGHT_GATE_COMPANY", "serve"),
        ("KEYWRIGHT_ACCOUNT_PARAMETER", "serve"),
        ("KEYWRIGHT_SCHEME", "catalogue show"),
        ("KEYWRIGHT_UPSTREAM_CA", "serve --upstream https://127.0.0.1"),
        ("KEYWRIGHT_TRUSTED_PROXY_SECRET", "serve --trusted-proxy 127.0.0.1"),
        ("KEYWRIGHT_AUDIENCE", "serve --jwks-url https://127.0.0.1 --issuer i"),
    ] {
        let mut command = keywright();
        command.args(arguments.split(' ')).env("HOME", data.path("home")).env(variable, "");
        let output = command.output().unwrap();
        let complaint = text(&output.stderr);
        assert!(!output.status.success(), "{variable}");
        assert!(complaint.contains(&format!("{variable} is empty")), "{complaint}");
    }
    assert!(!data.path("home").exists());
}

#[test]
fn every_flag_of_serve_has_a_variable() {
    let help = text(&keywright().args(["serve", "--help"]).output().unwrap().stdout);
    let flags: Vec<&str> =
        help.lines().filter_map(|line| line.strip_prefix("      --")?.split(' ').next()).collect();
    assert!(flags.len() > 20);
    for flag in flags {
        assert!(
            help.contains(&format!("KEYWRIGHT_{}", flag.to_uppercase().replace('-', "_"))),
            "{flag}"
        );
    }
}
