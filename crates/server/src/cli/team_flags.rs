//! The flags of `keywright serve` for company sign-in, mail and the webhook.

use axum::http::HeaderName;
use clap::{ArgGroup, Args, builder::BoolishValueParser};
use keywright_api::OIDC_CALLBACK_PATH;
use lettre::message::Mailbox;
use oauth2::{ClientId, ClientSecret, RedirectUrl, Scope};
use url::Url;

use super::{directory::parse_company_id, parse_name};
use crate::{
    auth::{ClaimRules, IdentityProvider, ProviderSettings, oidc::Oidc},
    mail::Mailer,
    notices::Webhook,
    outbound,
};

#[derive(Args)]
#[command(next_help_heading = "Company sign-in", group = ArgGroup::new("provider").multiple(true).args(["oidc_issuer", "jwks_url"]))]
pub struct SignInFlags {
    /// The issuer URL of the OpenID Connect provider that people sign in with
    #[arg(long, env = "KEYWRIGHT_OIDC_ISSUER", value_name = "URL", value_parser = parse_issuer, requires_all = ["oidc_client_id", "oidc_client_secret"], conflicts_with = "upstream")]
    oidc_issuer: Option<String>,
    /// Keywright's client id at the provider
    #[arg(long, env = "KEYWRIGHT_OIDC_CLIENT_ID", value_name = "ID", requires = "oidc_issuer")]
    oidc_client_id: Option<String>,
    /// Keywright's client secret at the provider
    #[arg(
        long,
        env = "KEYWRIGHT_OIDC_CLIENT_SECRET",
        value_name = "SECRET",
        hide_env_values = true,
        requires = "oidc_issuer"
    )]
    oidc_client_secret: Option<String>,
    /// The provider's name on the sign-in button [default: the provider's host name]
    #[arg(long, env = "KEYWRIGHT_OIDC_NAME", value_name = "NAME", value_parser = parse_name, requires = "oidc_issuer")]
    oidc_name: Option<String>,
    /// The OpenID scopes to request, separated by spaces or commas [default: openid, email, profile, and any scope with the same name as a role claim]
    #[arg(long, env = "KEYWRIGHT_OIDC_SCOPES", value_name = "SCOPES", requires = "oidc_issuer")]
    oidc_scopes: Option<Vec<String>>,
    /// Accept JWTs that are signed with the keys published at this URL
    #[arg(long, env = "KEYWRIGHT_JWKS_URL", value_name = "URL", value_parser = outbound::parse_url, requires_all = ["issuer", "audience"], conflicts_with = "upstream")]
    jwks_url: Option<Url>,
    /// The `iss` claim that those JWTs must have
    #[arg(long, env = "KEYWRIGHT_ISSUER", requires = "jwks_url")]
    issuer: Option<String>,
    /// The `aud` claim that those JWTs must have
    #[arg(long, env = "KEYWRIGHT_AUDIENCE", requires = "jwks_url")]
    audience: Option<String>,
    /// The header in which an authenticating proxy sends the JWT [default: Authorization]
    #[arg(long, env = "KEYWRIGHT_JWT_HEADER", value_name = "NAME", requires = "jwks_url")]
    jwt_header: Option<HeaderName>,
    /// Put everyone who signs in through the provider in this company, instead of reading a claim
    #[arg(long, env = "KEYWRIGHT_PROVIDER_COMPANY", value_name = "ID", value_parser = parse_company_id, requires = "provider")]
    provider_company: Option<String>,
    /// The name or dotted path of the claim that contains the company's id
    #[arg(
        long,
        env = "KEYWRIGHT_COMPANY_CLAIM",
        value_name = "CLAIM",
        default_value = "companyId"
    )]
    company_claim: String,
    /// The name or dotted path of the claim that contains the user's roles [default: role; with --admin-role, also roles and groups]
    #[arg(long, env = "KEYWRIGHT_ROLE_CLAIM", value_name = "CLAIM")]
    role_claim: Option<String>,
    /// A role or group whose members are tools admins. Repeat the flag, or separate values with commas
    #[arg(long, env = "KEYWRIGHT_ADMIN_ROLE", value_name = "VALUE", requires = "provider")]
    admin_role: Vec<String>,
    /// Treat the provider's email addresses as verified, even without `email_verified`. Use this only if users cannot change their own address
    #[arg(long, env = "KEYWRIGHT_TRUST_PROVIDER_EMAIL", value_parser = BoolishValueParser::new())]
    trust_provider_email: bool,
}

