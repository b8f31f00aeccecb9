//! What the service keeps over a restart: one file for all the services of a user, written whole and seldom.

use super::mark::Mark;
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
const KEPT_FOR: Seconds = 2 * 365 * 24 * 3600;

/// Since 1970.
pub type Seconds = i64;

pub fn now() -> Seconds {
    chrono::Utc::now().timestamp()
}

/// What is remembered of one projector.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Record {
    pub values: BTreeMap<String, Reading>,
    pub unreachable_since: Option<Seconds>,
    /// By MQTT topic and broker.
    pub topics: BTreeMap<String, Standing>,
}

/// Whose a projector's topics were found to be, with the owner's mark.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Standing {
    Held { mark: String },
    Lost { computer: String, mark: String },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    pub value: Value,
    /// When it was last known to be true.
    pub at: Seconds,
}

/// If any of these changes, it may be another projector.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Key {
    name: Option<String>,
    port: String,
    model: String,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    #[serde(flatten)]
    key: Key,
    saved_at: Seconds,
    #[serde(flatten)]
    record: Record,
}

#[derive(Serialize, Deserialize)]
struct Content {
    format: u64,
    projectors: Vec<Entry>,
}

enum Unreadable {
    Damaged(String),
    /// A later release's, which must not be overwritten.
    Newer,
}

pub struct Memory {
    at_start: BTreeMap<Key, Record>,
    has_warned: AtomicBool,
}

fn path() -> io::Result<PathBuf> {
    Ok(files::state_folder().ok_or_else(|| io::Error::other("there is no home folder"))?.join("state.json"))
}

fn read() -> Result<Vec<Entry>, Unreadable> {
    let damaged = |cause: &dyn ToString| Unreadable::Damaged(cause.to_string());
    let Ok(path) = path() else { return Ok(Vec::new()) };
    let json: serde_json::Value = match fs::read(path) {
        Err(cause) if matches!(cause.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => return Ok(Vec::new()),
        bytes => serde_json::from_slice(&bytes.map_err(|cause| damaged(&cause))?).map_err(|cause| damaged(&cause))?,
    };
    if json["format"].as_u64().is_some_and(|format| format > FORMAT) {
        return Err(Unreadable::Newer);
    }
    Content::deserialize(json).map(|content| content.projectors).map_err(|cause| damaged(&cause))
}

impl Standing {
    /// Whether `take-over` has saved something since, while the service was running.
    fn is_outdated_by(&self, saved: &Self) -> bool {
        let (Self::Held { mark: ours } | Self::Lost { mark: ours, .. }) = self;
        let Self::Held { mark: saved } = saved else { return false };
        let is_better = |saved: &Mark| Mark::read(ours).is_none_or(|ours| saved.rank() < ours.rank());
        Mark::read(saved).is_some_and(|saved| saved.is_handed_over && is_better(&saved))
    }

    pub fn saved_since(&self, target: &Target, place: &str) -> Option<Self> {
        let mut entry = read().ok()?.into_iter().find(|entry| entry.key == Key::of(target))?;
        entry.record.topics.remove(place).filter(|saved| self.is_outdated_by(saved))
    }
}

impl Record {
    fn keep_take_overs_of(&mut self, saved: Self) {
        for (place, saved) in saved.topics {
            if self.topics.get(&place).is_none_or(|ours| ours.is_outdated_by(&saved)) {
                self.topics.insert(place, saved);
            }
        }
    }
}

impl Key {
    fn of(target: &Target) -> Self {
        Self { name: target.name.clone(), port: target.port.clone(), model: target.model.id().into() }
    }
}

impl Memory {
    pub fn open() -> Self {
        let shown = path().unwrap_or_default().display().to_string();
        let entries = read().inspect_err(|unreadable| match unreadable {
            Unreadable::Damaged(cause) => warn!("{shown} is damaged ({cause}), so the last known values are lost"),
            Unreadable::Newer => warn!("{shown} is from a later release; it is left alone, and nothing is remembered"),
        });
        let at_start = entries.into_iter().flatten().map(|entry| (entry.key, entry.record)).collect();
        Self { at_start, has_warned: AtomicBool::new(false) }
    }

    pub fn recall(&self, target: &Target) -> Record {
        let record = self.at_start.get(&Key::of(target)).cloned().unwrap_or_default();
        // Every start has a new emulator.
        if target.is_emulated() { Record { topics: record.topics, ..Record::default() } } else { record }
    }

    pub fn save<'a>(&self, records: impl Iterator<Item = (&'a Target, Record)>) {
        let entry = |(target, record)| Entry { key: Key::of(target), saved_at: now(), record };
        let worthwhile = records.filter(|(target, record)| {
            !target.is_emulated() || !record.topics.is_empty() || self.at_start.contains_key(&Key::of(target))
        });
        let saved = write(worthwhile.map(entry).collect());
        let had_warned = self.has_warned.swap(saved.is_err(), Relaxed);
        if let Some(cause) = saved.err().filter(|_| !had_warned) {
            let shown = path().unwrap_or_default().display().to_string();
            warn!(
                "cannot write {shown} ({cause}), so a restart loses the last known values; set XDG_STATE_HOME to a folder that can be written"
            );
        }
    }
}

fn write(ours: Vec<Entry>) -> io::Result<()> {
    if ours.is_empty() {
        return Ok(());
    }
    let path = path()?;
    path.parent().map(fs::create_dir_all).transpose()?;
    // Another service may be writing its own projectors. A file system without locks is no reason to stop.
    let lock = File::options().append(true).create(true).open(path.with_extension("lock"))?;
    let _ = lock.lock();
    let earlier = match read() {
        Err(Unreadable::Newer) => return Ok(()),
        earlier => earlier.unwrap_or_default(),
    };
    let kept = earlier.into_iter().filter(|entry| now().saturating_sub(entry.saved_at) < KEPT_FOR);
    let mut merged: BTreeMap<_, _> = kept.map(|entry| (entry.key.clone(), entry)).collect();
    for mut entry in ours {
        if let Some(saved) = merged.remove(&entry.key) {
            entry.record.keep_take_overs_of(saved.record);
        }
        merged.insert(entry.key.clone(), entry);
    }
    files::replace(
        &path,
        &serde_json::to_string(&Content { format: FORMAT, projectors: merged.into_values().collect() })?,
    )
}
