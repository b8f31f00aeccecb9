//! Reading users' files, and writing files atomically.

use crate::error::{CliError, CliResult};
use projector_table::text;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// The content of a file, or of standard input for `-`.
pub fn read(path: &Path) -> CliResult<Vec<u8>> {
    let bytes = if path == Path::new("-") { text::read_from(io::stdin()) } else { text::read(path) };
    bytes.map_err(|cause| CliError::usage(format!("cannot read {}: {cause}; check the path", path.display())))
}

/// Checks that [`create`] will not find the file there, so that a command can fail before it does any work.
pub fn require_new(path: &Path) -> CliResult {
    match path.symlink_metadata() {
        Ok(_) => Err(CliError::usage(format!("{} exists already; name a new file", path.display()))),
        Err(_) => Ok(()),
    }
}

/// Checks that a file can be made beside `path`, before work whose result would otherwise be lost.
pub fn require_writable_folder(path: &Path) -> CliResult {
    write_temporary(path, "").map(drop).map_err(|cause| cannot_write(path, &cause))
}

fn cannot_write(path: &Path, cause: &io::Error) -> CliError {
    CliError::usage(format!("cannot write {}: {cause}; check the path", path.display()))
}

/// Writes a new file. It never overwrites one.
pub fn create(path: &Path, content: &str) -> CliResult {
    match write_temporary(path, content).and_then(|file| Ok(file.persist_noclobber(path)?)) {
        Ok(_) => Ok(()),
        Err(cause) => Err(cannot_write(path, &cause)),
    }
}

pub fn replace(path: &Path, content: &str) -> io::Result<()> {
    write_temporary(path, content)?.persist(path)?;
    Ok(())
}

/// Writes `content` to a temporary file in the folder of `path`, ready to be renamed to `path`.
fn write_temporary(path: &Path, content: &str) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    // `create_new` gives it the usual permissions; by default a temporary file is private.
    let mut file = tempfile::Builder::new().make_in(folder, |name| std::fs::File::create_new(name))?;
    file.write_all(content.as_bytes())?;
    file.as_file().sync_all()?;
    Ok(file)
}

/// The state directory that systemd gives the unit, or else the user's own.
pub fn state_folder() -> Option<PathBuf> {
    if let Some(folders) = std::env::var_os("STATE_DIRECTORY")
        && !folders.is_empty()
        && let Some(first) = std::env::split_paths(&folders).next()
    {
        return Some(first);
    }
    Some(dirs::state_dir().or_else(dirs::data_local_dir)?.join("projector"))
}
