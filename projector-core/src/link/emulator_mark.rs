//! Tells other programs on this machine that a port leads to our emulator, which is no evidence of a real unit.

use super::address::Address;
use super::named_lock::{Attempt, NamedLock};
use super::waiter::Waiter;
use std::time::Duration;

const LOOKUP_TIME: Duration = Duration::from_secs(1);

/// Held for as long as the emulator is served.
pub(crate) struct EmulatorMark {
    _lock: Option<NamedLock>,
}

impl std::fmt::Debug for EmulatorMark {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("EmulatorMark")
    }
}

fn try_take(address: &Address) -> Attempt<NamedLock> {
    match address.locate(Waiter::new(LOOKUP_TIME, &|| false)) {
        Ok(Some(endpoint)) => NamedLock::try_take(&format!("{}-emulator", endpoint.identity())),
        _ => Attempt::Unavailable,
    }
}

impl EmulatorMark {
    pub fn new(port: &str) -> Self {
        match Address::parse(port).map(|address| try_take(&address)) {
            Ok(Attempt::Taken(lock)) => Self { _lock: Some(lock) },
            _ => Self { _lock: None },
        }
    }
}

/// Whether the port is `emulator`, or that of an emulator which is served on this machine.
pub fn is_emulated(port: &str) -> bool {
    match Address::parse(port) {
        Ok(Address::Emulator) => true,
        Ok(address) => matches!(try_take(&address), Attempt::HeldByAnother),
        Err(_) => false,
    }
}
