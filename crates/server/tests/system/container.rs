//! Runs what the Dockerfile and the Compose file say, on loopback and without a container engine.

use std::{collections::BTreeMap, fs, path::Path, process::Command};

use axum::Router;
use serde_json::{Value, json};

use crate::{
    programs::{Cluster, Daemon, free_port},
    support::{Client, Data, eventually, pki::Authority, serve_stub, text},
};

const DOCKERFILE: &str = include_str!("../../../../Dockerfile");
const COMPOSE_FILE: &str = include_str!("../../../../compose.yaml");

/// The arguments of the last instruction with this name.
fn instruction(name: &str) -> String {
    let lines = DOCKERFILE.replace("\\\n", " ");
    let found = lines.lines().rev().find_map(|line| line.strip_prefix(name)?.strip_prefix(' '));
    found.unwrap().to_owned()
}

fn compose_service(name: &str) -> Value {
    serde_saphyr::from_str::<Value>(COMPOSE_FILE).unwrap()["services"][name].take()
}

/// Fills in variables with the shell, whose syntax Compose shares.
fn interpolate(value: &Value, variables: &[(&str, &str)]) -> Result<String, String> {
    let script = format!("printf %s \"{}\"", value.as_str().unwrap());
    let mut shell = Command::new("/bin/sh");
    let output = shell.args(["-c", &script]).env_clear().envs(variables.to_vec()).output().unwrap();
    if output.status.success() { Ok(text(&output.stdout)) } else { Err(text(&output.stderr)) }
}

struct Container {
    environment: BTreeMap<String, String>,
    volume: Data,
}

impl Container {
    /// With the image's environment, but a scratch folder for its volume and free ports.
    fn new() -> Self {
        let mut container = Self { environment: BTreeMap::new(), volume: Data::sqlite() };
        for pair in instruction("ENV").split_whitespace() {
            let (name, value) = pair.split_once('=').unwrap();
            let value = match value.strip_prefix("0.0.0.0:") {
                Some(port) => {
                    assert!(instruction("EXPOSE").split(' ').any(|it| it == port), "{pair}");
                    format!("0.0.0.0:{}", free_port())
                }
                None if value == instruction("VOLUME") => {
                    container.volume.path("data").display().to_string()
                }
                None => panic!("{pair} is neither an address nor the volume"),
            };
            container.set(name, &value);
        }
        container
    }

    fn set(&mut self, name: &str, value: &str) {
        self.environment.insert(name.to_owned(), value.replace("0.0.0.0", "127.0.0.1"));
    }

    fn url(&self, variable: &str) -> String {
        format!("http://{}", self.environment[variable])
    }

    fn exec(&self, words: &[impl AsRef<str>]) -> Command {
        let folder = Path::new(env!("CARGO_BIN_EXE_keywright")).parent().unwrap();
        let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
        let mut command = Command::new(words[0].as_ref());
        command.args(words[1..].iter().map(AsRef::as_ref));
        command.env_clear().env("PATH", path).envs(&self.environment);
        command
    }

    fn is_healthy(&self) -> bool {
        let check = instruction("HEALTHCHECK");
        let (_, script) = check.split_once("CMD ").unwrap();
        self.exec(&["/bin/sh", "-c", script]).output().unwrap().status.success()
    }

    async fn start(&self) -> Daemon {
        let words = |name| serde_json::from_str::<Vec<String>>(&instruction(name)).unwrap();
        let mut command = self.exec(&[words("ENTRYPOINT"), words("CMD")].concat());
        let port = self.url("KEYWRIGHT_LISTEN").rsplit(':').next().unwrap().parse().unwrap();
        let daemon = Daemon::start(&mut command, port).await;
        eventually("it is healthy", async || self.is_healthy()).await;
        daemon
    }

    async fn sign_in(&self) -> Client {
        let link = text(&self.exec(&["keywright", "token", "--link"]).output().unwrap().stdout);
        let (url, token) = link.split_once("/#link=").unwrap();
        assert_eq!(url, self.url("KEYWRIGHT_LISTEN"));
        Client::new(url, Default::default()).sign_in(json!({"link": token})).await
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn the_image_keeps_keys_in_its_volume_and_can_guard_a_service() {
    assert!(instruction("USER").parse::<u32>().unwrap() > 0);
    let mut container = Container::new();
    let daemon = container.start().await;
    let key = container.sign_in().await.create_named("a").await;
    assert!(container.volume.sqlite_file().exists());
    drop(daemon);
    assert!(!container.is_healthy());

    container.set("KEYWRIGHT_GUARD", &serve_stub(Router::new().fallback("hello")).await);
    container.set("KEYWRIGHT_SCOPES_BY_METHOD", "true");
    let _daemon = container.start().await;
    let owner = container.sign_in().await;
    owner.record(&key).await.expect(200);
    let reader = owner.create(json!({"name": "b", "permissions": ["read"]})).await;
    let guard = Client::new(&container.url("KEYWRIGHT_GUARD_LISTEN"), Default::default());
    guard.get("/").await.expect(401);
    let caller = guard.with("x-api-key", reader["apiKey"].as_str().unwrap());
    assert_eq!(caller.get("/").await.text, "hello");
}

#[tokio::test]
async fn compose_connects_to_postgresql_with_any_password() {
    let port = free_port().to_string();
    let variables = [("POSTGRES_PASSWORD", "p@ss/w#rd: 100% $ü?&"), ("KEYWRIGHT_PORT", &port)];
    let fill = |value: &Value| interpolate(value, &variables).unwrap();
    let (service, postgres) = (compose_service("keywright"), compose_service("postgres"));

    let (cluster, data) = Cluster::with_database().await;
    let [user, password, database] = ["USER", "PASSWORD", "DB"]
        .map(|it| fill(&postgres["environment"][format!("POSTGRES_{it}")]));
    data.sql(&format!("ALTER ROLE {user} PASSWORD '{password}'")).await;
    data.sql(&format!("CREATE DATABASE {database}")).await;
    let access = "host all all 127.0.0.1/32 scram-sha-256";
    fs::write(cluster.folder.path().join("data/pg_hba.conf"), access).unwrap();
    let [_, certificate, key] = Authority::new("Ours").write_files(&data);
    let host = format!("@127.0.0.1:{}/", cluster.restart_with_tls(&certificate, &key));

    let mut container = Container::new();
    for (name, value) in service["environment"].as_object().unwrap() {
        container.set(name, &fill(value).replace("@postgres/", &host));
    }
    let _daemon = container.start().await;
    container.sign_in().await.create_named("a").await;
    assert!(!container.volume.sqlite_file().exists());
    assert_eq!(container.url("KEYWRIGHT_LISTEN"), format!("http://127.0.0.1:{port}"));
    assert_eq!(fill(&service["ports"][0]), format!("127.0.0.1:{port}:{port}"));

    cluster.control("stop");
    assert!(!container.is_healthy());
    cluster.control("start");
}

#[test]
fn compose_has_no_default_password() {
    for (service, name) in [("keywright", "PGPASSWORD"), ("postgres", "POSTGRES_PASSWORD")] {
        for variables in [&[][..], &[("POSTGRES_PASSWORD", "")]] {
            let filled = interpolate(&compose_service(service)["environment"][name], variables);
            assert!(filled.unwrap_err().contains("choose a database password"));
        }
    }
}
