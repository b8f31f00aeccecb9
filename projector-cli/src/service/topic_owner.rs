//! The record that says which installation owns a projector's MQTT topics. The broker retains it, and the state file
//! has a copy. `mqtt/ownership.rs` explains how it is used.

use crate::rooms::target::TargetProjector;
use crate::support::files;
use md5::{Digest, Md5};
use projector_table::text::tidy;
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;
use std::path::Path;

/// The strength of a claim to the topics. The least wins. The times are milliseconds since 1970.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Rank {
    TakeOver { at: Reverse<i64> },
    Owner { since: i64 },
    NoRecord { started_at: i64 },
}

/// A short hash, in hex.
pub fn digest(text: &str) -> String {
    Md5::digest(text).iter().take(6).map(|byte| format!("{byte:02x}")).collect()
}

pub fn computer_name() -> String {
    gethostname::gethostname().to_string_lossy().into()
}

/// Makes a name that came from the broker safe to log.
pub fn printable_name(name: &str) -> String {
    tidy(name).chars().take(64).collect()
}

/// An installation is identified without any file of its own, so that losing the state file does not lose the topics.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct OwnerRecord {
    computer: String,
    /// A digest of the machine id.
    machine: String,
    /// A digest of the rooms file's path.
    rooms_file: Option<String>,
    /// A digest of the port, or for an emulator of the state folder.
    port: String,
    /// When the installation got the topics, in milliseconds since 1970.
    since: i64,
    /// Whether `projector take-over` made the record.
    #[serde(rename = "is_handed_over")]
    pub is_take_over: bool,
}

impl OwnerRecord {
    /// A new record for this installation, dated now.
    pub fn ours(target: &TargetProjector) -> Self {
        let path_digest = |path: &Path| digest(&path.canonicalize().unwrap_or(path.into()).to_string_lossy());
        let port = if target.is_emulated() {
            files::state_folder().unwrap_or_default().display().to_string()
        } else {
            target.port.clone()
        };
        Self {
            computer: computer_name(),
            machine: digest(&format!("projector {}", std::fs::read_to_string("/etc/machine-id").unwrap_or_default())),
            rooms_file: target.scenes.as_ref().map(|scenes| path_digest(scenes.file())),
            port: digest(&port),
            since: chrono::Utc::now().timestamp_millis(),
            is_take_over: false,
        }
    }

    /// A record with this one's rank and the identity of `ours`, whose port or rooms file may have changed.
    pub fn renewed_as(&self, ours: &Self) -> Self {
        Self { since: self.since, is_take_over: self.is_take_over, ..ours.clone() }
    }

    /// Marks the record as a take-over. It outranks `earlier` even if the two computers' clocks disagree.
    pub fn into_take_over(self, earlier: Option<&Self>) -> Self {
        let since = match earlier {
            Some(earlier) => self.since.max(earlier.since.saturating_add(1000)),
            None => self.since,
        };
        Self { since, is_take_over: true, ..self }
    }

    pub fn rank(&self) -> Rank {
        if self.is_take_over { Rank::TakeOver { at: Reverse(self.since) } } else { Rank::Owner { since: self.since } }
    }

    pub fn from_payload(payload: &str) -> Option<Self> {
        serde_json::from_str(payload).ok()
    }

    pub fn payload(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }

    /// Whether both records are from one computer, and have the same port or the same rooms file.
    pub fn is_same_installation(&self, other: &Self) -> bool {
        let is_same_computer = self.computer == other.computer && self.machine == other.machine;
        is_same_computer && (self.port == other.port || self.has_same_rooms_file(other))
    }

    pub fn has_same_rooms_file(&self, other: &Self) -> bool {
        self.rooms_file.is_some() && self.rooms_file == other.rooms_file
    }

    /// Whether both go back to one claim of the topics, whatever the computer has been called since.
    pub fn is_same_claim(&self, other: &Self) -> bool {
        (self.since, self.is_take_over) == (other.since, other.is_take_over)
    }

    pub fn computer(&self) -> String {
        printable_name(&self.computer)
    }
}
