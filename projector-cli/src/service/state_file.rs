//! What the service keeps over a restart: one file for all the services of a user, written whole and seldom.

use super::topic_owner::OwnerRecord;
use crate::files;
use crate::target::Target;
use log::warn;
use projector_core::Value;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

const FORMAT: u64 = 1;
/// A projector that no service has had for this long is forgotten.
const RETENTION: UnixSeconds = 2 * 365 * 24 * 3600;

/// Since 1970.
pub type UnixSeconds = i64;

pub fn unix_now() -> UnixSeconds {
    chrono::Utc::now().timestamp()
}

/// What is remembered of one projector.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SavedProjector {
    pub values: BTreeMap<String, SavedValue>,
    pub unreachable_since: Option<UnixSeconds>,
    /// By MQTT topic and broker.
    pub topics: BTreeMap<String, SavedOwnership>,
}

/// Whose a projector's topics were found to be, with the owner's mark.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SavedOwnership {
    Held { mark: String },
    Lost { computer: String, mark: String },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SavedValue {
    pub value: Value,
    /// When it was last known to be true.
    pub at: UnixSeconds,
}

/// If any of these changes, it may be another projector.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct ProjectorKey {
    name: Option<String>,
    port: String,
    model: String,
}

#[derive(Serialize, Deserialize)]
struct FileEntry {
    #[serde(flatten)]
    key: ProjectorKey,
    saved_at: UnixSeconds,
    #[serde(flatten)]
    record: SavedProjector,
}

#[derive(Serialize, Deserialize)]
struct FileContent {
    format: u64,
    projectors: Vec<FileEntry>,
}

enum ReadError {
    Damaged(String),
    /// A later release's, which must not be overwritten.
    Newer,
}

pub struct StateFile {
    at_start: BTreeMap<ProjectorKey, SavedProjector>,
    has_warned: AtomicBool,
}

fn path() -> io::Result<PathBuf> {
    Ok(files::state_folder().ok_or_else(|| io::Error::other("there is no home folder"))?.join("state.json"))
}

fn read_entries() -> Result<Vec<FileEntry>, ReadError> {
    let damaged = |cause: &dyn ToString| ReadError::Damaged(cause.to_string());
    let Ok(path) = path() else { return Ok(Vec::new()) };
    let json: serde_json::Value = match fs::read(path) {
        Err(cause) if matches!(cause.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => return Ok(Vec::new()),
        bytes => serde_json::from_slice(&bytes.map_err(|cause| damaged(&cause))?).map_err(|cause| damaged(&cause))?,
    };
    if json["format"].as_u64().is_some_and(|format| format > FORMAT) {
        return Err(ReadError::Newer);
    }
    FileContent::deserialize(json).map(|content| content.projectors).map_err(|cause| damaged(&cause))
}

impl SavedOwnership {
    /// Whether `take-over` has saved something since, while the service was running.
    fn is_outdated_by(&self, saved: &Self) -> bool {
        let (Self::Held { mark: ours } | Self::Lost { mark: ours, .. }) = self;
        let Self::Held { mark: saved } = saved else { return false };
        let is_better =
            |saved: &OwnerRecord| OwnerRecord::from_payload(ours).is_none_or(|ours| saved.rank() < ours.rank());
        OwnerRecord::from_payload(saved).is_some_and(|saved| saved.is_take_over && is_better(&saved))
    }

    pub fn saved_since(&self, target: &Target, state_key: &str) -> Option<Self> {
        let mut entry = read_entries().ok()?.into_iter().find(|entry| entry.key == ProjectorKey::of(target))?;
        entry.record.topics.remove(state_key).filter(|saved| self.is_outdated_by(saved))
    }
}

impl SavedProjector {
    fn keep_take_overs_of(&mut self, saved: Self) {
        for (state_key, saved) in saved.topics {
            if self.topics.get(&state_key).is_none_or(|ours| ours.is_outdated_by(&saved)) {
                self.topics.insert(state_key, saved);
            }
        }
    }
}

impl ProjectorKey {
    fn of(target: &Target) -> Self {
        Self { name: target.name.clone(), port: target.port.clone(), model: target.model.id().into() }
    }
}

impl StateFile {
    pub fn open() -> Self {
        let shown = path().unwrap_or_default().display().to_string();
        let entries = read_entries().inspect_err(|unreadable| match unreadable {
            ReadError::Damaged(cause) => warn!("{shown} is damaged ({cause}), so the last known values are lost"),
            ReadError::Newer => warn!("{shown} is from a later release; it is left alone, and nothing is remembered"),
        });
        let at_start = entries.into_iter().flatten().map(|entry| (entry.key, entry.record)).collect();
        Self { at_start, has_warned: AtomicBool::new(false) }
    }

    pub fn saved_projector(&self, target: &Target) -> SavedProjector {
        let record = self.at_start.get(&ProjectorKey::of(target)).cloned().unwrap_or_default();
        // Every start has a new emulator.
        if target.is_emulated() {
            SavedProjector { topics: record.topics, ..SavedProjector::default() }
        } else {
            record
        }
    }

    pub fn save<'a>(&self, records: impl Iterator<Item = (&'a Target, SavedProjector)>) {
        let entry = |(target, record)| FileEntry { key: ProjectorKey::of(target), saved_at: unix_now(), record };
        let worthwhile = records.filter(|(target, record)| {
            !target.is_emulated() || !record.topics.is_empty() || self.at_start.contains_key(&ProjectorKey::of(target))
        });
        let saved = merge_and_write(worthwhile.map(entry).collect());
        let had_warned = self.has_warned.swap(saved.is_err(), Relaxed);
        if let Some(cause) = saved.err().filter(|_| !had_warned) {
            let shown = path().unwrap_or_default().display().to_string();
            warn!(
                "cannot write {shown} ({cause}), so a restart loses the last known values; set XDG_STATE_HOME to a folder that can be written"
            );
        }
    }
}

fn merge_and_write(ours: Vec<FileEntry>) -> io::Result<()> {
    if ours.is_empty() {
        return Ok(());
    }
    let path = path()?;
    path.parent().map(fs::create_dir_all).transpose()?;
    // Another service may be writing its own projectors. A file system without locks is no reason to stop.
    let lock = File::options().append(true).create(true).open(path.with_extension("lock"))?;
    let _ = lock.lock();
    let earlier = match read_entries() {
        Err(ReadError::Newer) => return Ok(()),
        earlier => earlier.unwrap_or_default(),
    };
    let kept = earlier.into_iter().filter(|entry| unix_now().saturating_sub(entry.saved_at) < RETENTION);
    let mut merged: BTreeMap<_, _> = kept.map(|entry| (entry.key.clone(), entry)).collect();
    for mut entry in ours {
        if let Some(saved) = merged.remove(&entry.key) {
            entry.record.keep_take_overs_of(saved.record);
        }
        merged.insert(entry.key.clone(), entry);
    }
    files::replace(
        &path,
        &serde_json::to_string(&FileContent { format: FORMAT, projectors: merged.into_values().collect() })?,
    )
}
