//! The thread that writes the state file. It writes soon after the start and then less and less often, to spare an
//! SD card.

use super::last_known::SaveUrgency;
use super::projector_handle::ProjectorHandle;
use super::state_file::StateFile;
use crate::error::{CliError, CliResult};
use crate::support::shutdown::ShutdownSignal;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// Changes that come within this time are written together.
const GATHERING_TIME: Duration = Duration::from_secs(1);
const FIRST_PAUSE: Duration = Duration::from_secs(2);
const LONGEST_PAUSE: Duration = Duration::from_secs(30 * 60);

pub struct StateFileWriter {
    thread: JoinHandle<StateFile>,
    projectors: Vec<ProjectorHandle>,
}

impl StateFileWriter {
    /// The thread is parked while nothing is due.
    pub fn start(state_file: StateFile, projectors: &[ProjectorHandle], shutdown: ShutdownSignal) -> CliResult<Self> {
        let watched = projectors.to_vec();
        let thread = thread::Builder::new().spawn(move || run(state_file, &watched, &shutdown));
        Ok(Self { thread: thread.map_err(CliError::cannot_start_thread)?, projectors: projectors.to_vec() })
    }

    /// Writes once more. Call it after the shutdown signal, when the owners have closed.
    pub fn finish(self) {
        self.thread.thread().unpark();
        if let Ok(state_file) = self.thread.join() {
            save(&state_file, &self.projectors);
        }
    }
}

fn run(state_file: StateFile, projectors: &[ProjectorHandle], shutdown: &ShutdownSignal) -> StateFile {
    let mut pause = FIRST_PAUSE;
    let mut next_save = Instant::now();
    state_file.writer.get_or_init(thread::current);
    while !shutdown.wait_timeout(GATHERING_TIME) {
        let urgency = projectors.iter().map(|projector| projector.history().urgency()).max().unwrap_or_default();
        let time_left = next_save.saturating_duration_since(Instant::now());
        match urgency {
            SaveUrgency::Unchanged => thread::park(),
            SaveUrgency::Eventually if !time_left.is_zero() => thread::park_timeout(time_left),
            SaveUrgency::Eventually | SaveUrgency::Immediately => {
                save(&state_file, projectors);
                next_save = Instant::now() + pause;
                pause = LONGEST_PAUSE.min(3 * pause);
            }
        }
    }
    state_file
}

fn save(state_file: &StateFile, projectors: &[ProjectorHandle]) {
    state_file.save(projectors.iter().map(|projector| (&projector.target, projector.history().take_for_saving())));
}
