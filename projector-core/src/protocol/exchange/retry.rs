//! One request and its answer: getting back in step, retries, and the forms of CRC.

use super::outgoing::Outgoing;
use super::send_receive::Exchange;
use super::step::Expectation;
use super::transport::Transport;
use crate::logging::{debug, info, log};
use crate::protocol::wire::{Answer, DONE, REFUSED, REJECTED, Resync, ResyncOutcome, ResyncStep};
use crate::time::{Seconds, Time};
use crate::timing::{BUSY_BRIDGE_PAUSE, POWER_ON_EXTRA_TIMEOUT};
use crate::{Advice, CrcForm, Error, ErrorKind, Kind, PowerState, Quirk, Result};
use alloc::{format, string::String, vec};
use core::time::Duration;
use log::Level;
use projector_table::Parts;

const READ_ATTEMPTS: u32 = 3;

/// How often a request is sent, and how long each reply is waited for.
#[derive(Clone, Copy)]
pub(super) struct RetryPolicy {
    pub attempts: u32,
    pub wait: Duration,
}

pub(crate) fn taken_by(reader: &str) -> String {
    format!("another program, {reader}, has the port open and may be taking the replies; close it")
}

impl<P: Transport> Exchange<'_, P> {
    pub async fn connect(&mut self) -> Result<()> {
        let give_up = self.now() + self.link_options.timeout;
        while !self.port.is_open() {
            if let Err(error) = self.open().await {
                self.pause_if_busy(error, give_up).await?;
            }
        }
        Ok(())
    }

    /// Gives the answer to a request that ran.
    pub async fn request(&mut self, request: &Outgoing) -> Result<Answer> {
        if !request.expect.is_power() {
            self.restore_deferred().await?;
        }
        let wait = if self.powers_on(request) {
            self.link_options.timeout + POWER_ON_EXTRA_TIMEOUT
        } else if self.silence_is_standby(request) {
            self.link_options.timeout / 2
        } else {
            self.link_options.timeout
        };
        self.request_with(request, RetryPolicy { attempts: if request.is_read() { READ_ATTEMPTS } else { 1 }, wait })
            .await
    }

    /// One short attempt at a read, for when silence is an answer too.
    pub async fn try_once(&mut self, request: &Outgoing) -> Result<Answer> {
        self.request_with(request, RetryPolicy { attempts: 1, wait: self.link_options.timeout / 2 }).await
    }

    pub async fn request_with(&mut self, request: &Outgoing, policy: RetryPolicy) -> Result<Answer> {
        let give_up = self.now() + self.link_options.timeout;
        let answer = loop {
            let paused = match self.request_in_some_form(request, policy).await {
                Ok(answer) => break answer,
                Err(error) => self.pause_if_busy(error, give_up).await,
            };
            if let Err(error) = paused {
                return Err(self.after_failure(error).await);
            }
        };
        if answer.status != DONE {
            return Err(self.declined(request, answer.status));
        }
        self.line.proven[usize::from(request.code)] = true;
        Ok(answer)
    }

    async fn restore_deferred(&mut self) -> Result<()> {
        if self.line.silence.is_none()
            && let Some(until) = self.line.deferred.last_expiry(self.now())
        {
            // The unit has woken. Most likely it never received them, and they would swallow its replies.
            debug!("waiting for late replies to the reads from before the unit woke");
            self.pause_until(until).await?;
        }
        self.line.restore_deferred(self.port.now());
        Ok(())
    }

    /// A bridge that has another client accepts, says so and hangs up. It has then passed nothing on.
    async fn pause_if_busy(&mut self, error: Error, give_up: Time) -> Result<()> {
        if !error.is_busy() || self.now() >= give_up {
            return Err(error);
        }
        debug!("trying again: {error}");
        self.pause_until(self.now() + BUSY_BRIDGE_PAUSE).await
    }

    /// Sees to it that no frame of a failed request reaches the projector later.
    async fn after_failure(&mut self, error: Error) -> Error {
        if !error.is_unanswered() {
            self.port.discard_undelivered();
            return error;
        }
        let Err(network) = self.port.confirm_delivery().await else { return error };
        self.line.silence = None;
        network.or_may_have_run(error.may_have_run())
    }

    /// An `02` says that the frame did not run, so it is safe to send in another form.
    async fn request_in_some_form(&mut self, request: &Outgoing, policy: RetryPolicy) -> Result<Answer> {
        if let Some(pinned) = self.link_options.form {
            return self.request_in_form(request, pinned, policy).await;
        }
        let (mut form, mut tried) = (self.line.form, vec![]);
        loop {
            let answer = self.request_in_form(request, form, policy).await?;
            if answer.status != REJECTED {
                self.line.form = form;
                return Ok(answer);
            }
            tried.push(request.frame(form));
            let Some(other) = CrcForm::ALL.iter().find(|other| !tried.contains(&request.frame(**other))) else {
                return Ok(answer);
            };
            info!("sending {} again with the {} CRC, because it was rejected", request.name(), other.name());
            form = *other;
        }
    }

    async fn request_in_form(&mut self, request: &Outgoing, form: CrcForm, policy: RetryPolicy) -> Result<Answer> {
        self.prepare(request).await?;
        if !request.is_read() {
            self.port.before_command()?;
        }
        let (now, replies_before) = (self.now(), self.line.tracker.replies());
        // A unit that is on and still busy with an earlier request is silent too.
        let may_be_busy = self.silence_is_standby(request) && !self.line.is_long_silent(now);
        let busy_until = if may_be_busy { now + self.line.outstanding_for(now) } else { now };
        for attempt in 1..=policy.attempts {
            if attempt > 1 {
                if self.expectation != Expectation::FallingSilent {
                    self.port.close_if_dead();
                }
                self.clear_for(request).await?;
                if let Some(late) = self.line.tracker.take_answer().filter(|answer| !answer.inherited) {
                    return Ok(late);
                } else if !request.expect.is_power() && self.port.is_needed_elsewhere() {
                    return Err(Error::interrupted());
                }
                let is_expected = self.silence_is_standby(request) || self.expectation == Expectation::Nothing;
                let level = if is_expected { Level::Debug } else { Level::Info };
                log!(level, "sending {} again, because no reply came", request.name());
            }
            let extra = if attempt == policy.attempts { busy_until.since(self.now()) } else { Duration::ZERO };
            if let Some(answer) = self.attempt(request, form, policy.wait + extra).await? {
                return Ok(answer);
            }
        }
        let others_answered = self.line.tracker.replies() > replies_before;
        Err(self.unanswered(request, others_answered).or_may_have_run(!request.is_read()))
    }

    /// Clears the line, and gets back in step if that is needed and possible.
    async fn prepare(&mut self, request: &Outgoing) -> Result<()> {
        self.line.tracker.begin();
        self.clear_for(request).await?;
        // A fence is a read, which a unit that is not on cannot be relied on to answer.
        let is_on = matches!(self.expectation, Expectation::On | Expectation::FallingSilent)
            && !self.line.deferred.is_in_doubt(self.now());
        let may_be_off = (request.expect.is_power() && !is_on)
            || (self.powers_on(request) && self.line.model.has(Quirk::SilentStandby));
        if !may_be_off && !self.line.tracker.in_step() {
            self.resync().await?;
            self.line.tracker.begin();
            self.clear_for(request).await?;
        }
        // A state that came before the request is no answer to it.
        self.line.tracker.take_answer();
        Ok(())
    }

    /// Sends once. Gives the answer, nothing if the line was silent, or an error if it was garbled.
    async fn attempt(&mut self, request: &Outgoing, form: CrcForm, wait: Duration) -> Result<Option<Answer>> {
        let outcome = match self.transmit(request, form).await {
            Ok(()) => self.await_answer(wait).await,
            Err(error) => Err(error),
        };
        match outcome {
            Ok(Some(answer)) => {
                self.line.record_answer(request, &answer, self.port.now());
                Ok(Some(answer))
            }
            Ok(None) if self.line.is_garbled(self.now()) => {
                Err(self.garbled(request).or_may_have_run(!request.is_read()))
            }
            Err(turned_away) if turned_away.is_busy() => {
                self.line.forget_outstanding();
                Err(turned_away)
            }
            outcome => outcome.map_err(|error| error.or_may_have_run(!request.is_read())),
        }
    }

    pub async fn resync(&mut self) -> Result<()> {
        let (mut state, mut step) = Resync::START;
        while step != ResyncStep::GoAhead {
            let outcome = match (self.fence(), step) {
                (None, _) => ResyncOutcome::NoFenceLeft,
                (Some(fence), ResyncStep::SendFence { timeouts }) => self.send_fence(&fence, timeouts).await?,
                (Some(fence), _) => {
                    self.line.tracker.begin();
                    self.clear_for(&fence).await?;
                    self.sync_status()
                }
            };
            (state, step) = state.after(outcome);
        }
        self.line.tracker.clear_desync();
        Ok(())
    }

    fn sync_status(&self) -> ResyncOutcome {
        if self.line.tracker.in_step() { ResyncOutcome::InStep } else { ResyncOutcome::OutOfStep }
    }

    async fn send_fence(&mut self, fence: &Outgoing, timeouts: u32) -> Result<ResyncOutcome> {
        debug!("sending {} first, to get back in step", fence.name());
        let replies_before = self.line.tracker.replies();
        self.attempt(fence, self.line.form, timeouts * self.link_options.timeout).await?;
        if self.line.tracker.replies() > replies_before {
            return Ok(self.sync_status());
        }
        // The caller's request must not queue up behind a network that is down.
        self.port.confirm_delivery().await?;
        Ok(ResyncOutcome::Silence)
    }

    /// A read of a fixed width that is not outstanding: the power's if possible, or else one that has worked.
    fn fence(&self) -> Option<Outgoing> {
        let model = self.line.model;
        let has_fixed_width = |read: &Outgoing| {
            let setting = read.expect.setting().map(Parts::parts);
            setting.is_some_and(|setting| setting.min_width == setting.width && setting.kind != Kind::Text)
        };
        let is_not_outstanding = |read: &Outgoing| self.line.outstanding().all(|outstanding| outstanding != read.code);
        let reads = model.commands().iter().map(|row| Outgoing::of(model, row, &[]));
        let usable = reads.filter(|read| has_fixed_width(read) && is_not_outstanding(read));
        usable.min_by_key(|read| (!read.expect.is_power(), !self.line.is_proven(read)))
    }

    fn powers_on(&self, request: &Outgoing) -> bool {
        request.power_target(self.line.model) == Some(PowerState::On)
    }

    fn silence_is_standby(&self, request: &Outgoing) -> bool {
        request.expect.is_power() && self.line.model.has(Quirk::SilentStandby)
    }

    fn declined(&self, request: &Outgoing, status: u8) -> Error {
        let (name, model) = (request.name(), self.line.model.name());
        if status == REFUSED {
            let why = "it may be in standby, warming up or cooling, or on an input that this does not apply to";
            return Error::new(ErrorKind::Refused, format!("the projector refused {name} (01): {why}"));
        }
        let why = format!("check that it is a {model}; old firmware lacks some commands");
        Error::new(ErrorKind::Rejected, format!("the projector rejected {name} as unknown (02): {why}"))
    }

    fn garbled(&mut self, request: &Outgoing) -> Error {
        let advice = if self.line.tracker.noise().looped {
            "our own bytes came back; check the cable for a loopback, and the bridge for local echo".into()
        } else if let Some(reader) = self.port.other_reader() {
            taken_by(&reader)
        } else {
            format!("check the cable, the model and the speed ({} baud)", self.line.model.baud())
        };
        let (name, seen) = (request.name(), self.line.show_latest());
        Error::new(ErrorKind::Garbled, format!("garbled reply to {name} ({seen}): {advice}")).advising(Advice::Diagnose)
    }

    fn unanswered(&mut self, request: &Outgoing, others_answered: bool) -> Error {
        let model = self.line.model;
        if others_answered && self.silence_is_standby(request) {
            // Silence means standby on this model, and this was not silence.
            return Error::new(ErrorKind::Garbled, "the replies are out of step with the requests; try again");
        }
        let advice = if let Some(reader) = self.port.other_reader() {
            taken_by(&reader)
        } else if others_answered {
            "replies are late or lost; raise the timeout".into()
        } else if model.has(Quirk::SilentStandby) {
            format!("the {} is silent in standby; switch it on", model.name())
        } else {
            "check the cable and the mains, and whether another program reads the port".into()
        };
        let (name, seconds) = (request.name(), Seconds(self.link_options.timeout));
        Error::new(ErrorKind::NoReply, format!("no reply to {name} within {seconds} s: {advice}"))
            .advising(Advice::Diagnose)
    }
}
