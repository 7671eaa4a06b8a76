//! JSON or YAML, in any Unicode encoding.

use anyhow::{anyhow, ensure};
use keywright_rules::{Value, read};
use serde::de::{DeserializeSeed, IgnoredAny};
use serde_saphyr::{DuplicateKeyPolicy, NonFiniteFloatPolicy};

use crate::{MAX_DOCUMENT_BYTES, note::one_line, skipping::Skipping};

pub const TOO_LARGE: &str =
    "it is over 64 MiB. Give a copy without its schemas and examples, which are not needed";

/// Skips what [`Skipping`] does, `except` for these parts.
pub fn parse(bytes: &[u8], except: &[&str]) -> anyhow::Result<Value> {
    ensure!(bytes.len() <= MAX_DOCUMENT_BYTES, TOO_LARGE);
    let (text, seed) = (read::text(bytes)?, Skipping { except });
    let start = text.trim_start();
    ensure!(
        !start.starts_with('<') || start.starts_with("<<"),
        "it is an HTML page or XML, not JSON or YAML. If it is Swagger UI or the like, give the \
         address of the JSON that the page loads, such as /openapi.json"
    );
    if start.is_empty() || ["{", "[", "//", "/*", "```"].iter().any(|it| start.starts_with(it)) {
        let mut json = serde_json::Deserializer::from_str(&text);
        match seed.deserialize(&mut json).and_then(|value| json.end().map(|()| value)) {
            Ok(value) => return Ok(value),
            // Well-formed JSON with a number past the range of a float is read as YAML.
            Err(_) if serde_json::from_str::<IgnoredAny>(&text).is_ok() => {}
            // YAML can begin with a brace too, but JSON with a mistake in it is far likelier.
            // The rules' own reader explains the mistake.
            Err(_) => return Ok(read::file(bytes)?),
        }
    }
    // Without aliases there is at most one node for each byte. The library limits aliases itself.
    let room = text.len() + 1_000_000;
    let options = serde_saphyr::options! {
        budget: serde_saphyr::budget! {
            max_events: 2 * room, max_nodes: room, max_depth: 128, max_total_scalar_bytes: MAX_DOCUMENT_BYTES,
            enforce_alias_anchor_ratio: false,
        },
        // Both are kept, and refused only where they matter: examples often repeat a key.
        duplicate_keys: DuplicateKeyPolicy::LastWins,
        non_finite_float_policy: NonFiniteFloatPolicy::AsString,
        strict_booleans: true,
        with_snippet: false,
    };
    serde_saphyr::with_deserializer_from_str_with_options(&text, options, |yaml| {
        seed.deserialize(yaml)
    })
    .map_err(|error| anyhow!("it cannot be read as YAML: {}", one_line(&error.to_string())))
}
