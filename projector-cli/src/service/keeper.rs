//! When the memory is written: soon after a start, and ever more seldom, since it may be on an SD card.

use super::journal::Urgency;
use super::memory::Memory;
use super::served::Served;
use crate::error::{CliError, CliResult, EXIT_UNREACHABLE};
use crate::shutdown::ShutdownSignal;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

const LOOK_EVERY: Duration = Duration::from_secs(1);
const FIRST_PAUSE: Duration = Duration::from_secs(2);
const LONGEST_PAUSE: Duration = Duration::from_secs(30 * 60);

/// The thread ends after a last write, once the service is told to stop.
pub fn start(memory: Memory, all: Vec<Served>, stop: ShutdownSignal) -> CliResult<JoinHandle<()>> {
    let keep = move || {
        let save = || memory.save(all.iter().map(|served| (&served.target, served.journal().take_record())));
        let (mut pause, mut due) = (FIRST_PAUSE, Instant::now());
        while !stop.wait_timeout(LOOK_EVERY) {
            let urgency = all.iter().map(|served| served.journal().urgency()).max().unwrap_or_default();
            if urgency == Urgency::AtOnce || (urgency == Urgency::InTime && Instant::now() >= due) {
                save();
                (due, pause) = (Instant::now() + pause, LONGEST_PAUSE.min(3 * pause));
            }
        }
        save();
    };
    std::thread::Builder::new()
        .spawn(keep)
        .map_err(|cause| CliError::new(EXIT_UNREACHABLE, format!("cannot start a thread: {cause}")))
}
