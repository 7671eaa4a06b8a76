use std::{fs, process::Command};

use serde_json::json;

use crate::support::{start, text};

const CHECKS: &str = "not_a_server_error,status_code_conformance,content_type_conformance,\
                      response_headers_conformance,response_schema_conformance,unsupported_method";

#[tokio::test]
async fn schemathesis_finds_no_5xx_and_no_answer_outside_the_document() {
    let (server, owner) = start(&[]).await;
    let key = owner.create_named("Fuzzer").await;
    let document = owner.get("/openapi.json").await.expect(200);
    assert_eq!(document["paths"].as_object().unwrap().len(), 40);
    assert_eq!(document["components"]["schemas"]["CreateKeyRequest"]["required"], json!(["name"]));

    // Verify takes every method, and OpenAPI 3.1 has no way to declare QUERY.
    let methods = r#"["GET", "PUT", "POST", "DELETE", "OPTIONS", "PATCH", "TRACE"]"#;
    let settings = format!("[phases.coverage]\nunexpected-methods = {methods}");
    fs::write(server.data.path("schemathesis.toml"), settings).unwrap();

    let as_key = format!("X-Api-Key: {}", key["apiKey"].as_str().unwrap());
    let as_owner = format!("Authorization: Bearer {}", server.data.run(&["token"]));
    for credential in [as_key, as_owner] {
        let output = Command::new("schemathesis")
            .args([
                "run",
                &format!("{}/openapi.json", server.url),
                "--header",
                &credential,
                "--checks",
                CHECKS,
            ])
            .args([
                "--seed",
                "7",
                "--max-examples",
                "25",
                "--generation-database",
                "none",
                "--no-color",
            ])
            .args(["--phases", "coverage,fuzzing", "--suppress-health-check", "all"])
            .env("NO_PROXY", "127.0.0.1")
            .current_dir(server.data.path(""))
            .output()
            .expect("schemathesis is missing; run scripts/setup");
        assert!(output.status.success(), "{}{}", text(&output.stdout), text(&output.stderr));
    }
    for route in ["/v2/authentication/apiKeys", "/keywright/v1/verify", "/keywright/v1/audit"] {
        assert!(
            server.log().contains(&format!(r#""route":"{route}","status":200"#)),
            "{route} never succeeded"
        );
    }
}
