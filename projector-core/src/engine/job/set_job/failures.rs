//! What a set job does after a refusal or silence.

use super::{SetJob, Stage, Standing};
use crate::engine::device::DeviceState;
use crate::engine::job::progress::Progress;
use crate::logging::{debug, info};
use crate::protocol::exchange::Response;
use crate::time::Time;
use crate::timing::{READ_BACK_INTERVAL, WAITING_READ_INTERVAL};
use crate::{Error, ErrorKind, Result};

const MAX_ATTEMPTS: u8 = 3;

impl SetJob {
    pub(super) fn after_declined_read(&mut self, error: &Error, device: &mut DeviceState, now: Time) -> Progress {
        // A refused read may work later, but a rejected one is missing from the firmware.
        let is_missing = error.kind() == ErrorKind::Rejected && self.latest_value.is_none();
        if self.standing == Standing::NotReached {
            return match self.convergence.write() {
                Some(write) if self.is_from_plan() => {
                    self.convergence.can_be_read_back = !is_missing;
                    self.enter(self.stage_for(write))
                }
                _ => self.after_failure(error, device, now),
            };
        }
        if is_missing && self.convergence.is_written() && self.lost_reply.is_none() {
            return self.end_unread(device);
        }
        let may_be_busy = device.values.has_unconfirmed_write(self.setting, now)
            || device.is_changing_input(now)
            || device.power.may_be_settling(now);
        if may_be_busy { Progress::Pause(now + READ_BACK_INTERVAL) } else { self.end_with(error.clone()) }
    }

    pub(super) fn after_failure(&mut self, error: &Error, device: &DeviceState, now: Time) -> Progress {
        if error.may_have_run() {
            (self.has_sent, self.standing) = (true, Standing::AwaitingReadBack);
        }
        if error.kind() == ErrorKind::Refused {
            let may_be_temporary = self.is_from_plan() || device.power.may_be_settling(now);
            if may_be_temporary && device.can_read_power() {
                return self.enter(Stage::PowerAfterRefusal(error.clone()));
            }
            return self.after_refusal_when_settled(error.clone(), device, now);
        }
        self.failures += 1;
        if !error.is_transient() || self.failures >= MAX_ATTEMPTS {
            return self.end_with(error.clone());
        }
        if !self.is_from_plan() {
            return self.read_back_after_silence(error);
        }
        // A key that may have run is pressed again only after a read, so that it never runs twice.
        if error.may_have_run() && !self.convergence.can_be_read_back && !self.convergence.has_write() {
            return self.end_with(error.clone());
        }
        info!("trying {} again if the unit is still there: {error}", self.setting.name());
        // Old firmware may ignore the read, and still take the write.
        self.writes_first |= matches!(self.stage, Stage::Read) && error.kind() == ErrorKind::NoReply;
        self.start_attempt(device);
        Progress::Continue
    }

    fn read_back_after_silence(&mut self, error: &Error) -> Progress {
        if !error.may_have_run() || !self.convergence.can_be_read_back {
            return self.end_with(error.clone());
        }
        self.lost_reply = Some(error.clone());
        self.convergence.record_command_taken();
        self.enter(Stage::Read)
    }

    pub(super) fn after_other_read(
        &mut self,
        refusal: Error,
        response: &Result<Response>,
        device: &mut DeviceState,
        now: Time,
    ) -> Progress {
        // Some models report on while they warm up, and refuse everything else.
        if response.as_ref().is_err_and(|error| error.kind() == ErrorKind::Refused) {
            device.power.restart_settling(now);
        }
        if !device.power.may_be_settling(now) {
            return self.after_refusal_when_settled(refusal, device, now);
        }
        debug!("trying {} again, because the unit has only just come on", self.setting.name());
        self.stage = self.first_stage();
        Progress::WaitForUnit(now + WAITING_READ_INTERVAL)
    }

    /// The warm-up does not explain the refusal. Only a change of input still could.
    pub(super) fn after_refusal_when_settled(&mut self, refusal: Error, device: &DeviceState, now: Time) -> Progress {
        self.stage = self.first_stage();
        if self.is_from_plan() && device.is_changing_input(now) {
            Progress::Pause(now + WAITING_READ_INTERVAL)
        } else {
            self.end_with(refusal)
        }
    }
}
