//! What one run leaves for the next on the same port, in small files in the user's temporary folder.
//!
//! All of it is best effort: without a usable folder a client still works, but knows only its own run.

use super::address::Place;
use std::fs;
use std::path::PathBuf;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

/// Times are what is left from now.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Note {
    /// Of the hold after power-on.
    pub hold: Duration,
    /// Of the time for which a power-on that the unit has not confirmed is remembered.
    pub starting: Duration,
    /// Of the time in which a unit that has just come on may still refuse commands.
    pub settling: Duration,
    /// Until the unanswered requests are given up on.
    pub owed_for: Duration,
    /// Their codes.
    pub owed: Vec<u8>,
}

pub(crate) struct Memo {
    path: PathBuf,
}

fn clock() -> Duration {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default()
}

/// A folder that only this user can write to.
#[cfg(unix)]
pub(crate) fn private_folder() -> Option<PathBuf> {
    use std::os::unix::fs::{DirBuilderExt, MetadataExt};
    let user = rustix::process::geteuid().as_raw();
    let folder = std::env::temp_dir().join(format!("projector-rs232-{user}"));
    let _ = fs::DirBuilder::new().mode(0o700).create(&folder);
    // The temporary folder is shared: another user may have made this name first.
    let found = fs::symlink_metadata(&folder).ok()?;
    (found.is_dir() && found.uid() == user && found.mode() & 0o077 == 0).then_some(folder)
}

#[cfg(not(unix))]
pub(crate) fn private_folder() -> Option<PathBuf> {
    let folder = std::env::temp_dir().join("projector-rs232");
    fs::create_dir_all(&folder).ok().map(|()| folder)
}

/// What tells a pty from an earlier one with the same number.
fn birth(place: &Place) -> String {
    #[cfg(unix)]
    if let Place::Device(path) = place
        && place.is_pty()
        && let Ok(pty) = fs::metadata(path)
    {
        use std::os::unix::fs::MetadataExt;
        return format!("-{}-{}", pty.ctime(), pty.ctime_nsec());
    }
    let _ = place;
    String::new()
}

impl Memo {
    pub fn of(place: &Place) -> Option<Self> {
        Some(Self { path: private_folder()?.join(place.key() + &birth(place)) })
    }

    pub fn read(&self, topic: &str) -> Option<String> {
        fs::read_to_string(self.path.with_extension(topic)).ok()
    }

    /// Empty text removes the file.
    pub fn write(&self, topic: &str, text: &str) {
        let path = self.path.with_extension(topic);
        let _ = if text.is_empty() { fs::remove_file(path) } else { fs::write(path, text) };
    }

    pub fn load(&self) -> Option<Note> {
        let text = self.read("note")?;
        let numbers: Vec<u64> = text.split_whitespace().map(|word| word.parse().ok()).collect::<Option<_>>()?;
        let (ends, codes) = numbers.split_first_chunk::<4>()?;
        let [hold, starting, settling, owed_for] = ends.map(|end| Duration::from_millis(end).saturating_sub(clock()));
        let owed = codes.iter().filter(|_| !owed_for.is_zero()).filter_map(|code| u8::try_from(*code).ok()).collect();
        let note = Note { hold, starting, settling, owed_for, owed };
        if note == Note::default() {
            self.save(&note);
        }
        Some(note)
    }

    pub fn save(&self, note: &Note) {
        if *note == Note::default() {
            return self.write("note", "");
        }
        let ends = [note.hold, note.starting, note.settling, note.owed_for].map(|left| (clock() + left).as_millis());
        let numbers = ends.into_iter().chain(note.owed.iter().map(|code| u128::from(*code)));
        self.write("note", &numbers.map(|number| format!("{number} ")).collect::<String>());
    }
}
