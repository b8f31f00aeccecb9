//! The folder in which one user's processes leave files for each other.

use std::fs;
use std::path::{Path, PathBuf};

const OVERRIDE: &str = "PROJECTOR_RUNTIME_DIR";
/// These are the same whatever `TMPDIR` says, and outlast a logout, unlike `/dev/shm` and `/run/user`. The first is in
/// memory, so it wears out no SD card. Where only root may write there, the second usually is.
const ON_LINUX: [&str; 2] = ["/run/lock", "/tmp"];

pub(super) fn runtime_folder() -> Option<PathBuf> {
    if let Some(parent) = std::env::var_os(OVERRIDE).filter(|parent| !parent.is_empty()) {
        let parent = Path::new(&parent);
        return private_folder(parent)
            .or_else(|| fs::create_dir_all(parent).ok().and_then(|()| private_folder(parent)));
    }
    let usual = if cfg!(target_os = "linux") { &ON_LINUX[..] } else { &[] };
    usual.iter().find_map(|parent| private_folder(Path::new(parent))).or_else(|| private_folder(&std::env::temp_dir()))
}

/// The parent is shared, so another user may have made this name first.
#[cfg(unix)]
fn private_folder(parent: &Path) -> Option<PathBuf> {
    use std::os::unix::fs::{DirBuilderExt, MetadataExt};
    let user = rustix::process::geteuid().as_raw();
    let folder = parent.join(format!("projector-rs232-{user}"));
    let found = fs::symlink_metadata(&folder).or_else(|_| {
        let _ = fs::DirBuilder::new().mode(0o700).create(&folder);
        fs::symlink_metadata(&folder)
    });
    found.is_ok_and(|found| found.is_dir() && found.uid() == user && found.mode() & 0o077 == 0).then_some(folder)
}

#[cfg(not(unix))]
fn private_folder(parent: &Path) -> Option<PathBuf> {
    let folder = parent.join("projector-rs232");
    fs::create_dir_all(&folder).ok().map(|()| folder)
}
