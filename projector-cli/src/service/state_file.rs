//! `state.json`, which holds what the service keeps over a restart. All the services of one user share the file, and
//! each write replaces it atomically.

use super::outcome::LastFailure;
use super::topic_owner::OwnerRecord;
use crate::rooms::target::TargetProjector;
use crate::support::files;
use log::warn;
use projector_core::Value;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::thread::Thread;
use std::time::{Duration, Instant};

const LOCK_TIMEOUT: Duration = Duration::from_secs(1);
const LOCK_POLL: Duration = Duration::from_millis(5);
const FORMAT: u64 = 1;
/// A projector takes about 2 KB.
const MAX_MIB: u64 = 32;
/// A projector's entry is dropped when no service has saved it for this long.
const RETENTION: UnixSeconds = 2 * 365 * 24 * 3600;

pub type UnixSeconds = i64;

pub fn unix_now() -> UnixSeconds {
    chrono::Utc::now().timestamp()
}

/// What is saved for one projector.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SavedProjector {
    #[serde(deserialize_with = "sound_values")]
    pub values: BTreeMap<String, SavedValue>,
    pub unreachable_since: Option<UnixSeconds>,
    /// Who owns its MQTT topics. The key names the base topic and the broker.
    pub topics: BTreeMap<String, SavedOwnership>,
    #[serde(deserialize_with = "if_sound", skip_serializing_if = "Option::is_none")]
    pub failure: Option<LastFailure>,
    #[serde(deserialize_with = "if_sound", skip_serializing_if = "Option::is_none")]
    pub overheating: Option<Overheating>,
    #[serde(deserialize_with = "if_sound", skip_serializing_if = "Option::is_none")]
    pub silence: Option<Silence>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Overheating {
    Since(UnixSeconds),
    EndedAt(UnixSeconds),
}

/// The time for which a model that is silent in standby has not answered.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Silence {
    pub since: UnixSeconds,
    /// It last showed that it was lit, and took no power-off.
    pub is_unexplained: bool,
}

/// A later release may have saved a member in a form that this one does not know.
fn if_sound<'de, D: serde::Deserializer<'de>, T: Deserialize<'de>>(json: D) -> Result<Option<T>, D::Error> {
    Ok(T::deserialize(serde_json::Value::deserialize(json)?).ok())
}

/// One value that makes no sense must not cost the others.
fn sound_values<'de, D: serde::Deserializer<'de>>(json: D) -> Result<BTreeMap<String, SavedValue>, D::Error> {
    let mut values = BTreeMap::new();
    for (name, value) in BTreeMap::<String, serde_json::Value>::deserialize(json)? {
        if let Ok(value) = SavedValue::deserialize(value) {
            values.insert(name, value);
        }
    }
    Ok(values)
}

/// Whether this installation owns a projector's MQTT topics. `record` is the payload of an [`OwnerRecord`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SavedOwnership {
    Held {
        #[serde(rename = "mark")]
        record: String,
    },
    /// A service on `computer` owns them.
    Lost {
        computer: String,
        #[serde(rename = "mark")]
        record: String,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SavedValue {
    pub value: Value,
    /// When the value was last known to be current.
    pub at: UnixSeconds,
}

/// Identifies a projector in the file. If any field changes, it is treated as another projector.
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
    projector: SavedProjector,
}

#[derive(Serialize, Deserialize)]
struct FileContent {
    format: u64,
    projectors: Vec<FileEntry>,
}

enum ReadError {
    Damaged(String),
    /// It may be whole, so it must not be overwritten.
    Unreadable(io::Error),
    /// A later release wrote the file, so it must not be overwritten.
    NewerFormat,
    /// It is not ours, or not sound. Somebody should look at it, so it is not overwritten.
    TooLarge,
}

impl ReadError {
    fn damaged(cause: impl ToString) -> Self {
        Self::Damaged(cause.to_string())
    }
}

