//! TLS for the broker: which certificates are trusted, and advice when one is rejected.

use crate::error::{CliError, CliResult};
use projector_table::text;
use rumqttc::tokio_rustls::rustls::client::WebPkiServerVerifier;
use rumqttc::tokio_rustls::rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rumqttc::tokio_rustls::rustls::crypto::{self, CryptoProvider};
use rumqttc::tokio_rustls::rustls::pki_types::{CertificateDer, ServerName, UnixTime, pem::PemObject};
use rumqttc::tokio_rustls::rustls::{ClientConfig, DigitallySignedStruct, Error, RootCertStore, SignatureScheme};
use rumqttc::{TlsConfiguration, Transport};
use std::path::Path;
use std::sync::Arc;

const PIN_ADVICE: &str =
    "give the broker's own certificate as --mqtt-ca, or make a new one as the manual's page on Home Assistant shows";
/// Each row has a word in rustls's error, the cause that it stands for, and the fix.
const CERTIFICATE_ERRORS: [(&str, &str, &str); 8] = [
    ("UnsupportedCertVersion", "its certificate is of the obsolete version 1", PIN_ADVICE),
    ("CaUsedAsEndEntity", "its certificate is self-signed, or an authority's", PIN_ADVICE),
    (
        "NotValidForName",
        "its certificate has no subjectAltName for the host in the URL",
        "use a name that it has, or make one with this name",
    ),
    (
        "UnknownIssuer",
        "its certificate is not signed by an authority that is trusted here",
        "give that authority's certificate as --mqtt-ca",
    ),
    (
        "BadSignature",
        "its certificate is signed by another authority of the same name",
        "give that authority's certificate as --mqtt-ca",
    ),
    ("Expired", "its certificate has expired", "renew it, or correct this computer's clock"),
    ("NotValidYet", "its certificate is not valid yet", "correct this computer's clock"),
    (
        "CertificateRequired",
        "it wants a certificate from its clients, which is not supported",
        "give it a listener without require_certificate",
    ),
];

pub fn transport(ca: Option<&Path>) -> CliResult<Transport> {
    let Some(path) = ca else {
        let unreadable =
            |cause| CliError::usage(format!("the system's certificates cannot be read ({cause}); give --mqtt-ca"));
        return Transport::try_tls_with_default_config().map_err(unreadable);
    };
    let failed = |cause: &str| CliError::usage(format!("{}: {cause}", path.display()));
    let bytes = text::read(path).map_err(|cause| failed(&format!("{cause}; check the path")))?;
    let config = text::decode(&bytes).ok().and_then(|pem| client_config(&pem));
    let config = config.ok_or_else(|| failed("this is not a certificate in PEM; export it in that form"))?;
    Ok(Transport::Tls(TlsConfiguration::Rustls(Arc::new(config))))
}

/// The cause and the fix, if the error is about a certificate.
pub fn explain(error: &dyn std::fmt::Debug) -> Option<String> {
    let details = format!("{error:?}");
    CERTIFICATE_ERRORS.iter().find(|(word, ..)| details.contains(word)).map(|(_, cause, fix)| format!("{cause}; {fix}"))
}

#[allow(
    deprecated,
    reason = "ring lacks post-quantum algorithms, but unlike the other provider it builds for every target"
)]
fn client_config(pem: &str) -> Option<ClientConfig> {
    let pinned: Vec<_> = CertificateDer::pem_slice_iter(pem.as_bytes()).collect::<Result<_, _>>().ok()?;
    let provider = Arc::new(crypto::ring::default_provider());
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(pinned.iter().cloned());
    let standard = WebPkiServerVerifier::builder_with_provider(roots.into(), provider.clone()).build().ok()?;
    let builder = ClientConfig::builder_with_provider(provider.clone()).with_safe_default_protocol_versions().ok()?;
    Some(
        builder
            .dangerous()
            .with_custom_certificate_verifier(Arc::new(PinningVerifier { pinned, standard, provider }))
            .with_no_client_auth(),
    )
}

/// Makes the standard checks, except that a certificate identical to one in `--mqtt-ca` is accepted whatever its
/// issuer, names and dates.
#[derive(Debug)]
struct PinningVerifier {
    pinned: Vec<CertificateDer<'static>>,
    standard: Arc<WebPkiServerVerifier>,
    provider: Arc<CryptoProvider>,
}

/// A certificate's public key, in DER. It is parsed as a root certificate, because only that parser accepts X.509
/// version 1.
fn public_key(certificate: &CertificateDer) -> Option<Vec<u8>> {
    const SEQUENCE: u8 = 0x30;
    let mut store = RootCertStore::empty();
    store.add(certificate.clone()).ok()?;
    let content = &store.roots.first()?.subject_public_key_info[..];
    let header = match u16::try_from(content.len()).ok()?.to_be_bytes() {
        [0, short @ ..0x80] => vec![SEQUENCE, short],
        [0, low] => vec![SEQUENCE, 0x81, low],
        [high, low] => vec![SEQUENCE, 0x82, high, low],
    };
    Some([&header, content].concat())
}

impl ServerCertVerifier for PinningVerifier {
    fn verify_server_cert(
        &self,
        certificate: &CertificateDer,
        intermediates: &[CertificateDer],
        name: &ServerName,
        ocsp: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        if self.pinned.contains(certificate) {
            Ok(ServerCertVerified::assertion())
        } else {
            self.standard.verify_server_cert(certificate, intermediates, name, ocsp, now)
        }
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        self.standard.verify_tls12_signature(message, certificate, signature)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        let algorithms = &self.provider.signature_verification_algorithms;
        if self.pinned.contains(certificate)
            && let Some(key) = public_key(certificate)
        {
            return crypto::verify_tls13_signature_with_raw_key(message, &key.into(), signature, algorithms);
        }
        self.standard.verify_tls13_signature(message, certificate, signature)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.standard.supported_verify_schemes()
    }
}
