//! Finding the rooms file, and projectors in it.

use super::file::{self, Rooms};
use crate::failure::{Failure, Outcome};
use crate::target::Target;
use projector_table::names;
use std::path::{Path, PathBuf};

/// The file that is given, or else the user's own.
pub fn path(config: Option<&Path>) -> Outcome<PathBuf> {
    let own = || dirs::config_dir().map(|folder| folder.join("projector").join("rooms.toml"));
    let path = config.map(Path::to_owned).or_else(own);
    path.ok_or_else(|| Failure::usage("there is no configuration folder; give the rooms file with --config"))
}

pub fn open(config: Option<&Path>) -> Outcome<Rooms> {
    file::load(&path(config)?)
}

impl Rooms {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.projectors.iter().map(Target::label)
    }

    pub fn find(&self, name: &str) -> Option<&Target> {
        self.projectors.iter().find(|room| names::same(room.label(), name))
    }

    /// The projector with this name, or with no name all of them.
    pub fn select(self, name: Option<&str>) -> Outcome<Vec<Target>> {
        let path = self.path.display();
        if self.projectors.is_empty() {
            return Err(Failure::usage(format!("{path} names no projector; add one with `projector setup`")));
        }
        let Some(name) = name else { return Ok(self.projectors) };
        self.find(name).map(|room| vec![room.clone()]).ok_or_else(|| {
            let (hint, known) = (names::suggestion(name, self.names()), names::shortlist(name, self.names()));
            Failure::usage(format!("{path} has no projector {name:?}: {hint}It has: {known}"))
        })
    }
}
