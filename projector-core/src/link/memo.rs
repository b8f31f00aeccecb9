//! What one run leaves for the next on the same port, in a small file in the user's temporary folder.
//!
//! All of it is best effort: without a usable folder a client still works, but knows only its own run.

use std::fs::{self, File};
use std::path::PathBuf;
use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

const TURN_POLL: Duration = Duration::from_millis(5);

/// Times are what is left from now.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Note {
    /// Of the hold after power-on.
    pub hold: Duration,
    /// The codes that were sent and not answered.
    pub owed: Vec<u8>,
    /// Until those are given up on.
    pub owed_for: Duration,
}

pub(super) struct Memo {
    path: PathBuf,
    turn: Option<File>,
}

fn clock() -> Duration {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default()
}

#[cfg(unix)]
fn folder() -> Option<PathBuf> {
    use std::os::unix::fs::{DirBuilderExt, MetadataExt};
    let user = rustix::process::geteuid().as_raw();
    let folder = std::env::temp_dir().join(format!("projector-rs232-{user}"));
    let _ = fs::DirBuilder::new().mode(0o700).create(&folder);
    // The temporary folder is shared: another user may have made this name first.
    let found = fs::symlink_metadata(&folder).ok()?;
    (found.is_dir() && found.uid() == user && found.mode() & 0o022 == 0).then_some(folder)
}

#[cfg(not(unix))]
fn folder() -> Option<PathBuf> {
    let folder = std::env::temp_dir().join("projector-rs232");
    fs::create_dir_all(&folder).ok().map(|()| folder)
}

impl Memo {
    pub fn named(key: &str) -> Option<Self> {
        let name: String = key.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '-' }).collect();
        Some(Self { path: folder()?.join(name.trim_start_matches('-')), turn: None })
    }

    /// The same for every path that leads to a device.
    #[cfg(feature = "serial")]
    pub fn of_device(path: &str) -> Option<Self> {
        #[cfg(unix)]
        {
            use std::os::unix::fs::MetadataExt;
            let device = fs::canonicalize(path).ok()?;
            // The number of a pty is soon reused for another.
            let pty = device.starts_with("/dev/pts").then(|| fs::metadata(&device).ok()).flatten();
            let born = pty.map(|pty| format!("-{}-{}", pty.ctime(), pty.ctime_nsec())).unwrap_or_default();
            Self::named(&format!("{}{born}", device.display()))
        }
        #[cfg(not(unix))]
        Self::named(&path.to_uppercase())
    }

    /// Waits up to `timeout` for other clients on this computer to finish. A bridge has no lock of its own.
    pub fn take_turn(&mut self, timeout: Duration) {
        let Ok(file) = File::create(self.path.with_extension("lock")) else { return };
        let give_up = Instant::now() + timeout;
        while matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock)) && Instant::now() < give_up {
            std::thread::sleep(TURN_POLL);
        }
        self.turn = Some(file);
    }

    pub fn load(&self) -> Option<Note> {
        let text = fs::read_to_string(&self.path).ok()?;
        let numbers: Vec<u64> = text.split_whitespace().map(|word| word.parse().ok()).collect::<Option<_>>()?;
        let [hold_until, owed_until, owed @ ..] = numbers.as_slice() else { return None };
        let left = |until: &u64| Duration::from_millis(*until).saturating_sub(clock());
        let (hold, owed_for) = (left(hold_until), left(owed_until));
        let owed = owed.iter().filter(|_| !owed_for.is_zero()).filter_map(|code| u8::try_from(*code).ok()).collect();
        let note = Note { hold, owed, owed_for };
        if note == Note::default() {
            self.save(&note);
        }
        Some(note)
    }

    pub fn save(&self, note: &Note) {
        let until = |left: Duration| (clock() + left).as_millis();
        let codes: String = note.owed.iter().map(|code| format!(" {code}")).collect();
        let _ = match note.hold.is_zero() && note.owed.is_empty() {
            true => fs::remove_file(&self.path),
            false => fs::write(&self.path, format!("{} {}{codes}\n", until(note.hold), until(note.owed_for))),
        };
    }
}