pub struct StateFile {
    /// The thread that writes it, once that has started.
    pub writer: Arc<OnceLock<Thread>>,
    /// The file's content when it was opened.
    at_start: BTreeMap<ProjectorKey, SavedProjector>,
    /// A run of failed writes is logged only once.
    last_write_failed: AtomicBool,
}

fn path() -> io::Result<PathBuf> {
    Ok(files::state_folder().ok_or_else(|| io::Error::other("there is no home folder"))?.join("state.json"))
}

fn path_for_log() -> String {
    path().unwrap_or_default().display().to_string()
}

fn read_entries() -> Result<Vec<FileEntry>, ReadError> {
    let Ok(path) = path() else { return Ok(Vec::new()) };
    if fs::metadata(&path).is_ok_and(|file| file.len() > MAX_MIB << 20) {
        return Err(ReadError::TooLarge);
    }
    let bytes = match fs::read(path) {
        Ok(bytes) => bytes,
        Err(cause) if matches!(cause.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => return Ok(Vec::new()),
        Err(cause) => return Err(ReadError::Unreadable(cause)),
    };
    let json: serde_json::Value = serde_json::from_slice(&bytes).map_err(ReadError::damaged)?;
    if json["format"].as_u64().is_some_and(|format| format > FORMAT) {
        return Err(ReadError::NewerFormat);
    }
    Ok(FileContent::deserialize(json).map_err(ReadError::damaged)?.projectors)
}

impl SavedOwnership {
    /// Whether `saved` is a take-over that outranks this. `projector take-over` can save one while the service runs.
    fn is_outdated_by(&self, saved: &Self) -> bool {
        let (Self::Held { record: current } | Self::Lost { record: current, .. }) = self;
        let Self::Held { record: saved } = saved else { return false };
        let Some(saved) = OwnerRecord::from_payload(saved) else { return false };
        saved.is_take_over && OwnerRecord::from_payload(current).is_none_or(|current| saved.rank() < current.rank())
    }

    /// Reads the file again, and returns the take-over in it if that outranks this.
    pub fn newer_take_over(&self, target: &TargetProjector, state_key: &str) -> Option<Self> {
        let mut entry = read_entries().ok()?.into_iter().find(|entry| entry.key == ProjectorKey::of(target))?;
        entry.projector.topics.remove(state_key).filter(|saved| self.is_outdated_by(saved))
    }
}

impl SavedProjector {
    /// Copies the topics that only `in_file` has, and its newer take-overs, so that writing `self` does not lose them.
    fn merge_topics(&mut self, in_file: Self) {
        for (state_key, saved) in in_file.topics {
            if self.topics.get(&state_key).is_none_or(|ours| ours.is_outdated_by(&saved)) {
                self.topics.insert(state_key, saved);
            }
        }
    }
}

impl ProjectorKey {
    fn of(target: &TargetProjector) -> Self {
        Self { name: target.name.clone(), port: target.port.clone(), model: target.model.id().into() }
    }
}

impl StateFile {
    /// Reads the file. If that fails, it logs why and starts empty.
    pub fn open() -> Self {
        let path = path_for_log();
        let mut at_start = BTreeMap::new();
        match read_entries() {
            Ok(entries) => at_start.extend(entries.into_iter().map(|entry| (entry.key, entry.projector))),
            Err(ReadError::Damaged(cause)) => warn!("{path} is damaged ({cause}), so the last known values are lost"),
            Err(ReadError::Unreadable(cause)) => {
                warn!("cannot read {path} ({cause}), so nothing is remembered; let this user read it and its folder");
            }
            Err(ReadError::NewerFormat) => {
                warn!("{path} is from a later release; it is left alone, and nothing is remembered");
            }
            Err(ReadError::TooLarge) => {
                warn!(
                    "{path} is larger than the limit of {MAX_MIB} MiB, so nothing is remembered; move it away, or delete it"
                );
            }
        }
        Self { writer: Arc::default(), at_start, last_write_failed: AtomicBool::new(false) }
    }

    /// What the file held for this projector when it was opened.
    pub fn saved_projector(&self, target: &TargetProjector) -> SavedProjector {
        let mut saved = self.at_start.get(&ProjectorKey::of(target)).cloned().unwrap_or_default();
        for (state_key, ownership) in self.topics_held_by_room(target) {
            saved.topics.entry(state_key.clone()).or_insert_with(|| ownership.clone());
        }
        if target.is_emulated() {
            // Each start creates a new emulator, so the old one's values do not apply.
            return SavedProjector { topics: saved.topics, ..SavedProjector::default() };
        }
        saved
    }

    /// The topics belong to a room's name in its rooms file, so they stay when its port or its model is changed.
    fn topics_held_by_room(&self, target: &TargetProjector) -> Vec<(&String, &SavedOwnership)> {
        let mut held = Vec::new();
        let is_earlier_entry = |key: &ProjectorKey| key.name == target.name && *key != ProjectorKey::of(target);
        for (_, earlier) in self.at_start.iter().filter(|(key, _)| is_earlier_entry(key)) {
            for (state_key, ownership) in &earlier.topics {
                if let SavedOwnership::Held { record } = ownership
                    && let Some(record) = OwnerRecord::from_payload(record)
                    && record.has_same_rooms_file(&OwnerRecord::ours(target))
                {
                    held.push((state_key, ownership));
                }
            }
        }
        held
    }

    /// Writes these projectors' entries, and keeps the others. A failure is logged.
    pub fn save<'a>(&self, projectors: impl IntoIterator<Item = (&'a TargetProjector, SavedProjector)>) {
        let mut entries = Vec::new();
        for (target, projector) in projectors {
            let key = ProjectorKey::of(target);
            // An emulator gets an entry only for its MQTT topics.
            if !target.is_emulated() || !projector.topics.is_empty() || self.at_start.contains_key(&key) {
                entries.push(FileEntry { key, saved_at: unix_now(), projector });
            }
        }
        let result = merge_and_write(entries);
        let failed_before = self.last_write_failed.swap(result.is_err(), Relaxed);
        if !failed_before && let Err(cause) = result {
            let path = path_for_log();
            warn!(
                "cannot write {path} ({cause}), so a restart loses the last known values; let this user write \
                 there, or set STATE_DIRECTORY or else XDG_STATE_HOME to another folder"
            );
        }
    }
}

