//! The flags of `keywright serve` for a customer's key pages.

use clap::Args;
use keywright_api::EmbedSettings;

use super::{parse_name, parse_origin, serve_help};

#[derive(Args)]
#[command(next_help_heading = serve_help::CUSTOMERS)]
pub struct EmbedFlags {
    /// A site that may embed the key pages. Repeat the flag, or separate sites with commas
    #[arg(long, env = "KEYWRIGHT_EMBED_ORIGIN", value_name = "ORIGIN", value_delimiter = ',', value_parser = parse_embed_origin, conflicts_with = "upstream")]
    embed_origin: Vec<String>,
    /// The name that your customers see instead of Keywright
    #[arg(long, env = "KEYWRIGHT_BRAND_NAME", value_name = "NAME", value_parser = parse_name, conflicts_with = "upstream")]
    brand_name: Option<String>,
    /// The colour of buttons and links on the key pages, such as '#5b3cab'. Keywright adjusts a colour that would be hard to read
    #[arg(long, env = "KEYWRIGHT_BRAND_COLOR", value_name = "HEX", value_parser = parse_color, conflicts_with = "upstream")]
    brand_color: Option<String>,
}

impl EmbedFlags {
    pub fn settings(&self) -> EmbedSettings {
        EmbedSettings {
            origins: self.embed_origin.clone(),
            brand_name: self.brand_name.clone(),
            brand_color: self.brand_color.clone(),
        }
    }
}

/// As browsers write an origin. A URL's host may hold `*` or `;`, which mean more in a CSP.
fn parse_embed_origin(text: &str) -> Result<String, &'static str> {
    let is_plain = |host: &str| host.chars().all(|c| c.is_ascii_alphanumeric() || ".-".contains(c));
    let url = parse_origin(text).ok().filter(|url| url.host_str().is_some_and(is_plain));
    url.map(|url| url.origin().ascii_serialization()).ok_or(
        "give one site's scheme, host name and port, such as https://app.example.com, with no \
         path and no wildcard",
    )
}

/// The `#` is optional, since a shell or an environment file may take it for a comment.
fn parse_color(text: &str) -> Result<String, &'static str> {
    let text = text.trim().to_ascii_lowercase();
    let digits = match text.strip_prefix('#').unwrap_or(&text) {
        short if short.len() == 3 => short.chars().flat_map(|digit| [digit; 2]).collect(),
        long => long.to_owned(),
    };
    let is_color = digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    is_color.then(|| format!("#{digits}")).ok_or("give 3 or 6 hex digits, such as '#5b3cab'")
}
