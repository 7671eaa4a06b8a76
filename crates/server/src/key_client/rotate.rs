//! A key renews itself. Wherever this stops, the file holds a working secret:
//!
//! 1. Check that the file can be replaced, reserve room for the new one, and write the journal.
//! 2. Create the replacement, and try its secret.
//! 3. Replace the file.
//! 4. Try what the file now holds, shorten the old key, and remove the journal.
//!
//! A run that finds a journal goes on at 4 if the file was replaced. If not, it deletes the replacement
//! whose secret was lost, and begins again.

use std::{fs::File, path::PathBuf};

use anyhow::{Context as _, anyhow, bail, ensure};
use axum::http::Method;
use keywright_api::SESSION_PATH;
use keywright_client::{draft::PrefilledDraft, key::Key, lost};
use secrecy::{ExposeSecret, SecretString};
use serde_json::json;

use super::{
    create::{self, CreatedKey},
    journal::{Journal, KnownIds},
    remote::{Client, Failure, Remote, RemoteFlags},
    secret_file::SecretFile,
};
use crate::{
    clock::{self, DAY_MS, HOUR_MS},
    credential::Credential,
    secret::SecretHash,
    terminal::{print_diagnostic, print_line, sanitize_for_terminal},
};

const UNCHANGED: &str = "The file and its key are unchanged";
const CLOCK_TOLERANCE_MS: i64 = 60_000;

#[derive(clap::Args)]
pub struct RotateFlags {
    /// The file that contains the key's secret, either alone or in .env format
    #[arg(long, value_name = "FILE")]
    secret_file: PathBuf,
    /// Replace the key if it expires within this many days
    #[arg(long, value_name = "DAYS", default_value_t = 15.0, value_parser = parse_span)]
    within: f64,
    /// How long the old key keeps working after it is replaced
    #[arg(long, value_name = "HOURS", default_value_t = 24.0, value_parser = parse_span)]
    grace: f64,
    /// The key's id. Required only for the first run against Snappy, which cannot look up a key by its secret
    #[arg(long)]
    id: Option<String>,
    #[command(flatten)]
    remote: RemoteFlags,
}

struct Rotation<'a> {
    flags: &'a RotateFlags,
    remote: Remote,
    file: SecretFile,
}

pub async fn run(flags: &RotateFlags) -> anyhow::Result<()> {
    let file = SecretFile::lock(&flags.secret_file)
        .with_context(|| format!("cannot use {}", flags.secret_file.display()))?;
    let (key, is_new, message) = match file {
        None => (
            None,
            false,
            "Another run is at work on this file, so this one does nothing.".to_owned(),
        ),
        Some(file) => {
            if file.is_world_readable() {
                print_diagnostic(format_args!(
                    "warning: everyone can read {}. Run `chmod o-r` on it, unless its folder protects it",
                    flags.secret_file.display()
                ));
            }
            let mut rotation = Rotation { flags, remote: Remote::find(&flags.remote).await?, file };
            let outcome = rotation.run().await;
            rotation.file.remove_drafts();
            outcome.map(|(key, is_new, message)| {
                (Some(key), is_new, sanitize_for_terminal(&message))
            })?
        }
    };
    let (id, expiry) = (
        key.as_ref().map(|key| &key.id),
        key.as_ref().and_then(|key| key.expires_at()).map(clock::to_rfc3339),
    );
    let report = json!({"rotated": is_new, "id": id, "expirationDate": expiry, "message": message});
    let shown = if flags.remote.json { report.to_string() } else { message.clone() };
    print_line(shown).with_context(|| message.trim_end_matches('.').to_owned())
}

