//! Scopes from calls: what is read as a call, what as a scope's id, and what is reported.

#![cfg(test)]

use keywright_rules::{
    Catalogue,
    calls::{Answer, scopes_for},
};
use proptest::{prelude::*, test_runner::RngSeed};
use serde_json::{Value, json};

/// With no routes, every call that is found comes back as unmatched.
#[track_caller]
fn answer(text: &str) -> Answer {
    let ids = ["admin", "chat:write", "users:read", "https://x.example/auth/send", "/all[1]"];
    let file = json!({"scopes": ids.map(|id| json!({"id": id}))}).to_string();
    let answer =
        scopes_for(text.as_bytes(), &Catalogue::from_file(file.as_bytes()).unwrap()).unwrap();
    assert!(!json!(answer).to_string().contains("hush"), "{answer:?}");
    answer
}

fn found_in(text: &str) -> String {
    answer(text).unmatched.join(", ")
}

/// The text has exactly these calls and skipped lines, and lists no scope.
#[track_caller]
fn assert_reads(text: &str, calls: &str, skipped: &[u32]) {
    let Answer { unmatched, skipped_lines, listed_scopes, unknown_scopes, .. } = answer(text);
    assert_eq!((&*unmatched.join(", "), &*skipped_lines), (calls, skipped), "{text}");
    assert_eq!((listed_scopes, unknown_scopes), (vec![], vec![]), "{text}");
}

