//! Finds the rooms file, and finds projectors in it by name.

use super::parse::{self, Rooms};
use super::target::TargetProjector;
use crate::error::{CliError, CliResult};
use crate::support::env::non_empty_env;
use projector_table::names;
use std::path::{Path, PathBuf};

/// The Debian package creates this file's folder, and its systemd service reads the file.
pub const SYSTEM_FILE: &str = "/etc/projector/rooms.toml";

/// The path of the rooms file: `config` if it is given, or else the user's own file, or else the system's.
///
/// For root, the system's file is chosen even before it exists, so that `sudo projector setup` creates it.
pub fn path(config: Option<&Path>) -> CliResult<PathBuf> {
    if let Some(config) = config {
        return Ok(config.into());
    }
    let user_file = dirs::config_dir().map(|folder| folder.join("projector").join("rooms.toml"));
    let has_user_file =
        non_empty_env("XDG_CONFIG_HOME").is_some() || user_file.as_ref().is_some_and(|file| file.exists());
    let system_file = Path::new(SYSTEM_FILE);
    if !has_user_file && (system_file.exists() || (is_root() && has_system_folder())) {
        return Ok(system_file.into());
    }
    user_file.ok_or_else(|| CliError::usage("there is no configuration folder; give the path of the rooms file"))
}

/// Whether the folder of [`SYSTEM_FILE`] exists.
pub fn has_system_folder() -> bool {
    Path::new(SYSTEM_FILE).parent().is_some_and(Path::is_dir)
}

fn is_root() -> bool {
    #[cfg(unix)]
    return rustix::process::geteuid().is_root();
    #[cfg(not(unix))]
    false
}

pub fn open(config: Option<&Path>) -> CliResult<Rooms> {
    parse::load(&path(config)?, "--config")
}

impl Rooms {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.projectors.iter().map(TargetProjector::label)
    }

    pub fn find(&self, name: &str) -> Option<&TargetProjector> {
        self.projectors.iter().find(|room| names::same(room.label(), name))
    }

    /// The projector with this name, or all of them if `name` is `None`.
    pub fn select(self, name: Option<&str>) -> CliResult<Vec<TargetProjector>> {
        let path = self.path.display();
        if self.projectors.is_empty() {
            return Err(CliError::usage(format!("{path} names no projector; add one with `projector setup`")));
        }
        let Some(name) = name else { return Ok(self.projectors) };
        if let Some(room) = self.find(name) {
            return Ok(vec![room.clone()]);
        }
        let hint = names::suggestion(name, self.names());
        let known = names::shortlist(name, self.names());
        Err(CliError::usage(format!("{path} has no projector {name:?}: {hint}It has: {known}")))
    }
}
