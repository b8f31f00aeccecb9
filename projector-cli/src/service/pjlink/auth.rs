//! PJLink's challenge: the client proves that it knows the password with `md5(token + password)`.

use md5::{Digest, Md5};
use subtle::ConstantTimeEq;

pub struct Challenge {
    pub token: String,
    digest: String,
}

impl Challenge {
    /// Returns `None` if the system cannot provide a random number.
    pub fn new(password: &str) -> Option<Self> {
        Some(Self::with_token(format!("{:08x}", getrandom::u32().ok()?), password))
    }

    fn with_token(token: String, password: &str) -> Self {
        let digest = Md5::new().chain_update(&token).chain_update(password).finalize();
        Self { token, digest: digest.iter().map(|byte| format!("{byte:02x}")).collect() }
    }

    pub fn accepts(&self, digest: &[u8]) -> bool {
        digest.to_ascii_lowercase().ct_eq(self.digest.as_bytes()).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn takes_the_specifications_vector_and_no_other() {
        let challenge = Challenge::with_token("498e4a67".into(), "JBMIAProjectorLink");
        assert!(challenge.accepts(b"5d8409bc1c3fa39749434aa3a5c38682"));
        assert!(!challenge.accepts(b"5d8409bc1c3fa39749434aa3a5c38683"));
        assert!(!challenge.accepts(b""));
    }
}
