//! The parts of the command that the Python package uses, so that both read the same files in the same way.

use crate::commands::{device, doctor};
use crate::error::CliResult;
use crate::rooms;
use projector_core::{Model, Options, Plan};
use std::path::Path;

pub use crate::rooms::target::TargetProjector;
pub use device::{report_warning, status_warning};

/// The projector with this name, or all of them if `name` is `None`.
pub fn rooms(config: Option<&Path>, name: Option<&str>) -> Result<Vec<TargetProjector>, String> {
    open_rooms(config).and_then(|rooms| rooms.select(name)).map_err(|error| error.message)
}

/// A scene of the rooms file, checked for a model.
pub fn scene(config: Option<&Path>, name: &str, model: &'static Model) -> Result<Plan, String> {
    open_rooms(config).and_then(|rooms| rooms.scenes.find(name)?.plan(model)).map_err(|error| error.message)
}

fn open_rooms(config: Option<&Path>) -> CliResult<rooms::Rooms> {
    rooms::load(&rooms::path(config)?, "config=")
}

/// The saved status in a file, which may hold one for each room.
pub fn saved_status(file: &Path, room: Option<&str>) -> Result<Plan, String> {
    device::saved_status(file, room, "name=").map_err(|error| error.message)
}

/// What `projector --json doctor` prints.
pub fn diagnosis(port: &str, model: Option<&'static Model>, options: &Options) -> projector_core::Result<String> {
    Ok(doctor::diagnosis_json(&doctor::examine(port, model, options)?, port).to_string())
}
