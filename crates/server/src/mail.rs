//! Sending plain-text mail.

use std::time::Duration;

use anyhow::{Context, bail};
use lettre::{
    Message,
    message::{Mailbox, SinglePart},
    transport::smtp::{
        self, SMTP_PORT, SUBMISSION_PORT, SUBMISSIONS_PORT,
        authentication::{Credentials, DEFAULT_MECHANISMS},
        client::{AsyncSmtpConnection, CertificateStore, TlsParameters},
        extension::ClientId,
    },
};
use percent_encoding::percent_decode_str;
use tokio::time::timeout;
use url::{Host, Url};

use crate::outbound;

pub const TIMEOUT: Duration = Duration::from_secs(20);
const URL_FORMS: &str =
    "--smtp-url must be smtp://HOST:PORT or smtps://HOST:PORT, with USER:PASSWORD@ if need be";
/// "Authentication required" and its kin. They refuse this server's settings, and not the message.
const SETTINGS_CODES: [u16; 4] = [530, 534, 535, 538];

pub struct Mailer {
    host: String,
    port: u16,
    encryption: Encryption,
    tls: TlsParameters,
    hello_name: ClientId,
    credentials: Option<Credentials>,
    from: Mailbox,
}

#[derive(Clone, Copy, PartialEq)]
enum Encryption {
    Implicit,
    StartTls,
    /// For loopback, where plain text would do, and so any certificate does.
    Opportunistic,
}

pub struct Email {
    pub to: String,
    pub subject: String,
    pub body: String,
}

#[derive(Debug, thiserror::Error)]
pub enum MailError {
    #[error("the message cannot be written: {0}")]
    Invalid(anyhow::Error),
    /// Connecting, encrypting or logging in failed.
    #[error("{0}")]
    Connection(smtp::Error),
    #[error("{0}")]
    Message(smtp::Error),
    #[error("the email server did not answer")]
    TimedOut,
}

impl MailError {
    /// The mail server's reply code, if it gave one.
    pub fn code(&self) -> Option<u16> {
        match self {
            Self::Connection(error) | Self::Message(error) => error.status().map(u16::from),
            Self::Invalid(_) | Self::TimedOut => None,
        }
    }

    /// Whether this message can never be sent. Wrong settings can be put right, so they do not count.
    pub fn is_permanent(&self) -> bool {
        match self {
            Self::Invalid(_) => true,
            Self::Message(_) => {
                self.code().is_some_and(|code| code >= 500 && !SETTINGS_CODES.contains(&code))
            }
            Self::Connection(_) | Self::TimedOut => false,
        }
    }
}

impl Mailer {
    /// No error repeats the URL, which may hold a password.
    pub fn new(url: &str, from: Mailbox, public_url: Option<&Url>) -> anyhow::Result<Self> {
        let url = Url::parse(url.trim()).ok().context(URL_FORMS)?;
        let host = url.host_str().context(URL_FORMS)?.trim_matches(['[', ']']).to_owned();
        let mode = url.query_pairs().find(|(name, _)| name == "tls").map(|(_, value)| value);
        // Links in the mail sign people in, so beyond this machine it must be encrypted.
        let (encryption, port) = match (url.scheme(), outbound::is_loopback(&url), mode.as_deref())
        {
            ("smtps", ..) => (Encryption::Implicit, SUBMISSIONS_PORT),
            ("smtp", false, _) | ("smtp", _, Some("required")) => {
                (Encryption::StartTls, SUBMISSION_PORT)
            }
            ("smtp", true, None) => (Encryption::Opportunistic, SMTP_PORT),
            ("smtp", true, Some("opportunistic")) => (Encryption::Opportunistic, SUBMISSION_PORT),
            _ => bail!(URL_FORMS),
        };
        let mut tls = TlsParameters::builder(host.clone());
        if encryption == Encryption::Opportunistic {
            tls = tls
                .certificate_store(CertificateStore::None)
                .dangerous_accept_invalid_certs(true)
                .dangerous_accept_invalid_hostnames(true);
        }
        let decode = |text| percent_decode_str(text).decode_utf8().context(URL_FORMS);
        let credentials = match url.password() {
            Some(password) => Some((decode(url.username())?, decode(password)?).into()),
            None => None,
        };
        let hello_name = match url.path().trim_matches('/') {
            "" => hello_name(public_url, &from),
            name => ClientId::Domain(name.to_owned()),
        };
        let port = url.port().unwrap_or(port);
        Ok(Self { host, port, encryption, tls: tls.build()?, hello_name, credentials, from })
    }

    /// With the same `id` on a retry, a mail program can tell that it has the message already.
    pub async fn send(&self, id: &str, email: Email) -> Result<(), MailError> {
        let message = self.compose(id, email).map_err(MailError::Invalid)?;
        let sending = async {
            let mut connection = self.connect().await.map_err(MailError::Connection)?;
            let sent = connection.send(message.envelope(), &message.formatted()).await;
            sent.map(|_| connection).map_err(MailError::Message)
        };
        let mut connection = timeout(TIMEOUT, sending).await.map_err(|_| MailError::TimedOut)??;
        // The message is accepted, so a slow answer to QUIT must not have it sent again.
        tokio::spawn(timeout(TIMEOUT, async move { connection.abort().await }));
        Ok(())
    }

    fn compose(&self, id: &str, email: Email) -> anyhow::Result<Message> {
        let builder = Message::builder()
            .message_id(Some(format!("<{id}@{}>", self.from.email.domain())))
            .from(self.from.clone())
            .to(email.to.parse()?)
            // A mail program would decode what looks like an encoded word in a name.
            .subject(email.subject.replace("=?", "= ?"));
        Ok(builder.singlepart(SinglePart::plain(email.body))?)
    }

    /// lettre's transport is not used, since its errors do not say which step failed.
    async fn connect(&self) -> Result<AsyncSmtpConnection, smtp::Error> {
        let open = |tls| {
            let address = (self.host.as_str(), self.port);
            AsyncSmtpConnection::connect_tokio1(address, Some(TIMEOUT), &self.hello_name, tls, None)
        };
        let tls = self.tls.clone();
        let mut connection =
            open((self.encryption == Encryption::Implicit).then(|| tls.clone())).await?;
        match self.encryption {
            Encryption::StartTls => connection.starttls(tls, &self.hello_name).await?,
            Encryption::Opportunistic if connection.can_starttls() => {
                if let Err(cause) = connection.starttls(tls, &self.hello_name).await {
                    tracing::info!(%cause, "STARTTLS failed on loopback, so plain text is used");
                    connection = open(None).await?;
                }
            }
            Encryption::Opportunistic | Encryption::Implicit => {}
        }
        if let Some(credentials) = &self.credentials {
            connection.auth(DEFAULT_MECHANISMS, credentials).await?;
        }
        Ok(connection)
    }
}

/// The name in EHLO. Mail servers refuse one that is not fully qualified.
fn hello_name(public_url: Option<&Url>, from: &Mailbox) -> ClientId {
    match public_url.and_then(Url::host) {
        Some(Host::Domain(name)) if name.trim_end_matches('.').contains('.') => {
            ClientId::Domain(name.trim_end_matches('.').to_owned())
        }
        Some(Host::Ipv4(address)) => ClientId::Ipv4(address),
        Some(Host::Ipv6(address)) => ClientId::Ipv6(address),
        _ => ClientId::Domain(from.email.domain().to_owned()),
    }
}
