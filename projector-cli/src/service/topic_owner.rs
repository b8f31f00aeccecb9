//! The mark by which an installation owns a projector's MQTT topics. The broker retains it, and the memory keeps it.

use crate::files;
use crate::target::Target;
use md5::{Digest, Md5};
use projector_codegen::text::tidy;
use serde::{Deserialize, Serialize};
use std::path::Path;

/// An owner's rank is this many milliseconds before its mark's time, and so before any newcomer's start.
const HEAD_START: i64 = 1_000_000_000_000;
/// Seconds since 1970 that no clock shows, and that are still fewer than any other owner's rank.
const FAR_FUTURE: i64 = 100_000_000_000;

pub fn digest(text: &str) -> String {
    Md5::digest(text).iter().take(6).map(|byte| format!("{byte:02x}")).collect()
}

pub fn computer_name() -> String {
    gethostname::gethostname().to_string_lossy().into()
}

pub fn display_name(name: &str) -> String {
    tidy(name).chars().take(64).collect()
}

/// It needs no file of ours, so that a lost file cannot lose the topics.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct OwnerRecord {
    computer: String,
    machine: String,
    rooms_file: Option<String>,
    port: String,
    /// When the installation got the topics, in milliseconds since 1970.
    since: i64,
    /// `take-over` has made it.
    #[serde(rename = "is_handed_over")]
    pub is_take_over: bool,
}

impl OwnerRecord {
    pub fn ours(target: &Target) -> Self {
        let of_path = |path: &Path| digest(&path.canonicalize().unwrap_or(path.into()).to_string_lossy());
        let emulator = target.is_emulated().then(|| files::state_folder().unwrap_or_default().display().to_string());
        Self {
            computer: computer_name(),
            machine: digest(&format!("projector {}", std::fs::read_to_string("/etc/machine-id").unwrap_or_default())),
            rooms_file: target.scenes.as_ref().map(|scenes| of_path(scenes.file())),
            port: digest(emulator.as_ref().unwrap_or(&target.port)),
            since: chrono::Utc::now().timestamp_millis(),
            is_take_over: false,
        }
    }

    /// The same right to the topics, with the port and the file that the installation has now.
    pub fn renewed_as(&self, ours: &Self) -> Self {
        Self { since: self.since, is_take_over: self.is_take_over, ..ours.clone() }
    }

    /// It outranks the earlier mark, whatever the two computers' clocks say.
    pub fn into_take_over(self, earlier: Option<&Self>) -> Self {
        let since = earlier.map_or(self.since, |earlier| self.since.max(earlier.since.saturating_add(1000)));
        Self { since, is_take_over: true, ..self }
    }

    /// The lower the better: the last that was handed the topics, and otherwise the first that had them.
    pub fn rank(&self) -> i64 {
        if self.is_take_over { FAR_FUTURE - self.since / 1000 } else { self.since.saturating_sub(HEAD_START) }
    }

    pub fn from_payload(payload: &str) -> Option<Self> {
        serde_json::from_str(payload).ok()
    }

    pub fn payload(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }

    /// Another port is another projector, unless the same rooms file gives it the name.
    pub fn is_same_installation(&self, other: &Self) -> bool {
        let has_same_file = self.rooms_file.is_some() && self.rooms_file == other.rooms_file;
        (&self.computer, &self.machine) == (&other.computer, &other.machine)
            && (self.port == other.port || has_same_file)
    }

    pub fn computer(&self) -> String {
        display_name(&self.computer)
    }
}
