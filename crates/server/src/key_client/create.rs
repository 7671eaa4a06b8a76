//! Creating a key: checked first, sent once, and compared afterwards.

use std::{path::Path, slice};

use anyhow::{Context as _, anyhow, bail, ensure};
use axum::http::Method;
use keywright_api::KEYS_PATH;
use keywright_client::{differences::differences, key::Key, lost::Attempt};
use keywright_rules::{CheckedRequest, Context, Notice, Value, check, read};
use secrecy::{ExposeSecret, SecretString};
use serde_json::json;

use super::{
    remote::{Client, Failure, read_key, unreadable},
    table,
};
use crate::terminal::{
    describe_outcome, is_output_discarded, label, print_diagnostic, print_secret, read_at_most,
    sanitize_for_terminal,
};

pub struct CreatedKey {
    pub key: Key,
    pub secret: SecretString,
    /// How it differs from the request; empty if it does not.
    pub differences: String,
    answer: serde_json::Value,
}

pub fn read_request(file: &Path) -> anyhow::Result<Value> {
    let request = || anyhow::Ok(read::request_file(&read_at_most(file, read::MAX_FILE_BYTES)?)?);
    request().with_context(|| format!("cannot read {}", label(file)))
}

pub fn checked(request: &Value, context: &Context) -> anyhow::Result<CheckedRequest> {
    let mut outcome = check(request, context);
    // The server makes the other checks.
    outcome.unchecked.clear();
    outcome
        .request
        .take()
        .ok_or_else(|| anyhow!("nothing was sent. {}", describe_outcome(&outcome)))
}

pub async fn send(client: &Client<'_>, request: &CheckedRequest) -> Result<CreatedKey, Failure> {
    let answer = client.send(Method::POST, KEYS_PATH, Some(json!(request))).await?;
    let secret =
        answer["apiKey"].as_str().filter(|it| !it.is_empty()).ok_or_else(unreadable)?.into();
    let key = read_key(&answer)?;
    let differences =
        sanitize_for_terminal(&differences(request, &key, client.remote.now()).join(" "));
    Ok(CreatedKey { key, secret, differences, answer })
}

pub async fn run(client: &Client<'_>, request: &Value, as_json: bool) -> anyhow::Result<()> {
    ensure!(
        !is_output_discarded(),
        "standard output is closed or discarded, so the secret would be lost. No key was made"
    );
    let older = match client.keys().await {
        Err(failure @ Failure::NotFromApi(_)) => bail!("{failure}. No key was made"),
        // A key that only renews itself may not list, and may still create.
        listed => listed.ok(),
    };
    let request = checked(request, &client.context(older.as_deref()).await?)?;
    if request.scopes().is_none() {
        print_diagnostic(format_args!("note: {}", Notice::SCOPES_INHERITED.message));
    }
    // Snappy's list, which any server has, does not show an attempt's id or a key's creator.
    let attempt = Attempt::new(String::new(), &request, None, client.remote.now());
    let made = match send(client, &request).await {
        Ok(made) => made,
        Err(refusal @ Failure::Refused(..)) => return Err(refusal.into()),
        Err(unclear) => {
            bail!("{unclear}. {}", describe_unanswered_create(client, &attempt).await)
        }
    };
    let id = sanitize_for_terminal(&made.key.id);
    let shown = if as_json {
        format!("{:#}", made.answer)
    } else {
        format!(
            "{}\n\nIts secret, shown only this once:\n{}",
            table::of(slice::from_ref(&made.key))?,
            sanitize_for_terminal(made.secret.expose_secret())
        )
    };
    if let Err(error) = print_secret(shown) {
        match client.delete(&made.key.id).await {
            Ok(()) => bail!("{error}. The secret was lost, so the key was deleted again"),
            Err(failure) => bail!(
                "{error}. The secret was lost, and the key could not be deleted: {failure}. Run `keywright key delete {id}`"
            ),
        }
    }
    ensure!(
        made.differences.is_empty(),
        "this is not the key that was asked for. {} `keywright key delete {id}` removes it",
        made.differences
    );
    Ok(())
}

async fn describe_unanswered_create(client: &Client<'_>, attempt: &Attempt) -> String {
    const LOOK: &str = "look in `keywright key list` before you try again";
    let Ok(keys) = client.keys().await else {
        return format!("The key may have been made: {LOOK}");
    };
    match keys.iter().find(|key| attempt.has_name_of(key)) {
        Some(key) if attempt.made(key) => format!(
            "The key was made, but its secret is lost: run `keywright key delete {}`, and create it again",
            sanitize_for_terminal(&key.id)
        ),
        Some(_) => format!("A key with this name is listed, and may be someone else's: {LOOK}"),
        None => format!(
            "No key with this name is listed yet, but a slow request can still arrive: {LOOK}"
        ),
    }
}