#[test]
fn calls_are_found_in_each_common_format_and_no_secret_is_echoed() {
    for (text, calls) in [
        ("GET /a/1?key=hush\r\npost /b#hush\rGET /a/1", "GET /a/1, POST /b"),
        (
            "https://user:hush@api.example:8443/a?x=hush\napi.example/b\n/c",
            "GET /a, GET /b, GET /c",
        ),
        (
            "- `GET /a/{id}`\n2. DELETE a/:id — removes one\n| PUT | /b |",
            "GET /a/{id}, DELETE /a/:id, PUT /b",
        ),
        ("method,path\nGET,\"/a/1,2\"\n\"POST\";\"/b\"\n/c\tPUT", "GET /a/1,2, POST /b, PUT /c"),
        ("GET /a, POST {{base}}/b", "GET /a, POST /b"),
        ("GET /a;jsessionid=hush", "GET /a;"),
        (
            "POST /a HTTP/1.1\nReferer: https://x.example/hush\nCookie: GET /hush\n\n{\"url\": \"/hush\"}",
            "POST /a",
        ),
        (
            r#"192.0.2.1 - - [20/Dec/2026:09:50:38 +0000] "PUT /a?k=hush HTTP/1.1" 200 5 "https://x.example/hush" "curl 8 GET /hush""#,
            "PUT /a",
        ),
        (
            r#"{"referer":"https://x.example/hush","method":"POST","status":200,"uri":"/a?k=hush"}"#,
            "POST /a",
        ),
        (r#"at=info method=GET path="/a?k=hush" status=200"#, "GET /a"),
        ("# GET /commented\nplease get /nothing", ""),
        (
            "$ curl -sS https://api.example/a -H 'Authorization: Bearer hush/hush.x' -e https://x.example/hush | jq .",
            "GET /a",
        ),
        (
            "curl --request PATCH \\\n  --url \"$BASE/a/1\" \\\r\n  --data '{\n \"see\": \"GET /hush\"\n}'\nGET /b",
            "PATCH /a/1, GET /b",
        ),
        (
            "curl -sXDELETE x.example/a; curl -d '' x.example/b && curl -G -d k=hush x.example/c",
            "DELETE /a, POST /b, GET /c",
        ),
        (
            "curl -I x.example/a\ncurl -T ./hush/file x.example/b\ncurl --json {} x.example/c -o /tmp/hush",
            "HEAD /a, PUT /b, POST /c",
        ),
        ("curl 'https://x.example/a' --data-raw $'it\\'s https://x.example/hush'", "POST /a"),
        (
            "curl ^\"https://x.example/a?k=hush^\" ^\n  --data-raw ^\"^{^\\^\"a^\\^\":1^}^\"\nGET /b",
            "POST /a, GET /b",
        ),
        ("curl.exe -X PUT `\n  https://x.example/a", "PUT /a"),
        (r"curl x.example/a \ -X POST \ -H 'A: b'", "POST /a"),
        (r"curl x.example/a\ -d 1; curl \ x.example/b \-XPUT", "POST /a, PUT /b"),
        ("curl x.example/a ^ -X PUT\ncurl x.example/b ` -X DELETE", "PUT /a, DELETE /b"),
        ("curl x.example/a –X POST\ncurl —request PUT x.example/b", "POST /a, PUT /b"),
        ("curl ––data 1 x.example/a\ncurl –sSL –json {} x.example/b", "POST /a, POST /b"),
        ("curl x.example/a\n  -X POST\n- GET /b", "POST /a, GET /b"),
        ("curl --max-time 5 x.example/a > /tmp/hush 2>&1 # it's -X POST\nGET /b", "GET /a, GET /b"),
        ("ID=$(curl x.example/a?k=hush&b=hush)\ncurl 'never closed\nGET /b", "GET /a, GET /b"),
    ] {
        assert_eq!(found_in(text), calls, "{text}");
    }
}

#[test]
fn a_curl_command_that_is_not_understood_is_reported() {
    for options in
        ["X POST", "-request POST", "--method PUT", "-Method Post", "$FLAGS", "-K file", "-X"]
    {
        let text = format!("GET /b\ncurl x.example/a {options}");
        let answer = scopes_for(text.as_bytes(), Catalogue::snappy()).unwrap();
        assert_eq!(
            (answer.unmatched, answer.skipped_lines),
            (vec!["GET /b".into()], vec![2]),
            "{text}"
        );
    }
}

#[test]
fn a_har_file_is_read_however_deep_it_is_and_beside_other_calls() {
    let stack = format!("{}1{}", r#"{"parent":"#.repeat(300), "}".repeat(300));
    let entry = |url: &str| {
        format!(
            r#"{{"_initiator": {stack}, "request": {{"method": "PUT", "url": "{url}", "headers": ["hush\ud800"]}}}}"#
        )
    };
    let har = format!(
        "{{\n \"log\": {{\"entries\": [{}, {}]}}\n}}",
        entry("https://x.example/b?hush"),
        entry("data:text/hush")
    );
    assert_eq!(found_in(&format!("GET /a\n{har}\nGET /c")), "GET /a, PUT /b, GET /c");
    let cut = scopes_for(&har.as_bytes()[..200], Catalogue::snappy()).unwrap_err();
    assert!(cut.to_string().starts_with("Line 1 starts a HAR file that is cut short"));
}

#[test]
fn a_body_is_neither_calls_nor_scope_ids_and_the_next_command_is_read() {
    for command in [
        "curl x.example/a \\\n  -d '[\n  {\"id\": 1}\n]'",
        "curl x.example/a -d '{\n  \"text\": \"ask an admin\"\n}'",
        "curl x.example/a -d '\nadmin\nchat:write, hush\nDELETE /hush\n# it\n'",
        "curl x.example/a -d \"{\n \\\"roles\\\": [\n  \\\"admin\\\"\n ]\n}\"",
        "curl x.example/a -d '{\n \"text\": \"it'\\''s\",\n \"method\": \"PUT\", \"url\": \"/hush\"\n}'",
        "curl x.example/a \\\r\n  -d \\\r\n  admin",
        "curl x.example/a -d @- <<EOF\nit's\nadmin\nGET /hush\nEOF",
        "curl x.example/a \\\n  --json @- <<- 'END' | jq .\n\tadmin\n\tEND",
        "cat <<EOF | curl -d @- x.example/a\nadmin\nEOF",
        "curl -d \"$(cat <<'EOF'\n{\"text\": \"ask an admin :)\"}\nEOF\n)\" x.example/a",
        "curl x.example/a -d @- <<< admin",
    ] {
        let text = format!("{command}\ncurl x.example/b\ncurl -X PUT \\\n x.example/c");
        assert_reads(&text, "POST /a, GET /b, PUT /c", &[]);
    }
}

#[test]
fn a_command_that_never_ends_or_swallows_another_is_reported() {
    assert_reads("curl x.example/a \\\n -d '[\n \"admin\"\nGET /b", "GET /b", &[1, 2, 3]);
    assert_reads("curl x.example/a -d @- <<EOF\nGET /b", "GET /b", &[1]);
    assert_reads("curl x.example/a -d 'it's'\ncurl x.example/b -d 'it's'", "POST /a", &[2]);
    let refusal = scopes_for("curl “\n".repeat(99).as_bytes(), Catalogue::snappy()).unwrap_err();
    assert!(refusal.to_string().starts_with("Line 9 is one of many curl commands"));
}

#[test]
fn a_scope_that_is_only_mentioned_is_not_listed() {
    for text in [
        "ask an admin",
        "admin login",
        "role: admin",
        r#""role": "admin","#,
        r#"{"scopes": ["admin"]}"#,
        "{\n  \"scopes\": [\n    \"admin\"\n  ]\n}",
        "2026-12-20 09:50:38 admin",
        "login,admin,failed",
        "admin, sk_hush_0123456789",
        "admin, hushhushhushhushhushhush",
    ] {
        assert_reads(text, "", &[1]);
    }
    assert_reads("curl x.example/a | admin", "GET /a", &[1]);
    assert_reads("admin,GET,/a\n/admin\nDELETE admin", "GET /a, GET /admin, DELETE /admin", &[]);
}

#[test]
fn listed_ids_take_any_case_and_separator_and_unknown_ones_are_named() {
    for (text, listed, unknown) in [
        ("admin", json!(["admin"]), json!(null)),
        ("\"CHAT:WRITE\";\tuser:read, chat:write", json!(["chat:write"]), json!(["user:read"])),
        ("[\n  \"admin\",\n  \"users:read\"\n]", json!(["admin", "users:read"]), json!(null)),
        ("- `admin`\n* /all[1]", json!(["admin", "/all[1]"]), json!(null)),
        ("admin, nope\nadmin files:read", json!(["admin"]), json!(["nope", "files:read"])),
        ("chat:wirte", json!(null), json!(["chat:wirte"])),
        ("https://x.example/auth/send", json!(["https://x.example/auth/send"]), json!(null)),
    ] {
        let found = json!(answer(&format!("{text}\nhttps://x.example/mail")));
        assert_eq!(
            [&found["listedScopes"], &found["unknownScopes"]],
            [&listed, &unknown],
            "{text}"
        );
        assert_eq!(found["unmatched"], json!(["GET /mail"]), "{text}");
        assert_eq!(found["skippedLines"], json!([]), "{text}");
    }
}

#[test]
fn a_table_may_have_any_usual_separator_and_order_of_columns() {
    let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
    let others = ["200", "ok", "application/json", "20/Dec/2026", ""];
    let rows = [
        "0,1,2",
        "0, 1, 2",
        "0;1;2",
        "0\t1\t2",
        "0|1|2",
        "| 0 | 1 | 2 |",
        "|`0`|`1`|`2`|",
        r#""0","1","2""#,
        r#""0",1,"2""#,
        "'0';'1';'2'",
    ];
    let calls = [["POST", "/a/b"], ["post", "/a/b?k=hush"], ["POST", "https://x.example/a/b"]];
    for (order, row) in orders.iter().flat_map(|order| rows.map(|row| (order, row))) {
        for ([method, target], other) in calls.iter().flat_map(|it| others.map(|other| (it, other)))
        {
            let cells = [method, target, other];
            let cell =
                |c: char| c.to_digit(10).map_or(c.into(), |n| cells[order[n as usize]].to_owned());
            assert_reads(&row.chars().map(cell).collect::<String>(), "POST /a/b", &[]);
        }
    }
    for (text, calls) in [
        ("2026-12-20,GET /a,200", "GET /a"),
        ("200 /a ok PUT", "PUT /a"),
        ("/a,GET,https://x.example/hush", "GET /a"),
        ("https://x.example/hush,GET,/a", "GET /a"),
        ("GET,https://x.example/hush,/a", "GET /a"),
        ("GET,https://x.example/a,https://x.example/hush", "GET /a"),
        ("GET /a/1,2\nGET\t/b/1,2\t200\n| GET | /c/1,2 |", "GET /a/1,2, GET /b/1,2, GET /c/1,2"),
        ("GET /users/auth0|7", "GET /users/auth0|7"),
        ("| GET, PUT | /a |\nGET|HEAD /b", "GET /a, PUT /a, GET /b, HEAD /b"),
    ] {
        assert_reads(text, calls, &[]);
    }
    assert_reads("https://x.example/hush,GET,https://x.example/a", "", &[1]);
    assert_reads("GET /a, POST somewhere", "GET /a", &[1]);
}

#[test]
fn a_har_entry_is_a_call_or_is_reported() {
    let entry =
        |url| json!({"_initiator": {"url": "/hush"}, "request": {"method": "GET", "url": url}});
    let urls = [
        "wss://x.example/a",
        "ws://x.example/b",
        "HTTPS://X.EXAMPLE/c",
        "WSS://x.example/d",
        "data:text/hush",
        "blob:https://x.example/hush",
        "chrome-extension://hush/hush",
        "",
    ];
    let entries = urls.map(|url| entry(url).to_string()).join(",\n");
    let har =
        format!("{{\"log\": {{\"pages\": [{{\"id\": 1}}], \"entries\": [\n{entries},\n{{}}]}}}}");
    assert_reads(&har, "GET /a, GET /b, GET /c, GET /d", &[6, 7, 8, 9, 10]);
    assert_reads("wss://x.example/a\ncurl WS://x.example/b", "GET /a, GET /b", &[]);
}

#[test]
fn colour_codes_are_ignored() {
    for text in [
        "127.0.0.1 - - [20/Dec/2026 09:50:38] \"\x1b[35m\x1b[1mPOST /a HTTP/1.1\x1b[0m\" 201 -",
        "\x1b[0mPOST /a \x1b[32m201\x1b[0m 3.1 ms",
        "[GIN] |\x1b[97;42m 200 \x1b[0m| 1ms | ::1 |\x1b[97;46m POST \x1b[0m \"/a\"",
        "\x1b[38;2;1;2;3mPOST\x1b[m \x1b[38:5:208m/a\x1b(B\x1b[m\x1b[K",
        "Dec 20 web: \"#033[1mPOST /a HTTP/1.1#033[0m\" 201",
        r#"{"log": "\"\u001b[1mPOST /a HTTP/1.1\u001b[0m\" 201 -\n", "stream": "stderr"}"#,
        "\x1b[1;39m{\n  \x1b[34m\"method\"\x1b[0m: \"POST\", \"path\": \"/a\"\n}\x1b[0m",
    ] {
        assert_reads(text, "POST /a", &[]);
    }
}

#[test]
fn a_json_record_is_one_call_on_a_line_indented_or_in_an_array() {
    let referer = "https://x.example/hush";
    let headers =
        json!({"Referer": [referer], "Allow": ["GET, HEAD"], "method": "GET", "path": "/hush"});
    for record in [
        // Caddy, Traefik, Envoy, nginx, pino, Google Cloud, Elastic and OpenTelemetry.
        json!({"msg": "handled request", "request": {"method": "PUT", "uri": "/a?k=hush", "headers": headers}, "resp_headers": headers}),
        json!({"RequestMethod": "PUT", "RequestPath": "/a", "ServiceURL": referer, "request_Referer": referer, "request_X-Original-Url": "/hush"}),
        json!({"method": "PUT", "path": "/a", "user_agent": "a curl x.example/hush", "upstream_host": null}),
        json!({"http_referer": referer, "request_method": "PUT", "uri": "/hush.php", "request_uri": "/a"}),
        json!({"http_referer": referer, "http_user_agent": "GET /hush", "request": "PUT /a HTTP/1.1"}),
        json!({"request": "PUT /a HTTP/1.1", "request_method": "PUT", "uri": "/hush.php"}),
        json!({"path": "/hush", "user": "admin", "req": {"method": "PUT", "url": "/a", "headers": headers}, "tags": [{"a": 1}]}),
        json!({"httpRequest": {"referer": referer, "requestMethod": "PUT", "requestUrl": "https://x.example/a"}}),
        json!({"logName": "projects/a.b/logs", "textPayload": "PUT /a 200"}),
        json!({"http": {"request": {"method": "put", "referrer": referer}}, "url": {"path": "/a"}}),
        json!({"attributes": {"http.request.method": "PUT", "url.path": "/a", "http.request.header.url": "/hush"}}),
    ] {
        let list = json!([record, {"method": "GET", "url": "/b"}]);
        for text in [
            format!("{record}\nGET /b"),
            format!("{record:#}\nGET /b"),
            format!("web-1 | {record}\nGET /b"),
            format!("{list}"),
            format!("{list:#}"),
            format!("{:#}", json!({"entries": list})),
        ] {
            assert_reads(&text, "PUT /a, GET /b", &[]);
        }
    }
    assert_reads(r#"{"method":"GET","uri":"\/a\/\u0062"}"#, "GET /a/b", &[]);
    assert_reads(r#"POST /a {"method": "GET", "url": "/hush"}"#, "POST /a", &[]);
}

#[test]
fn a_json_record_without_a_call_or_with_a_fault_is_reported() {
    let call = json!({"method": "GET", "url": "/a"});
    for other in [
        json!({"msg": "/var/hush"}),
        json!({"method": "GET", "referer": "https://x.example/hush"}),
        json!({"method": "hush", "url": "/hush"}),
        json!({"headers": {"method": "GET", "url": "/hush"}, "body": [{"method": "GET", "url": "/hush"}]}),
    ] {
        assert_reads(&format!("{call}\n{other}\n{call}"), "GET /a", &[2]);
        assert_reads(&format!("{:#}", Value::from(vec![call.clone(), other])), "GET /a", &[6]);
    }
    assert_reads(&format!("{{\"method\": \"PUT\", \"url\": \"/hu\n{call}"), "GET /a", &[1]);
    assert_reads(&format!("[\n{call},\n{{\"method\": \"PUT\", "), "GET /a", &[3]);
    let broken = "{\n  \"a\": ?,\n  \"Referer\": [\n    \"https://x.example/hush\"\n  ]\n}\nGET /a";
    assert_reads(broken, "GET /a", &[2, 3, 4]);
}

#[test]
fn a_scheme_and_a_host_may_stand_between_the_method_and_the_path() {
    for text in [
        r#"GET https shop.example "/a""#,
        r#"[20/Dec/2026:09:50:38 +0000] - 200 200 - GET https shop.example "/a?k=hush" [Client 192.0.2.1] "PUT /hush" "https://x.example/hush""#,
        r#"[20/Dec/2026:09:50:38 +0000] 301 - GET http 192.0.2.7 "/a" [Client ::1] "curl/8.5" "-""#,
        "GET HTTPS localhost /a",
        "GET wss shop.example:8443 /a",
        "GET https shop.example 443 /a",
        "GET shop.example /a",
        "GET,https,shop.example,/a,200",
        "https shop.example GET /a",
    ] {
        assert_reads(text, "GET /a", &[]);
    }
}

#[test]
fn a_path_keeps_its_own_brackets_and_quotes_and_loses_those_around_it() {
    for path in [
        "/a",
        "/Books(7)",
        "/Books('a')",
        "/Books(\"a\")",
        "/Books(a=1,b='c')/Pages(2)",
        "/f()",
        "/a[0]",
        "/a/'b'",
        "/a/{id}",
    ] {
        for text in [
            "GET @",
            "(GET @)",
            "See (GET @).",
            "[GET @]",
            "'GET @',",
            "**GET @**",
            "`GET @`",
            "\"GET @ HTTP/1.1\" 200",
            "GET,@,200",
            "{'method': 'GET', 'path': '@'}",
            "[GET @](https://x.example/hush)",
            "GET [@](https://x.example/hush)",
            "[GET](https://x.example/hush) @",
            "[Books](https://x.example@)",
            "<https://x.example@>",
        ] {
            assert_reads(&text.replace('@', path), &format!("GET {path}"), &[]);
        }
    }
    assert_reads(
        "curl \"x.example/Books('a')\"\n$(curl x.example/f(7))",
        "GET /Books('a'), GET /f(7)",
        &[],
    );
    assert_reads("GET /Books('a b')", "", &[1]);

    let file = br#"{"scopes": [{"id": "a"}], "routes": [{"method": "GET", "path": "/Books({id})", "anyOf": [["a"]]}]}"#;
    let found = scopes_for(b"GET /Books(7)\nGET /Books('a')", &Catalogue::from_file(file).unwrap());
    assert_eq!(found.unwrap().needs[0].calls, ["GET /Books(7)", "GET /Books('a')"]);
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, rng_seed: RngSeed::Fixed(7), ..ProptestConfig::with_cases(2000) })]

    #[test]
    fn any_text_gets_an_answer_whose_skipped_lines_are_in_it(
        text in r#"(curl |GET |<<a|"\$\(cat <<|\{"log":|\{"url":|\{"a":\[|\]\(|[-'"\\^`$ \n\r/?;é“–#>Xda,=|(){}\[\]\x1b])*"#
    ) {
        if let Ok(answer) = scopes_for(text.as_bytes(), Catalogue::snappy()) {
            let lines = 1..=text.split(['\n', '\r']).count() as u32;
            prop_assert!(answer.skipped_lines.iter().all(|it| lines.contains(it)));
        }
    }
}

#[test]
fn a_lone_url_is_not_taken_for_a_get_when_its_method_may_be_on_another_line() {
    assert_reads(
        "requests.post(\n    \"https://x.example/a\",\n    json=body,\n)\nGET /b",
        "GET /b",
        &[1, 2, 3],
    );
    assert_reads("curl -X POST\nhttps://x.example/a", "", &[1, 2]);
    assert_reads("Request URL\nhttps://x.example/a\nRequest Method\nDELETE", "", &[1, 2, 3, 4]);
    assert_reads("Our calls\nPOST /a\nhttps://x.example/post", "POST /a, GET /post", &[1]);
}

#[test]
fn a_column_never_joins_a_path_and_a_header_row_is_understood() {
    assert_reads(
        "GET /users/export,200,12ms\nPUT /a;404\nGET /b/1,2",
        "GET /users/export, PUT /a, GET /b/1,2",
        &[],
    );
    assert_reads("path,count\n/users/export,4", "", &[1, 2]);
    assert_reads("URL;Method\n/a;PUT", "PUT /a", &[]);
}
