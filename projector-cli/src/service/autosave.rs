//! When the memory is written: soon after a start, and ever more seldom, since it may be on an SD card.

use super::history::SaveUrgency;
use super::projector_handle::ProjectorHandle;
use super::state_file::StateFile;
use crate::error::{CliError, CliResult};
use crate::shutdown::ShutdownSignal;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

const LOOK_EVERY: Duration = Duration::from_secs(1);
const FIRST_PAUSE: Duration = Duration::from_secs(2);
const LONGEST_PAUSE: Duration = Duration::from_secs(30 * 60);

/// The thread ends after a last write, once the service is told to stop.
pub fn start(state_file: StateFile, all: Vec<ProjectorHandle>, stop: ShutdownSignal) -> CliResult<JoinHandle<()>> {
    let keep = move || {
        let save =
            || state_file.save(all.iter().map(|projector| (&projector.target, projector.history().take_for_saving())));
        let (mut pause, mut due) = (FIRST_PAUSE, Instant::now());
        while !stop.wait_timeout(LOOK_EVERY) {
            let urgency = all.iter().map(|projector| projector.history().urgency()).max().unwrap_or_default();
            if urgency == SaveUrgency::Immediately || (urgency == SaveUrgency::Eventually && Instant::now() >= due) {
                save();
                (due, pause) = (Instant::now() + pause, LONGEST_PAUSE.min(3 * pause));
            }
        }
        save();
    };
    std::thread::Builder::new().spawn(keep).map_err(CliError::cannot_start_thread)
}
