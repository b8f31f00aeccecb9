//! Whose a projector's topics are. Two services with the same topics would both obey every command.
//!
//! The broker retains the owner's *mark*, which outlasts the owner's absence. Services that run at the same time also
//! tell each other their *claim*, which settles what marks cannot: a first start, and a rival of an earlier release.

use crate::service::memory;
use crate::target::Target;
use md5::{Digest, Md5};
use projector_codegen::text::tidy;
use serde::{Deserialize, Serialize};
use std::sync::OnceLock;

/// An owner claims to have started this many milliseconds earlier, and so before any newcomer.
const HEAD_START: i64 = 1_000_000_000_000;

pub fn random() -> u32 {
    getrandom::u32().unwrap_or_else(|_| std::process::id())
}

pub fn digest(text: &str) -> String {
    Md5::digest(text).iter().take(6).map(|byte| format!("{byte:02x}")).collect()
}

fn computer_name() -> String {
    gethostname::gethostname().to_string_lossy().into()
}

fn shown(name: &str) -> String {
    tidy(name).chars().take(64).collect()
}

/// It needs no file of ours, so that a lost file cannot lose the topics.
#[derive(Serialize, Deserialize)]
pub struct Mark {
    computer: String,
    machine: String,
    /// Where the service keeps its state.
    folder: String,
    port: Option<String>,
    /// It tells a mark that was made again from the one before.
    since: i64,
    /// `take-over` has made it.
    #[serde(default)]
    pub is_handed_over: bool,
}

impl Mark {
    pub fn ours(target: &Target) -> Self {
        Self {
            computer: computer_name(),
            machine: digest(&format!("projector {}", std::fs::read_to_string("/etc/machine-id").unwrap_or_default())),
            folder: digest(&memory::folder().unwrap_or_default().to_string_lossy()),
            port: (!target.is_emulated()).then(|| digest(&target.port)),
            since: chrono::Utc::now().timestamp_millis(),
            is_handed_over: false,
        }
    }

    pub fn read(payload: &str) -> Option<Self> {
        serde_json::from_str(payload).ok()
    }

    pub fn payload(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }

    /// An installation may get a new port, or go from a user's shell to systemd, but not both at once.
    pub fn is_same_installation(&self, other: &Self) -> bool {
        let has_same_port = self.port.is_some() && self.port == other.port;
        (&self.computer, &self.machine) == (&other.computer, &other.machine)
            && (self.folder == other.folder || has_same_port)
    }

    pub fn computer(&self) -> String {
        shown(&self.computer)
    }
}

/// This service's start time, a random number and its computer's name. The better claim sorts first.
pub fn claim(is_owner: bool) -> String {
    static START: OnceLock<(i64, u32)> = OnceLock::new();
    let (started, number) = START.get_or_init(|| (chrono::Utc::now().timestamp_millis(), random()));
    let rank = if is_owner { started - HEAD_START } else { *started };
    format!("{:016} {number:08x} {}", rank.max(0), computer_name())
}

/// Another service's claim to the same topics.
pub enum Rival {
    /// It has the better claim, and this is its computer's name.
    Senior(String),
    Junior,
}

/// Nothing for our own claim, and for what is no claim.
pub fn judge(theirs: &str, is_owner: bool) -> Option<Rival> {
    let [started, _, computer] = theirs.splitn(3, ' ').collect::<Vec<_>>().try_into().ok()?;
    started.parse::<u64>().ok().filter(|_| theirs != claim(true) && theirs != claim(false))?;
    Some(if *theirs < *claim(is_owner) { Rival::Senior(shown(computer)) } else { Rival::Junior })
}
