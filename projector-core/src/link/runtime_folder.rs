//! The folder in which one user's processes leave files for each other.

use std::fs;
use std::path::{Path, PathBuf};

const OVERRIDE: &str = "PROJECTOR_RUNTIME_DIR";

/// On Linux it is in `/dev/shm`, which is the same whatever `TMPDIR` says, and wears out no SD card.
pub(crate) fn runtime_folder() -> Option<PathBuf> {
    if let Some(parent) = std::env::var_os(OVERRIDE).filter(|parent| !parent.is_empty()) {
        return make_private_folder(Path::new(&parent));
    }
    if cfg!(target_os = "linux")
        && let Some(folder) = make_private_folder(Path::new("/dev/shm"))
    {
        return Some(folder);
    }
    make_private_folder(&std::env::temp_dir())
}

#[cfg(unix)]
pub(super) fn private_folder(parent: &Path) -> PathBuf {
    parent.join(format!("projector-rs232-{}", rustix::process::geteuid().as_raw()))
}

#[cfg(not(unix))]
pub(super) fn private_folder(parent: &Path) -> PathBuf {
    parent.join("projector-rs232")
}

#[cfg(unix)]
fn make_private_folder(parent: &Path) -> Option<PathBuf> {
    let folder = private_folder(parent);
    let _ = std::os::unix::fs::DirBuilderExt::mode(&mut fs::DirBuilder::new(), 0o700).create(&folder);
    if is_private(&folder) { Some(folder) } else { None }
}

#[cfg(not(unix))]
fn make_private_folder(parent: &Path) -> Option<PathBuf> {
    let folder = private_folder(parent);
    fs::create_dir_all(&folder).ok().map(|()| folder)
}

/// The parent is shared, so another user may have made this name first.
#[cfg(unix)]
pub(super) fn is_private(folder: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let user = rustix::process::geteuid().as_raw();
    fs::symlink_metadata(folder).is_ok_and(|found| found.is_dir() && found.uid() == user && found.mode() & 0o077 == 0)
}

#[cfg(not(unix))]
pub(super) fn is_private(folder: &Path) -> bool {
    folder.is_dir()
}
