//! Secrets, their hashes, and random ids.

mod candidates;

pub use candidates::Candidates;
use keywright_rules::formats::{self, CHECKSUM_DIGITS, RANDOM_DIGITS, SECRET_LENGTH};
use ring::{
    digest::{SHA256, SHA256_OUTPUT_LEN, digest},
    rand::{SecureRandom, SystemRandom},
};
use secrecy::{ExposeSecret, SecretString};

/// `digits` lower-case hex digits from the system's CSPRNG.
pub fn random_hex(digits: usize) -> String {
    let mut bytes = vec![0; digits / 2];
    #[expect(clippy::expect_used, reason = "without randomness no secret may be issued")]
    SystemRandom::new().fill(&mut bytes).expect("the system has no random number generator");
    hex::encode(bytes)
}

/// A key's secret. It has no `Serialize`, and its `Debug` shows nothing.
#[derive(Debug)]
pub struct KeySecret(SecretString);

impl KeySecret {
    pub fn generate(prefix: Option<&str>) -> Self {
        let Some(prefix) = prefix else { return Self(random_hex(SECRET_LENGTH).into()) };
        let body = format!("{prefix}_{}", random_hex(RANDOM_DIGITS));
        Self(format!("{body}{}", checksum(&body)).into())
    }

    /// Either form, whatever the prefix is now. Digits may be in either letter case.
    pub fn parse(text: &str) -> Option<Self> {
        let Some((prefix, digits)) = formats::prefixed_secret(text) else {
            return formats::is_secret(text).then(|| Self(text.to_ascii_lowercase().into()));
        };
        let secret = format!("{prefix}_{}", digits.to_ascii_lowercase());
        let (body, sum) = secret.split_at(secret.len() - CHECKSUM_DIGITS);
        (checksum(body) == sum).then(|| Self(secret.into()))
    }

    /// Enough for a person to tell which secret they have.
    pub fn end(&self) -> &str {
        let secret = self.0.expose_secret();
        &secret[secret.len() - 4..]
    }

    /// Whether a text holds the secret, in either letter case.
    pub fn is_in(&self, text: &[u8]) -> bool {
        let secret = self.0.expose_secret().as_bytes();
        text.windows(secret.len()).any(|part| part.eq_ignore_ascii_case(secret))
    }

    pub fn hash(&self) -> SecretHash {
        SecretHash::of(&self.0)
    }

    /// For the create response alone.
    pub fn reveal(self) -> String {
        self.0.expose_secret().to_owned()
    }
}

/// zlib's CRC-32, which any scanner has at hand.
fn checksum(body: &str) -> String {
    const CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
    format!("{:08x}", CRC.checksum(body.as_bytes()))
}

/// What the store keeps in a secret's place. A fast hash is enough, because every secret is at
/// least 96 random bits: there is no dictionary to try.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SecretHash([u8; SHA256_OUTPUT_LEN]);

impl SecretHash {
    pub fn of(secret: &SecretString) -> Self {
        let mut bytes = [0; _];
        bytes.copy_from_slice(digest(&SHA256, secret.expose_secret().as_bytes()).as_ref());
        Self(bytes)
    }

    pub fn from_hex(text: &str) -> Option<Self> {
        hex::FromHex::from_hex(text).ok().map(Self)
    }

    pub fn to_hex(self) -> String {
        hex::encode(self.0)
    }
}