/// Another service may be saving its own projectors. If it is stuck, or the file system has no locks, go on without.
fn wait_for_lock(lock_file: &File) {
    let give_up = Instant::now() + LOCK_TIMEOUT;
    while matches!(lock_file.try_lock(), Err(TryLockError::WouldBlock)) && Instant::now() < give_up {
        std::thread::sleep(LOCK_POLL);
    }
}

fn merge_and_write(ours: Vec<FileEntry>) -> io::Result<()> {
    if ours.is_empty() {
        return Ok(());
    }
    let path = path()?;
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder)?;
    }
    let lock_file = File::options().append(true).create(true).open(path.with_extension("lock"))?;
    wait_for_lock(&lock_file);
    let in_file = match read_entries() {
        Ok(entries) => entries,
        Err(ReadError::Damaged(_)) => Vec::new(),
        Err(ReadError::Unreadable(cause)) => return Err(cause),
        Err(ReadError::NewerFormat | ReadError::TooLarge) => return Ok(()),
    };
    let unexpired = in_file.into_iter().filter(|entry| unix_now().saturating_sub(entry.saved_at) < RETENTION);
    let mut merged: BTreeMap<_, _> = unexpired.map(|entry| (entry.key.clone(), entry)).collect();
    for mut entry in ours {
        if let Some(old) = merged.remove(&entry.key) {
            entry.projector.merge_topics(old.projector);
        }
        merged.insert(entry.key.clone(), entry);
    }
    let content = FileContent { format: FORMAT, projectors: merged.into_values().collect() };
    files::replace(&path, &serde_json::to_string(&content)?)
}
