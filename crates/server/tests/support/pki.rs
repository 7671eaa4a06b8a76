//! Certificates made for one test.

use std::fs;

use rcgen::{
    BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair, date_time_ymd,
};

use super::{Client, Data};

pub struct Authority(CertifiedIssuer<'static, KeyPair>);

pub struct Leaf {
    pub certificate: String,
    pub key: String,
}

impl Authority {
    pub fn new(name: &str) -> Self {
        let mut params = CertificateParams::default();
        params.distinguished_name.push(DnType::CommonName, name);
        params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        Self(CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap())
    }

    pub fn issue_until(&self, year: i32) -> Leaf {
        let mut params = CertificateParams::new(["127.0.0.1".to_owned()]).unwrap();
        params.not_after = date_time_ymd(year, 1, 1);
        let key = KeyPair::generate().unwrap();
        Leaf {
            certificate: params.signed_by(&key, &self.0).unwrap().pem(),
            key: key.serialize_pem(),
        }
    }

    pub fn issue(&self) -> Leaf {
        self.issue_until(3000)
    }

    /// The paths of this CA's certificate, and of a new leaf's certificate and key.
    pub fn write_files(&self, data: &Data) -> [String; 3] {
        let leaf = self.issue();
        [("ca.pem", self.0.pem()), ("cert.pem", leaf.certificate), ("key.pem", leaf.key)].map(
            |(name, pem)| {
                fs::write(data.path(name), pem).unwrap();
                data.path(name).display().to_string()
            },
        )
    }

    /// A server whose TLS listener has, and accepts, this CA's certificates.
    pub fn serve(&self, data: &Data) -> super::Server {
        let [ca, certificate, key] = self.write_files(data);
        data.serve(&[
            "--tls-listen",
            "127.0.0.1:0",
            "--tls-cert",
            &certificate,
            "--tls-key",
            &key,
            "--tls-client-ca",
            &ca,
        ])
    }

    /// A client that trusts this CA, and shows `leaf`.
    pub fn client(&self, leaf: Option<Leaf>) -> reqwest::Client {
        let mut builder = Client::builder()
            .tls_certs_only([reqwest::Certificate::from_der(self.0.der()).unwrap()]);
        if let Some(leaf) = leaf {
            builder = builder.identity(
                reqwest::Identity::from_pem((leaf.certificate + &leaf.key).as_bytes()).unwrap(),
            );
        }
        builder.build().unwrap()
    }
}
