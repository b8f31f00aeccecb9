//! Reading a user's file, and writing one whole or not at all.

use crate::error::{CliError, CliResult};
use projector_codegen::text;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// The content of a file, or of standard input for `-`.
pub fn read(path: &Path) -> CliResult<Vec<u8>> {
    let bytes = if path == Path::new("-") { text::read_from(io::stdin()) } else { text::read(path) };
    bytes.map_err(|cause| CliError::usage(format!("cannot read {}: {cause}; check the path", path.display())))
}

/// Fails before any work is done if [`create`] would.
pub fn require_new(path: &Path) -> CliResult {
    match path.symlink_metadata() {
        Ok(_) => Err(CliError::usage(format!("{} exists already; name a new file", path.display()))),
        Err(_) => Ok(()),
    }
}

pub fn create(path: &Path, content: &str) -> CliResult {
    let created = draft(path, content).and_then(|draft| Ok(draft.persist_noclobber(path)?));
    created
        .map(drop)
        .map_err(|cause| CliError::usage(format!("cannot write {}: {cause}; check the path", path.display())))
}

pub fn replace(path: &Path, content: &str) -> io::Result<()> {
    Ok(draft(path, content)?.persist(path).map(drop)?)
}

/// The content on disk beside `path`, ready to take its name.
fn draft(path: &Path, content: &str) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    // Unlike a temporary file, it gets the permissions that any new file would.
    let mut draft = tempfile::Builder::new().make_in(folder, |name| std::fs::File::create_new(name))?;
    draft.write_all(content.as_bytes())?;
    draft.as_file().sync_all()?;
    Ok(draft)
}

/// systemd's folder for the unit, or else the user's own.
pub fn state_folder() -> Option<PathBuf> {
    let of_unit = std::env::var_os("STATE_DIRECTORY").filter(|folders| !folders.is_empty());
    let first = of_unit.and_then(|folders| std::env::split_paths(&folders).next());
    first.or_else(|| Some(dirs::state_dir().or_else(dirs::data_local_dir)?.join("projector")))
}
