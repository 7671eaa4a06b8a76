//! `keywright token`.

use keywright_api::UNNAMED_USER;
use url::Url;

use super::{directory::CompanyFlags, parse_name, parse_origin};
use crate::{
    auth::{MEMBER, OWNER, OwnTokens, TOOLS_ADMIN, User, session::SignInLink},
    store::Setting,
    terminal::print_secret,
};

const DEFAULT_URL: &str = "http://127.0.0.1:8080";

#[derive(clap::Args)]
pub struct TokenFlags {
    /// The user's role. A member can sign in, but cannot view or change anything
    #[arg(long, default_value = OWNER, value_parser = [OWNER, TOOLS_ADMIN, MEMBER])]
    role: String,
    /// The user's name in the audit log
    #[arg(long, value_name = "NAME", default_value = UNNAMED_USER, value_parser = parse_name)]
    user: String,
    /// How long the JWT is valid
    #[arg(long, value_name = "SECONDS", default_value_t = 86_400, conflicts_with = "link")]
    expires_in: u32,
    /// Print a sign-in link instead of a JWT. The link works once, and expires after a day
    #[arg(long)]
    link: bool,
    /// The base URL of the link [default: the URL of the server that last started on this database]
    #[arg(long, env = "KEYWRIGHT_PUBLIC_URL", value_parser = parse_origin)]
    url: Option<Url>,
    #[command(flatten)]
    company: CompanyFlags,
}

pub async fn run(flags: TokenFlags) -> anyhow::Result<()> {
    let TokenFlags { role, user, expires_in, link, url, company } = flags;
    company
        .with_company(async |store, company_id| {
            let user = User::named(company_id, user, role);
            let token = if link {
                let url = match url {
                    Some(url) => url,
                    None => store
                        .setting(Setting::Address)
                        .await?
                        .as_deref()
                        .unwrap_or(DEFAULT_URL)
                        .parse()?,
                };
                SignInLink::new(user).issue(store, &url).await?
            } else {
                OwnTokens::new(&store.signing_key().await?)?.sign(user, expires_in)?
            };
            Ok(print_secret(token)?)
        })
        .await
}
