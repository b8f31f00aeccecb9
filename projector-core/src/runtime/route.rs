//! How a driver's calls get to the projector.

use super::local::Local;
use super::peers::NoPeers;
use crate::engine::NextStep;
use crate::time::Time;

/// The provided methods suit a driver that has the port to itself.
pub(crate) trait Route: Send {
    /// Does the next piece of work. If there is none, it gives the time until which the driver may sleep.
    fn advance(&mut self, local: &mut Local) -> Option<Time>;

    /// Whether the calls that are left can stand still for a while.
    fn can_pause(&self, local: &Local) -> bool {
        local.engine.can_pause()
    }

    /// When an idle client should let go of what it holds. `None` if it holds nothing that another process could want.
    fn release_due(&mut self, _local: &Local) -> Option<Time> {
        None
    }

    /// Frees the port for other processes.
    fn release(&mut self, local: &mut Local) {
        local.await_echo();
        local.port.close();
    }

    /// Lets other programs make their calls through this owner.
    fn serve(&mut self, _local: &mut Local) {}
}

/// The port is opened when a call needs it, and kept until the client is dropped.
pub(crate) struct Direct;

impl Route for Direct {
    fn advance(&mut self, local: &mut Local) -> Option<Time> {
        local.port.close_if_inherited();
        match local.next_step(&mut NoPeers) {
            NextStep::Idle(until) => return Some(until),
            NextStep::Perform(step, options, expectation) if local.port.is_open() => {
                local.perform(&mut NoPeers, &step, options, expectation);
            }
            NextStep::Perform(_, options, _) => {
                let opened = local.open(&mut NoPeers, options);
                local.finish_connecting(&mut NoPeers, opened);
            }
        }
        None
    }
}
