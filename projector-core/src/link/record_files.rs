//! What one run leaves for the next on the same port, in small files in the user's temporary folder.

use super::address::Endpoint;
use std::fs;
use std::io;
use std::path::PathBuf;

pub(crate) struct RecordFiles {
    /// Nothing if there is no usable folder.
    path: Option<PathBuf>,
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

impl RecordFiles {
    pub fn of(endpoint: &Endpoint) -> Self {
        Self { path: private_folder().map(|folder| folder.join(endpoint.key() + &pty_instance(endpoint))) }
    }

    pub fn read(&self, topic: &str) -> Option<String> {
        fs::read_to_string(self.path.as_ref()?.with_extension(topic)).ok()
    }

    /// Empty text removes the file.
    pub fn write(&self, topic: &str, text: &str) -> io::Result<()> {
        let unusable = || io::Error::other("no folder of this user's alone can be made in it");
        let path = self.path.as_ref().ok_or_else(unusable)?.with_extension(topic);
        if text.is_empty() { fs::remove_file(path) } else { fs::write(path, text) }
    }
}
