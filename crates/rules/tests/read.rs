//! Request files as people save them.

#![cfg(test)]

use keywright_rules::read::request_file;

const CLEAN: &str = "{\n  \"name\": \"Café 🔑\"\n}\n";

#[test]
fn every_unicode_encoding_and_line_ending_reads_as_the_clean_file() {
    let clean = request_file(CLEAN.as_bytes()).unwrap();
    let windows = format!("\r\n\r\n{}", CLEAN.replace('\n', "\r\n"));
    for text in [CLEAN.to_owned(), format!("\u{FEFF}{windows}"), windows] {
        let saved: [Vec<u8>; 5] = [
            text.bytes().collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
            text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
        ];
        for bytes in saved {
            assert_eq!(request_file(&bytes).as_ref(), Ok(&clean), "{bytes:?}");
        }
    }
}

#[test]
fn what_is_not_json_names_the_cause_and_the_line() {
    let files: [(&[u8], &str); 15] = [
        (b"{\n// why\n\"name\": \"a\"}", "Line 2 has a comment"),
        (b"{\"name\": \"a\"}\r\n\r\n# end", "Line 3 has a comment"),
        (b"{\n\"name\": \"a\",\n\n}", "Line 2 has a trailing comma"),
        (b"{\r\"permissions\": [\"a\",]}", "Line 2 has a trailing comma"),
        ("{\n“name”: “a”}".as_bytes(), "Line 2 has smart quotes"),
        ("{\n\"name\": \"a”\n}".as_bytes(), "Line 2 has smart quotes"),
        ("{\n\u{A0}\"name\": 1}".as_bytes(), "Line 2 has a non-breaking"),
        (b"```json\n{}\n```", "Line 1 starts a Markdown code block"),
        (b"{'name': 'a'}", "Line 1 has single quotes"),
        (b"{\n\n\"name\": \"Caf\xE9\"}", "Line 3 is not UTF-8"),
        (b"\xFF\xFE{\0\n\0\x00\xD8}\0", "Line 2 has a broken character"),
        (b"{\n\"name\": \"a\"", "Line 2 ends before"),
        (b"{\"a\": 1\n\"b\": 2}", "Line 2 is not valid JSON: expected `,` or `}`."),
        (&[b'['; 5000], "Line 1 is not valid JSON: recursion limit"),
        (b" \r\n", "The input is empty"),
    ];
    for (bytes, expected) in files {
        let message = request_file(bytes).unwrap_err().to_string();
        assert!(message.starts_with(expected), "expected {expected}, got {message}");
    }
}

#[test]
fn the_size_limit_is_exact() {
    let padded = |size: usize| format!("{}{{}}", " ".repeat(size - 2));
    assert!(request_file(padded(128 * 1024).as_bytes()).is_ok());
    let error = request_file(padded(128 * 1024 + 1).as_bytes()).unwrap_err();
    assert!(error.to_string().contains("128 KiB"));
}
