//! An identity provider's published keys.

use jsonwebtoken::{Algorithm, DecodingKey, Header};
use serde::Deserialize;

#[derive(Deserialize)]
struct Published {
    kid: Option<String>,
    alg: Option<Algorithm>,
    #[serde(rename = "use")]
    purpose: Option<String>,
    key_ops: Option<Vec<String>>,
    #[serde(flatten)]
    material: Material,
}

#[derive(Deserialize)]
#[serde(tag = "kty", rename_all = "UPPERCASE")]
enum Material {
    Rsa { n: String, e: String },
    Ec { crv: String, x: String, y: String },
    Okp { crv: String, x: String },
}

#[derive(Deserialize)]
pub struct KeySet {
    keys: Vec<serde_json::Value>,
}

impl KeySet {
    /// One key of a type that is unknown here must not spoil the rest.
    pub fn usable(&self) -> Vec<Jwk> {
        self.keys.iter().filter_map(Jwk::parse).collect()
    }
}

pub struct Jwk {
    id: Option<String>,
    /// `None` for an RSA key that does not say.
    algorithm: Option<Algorithm>,
    pub key: DecodingKey,
}

impl Jwk {
    /// `None` for a key that is not for checking signatures.
    pub fn parse(json: &serde_json::Value) -> Option<Self> {
        let Published { kid, alg, purpose, key_ops, material } =
            Published::deserialize(json).ok()?;
        let (curve, key) = match material {
            Material::Rsa { n, e } => {
                (None, DecodingKey::from_rsa_components(&url_safe(&n), &url_safe(&e)))
            }
            Material::Ec { crv, x, y } => {
                (Some(crv), DecodingKey::from_ec_components(&url_safe(&x), &url_safe(&y)))
            }
            Material::Okp { crv, x } => (Some(crv), DecodingKey::from_ed_components(&url_safe(&x))),
        };
        let algorithm = match curve.as_deref() {
            None => alg,
            Some("P-256") => Some(Algorithm::ES256),
            Some("P-384") => Some(Algorithm::ES384),
            Some("Ed25519") => Some(Algorithm::EdDSA),
            Some(_) => return None,
        };
        let is_for_this = (alg.is_none() || alg == algorithm)
            && purpose.is_none_or(|purpose| purpose == "sig")
            && key_ops.is_none_or(|operations| operations.iter().any(|it| it == "verify"));
        is_for_this.then_some(Self { id: kid, algorithm, key: key.ok()? })
    }

    /// An id rules a key out only if both sides give one.
    pub fn may_have_signed(&self, token: &Header) -> bool {
        let ids = self.id.as_ref().zip(token.kid.as_ref());
        self.key.family() == token.alg.family()
            && self.algorithm.is_none_or(|it| it == token.alg)
            && ids.is_none_or(|(own, named)| own == named)
    }
}

/// Some providers publish ordinary base64, or pad it.
fn url_safe(number: &str) -> String {
    number.trim_end_matches('=').replace('+', "-").replace('/', "_")
}
