//! The system's service runs as a user of its own, who has to be able to read what `sudo projector setup` leaves.

use super::find::SYSTEM_FILE;
use crate::error::{CliError, CliResult};
use crate::support::files;
use std::path::{Path, PathBuf};
use std::{fs, io};

pub fn is_system_file(path: &Path) -> bool {
    std::path::absolute(path).is_ok_and(|path| path == Path::new(SYSTEM_FILE))
}

/// Whatever the umask is.
#[cfg(unix)]
pub(super) fn make_readable_by_all(path: &Path) -> io::Result<()> {
    use std::os::unix::fs::PermissionsExt;
    fs::set_permissions(path, fs::Permissions::from_mode(if path.is_dir() { 0o755 } else { 0o644 }))
}

#[cfg(not(unix))]
pub(super) fn make_readable_by_all(_: &Path) -> io::Result<()> {
    Ok(())
}

/// Copies a spec into the folder `specs` beside the system's rooms file, and gives the copy's path. It overwrites none.
pub fn copy_spec_for_service(spec: &Path) -> CliResult<PathBuf> {
    let content = files::read(spec)?;
    let folder = Path::new(SYSTEM_FILE).with_file_name("specs");
    let stem = spec.file_stem().unwrap_or_default().to_string_lossy();
    let mut copy = folder.join(format!("{stem}.yaml"));
    let mut number = 1;
    while fs::read(&copy).is_ok_and(|existing| existing != content) {
        number += 1;
        copy = folder.join(format!("{stem}-{number}.yaml"));
    }
    let write = || {
        create_folder(&folder)?;
        if !copy.exists() {
            fs::write(&copy, &content)?;
        }
        make_readable_by_all(&copy)
    };
    write().map_err(|cause| CliError::usage(format!("cannot write {}: {cause}; use sudo", copy.display())))?;
    Ok(copy)
}

/// Creates what is missing of a folder, readable by all.
pub(super) fn create_folder(folder: &Path) -> io::Result<()> {
    if folder.is_dir() {
        return Ok(());
    }
    if let Some(parent) = folder.parent() {
        create_folder(parent)?;
    }
    fs::create_dir_all(folder)?;
    make_readable_by_all(folder)
}