impl Rotation<'_> {
    /// The key that the file ends up with, whether it is a new one, and what to say.
    async fn run(&mut self) -> anyhow::Result<(Key, bool, String)> {
        let key = self.identify().await?;
        if let Some(journal) = Journal::read(&self.file)? {
            if journal.old.expose() != self.file.secret.expose_secret() {
                return self.finish(&journal).await;
            }
            self.discard_lost(&journal).await.context("an earlier run left a replacement whose secret is lost, and it cannot be deleted yet")?;
            Journal::remove(&self.file)?;
        }
        let expires_at =
            key.expires_at().context("the server does not say when the key expires")?;
        if (expires_at - self.remote.now()) as f64 > self.flags.within * DAY_MS as f64 {
            let message = format!(
                "“{}” expires on {}, so it is not due.",
                key.name,
                clock::to_rfc3339(expires_at)
            );
            return Ok((key, false, message));
        }
        let journal = self.replace(&key).await?;
        self.finish(&journal).await
    }

    fn client(&self, secret: &SecretString) -> Client<'_> {
        Client { remote: &self.remote, credential: Credential::ApiKey(secret.clone()) }
    }

    /// The key in the file. That it can be read proves that its secret works.
    async fn identify(&self) -> anyhow::Result<Key> {
        let client = self.client(&self.file.secret);
        let not_accepted = "the secret in the file could not be used";
        if !self.remote.keeps_keys() {
            let known = KnownIds::read(&self.file)?;
            let id = known.get(SecretHash::of(&self.file.secret)).or(self.flags.id.as_ref());
            let id = id.context("this server cannot tell which key a secret is; give its --id, from `keywright key list`")?;
            return client
                .keys()
                .await
                .context(not_accepted)?
                .into_iter()
                .find(|key| key.id == *id)
                .context("no listed key has this --id");
        }
        let session = client.send(Method::GET, SESSION_PATH, None).await.context(not_accepted)?;
        let id = session["keyId"].as_str().context("the server does not say which key this is")?;
        client.record(id).await.map_err(|failure| match failure.status() {
            Some(403) => anyhow!(
                "this key may not renew itself. Replace it with one that has “May renew itself”"
            ),
            _ => failure.into(),
        })
    }

    /// Steps 1 to 3.
    async fn replace(&mut self, old: &Key) -> anyhow::Result<Journal> {
        if let Some(id) = self.replacement_id(&old.id).await? {
            bail!(
                "the key has a replacement, {id}, whose secret is not in this file. Put it there, or delete that key. {UNCHANGED}"
            );
        }
        self.file.check_replaceable().map_err(|cause| anyhow!("{cause:#}. {UNCHANGED}"))?;
        let client = self.client(&self.file.secret);
        let older = if old.record.is_none() || old.manages_keys() {
            Some(client.keys().await?)
        } else {
            None
        };
        let context = client.context(older.as_deref()).await?;
        let PrefilledDraft { draft, notes } = PrefilledDraft::rotation_of(old, &context);
        ensure!(
            notes.is_empty(),
            "this key needs a person to rotate it, in the dashboard. {}",
            sanitize_for_terminal(&notes.join(" "))
        );
        let request = create::checked(&draft.to_request(&context), &context)?;

        let older_ids = older.into_iter().flatten().map(|key| key.id.clone()).collect();
        let journal = Journal {
            old_id: old.id.clone(),
            old: Credential::ApiKey(self.file.secret.clone()),
            new_name: draft.name,
            sent_at: self.remote.now(),
            older_ids,
        };
        let reserved =
            self.file.reserve().and_then(|reserved| journal.write(&self.file).map(|()| reserved));
        let reserved = reserved
            .with_context(|| format!("nothing can be written beside the file. {UNCHANGED}"))?;

        let cause = match create::send(&client, &request).await {
            Ok(made) => match self.install(made, reserved, old).await {
                Ok(()) => return Ok(journal),
                Err(error) => error,
            },
            Err(refusal @ Failure::Refused(..)) => {
                Journal::remove(&self.file)?;
                bail!("{refusal} {UNCHANGED}");
            }
            Err(unclear) => unclear.into(),
        };
        // The journal stays, since a create that got no answer may yet land.
        let left = match self.discard_lost(&journal).await {
            Ok(()) => "The next run tries again",
            Err(_) => "A replacement may be left, which the next run deletes before it tries again",
        };
        bail!("{cause:#}. {UNCHANGED}. {left}")
    }

    async fn install(&mut self, made: CreatedKey, reserved: File, old: &Key) -> anyhow::Result<()> {
        let CreatedKey { key, secret, differences, .. } = made;
        ensure!(
            differences.is_empty(),
            "the replacement was not the key that was asked for. {differences}"
        );
        ensure!(
            keywright_rules::formats::is_any_secret(secret.expose_secret()),
            "the new secret has a form that is not known"
        );
        let client = self.client(&secret);
        let proof = if self.remote.keeps_keys() {
            client.record(&key.id).await.map(drop)
        } else {
            client.keys().await.map(drop)
        };
        proof.context("the new secret does not work")?;
        if !self.remote.keeps_keys() {
            KnownIds::write(
                &self.file,
                [(SecretHash::of(&self.file.secret), &old.id), (SecretHash::of(&secret), &key.id)],
            )?;
        }
        self.file.replace_secret(reserved, secret).context("the file cannot be replaced")
    }

    /// Step 4.
    async fn finish(&self, journal: &Journal) -> anyhow::Result<(Key, bool, String)> {
        let pending = || {
            format!(
                "the file has the new secret, but the old key, {}, is not shortened yet; the next run does that",
                journal.old_id
            )
        };
        let key = self.identify().await.with_context(pending)?;
        let outcome = match &key.record {
            None => "cannot be shortened at Snappy, so it works until it expires or you delete it"
                .to_owned(),
            Some(record) if record.extras.replaces.as_ref() != Some(&journal.old_id) => {
                "is left alone, since the file's key is not its replacement".to_owned()
            }
            Some(_) => self.shorten(journal).await.with_context(pending)?,
        };
        Journal::remove(&self.file)?;
        let message = format!(
            "The file now holds the secret of “{}”, {}. The old key, {}, {outcome}.",
            key.name, key.id, journal.old_id
        );
        Ok((key, true, message))
    }

    async fn shorten(&self, journal: &Journal) -> Result<String, Failure> {
        let client = self.client(&journal.old.expose().into());
        let expires_at = match client.record(&journal.old_id).await {
            Err(failure) if failure.status() == Some(401) => {
                return Ok("no longer works".to_owned());
            }
            old => old?.expires_at().unwrap_or(i64::MAX),
        };
        let end = expires_at.min(self.remote.now() + (self.flags.grace * HOUR_MS as f64) as i64);
        let change = json!({"expirationDate": clock::to_rfc3339(end)});
        match client.edit(&journal.old_id, change).await?.expires_at() {
            // The server moves a time that has passed to the present.
            Some(at) if at <= end.max(self.remote.now() + CLOCK_TOLERANCE_MS) => {
                Ok(format!("expires on {}", clock::to_rfc3339(at)))
            }
            _ => Err(Failure::Unclear("the server did not take the new expiry".to_owned())),
        }
    }

    async fn replacement_id(&self, id: &str) -> Result<Option<String>, Failure> {
        if !self.remote.keeps_keys() {
            return Ok(None);
        }
        Ok(self
            .client(&self.file.secret)
            .record(id)
            .await?
            .record
            .as_ref()
            .and_then(|it| it.replaced_by.clone()))
    }

    /// Deletes the key that the journal's create made, if it made one, and no other.
    async fn discard_lost(&self, journal: &Journal) -> Result<(), Failure> {
        let client = self.client(&self.file.secret);
        let candidates = match self.replacement_id(&journal.old_id).await? {
            Some(id) => vec![client.record(&id).await?],
            None if self.remote.keeps_keys() => Vec::new(),
            None => client.keys().await?,
        };
        let is_own = |key: &Key| {
            let maker = key.record.as_ref().map(|it| it.created_by_key_id.as_ref());
            key.created_at.is_some_and(|at| at <= journal.sent_at + lost::LATEST_LANDING_MS)
                && maker.is_none_or(|id| id == Some(&journal.old_id))
        };
        match lost::find(&journal.new_name, &journal.older_ids, candidates).filter(is_own) {
            Some(key) => client.delete(&key.id).await,
            None => Ok(()),
        }
    }
}

fn parse_span(text: &str) -> Result<f64, &'static str> {
    text.trim()
        .parse()
        .ok()
        .filter(|it| (0.0..=100_000.0).contains(it))
        .ok_or("give a number, 0 or more")
}
