//! The thread that writes the state file. It writes soon after the start and then less and less often, to spare an
//! SD card.

use super::last_known::SaveUrgency;
use super::projector_handle::ProjectorHandle;
use super::state_file::StateFile;
use crate::error::{CliError, CliResult};
use crate::shutdown::ShutdownSignal;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

const CHECK_INTERVAL: Duration = Duration::from_secs(1);
const FIRST_PAUSE: Duration = Duration::from_secs(2);
const LONGEST_PAUSE: Duration = Duration::from_secs(30 * 60);

/// Starts the thread. At shutdown it writes once more, and ends.
pub fn start(
    state_file: StateFile,
    projectors: Vec<ProjectorHandle>,
    shutdown: ShutdownSignal,
) -> CliResult<JoinHandle<()>> {
    let thread = std::thread::Builder::new().spawn(move || run(&state_file, &projectors, &shutdown));
    thread.map_err(CliError::cannot_start_thread)
}

fn run(state_file: &StateFile, projectors: &[ProjectorHandle], shutdown: &ShutdownSignal) {
    let mut pause = FIRST_PAUSE;
    let mut next_save = Instant::now();
    while !shutdown.wait_timeout(CHECK_INTERVAL) {
        let urgency = projectors.iter().map(|projector| projector.history().urgency()).max().unwrap_or_default();
        let is_due = match urgency {
            SaveUrgency::Unchanged => false,
            SaveUrgency::Eventually => Instant::now() >= next_save,
            SaveUrgency::Immediately => true,
        };
        if is_due {
            save(state_file, projectors);
            next_save = Instant::now() + pause;
            pause = LONGEST_PAUSE.min(3 * pause);
        }
    }
    save(state_file, projectors);
}

fn save(state_file: &StateFile, projectors: &[ProjectorHandle]) {
    state_file.save(projectors.iter().map(|projector| (&projector.target, projector.history().take_for_saving())));
}
