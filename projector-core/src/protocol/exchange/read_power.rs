//! Reading the power state, and how far the result can be trusted.

use super::outgoing::Outgoing;
use super::retry::RetryPolicy;
use super::send_receive::Exchange;
use super::silence::Silence;
use super::step::{Certainty, Expectation, PowerReading};
use super::transport::Transport;
use crate::catalog::lookup;
use crate::logging::debug;
use crate::protocol::wire::Answer;
use crate::timing::PARTIAL_FRAME_TIME;
use crate::{Command, ErrorKind, Kind, Model, PowerState, Quirk, Result, Setting, Value};
use projector_table::vocabulary::{LAMP_HOURS, POWER};

/// A read other than the power's that a unit answers on any input while it is on.
pub(crate) fn cross_check_read(model: &'static Model) -> Option<&'static Command> {
    let reads = model.commands().iter().filter_map(|row| Some((row, model.read_by(row)?)));
    let others = reads.filter(|(_, setting)| setting.name() != POWER);
    others.min_by_key(|(_, setting)| (setting.name() != LAMP_HOURS, setting.kind() == Kind::Number)).map(|(row, _)| row)
}

fn standby(certainty: Certainty) -> PowerReading {
    PowerReading { value: PowerState::Standby.into(), certainty }
}

impl<P: Transport> Exchange<'_, P> {
    pub async fn read_power(&mut self, is_decisive: bool) -> Result<PowerReading> {
        let power = lookup::setting(self.line.model, POWER)?;
        let request = Outgoing::of(self.line.model, lookup::reader(self.line.model, power)?, &[]);
        // A late state may garble the cross-check. The unit is there in that case, so it is asked again.
        for _ in 0..2 {
            if let Some(reading) = self.read_power_once(power, &request, is_decisive).await? {
                return Ok(reading);
            }
        }
        Ok(standby(Certainty::Contradicted))
    }

    async fn read_power_once(
        &mut self,
        power: &'static Setting,
        request: &Outgoing,
        is_decisive: bool,
    ) -> Result<Option<PowerReading>> {
        let (was_dirty, was_new) = (self.line.tracker.is_dirty(), self.port.is_new());
        let answer = match self.request_state(request).await {
            Err(error) if error.kind() == ErrorKind::NoReply && self.line.model.has(Quirk::SilentStandby) => {
                return self.cross_check_silence().await;
            }
            answer => answer?,
        };
        // A bridge may have kept a reply from an earlier run. Ours then follows it.
        if was_new && is_decisive {
            self.listen_for_another_reply().await?;
        }
        let may_be_old = answer.inherited || was_dirty || self.line.tracker.noise().junk > 0;
        let certainty = if may_be_old { Certainty::Doubtful } else { Certainty::Sure };
        // After one lost reply, each state would otherwise be taken for the answer to the poll before.
        let was_behind = core::mem::replace(&mut self.line.is_behind, answer.inherited);
        if was_behind && answer.inherited && !is_decisive && !self.line.model.has(Quirk::SilentStandby) {
            self.resync().await.or_else(|error| if error.is_unanswered() { Ok(()) } else { Err(error) })?;
        }
        Ok(Some(PowerReading { value: Value::from_bytes(power, answer.data()), certainty }))
    }

    async fn request_state(&mut self, request: &Outgoing) -> Result<Answer> {
        let buffer_cleared_at = self.now() + PARTIAL_FRAME_TIME;
        let answer = self.request(request).await;
        let is_silent = answer.as_ref().is_err_and(|error| error.kind() == ErrorKind::NoReply);
        let may_be_mid_frame =
            self.expectation == Expectation::MaybeStandby && !self.line.model.has(Quirk::SilentStandby);
        if !(is_silent && may_be_mid_frame && self.line.last_sent < buffer_cleared_at) {
            return answer;
        }
        debug!(
            "sending {} once more after a pause, in case the unit took a stray byte for the start of a frame",
            request.name()
        );
        self.pause_until(buffer_cleared_at).await?;
        self.request_with(request, RetryPolicy { attempts: 1, wait: self.link_options.timeout }).await
    }

    /// The power read met silence. That is standby only if a different read meets it too. Nothing if it is garbled.
    async fn cross_check_silence(&mut self) -> Result<Option<PowerReading>> {
        let (model, silence, asked_at) = (self.line.model, self.line.silence, self.now());
        self.line.defer_outstanding(asked_at);
        self.line.tracker.clear_desync();
        let failure = match cross_check_read(model) {
            Some(row) => match self.try_once(&Outgoing::of(model, row, &[])).await {
                Ok(_) => {
                    debug!("the power is taken to be on, because another read is answered");
                    return Ok(Some(PowerReading { value: PowerState::On.into(), certainty: Certainty::Sure }));
                }
                Err(error) => Some(error),
            },
            None => None,
        };
        let now = self.now();
        match failure.map(|error| (error.kind(), error)) {
            // A unit that is on would have answered.
            Some((ErrorKind::Refused, _)) => {
                let silence = silence.filter(|_| self.line.opened_at <= asked_at);
                let refused_by = now.min(asked_at + self.link_options.timeout);
                self.line.silence = Some(Silence::after_frame(silence, asked_at, refused_by));
            }
            // The silence was the answer, so the next run need not wait for another.
            None | Some((ErrorKind::NoReply, _)) => self.line.defer_outstanding(now),
            Some((ErrorKind::Rejected, _)) => return Ok(Some(standby(Certainty::Contradicted))),
            Some((ErrorKind::Garbled, _)) => return Ok(None),
            Some((_, error)) => return Err(error),
        }
        Ok(Some(standby(if self.line.is_long_silent(now) { Certainty::LongSilence } else { Certainty::BriefSilence })))
    }
}
