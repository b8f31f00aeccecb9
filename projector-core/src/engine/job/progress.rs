//! What a job makes of a step.

use crate::Error;
use crate::engine::power_sequence::PowerTarget;
use crate::report::Outcome;
use crate::time::Time;

pub(crate) enum Progress {
    /// The next step can follow at once.
    Now,
    /// The result is a moment away.
    Soon(Time),
    /// The unit has to warm up, cool or settle first, which makes the call pending.
    Later(Time),
    /// A toggle of the power has found out which way to go.
    SwitchPower(PowerTarget),
    Done(Outcome),
}

impl Progress {
    pub(super) fn failed(error: Error) -> Self {
        Self::Done(Outcome::Failed(error))
    }
}
