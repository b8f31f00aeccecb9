//! What a job does next, once it has had a response.

use crate::Error;
use crate::engine::power_sequence::PowerTarget;
use crate::plan::report::Outcome;
use crate::time::Time;

pub(crate) enum Progress {
    /// The next step can follow at once.
    Continue,
    /// The next step follows after a short pause, until this time.
    Pause(Time),
    /// The same, but the unit has to warm up, cool or settle, which may take minutes. The call becomes a waiting one.
    WaitForUnit(Time),
    /// A toggle of the power has found out which way to go.
    SwitchPower(PowerTarget),
    Done(Outcome),
}

impl Progress {
    pub(super) fn failed(error: Error) -> Self {
        Self::Done(Outcome::Failed(error))
    }
}
