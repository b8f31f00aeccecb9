//! Finding the rooms file, and projectors in it.

use super::parse::{self, Rooms};
use crate::error::{CliError, CliResult};
use crate::target::{Target, non_empty_env};
use projector_table::names;
use std::path::{Path, PathBuf};

/// The Debian package makes its folder, and its service reads it.
pub const SYSTEM_FILE: &str = "/etc/projector/rooms.toml";

/// The file that is given, or else the user's own, or else the system's. For root that need not exist yet.
pub fn path(config: Option<&Path>) -> CliResult<PathBuf> {
    let (own, system) =
        (dirs::config_dir().map(|folder| folder.join("projector").join("rooms.toml")), Path::new(SYSTEM_FILE));
    let has_own = non_empty_env("XDG_CONFIG_HOME").is_some() || own.as_ref().is_some_and(|own| own.exists());
    let is_system_wide = !has_own && (system.exists() || (is_root() && system.parent().is_some_and(Path::is_dir)));
    let path = config.map(Path::to_owned).or(is_system_wide.then(|| system.into())).or(own);
    path.ok_or_else(|| CliError::usage("there is no configuration folder; give the rooms file with --config"))
}

fn is_root() -> bool {
    #[cfg(unix)]
    return rustix::process::geteuid().is_root();
    #[cfg(not(unix))]
    false
}

pub fn open(config: Option<&Path>) -> CliResult<Rooms> {
    parse::load(&path(config)?)
}

impl Rooms {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.projectors.iter().map(Target::label)
    }

    pub fn find(&self, name: &str) -> Option<&Target> {
        self.projectors.iter().find(|room| names::same(room.label(), name))
    }

    /// The projector with this name, or with no name all of them.
    pub fn select(self, name: Option<&str>) -> CliResult<Vec<Target>> {
        let path = self.path.display();
        if self.projectors.is_empty() {
            return Err(CliError::usage(format!("{path} names no projector; add one with `projector setup`")));
        }
        let Some(name) = name else { return Ok(self.projectors) };
        self.find(name).map(|room| vec![room.clone()]).ok_or_else(|| {
            let (hint, known) = (names::suggestion(name, self.names()), names::shortlist(name, self.names()));
            CliError::usage(format!("{path} has no projector {name:?}: {hint}It has: {known}"))
        })
    }
}