impl SignInFlags {
    pub fn provider(&self) -> anyhow::Result<Option<IdentityProvider>> {
        let (Some(url), Some(issuer), Some(audience)) =
            (self.jwks_url.clone(), self.issuer.clone(), self.audience.clone())
        else {
            return Ok(None);
        };
        Ok(Some(IdentityProvider::new(
            url,
            ProviderSettings { issuer, audience, header: self.jwt_header.clone() },
        )?))
    }

    /// `base` is where browsers find this server.
    pub fn oidc(&self, base: &Url) -> anyhow::Result<Option<Oidc>> {
        let (Some(issuer), Some(id), Some(secret)) =
            (&self.oidc_issuer, &self.oidc_client_id, &self.oidc_client_secret)
        else {
            return Ok(None);
        };
        let host = Url::parse(issuer)?.host_str().unwrap_or_default().to_owned();
        let callback = base.join(OIDC_CALLBACK_PATH)?;
        tracing::info!("The identity provider must allow the redirect URI {callback}");
        Ok(Some(Oidc {
            name: self.oidc_name.clone().unwrap_or(host),
            issuer: issuer.clone(),
            client_id: ClientId::new(id.trim().to_owned()),
            client_secret: ClientSecret::new(secret.trim().to_owned()),
            callback: RedirectUrl::from_url(callback),
            scopes: self.oidc_scopes.as_deref().map(scopes_besides_openid),
            sends_secret_in_body: false.into(),
        }))
    }

    pub fn claim_rules(&self) -> ClaimRules {
        // An LDAP name such as `cn=admins,dc=example` is one value, and its parts must not count.
        let values =
            self.admin_role.iter().flat_map(|it| it.split(|c| c == ',' && !it.contains('=')));
        ClaimRules {
            company: self.provider_company.clone(),
            company_claim: self.company_claim.clone(),
            role_claim: self.role_claim.clone(),
            trusts_email: self.trust_provider_email,
            admin_roles: values
                .map(str::trim)
                .filter(|it| !it.is_empty())
                .map(str::to_owned)
                .collect(),
        }
    }
}

/// Every sign-in asks for `openid` anyway.
fn scopes_besides_openid(lists: &[String]) -> Vec<Scope> {
    let names = lists.iter().flat_map(|list| list.split(|c: char| c == ',' || c.is_whitespace()));
    names.filter(|it| !["", "openid"].contains(it)).map(|it| Scope::new(it.to_owned())).collect()
}

/// As typed, since it must equal the provider's own to the last slash.
fn parse_issuer(text: &str) -> Result<String, String> {
    outbound::parse_url(text)?;
    let text = text.trim();
    if text.contains("/.well-known/") {
        return Err("give the issuer itself, without /.well-known/…".to_owned());
    }
    Ok(text.to_owned())
}

#[derive(Args)]
#[command(next_help_heading = "Email and webhooks")]
pub struct NoticeFlags {
    /// The email server, as smtp://HOST:PORT or smtps://HOST:PORT. To authenticate, put USER:PASSWORD@ before the host
    #[arg(
        long,
        env = "KEYWRIGHT_SMTP_URL",
        value_name = "URL",
        hide_env_values = true,
        requires = "mail_from",
        conflicts_with = "upstream"
    )]
    smtp_url: Option<String>,
    /// The sender of emails, such as "Keywright <keys@example.com>"
    #[arg(long, env = "KEYWRIGHT_MAIL_FROM", value_name = "ADDRESS", requires = "smtp_url")]
    mail_from: Option<Mailbox>,
    /// Send a webhook to this URL when a key changes or is about to expire
    #[arg(
        long,
        env = "KEYWRIGHT_WEBHOOK_URL",
        value_name = "URL",
        hide_env_values = true,
        requires = "webhook_secret",
        conflicts_with = "upstream"
    )]
    webhook_url: Option<String>,
    /// The secret for signing webhooks, written as whsec_ followed by base64
    #[arg(
        long,
        env = "KEYWRIGHT_WEBHOOK_SECRET",
        value_name = "SECRET",
        hide_env_values = true,
        requires = "webhook_url"
    )]
    webhook_secret: Option<String>,
}

impl NoticeFlags {
    pub fn webhook(&self) -> anyhow::Result<Option<Webhook>> {
        self.webhook_url
            .as_deref()
            .zip(self.webhook_secret.as_deref())
            .map(|(url, secret)| Webhook::new(url, secret))
            .transpose()
    }

    pub fn mailer(&self, public_url: Option<&Url>) -> anyhow::Result<Option<Mailer>> {
        self.smtp_url
            .as_deref()
            .zip(self.mail_from.clone())
            .map(|(url, from)| Mailer::new(url, from, public_url))
            .transpose()
    }
}
