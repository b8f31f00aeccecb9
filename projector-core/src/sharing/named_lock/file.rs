//! A lock that the processes of one computer find by its name, on Windows and macOS: a file that every user can lock.
//! It ends when it is dropped, or with its process.

use crate::link::NotInherited;
use crate::runtime::Wakeup;
use std::fs::{File, TryLockError};
use std::sync::Arc;

/// It is empty if the system has no place for the lock.
pub(super) struct NamedLock(Option<NotInherited<File>>);

/// It is not in `TMPDIR`, which differs between users. It is only ever locked, never written.
#[cfg(unix)]
fn open(name: &str) -> Option<File> {
    use rustix::fs::{Mode, OFlags};
    let path = format!("/tmp/projector-rs232-{name}.lock");
    let flags = OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let readable_by_all = Mode::RUSR | Mode::RGRP | Mode::ROTH;
    if let Ok(made) = rustix::fs::open(&path, flags | OFlags::CREATE | OFlags::EXCL, readable_by_all) {
        // The umask may have narrowed it.
        let _ = rustix::fs::fchmod(&made, readable_by_all);
        return Some(made.into());
    }
    rustix::fs::open(&path, flags, Mode::empty()).ok().map(File::from)
}

/// In ProgramData every user may make files, and read those of the others. A lock needs no more.
#[cfg(not(unix))]
fn open(name: &str) -> Option<File> {
    let folder = std::path::Path::new(&std::env::var_os("ProgramData")?).join("projector-rs232");
    let path = folder.join(format!("{name}.lock"));
    if !path.exists() {
        let _ = (std::fs::create_dir(&folder), File::create_new(&path));
    }
    File::open(path).ok()
}

impl NamedLock {
    /// `None` if another has it.
    pub fn try_take(name: &str) -> Option<Self> {
        let Some(file) = open(name).map(NotInherited::new) else { return Some(Self(None)) };
        match file.try_lock() {
            Ok(()) => Some(Self(Some(file))),
            Err(TryLockError::WouldBlock) => None,
            Err(TryLockError::Error(_)) => Some(Self(None)),
        }
    }

    pub fn is_inherited(&self) -> bool {
        self.0.as_ref().is_some_and(NotInherited::is_inherited)
    }

    /// A file cannot pass a notification on.
    pub fn wake_when_notified(&mut self, _: &Arc<Wakeup>) -> bool {
        false
    }

    pub fn notify_holder(_name: &str) {}
}

/// Windows may take a while to end the lock of a file that is only closed.
impl Drop for NamedLock {
    fn drop(&mut self) {
        if let Some(file) = self.0.as_ref().filter(|file| !file.is_inherited()) {
            let _ = file.unlock();
        }
    }
}
