//! The file in which a port's record passes from one process to the next. Only the process that has the port writes it.

use super::port_record::PortRecord;
use super::requests::PendingRequests;
use crate::link::{Endpoint, now};
use crate::sharing::runtime_folder::runtime_folder;
use crate::time::Time;
use serde::{Deserialize, Serialize};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;

/// A later release adds fields and keeps this number, unless it changes what a field means.
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Contents<T, R> {
    version: u32,
    /// The record's times are on the boot clock, so they mean nothing after a restart of the computer.
    boot: Boot,
    pty: String,
    record: T,
    #[serde(default)]
    requests: R,
}

#[derive(Serialize, Deserialize)]
enum Boot {
    Id(String),
    /// Seconds since 1970, on a system that gives no id.
    StartedAt(u64),
}

pub(super) enum Stored {
    Nothing,
    Record(Box<PortRecord>),
    /// There is no folder, or the file is damaged.
    Unknown,
}

pub(super) struct RecordFile {
    /// `None` if there is no usable folder.
    path: Option<PathBuf>,
    pty: String,
}

impl Boot {
    fn current() -> Self {
        static ID: std::sync::OnceLock<Option<String>> = std::sync::OnceLock::new();
        if let Some(id) = ID.get_or_init(|| fs::read_to_string("/proc/sys/kernel/random/boot_id").ok()) {
            return Self::Id(id.trim().into());
        }
        let wall_time = std::time::UNIX_EPOCH.elapsed().unwrap_or_default();
        Self::StartedAt(wall_time.saturating_sub(now().since(Time::ZERO)).as_secs())
    }

    fn is_current(&self) -> bool {
        /// The two clocks drift by less than this while a record matters, and a restart takes longer.
        const TOLERANCE_SECONDS: u64 = 10;
        match (self, Self::current()) {
            (Self::Id(id), Self::Id(current)) => *id == current,
            (Self::StartedAt(then), Self::StartedAt(now)) => then.abs_diff(now) <= TOLERANCE_SECONDS,
            _ => false,
        }
    }
}

/// What tells a pty from an earlier one with the same number.
fn pty_instance(endpoint: &Endpoint) -> String {
    #[cfg(unix)]
    if let Endpoint::Device(path) = endpoint
        && endpoint.is_pty()
        && let Ok(pty) = fs::metadata(path)
    {
        use std::os::unix::fs::MetadataExt;
        return format!("-{}-{}", pty.ctime(), pty.ctime_nsec());
    }
    let _ = endpoint;
    String::new()
}

impl RecordFile {
    pub fn of(endpoint: &Endpoint) -> Self {
        let path = runtime_folder().map(|folder| folder.join(endpoint.identity() + ".record"));
        Self { path, pty: pty_instance(endpoint) }
    }

    pub fn read(&self) -> (Stored, PendingRequests) {
        let without_requests = |stored| (stored, PendingRequests::default());
        let Some(path) = &self.path else { return without_requests(Stored::Unknown) };
        let bytes = match fs::read(path) {
            Ok(bytes) => bytes,
            Err(error) if error.kind() == io::ErrorKind::NotFound => return without_requests(Stored::Nothing),
            Err(_) => return without_requests(Stored::Unknown),
        };
        match ciborium::from_reader::<Contents<_, PendingRequests>, _>(&bytes[..]) {
            Ok(contents) if contents.version != VERSION => without_requests(Stored::Unknown),
            Ok(contents) if contents.pty != self.pty => without_requests(Stored::Nothing),
            Ok(contents) if contents.boot.is_current() => (Stored::Record(contents.record), contents.requests),
            Ok(Contents { mut requests, .. }) => {
                requests.is_from_earlier_boot = true;
                (Stored::Nothing, requests)
            }
            Err(_) => without_requests(Stored::Unknown),
        }
    }

    pub fn write(&self, record: &PortRecord, requests: &PendingRequests) -> io::Result<()> {
        let path = self.path.as_ref().ok_or_else(|| io::Error::other("no private folder can be made for it"))?;
        let contents = Contents { version: VERSION, boot: Boot::current(), pty: self.pty.clone(), record, requests };
        let mut bytes = Vec::new();
        ciborium::into_writer(&contents, &mut bytes).map_err(io::Error::other)?;
        // One write over the old contents, so that a kill cannot leave the file empty. CBOR marks its own end.
        let open = || File::options().write(true).create(true).truncate(false).open(path);
        let mut file = open().or_else(|_| {
            // The folder may have been cleaned up since the port was opened.
            runtime_folder();
            open()
        })?;
        file.write_all(&bytes)
    }

    /// An empty file that is there during a turn. Reads are not recorded, so only this shows that one may be unanswered.
    fn in_use_mark(&self) -> Option<PathBuf> {
        Some(self.path.as_ref()?.with_extension("in-use"))
    }

    /// Says whether the last turn is known to have ended in order.
    pub fn mark_in_use(&self) -> bool {
        let Some(mark) = self.in_use_mark() else { return false };
        if File::create_new(&mark).is_ok() {
            return true;
        }
        // This gives it the time of the present turn.
        let _ = File::create(mark);
        false
    }

    pub fn mark_free(&self) {
        let _ = self.in_use_mark().map(fs::remove_file);
    }

    /// When the present turn began.
    pub fn in_use_since(&self) -> Option<Time> {
        Some(now() - fs::metadata(self.in_use_mark()?).ok()?.modified().ok()?.elapsed().ok()?)
    }
}
