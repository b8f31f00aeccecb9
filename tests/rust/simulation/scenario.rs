//! The script of one run: a unit, an owner, and what people do.

use super::operation::{Client, Operation};
use super::unit::Unit;
use projector_core::emulator::Fault;
use projector_core::owner::Polling;
use projector_core::{Setting, Value};
use std::time::Duration;

pub struct Scenario {
    pub unit: Unit,
    /// `Everything` as in `projector serve`, or `Nothing` as in an `AsyncProjector`.
    pub polling: Polling,
    pub steps: Vec<Step>,
    /// For the faults and the values that are chosen during the run.
    pub seed: u64,
}

/// An action, and how long after the one before it comes.
pub type Step = (Duration, Action);

#[derive(Clone, Debug)]
pub enum Action {
    Call(Operation, Client),
    /// A script that calls again as soon as it has its answer, this many more times. It stops at an error, unless its
    /// call was only superseded.
    Loop(LoopBody, usize),
    /// One of the callers that are waiting gives up. The number says which.
    Leave(usize),
    /// Someone changes a setting with the remote control, if the unit is on.
    Remote(&'static str, Value),
    RemotePowerKey,
    /// The unit goes into power saving by itself, if it is on.
    EnterPowerSaving,
    /// These replace the line faults so far.
    LineFaults(Vec<Fault>),
    /// The computer sleeps, and the unit goes on.
    Suspend(Duration),
    /// Nobody does anything until every call has ended, and the unit is neither warming up nor cooling.
    WaitUntilIdle,
}

#[derive(Clone, Copy, Debug)]
pub enum LoopBody {
    /// A random value each time.
    Write(&'static Setting),
    Read(&'static str),
}
