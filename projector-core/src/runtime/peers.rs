//! What a driver asks and tells the other processes that use its port, in the middle of its work.

use super::backend::Backend;
use super::stored_requests::{LeftRequests, StoredRequest};
use crate::engine::{Call, Engine};
use crate::time::Time;
use crate::{Error, Result};
use std::time::Duration;

/// The provided methods suit a driver that has the port to itself.
pub(crate) trait Peers {
    /// Takes in what they have sent.
    fn attend(&mut self, _backend: &mut dyn Backend, _now: Time) {}

    /// This process has stood still. Gives the error for the calls whose callers are waiting, if they have to end.
    fn handle_pause(&mut self, _pause: Duration, _now: Time) -> Option<Error> {
        None
    }

    /// Identifies this driver. It is unique across processes.
    fn driver_id(&self) -> u64 {
        0
    }

    /// An error ends the call before a backend has seen it.
    fn check_call(&self, _call: &Call, _is_change: bool, _now: Time) -> Result<()> {
        Ok(())
    }

    /// A change has started. Its caller has not been told anything yet.
    fn record_change(&mut self, _driver: u64, _accepted_at: Time, _now: Time) {}

    /// Called before the frame of a command, and after each step.
    fn record_state(&mut self, _engine: &Engine, _now: Time) {}

    /// The requests that an earlier service has left. `None` unless this driver serves the port.
    fn take_left_requests(&mut self) -> Option<LeftRequests> {
        None
    }

    /// Replaces those requests.
    fn record_requests(&mut self, _requests: Vec<StoredRequest>, _now: Time) {}

    /// If one of them wants the port: from when it should get that, as soon as no call needs it.
    fn turn_ends_at(&mut self, _engine: &Engine, _now: Time) -> Option<Time> {
        None
    }
}

pub(super) struct NoPeers;

impl Peers for NoPeers {}
