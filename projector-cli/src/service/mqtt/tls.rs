//! Which certificates a broker may have, and what to do about one that is refused.

use crate::error::{CliError, CliResult};
use projector_codegen::text;
use rumqttc::tokio_rustls::rustls::client::WebPkiServerVerifier;
use rumqttc::tokio_rustls::rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rumqttc::tokio_rustls::rustls::crypto::{self, CryptoProvider};
use rumqttc::tokio_rustls::rustls::pki_types::{CertificateDer, ServerName, UnixTime, pem::PemObject};
use rumqttc::tokio_rustls::rustls::{ClientConfig, DigitallySignedStruct, Error, RootCertStore, SignatureScheme};
use rumqttc::{TlsConfiguration, Transport};
use std::path::Path;
use std::sync::Arc;

const GIVE_IT_ITSELF: &str =
    "give the broker's own certificate as --mqtt-ca, or make a new one as the manual's page on Home Assistant shows";
/// A word of the library's refusal, what it means, and the mend.
const REFUSALS: [(&str, &str, &str); 8] = [
    ("UnsupportedCertVersion", "its certificate is of the obsolete version 1", GIVE_IT_ITSELF),
    ("CaUsedAsEndEntity", "its certificate is self-signed, or an authority's", GIVE_IT_ITSELF),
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
        let lacking =
            |cause| CliError::usage(format!("the system's certificates cannot be read ({cause}); give --mqtt-ca"));
        return Transport::try_tls_with_default_config().map_err(lacking);
    };
    let failed = |cause: &str| CliError::usage(format!("{}: {cause}", path.display()));
    let bytes = text::read(path).map_err(|cause| failed(&format!("{cause}; check the path")))?;
    let config = text::decode(&bytes).ok().and_then(|pem| trusting(&pem));
    let config = config.ok_or_else(|| failed("this is not a certificate in PEM; export it in that form"))?;
    Ok(Transport::Tls(TlsConfiguration::Rustls(Arc::new(config))))
}

/// The cause and the mend, if an error is about a certificate.
pub fn explain(error: &dyn std::fmt::Debug) -> Option<String> {
    let details = format!("{error:?}");
    REFUSALS.iter().find(|(word, ..)| details.contains(word)).map(|(_, cause, fix)| format!("{cause}; {fix}"))
}

#[allow(
    deprecated,
    reason = "ring lacks post-quantum algorithms, but unlike the other provider it builds for every target"
)]
fn trusting(pem: &str) -> Option<ClientConfig> {
    let given: Vec<_> = CertificateDer::pem_slice_iter(pem.as_bytes()).collect::<Result<_, _>>().ok()?;
    let (mut roots, provider) = (RootCertStore::empty(), Arc::new(crypto::ring::default_provider()));
    roots.add_parsable_certificates(given.iter().cloned());
    let usual = WebPkiServerVerifier::builder_with_provider(roots.into(), provider.clone()).build().ok()?;
    let builder = ClientConfig::builder_with_provider(provider.clone()).with_safe_default_protocol_versions().ok()?;
    Some(
        builder
            .dangerous()
            .with_custom_certificate_verifier(Arc::new(PinningVerifier { given, usual, provider }))
            .with_no_client_auth(),
    )
}

/// The usual checks, but a certificate that is identical to a given one needs no signature, name or date.
#[derive(Debug)]
struct PinningVerifier {
    given: Vec<CertificateDer<'static>>,
    usual: Arc<WebPkiServerVerifier>,
    provider: Arc<CryptoProvider>,
}

/// A certificate's key in DER. Unlike the usual checks, the reader of authorities takes version 1.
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
        own: &CertificateDer,
        others: &[CertificateDer],
        name: &ServerName,
        ocsp: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        if self.given.contains(own) {
            Ok(ServerCertVerified::assertion())
        } else {
            self.usual.verify_server_cert(own, others, name, ocsp, now)
        }
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        own: &CertificateDer,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        self.usual.verify_tls12_signature(message, own, signed)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        own: &CertificateDer,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        let algorithms = &self.provider.signature_verification_algorithms;
        match public_key(own).filter(|_| self.given.contains(own)) {
            Some(key) => crypto::verify_tls13_signature_with_raw_key(message, &key.into(), signed, algorithms),
            None => self.usual.verify_tls13_signature(message, own, signed),
        }
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.usual.supported_verify_schemes()
    }
}
