use std::sync::Arc;

use parking_lot::Mutex;
use reqwest::{Method, header::HeaderMap};
use serde_json::{Value, json};

pub const KEYS: &str = "/public-api/v2/authentication/apiKeys";
pub const RECORDS: &str = "/keywright/v1/keys";
pub const AUDIT: &str = "/keywright/v1/audit";
pub const GATE: &str = "/keywright/v1/gate";
pub const CUSTOMERS: &str = "/keywright/v1/customers";
/// The flags that turn on the routes for the API's backend.
pub const BACKEND: [&str; 2] = ["--backend-secret", "test-only-secret-of-the-providers-backend"];
/// The flags that serve the example catalogue.
pub const SHOP: [&str; 2] =
    ["--catalogue", concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/shop.catalogue.json")];

#[derive(Clone)]
pub struct Client {
    http: reqwest::Client,
    base: String,
    headers: Vec<(&'static str, String)>,
    secrets: Arc<Mutex<Vec<String>>>,
}

#[derive(Debug)]
pub struct Answer {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: Value,
    /// The body as it was sent, which need not be JSON.
    pub text: String,
}

impl Answer {
    /// The body, after checking the status and that an error has the contract's shape.
    #[track_caller]
    pub fn expect(self, status: u16) -> Value {
        assert_eq!(self.status, status, "{}", self.body);
        if status >= 400 {
            assert_eq!(self.body["status"], status);
            assert!(
                self.body["message"].is_string() && !self.body["errorCode"].is_null(),
                "{}",
                self.body
            );
        }
        self.body
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers[name].to_str().unwrap()
    }
}

impl Client {
    pub fn builder() -> reqwest::ClientBuilder {
        #[allow(deprecated, reason = "the provider that the server is built with")]
        rustls::crypto::ring::default_provider().install_default().ok();
        reqwest::Client::builder().no_proxy().pool_max_idle_per_host(0)
    }

    pub fn new(base: &str, secrets: Arc<Mutex<Vec<String>>>) -> Self {
        let http = Self::builder().tls_certs_only([]).build().unwrap();
        Self { http, base: base.to_owned(), headers: Vec::new(), secrets }
    }

    pub fn at(&self, base: &str) -> Self {
        Self { base: base.to_owned(), ..self.clone() }
    }

    pub fn through(&self, http: reqwest::Client) -> Self {
        Self { http, ..self.clone() }
    }

    pub fn with(&self, name: &'static str, value: &str) -> Self {
        if ["x-api-key", "authorization", "cookie"].contains(&name) {
            self.remember(value.rsplit([' ', '=']).next());
        }
        let mut client = self.clone();
        client.headers.push((name, value.to_owned()));
        client
    }

    pub fn bearer(&self, token: &str) -> Self {
        self.with("authorization", &format!("Bearer {token}"))
    }

    pub async fn try_send(
        &self,
        method: Method,
        path: &str,
        body: Option<Vec<u8>>,
    ) -> reqwest::Result<Answer> {
        let mut request = self.http.request(method, format!("{}{path}", self.base));
        for (name, value) in &self.headers {
            request = request.header(*name, value.as_bytes());
        }
        if let Some(body) = body {
            request = request.body(body);
            if self.headers.iter().all(|(name, _)| *name != "content-type") {
                request = request.header("content-type", "application/json");
            }
        }
        let response = request.send().await?;
        let (status, headers) = (response.status().as_u16(), response.headers().clone());
        let text = response.text().await?;
        let body: Value = serde_json::from_str(&text).unwrap_or_default();
        for field in ["apiKey", "token"] {
            self.remember(body[field].as_str());
        }
        Ok(Answer { status, headers, body, text })
    }

    pub async fn get(&self, path: &str) -> Answer {
        self.try_send(Method::GET, path, None).await.unwrap()
    }

    pub async fn delete(&self, path: &str) -> Answer {
        self.try_send(Method::DELETE, path, None).await.unwrap()
    }

    pub async fn post_bytes(&self, path: &str, body: impl Into<Vec<u8>>) -> Answer {
        self.try_send(Method::POST, path, Some(body.into())).await.unwrap()
    }

    pub async fn post(&self, path: &str, body: Value) -> Answer {
        for field in ["link", "credential", "secret"] {
            self.remember(body[field].as_str());
        }
        self.post_bytes(path, body.to_string()).await
    }

    /// Creates a key, and returns the answer with its secret.
    pub async fn create(&self, request: Value) -> Value {
        self.post(KEYS, request).await.expect(200)
    }

    pub async fn create_named(&self, name: &str) -> Value {
        self.create(json!({"name": name})).await
    }

    pub async fn delete_key(&self, key: &Value) -> Answer {
        self.delete(&format!("{KEYS}/{}", key["id"].as_str().unwrap())).await
    }

    pub async fn put(&self, path: &str, body: Value) -> Answer {
        self.try_send(Method::PUT, path, Some(body.to_string().into())).await.unwrap()
    }

    pub async fn patch(&self, path: &str, body: Value) -> Answer {
        self.try_send(Method::PATCH, path, Some(body.to_string().into())).await.unwrap()
    }

    pub async fn record(&self, key: &Value) -> Answer {
        self.get(&format!("{RECORDS}/{}", key["id"].as_str().unwrap())).await
    }

    pub async fn finish_rotation(&self, new: &Value, body: Value) -> Answer {
        self.post(&format!("{RECORDS}/{}/finish-rotation", new["id"].as_str().unwrap()), body).await
    }

    pub async fn stop(&self, key: &Value, body: Value) -> Answer {
        self.post(&format!("{RECORDS}/{}/stop", key["id"].as_str().unwrap()), body).await
    }

    pub async fn edit(&self, key: &Value, edit: Value) -> Answer {
        self.patch(&format!("{RECORDS}/{}", key["id"].as_str().unwrap()), edit).await
    }

    /// One field of each result.
    pub async fn column(&self, path: &str, field: &str) -> Value {
        self.results(path).await.iter().map(|it| it[field].clone()).collect()
    }

    pub async fn verify(&self, query: &str) -> Answer {
        self.get(&format!("/keywright/v1/verify?{query}")).await
    }

    /// Asks the gate about a call such as `GET /v1/products`, as nginx would.
    pub async fn gate(&self, call: &str) -> Answer {
        let (method, uri) = call.split_once(' ').unwrap();
        self.with("x-forwarded-method", method).with("x-forwarded-uri", uri).get(GATE).await
    }

    pub async fn results(&self, path: &str) -> Vec<Value> {
        self.get(path).await.expect(200)["results"].as_array().unwrap().clone()
    }

    pub async fn key_names(&self) -> Vec<String> {
        self.results(KEYS)
            .await
            .iter()
            .map(|key| key["name"].as_str().unwrap().to_owned())
            .collect()
    }

    /// Signs in, and returns a client that sends the cookie as the dashboard's page would.
    pub async fn sign_in(&self, proof: Value) -> Client {
        let answer = self.post("/keywright/v1/session", proof).await;
        assert_eq!(answer.status, 200, "{}", answer.body);
        self.with("cookie", answer.header("set-cookie").split(';').next().unwrap())
            .with("origin", &self.base)
    }

    pub fn without(&self, header: &str) -> Self {
        let mut client = self.clone();
        client.headers.retain(|(name, _)| *name != header);
        client
    }

    /// Short made-up credentials could turn up in a log by chance.
    fn remember(&self, secret: Option<&str>) {
        self.secrets.lock().extend(secret.filter(|it| it.len() >= 20).map(str::to_owned));
    }
}
