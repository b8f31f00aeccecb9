//! Finding the rooms file, and projectors in it.

use super::file;
use crate::failure::{Failure, Outcome};
use crate::target::Target;
use projector_table::names;
use std::path::Path;

/// The projector with this name in the rooms file, or with no name all of them, in the file's order.
pub fn select(config: Option<&Path>, name: Option<&str>) -> Outcome<Vec<Target>> {
    let usual = || dirs::config_dir().map(|folder| folder.join("projector").join("rooms.toml"));
    let path = config.map(Path::to_owned).or_else(usual);
    let path =
        path.ok_or_else(|| Failure::usage("there is no configuration folder; give the rooms file with --config"))?;
    let rooms = file::load(&path)?;
    let Some(name) = name else { return Ok(rooms) };
    let known = || rooms.iter().filter_map(|room| room.name.as_deref());
    match rooms.iter().find(|room| room.name.as_ref().is_some_and(|known| names::same(known, name))) {
        Some(room) => Ok(vec![room.clone()]),
        None => {
            let (path, hint, known) = (path.display(), names::suggestion(name, known()), names::list(known()));
            Err(Failure::usage(format!("{path} has no projector {name:?}: {hint}It has: {known}")))
        }
    }
}
