//! What the engine asks of the line, and the response that it gets.

use super::outgoing::Outgoing;
use crate::timing::DEFAULT_TIMEOUT;
use crate::{CrcForm, Model, PowerState, Setting, Value};
use alloc::vec::Vec;
use core::time::Duration;

/// One exchange.
#[derive(Clone, Debug)]
pub(crate) enum Step {
    /// Open the port, and send nothing.
    Connect,
    /// If a power frame depends on the reply, one that an earlier run left behind is listened for.
    ReadPower {
        is_decisive: bool,
    },
    Read(&'static Setting),
    /// One short attempt at a read that a unit answers on any input while it is on.
    ReadOther,
    Send(Outgoing),
    /// Send a code, and keep whatever comes back within this time.
    Probe {
        code: u8,
        wait: Duration,
    },
}

impl Step {
    /// Whether it changes the unit.
    pub fn is_command(&self) -> bool {
        matches!(self, Self::Send(request) if !request.is_read())
    }

    /// The power state that it asks for, if it is a power frame.
    pub fn power_target(&self, model: &'static Model) -> Option<PowerState> {
        if let Self::Send(request) = self { request.power_target(model) } else { None }
    }
}

/// What came of a step that succeeded.
#[derive(Clone, Debug)]
pub(crate) enum Response {
    Nothing,
    Power(PowerReading),
    Value(Value),
    /// The whole reply to a frame that ran.
    Reply(Vec<u8>),
    Capture(Capture),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Certainty {
    Sure,
    /// The reply may be older than its request.
    Doubtful,
    /// Standby, by a silence that lost replies could explain.
    BriefSilence,
    LongSilence,
    /// Standby by silence, but the unit rejected another read, so it is there.
    Contradicted,
}

impl Certainty {
    pub fn is_silence(self) -> bool {
        matches!(self, Self::BriefSilence | Self::LongSilence | Self::Contradicted)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PowerReading {
    /// A power state, or a byte that the table lacks.
    pub value: Value,
    pub certainty: Certainty,
}

impl PowerReading {
    pub fn state(&self) -> Option<PowerState> {
        PowerState::of(&self.value)
    }
}

/// All that came back after one request.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "sharing", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Capture {
    /// Every byte that came.
    pub bytes: Vec<u8>,
    /// From the request to the last byte.
    pub latency: Option<Duration>,
    /// How many of the bytes have no explanation.
    pub junk: usize,
    /// Whether the request itself came back.
    pub is_looped_back: bool,
}

/// A caller's options for the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LinkOptions {
    /// For one reply.
    pub timeout: Duration,
    /// The only form of CRC to use.
    pub form: Option<CrcForm>,
    /// Silence confirms a power-off, on a model that is silent in standby.
    pub assumes_standby: bool,
}

impl Default for LinkOptions {
    fn default() -> Self {
        Self { timeout: DEFAULT_TIMEOUT, form: None, assumes_standby: false }
    }
}

/// How the unit is expected to answer, going by the device state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Expectation {
    /// It answers any read.
    On,
    /// The same, until it falls silent for the power-off that it has taken. That is no sign of a dead connection.
    FallingSilent,
    /// It may be in standby, where some units ignore all frames for a while after a stray byte.
    MaybeStandby,
    Nothing,
}
