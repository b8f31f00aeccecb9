//! Tells other programs on this machine that a port leads to our emulator, which is no evidence of a real unit.

use super::named_lock::NamedLock;
use crate::link::Address;

/// Held for as long as the emulator is served.
pub(crate) struct EmulatorMark {
    _lock: Option<NamedLock>,
}

impl std::fmt::Debug for EmulatorMark {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("EmulatorMark")
    }
}

fn lock_name(port: &str) -> Option<String> {
    let endpoint = Address::parse(port).ok()?.locate(None).ok()??;
    Some(format!("{}-emulator", endpoint.identity()))
}

impl EmulatorMark {
    pub fn new(port: &str) -> Self {
        Self { _lock: lock_name(port).and_then(|name| NamedLock::try_take(&name)) }
    }
}

/// Whether the port is `emulator`, or that of an emulator which is served on this machine.
pub fn is_emulated(port: &str) -> bool {
    matches!(Address::parse(port), Ok(Address::Emulator))
        || lock_name(port).is_some_and(|name| NamedLock::try_take(&name).is_none())
}
