use std::{
    fs::{self, File},
    io::{BufRead, BufReader},
    path::PathBuf,
    process::{Child, Command, ExitStatus, Stdio},
    sync::Arc,
    thread,
};

use parking_lot::Mutex;
use serde_json::Value;

use super::{BACKEND, Client, Data};

/// A running `keywright serve`. When it is dropped, its whole log, at the most talkative level,
/// is searched for every credential that its clients sent or received.
pub struct Server {
    pub data: Data,
    pub url: String,
    pub tls_url: Option<String>,
    pub metrics_url: Option<String>,
    /// The plain one, and then the one with TLS.
    pub guard_urls: Vec<String>,
    pub process: Child,
    log: PathBuf,
    secrets: Arc<Mutex<Vec<String>>>,
}

impl Server {
    pub fn start(mut command: Command, data: Data, flags: &[&str]) -> Self {
        let log = data.path(&format!("{}.log", fastrand::u64(..)));
        command
            .args(["serve", "--listen", "127.0.0.1:0", "--log-level", "debug"])
            .args(data.flags())
            .args(flags);
        command
            .env("KEYWRIGHT_RATE_LIMIT", "0")
            .envs(flags.contains(&"--guard").then_some(("KEYWRIGHT_GUARD_LISTEN", "127.0.0.1:0")))
            .stdout(Stdio::piped())
            .stderr(File::create(&log).unwrap());
        let mut process = command.spawn().unwrap();
        let mut lines = BufReader::new(process.stdout.take().unwrap()).lines();
        let mut next_url = || {
            let line =
                lines.next().unwrap_or_else(|| panic!("{}", fs::read_to_string(&log).unwrap()));
            line.unwrap().rsplit(' ').next().unwrap().to_owned()
        };
        let url = next_url();
        let tls_url = flags.contains(&"--tls-listen").then(&mut next_url);
        let metrics_url = flags.contains(&"--metrics-listen").then(&mut next_url);
        let guard_flags = flags.iter().filter(|it| ["--guard", "--guard-tls-listen"].contains(it));
        let guard_urls = guard_flags.map(|_| next_url()).collect();
        Self { data, url, tls_url, metrics_url, guard_urls, process, log, secrets: Arc::default() }
    }

    pub fn anonymous(&self) -> Client {
        Client::new(&self.url, self.secrets.clone())
    }

    pub fn owner(&self) -> Client {
        self.user(&[])
    }

    /// The API's backend, for a server that was started with [`BACKEND`].
    pub fn backend(&self) -> Client {
        self.anonymous().bearer(BACKEND[1])
    }

    /// A client with a JWT from `keywright token` and these flags.
    pub fn user(&self, flags: &[&str]) -> Client {
        self.anonymous().bearer(&self.data.run(&[&["token"], flags].concat()))
    }

    /// A client with the secret of this create response.
    pub fn holder_of(&self, key: &Value) -> Client {
        self.anonymous().with("x-api-key", key["apiKey"].as_str().unwrap())
    }

    pub fn address(&self) -> &str {
        self.url.trim_start_matches("http://")
    }

    pub fn guard_port(&self) -> u16 {
        self.guard_urls[0].rsplit(':').next().unwrap().parse().unwrap()
    }

    pub fn log(&self) -> String {
        fs::read_to_string(&self.log).unwrap()
    }

    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.process.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    pub fn stop(&mut self) -> ExitStatus {
        self.signal("TERM");
        self.process.wait().unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
        if !thread::panicking() {
            let log = self.log();
            assert!(!log.contains("panicked"), "{log}");
            for secret in self.secrets.lock().iter() {
                assert!(!log.contains(secret), "the log holds a secret");
            }
        }
    }
}
