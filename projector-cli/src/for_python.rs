//! What the Python package offers of the command's own work, so that both read the same files in the same way.

use crate::{device, doctor, rooms};
use crate::{error::CliError, target::Target};
use projector_core::{CrcForm, Model, Options, Plan, diagnose};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// A projector in the rooms file.
#[allow(missing_docs)]
pub struct Room {
    pub name: String,
    pub port: String,
    pub model: &'static Model,
    /// The file that the model is from, unless it is built in.
    pub spec: Option<PathBuf>,
    pub timeout: Option<Duration>,
    pub crc: Option<CrcForm>,
}

/// The projector with this name, or with no name all of them.
pub fn rooms(config: Option<&Path>, name: Option<&str>) -> Result<Vec<Room>, String> {
    let targets = rooms::open(config).and_then(|rooms| rooms.select(name)).map_err(in_pythons_words)?;
    let room = |target: Target| {
        let Target { name, port, model, spec, timeout, crc, .. } = target;
        Room { name: name.unwrap_or_default(), port, model, spec, timeout, crc }
    };
    Ok(targets.into_iter().map(room).collect())
}

/// A scene of the rooms file, checked for a model.
pub fn scene(config: Option<&Path>, name: &str, model: &'static Model) -> Result<Plan, String> {
    rooms::open(config).and_then(|rooms| rooms.scenes.find(name)?.plan(model)).map_err(in_pythons_words)
}

fn in_pythons_words(failure: CliError) -> String {
    failure.message.replace("--config", "config=")
}

/// The saved status in a file, which may hold one for each room.
pub fn saved_status(file: &Path, room: Option<&str>) -> Result<Plan, String> {
    device::saved_status(file, room).map_err(|failure| failure.message.replace("--name or --all", "name="))
}

/// What `projector --json doctor` prints.
pub fn diagnosis(port: &str, model: Option<&'static Model>, options: &Options) -> projector_core::Result<String> {
    Ok(doctor::diagnosis_json(&diagnose::examine(port, model, options)?, port).to_string())
}
