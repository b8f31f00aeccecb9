//! Whose a projector's topics are. Two services with the same topics would both obey every command.
//!
//! The broker retains the owner's *mark*, which outlasts the owner's absence, and the owner remembers it in case the
//! broker forgets. Services that run at the same time also tell each other their *claim*, which settles what marks
//! cannot: a first start, and a rival of an earlier release.

use crate::service::memory;
use crate::target::Target;
use md5::{Digest, Md5};
use projector_codegen::text::tidy;
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::sync::OnceLock;

/// An owner's rank is this many milliseconds before its mark's time, and so before any newcomer's start.
const HEAD_START: i64 = 1_000_000_000_000;
/// Seconds since 1970 that no clock shows, and that are still fewer than any other owner's rank.
const FAR_FUTURE: i64 = 100_000_000_000;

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
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Mark {
    computer: String,
    machine: String,
    rooms_file: Option<String>,
    port: String,
    /// When the installation got the topics, in milliseconds since 1970.
    since: i64,
    /// `take-over` has made it.
    pub is_handed_over: bool,
}

impl Mark {
    pub fn ours(target: &Target) -> Self {
        let of_path = |path: &Path| digest(&path.canonicalize().unwrap_or(path.into()).to_string_lossy());
        let emulator = target.is_emulated().then(|| memory::folder().unwrap_or_default().display().to_string());
        Self {
            computer: computer_name(),
            machine: digest(&format!("projector {}", std::fs::read_to_string("/etc/machine-id").unwrap_or_default())),
            rooms_file: target.scenes.as_ref().map(|scenes| of_path(scenes.file())),
            port: digest(emulator.as_ref().unwrap_or(&target.port)),
            since: chrono::Utc::now().timestamp_millis(),
            is_handed_over: false,
        }
    }

    /// The same right to the topics, with the port and the file that the installation has now.
    pub fn renewed_as(&self, ours: &Self) -> Self {
        Self { since: self.since, is_handed_over: self.is_handed_over, ..ours.clone() }
    }

    /// It outranks the earlier mark, whatever the two computers' clocks say.
    pub fn handed_over(self, earlier: Option<&Self>) -> Self {
        let since = earlier.map_or(self.since, |earlier| self.since.max(earlier.since.saturating_add(1000)));
        Self { since, is_handed_over: true, ..self }
    }

    /// The lower the better: the last that was handed the topics, and otherwise the first that had them.
    pub fn rank(&self) -> i64 {
        if self.is_handed_over { FAR_FUTURE - self.since / 1000 } else { self.since.saturating_sub(HEAD_START) }
    }

    pub fn read(payload: &str) -> Option<Self> {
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
        shown(&self.computer)
    }
}

/// This service's start time, and a word that is its own and sorts by that time.
fn start() -> &'static (i64, String) {
    static START: OnceLock<(i64, String)> = OnceLock::new();
    START.get_or_init(|| {
        let now = chrono::Utc::now().timestamp_millis();
        (now, format!("{now:012x}{:08x}", random()))
    })
}

/// The mark's rank or else the start time, this service's word, and its computer's name. The better claim sorts first.
pub fn claim(held: Option<&Mark>) -> String {
    let (started, word) = start();
    format!("{:016} {word} {}", held.map_or(*started, Mark::rank).max(0), computer_name())
}

/// Another service's claim to the same topics.
pub enum Rival {
    /// It has the better claim, and this is its computer's name.
    Senior(String),
    Junior,
}

/// Nothing for our own claim, and for what is no claim.
pub fn judge(theirs: &str, held: Option<&Mark>) -> Option<Rival> {
    let [rank, word, computer] = theirs.splitn(3, ' ').collect::<Vec<_>>().try_into().ok()?;
    rank.parse::<u64>().ok().filter(|_| word != start().1)?;
    Some(if *theirs < *claim(held) { Rival::Senior(shown(computer)) } else { Rival::Junior })
}
