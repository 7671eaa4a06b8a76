use std::{fs, process::Command};

use serde_json::json;

use crate::{
    programs::free_port,
    support::{Client, SHOP, eventually, start, text},
};

#[tokio::test]
async fn promtool_accepts_the_metrics_and_the_example_alerts_on_an_expiry() {
    let address = format!("127.0.0.1:{}", free_port());
    let (server, owner) = start(&[SHOP, ["--metrics-listen", &address]].concat()).await;
    let key = owner.create(json!({"name": "a", "permissions": ["products:read"]})).await;
    owner.delete_key(&owner.create_named("b").await).await.expect(204);
    for path in ["/v1/products", "/v1/private1", "/v1/private2"] {
        server.holder_of(&key).get(&format!("/keywright/v1/gate{path}")).await;
        owner.get(path).await.expect(404);
    }
    owner.get("/metrics").await.expect(404);

    let http = Client::builder().tls_certs_only([]).build().unwrap();
    let scrape = async || http.get(format!("http://{address}/metrics")).send().await;
    eventually("it listens", async || scrape().await.is_ok()).await;
    let metrics = scrape().await.unwrap().text().await.unwrap();
    for line in [
        r#"keywright_verdicts_total{check="gate",verdict="refused"} 2"#,
        r#"keywright_http_requests_total{route="unmatched",status="404"} 4"#,
        r#"keywright_keys{state="deleted"} 1"#,
        r#"keywright_undelivered_notices{channel="webhook"} 0"#,
    ] {
        assert!(metrics.lines().any(|it| it == line), "{line} in {metrics}");
    }
    assert!(!metrics.contains("private") && !metrics.contains(key["id"].as_str().unwrap()));

    // promtool's clock starts at 0, so this key has four days left.
    let name =
        metrics.lines().find(|it| it.starts_with("keywright_soonest")).unwrap().split(' ').next();
    let alert = json!([{"exp_annotations": {"summary": "An API key without a replacement expires within three days."}}]);
    let rules = json!({
        "rule_files": [concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/alerts.yaml")],
        "tests": [{"interval": "1m", "input_series": [{"series": name, "values": "345600+0x1600"}], "alert_rule_test": [
            {"eval_time": "23h", "alertname": "KeyExpiresSoon", "exp_alerts": []},
            {"eval_time": "25h", "alertname": "KeyExpiresSoon", "exp_alerts": alert},
        ]}],
    });
    fs::write(server.data.path("metrics"), metrics).unwrap();
    fs::write(server.data.path("rules.json"), rules.to_string()).unwrap();
    let checks = "promtool check metrics <metrics && promtool test rules rules.json";
    let output =
        Command::new("sh").args(["-c", checks]).current_dir(server.data.path("")).output().unwrap();
    assert!(output.status.success(), "{}{}", text(&output.stdout), text(&output.stderr));
}
