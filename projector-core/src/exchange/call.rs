//! One request and its answer: getting back in step, retries, and the forms of CRC.

use super::Outgoing;
use super::line::{Familiarity, Line};
use crate::link::Port;
use crate::wire::{Answer, DONE, Outcome, REFUSED, REJECTED, Resync, Step};
use crate::{CrcForm, Error, ErrorKind, Kind, Quirk, Result};
use log::debug;
use projector_table::Parts;
use projector_table::vocabulary::ON;
use std::time::Duration;

const READ_ATTEMPTS: u32 = 3;
/// Units take about a second longer to acknowledge power-on.
const POWER_ON_EXTRA: Duration = Duration::from_secs(1);
const BUSY_PAUSE: Duration = Duration::from_millis(100);

/// How often a request is sent, and how long each reply is waited for.
#[derive(Clone, Copy)]
struct Effort {
    attempts: u32,
    wait: Duration,
}

pub(crate) struct Exchange {
    line: Line,
    /// The form that last worked.
    form: CrcForm,
    /// The codes that the projector has taken.
    proven: [bool; 256],
    /// What the last power read said.
    believed_on: bool,
}

fn is_busy(error: &Error) -> bool {
    error.io_kind() == Some(std::io::ErrorKind::ResourceBusy)
}

impl Exchange {
    pub fn new(line: Line) -> Self {
        Self { line, form: CrcForm::default(), proven: [false; 256], believed_on: false }
    }

    pub fn line(&self) -> &Line {
        &self.line
    }

    pub fn line_mut(&mut self) -> &mut Line {
        &mut self.line
    }

    pub(super) fn believe_on(&mut self, is_on: bool) {
        self.believed_on = is_on;
    }

    pub fn connect(&mut self) -> Result<()> {
        if self.line.port().is_open() { Ok(()) } else { self.while_busy(|exchange| exchange.line.open()) }
    }

    /// Gives the answer to a request that ran.
    pub fn call(&mut self, request: &Outgoing) -> Result<Answer> {
        if !request.expect.is_power() {
            self.line.recall_set_aside()?;
        }
        let timeout = self.line.options().reply_timeout();
        let wait = if self.powers_on(request) {
            timeout + POWER_ON_EXTRA
        } else if self.silence_is_standby(request) {
            timeout / 2
        } else {
            timeout
        };
        self.call_with(request, Effort { attempts: if request.is_read() { READ_ATTEMPTS } else { 1 }, wait })
    }

    /// One short attempt at a read, for when silence is an answer too.
    pub fn glance(&mut self, request: &Outgoing) -> Result<Answer> {
        self.call_with(request, Effort { attempts: 1, wait: self.line.options().reply_timeout() / 2 })
    }

    fn call_with(&mut self, request: &Outgoing, effort: Effort) -> Result<Answer> {
        let answer = self.while_busy(|exchange| exchange.call_in_some_form(request, effort));
        let answer = answer.map_err(|error| self.after_failure(error));
        self.line.leave_note();
        let answer = answer?;
        if answer.status != DONE {
            return Err(self.declined(request, answer.status));
        }
        self.proven[usize::from(request.code)] = true;
        Ok(answer)
    }

    /// A bridge that has another client accepts, says so and hangs up. It has then passed nothing on.
    fn while_busy<T>(&mut self, mut attempt: impl FnMut(&mut Self) -> Result<T>) -> Result<T> {
        let give_up = self.line.now() + self.line.options().reply_timeout();
        loop {
            match attempt(self) {
                Err(error) if is_busy(&error) && self.line.port().can_reopen() && self.line.now() < give_up => {
                    debug!("trying again: {error}");
                    self.line.pause_until(self.line.now() + BUSY_PAUSE)?;
                }
                result => return result,
            }
        }
    }

    /// Sees to it that no frame of a failed call reaches the projector later.
    fn after_failure(&mut self, error: Error) -> Error {
        if !error.is_unanswered() {
            self.line.with_port(|port, _| port.discard_undelivered());
            return error;
        }
        let Err(network) = self.line.with_port(Port::confirm_delivery) else { return error };
        self.line.set_silence(None);
        network.after_sending(error.may_have_run())
    }

    /// An `02` says that the frame did not run, so it is safe to send in another form.
    fn call_in_some_form(&mut self, request: &Outgoing, effort: Effort) -> Result<Answer> {
        if let Some(pinned) = self.line.options().pinned_form() {
            return self.call_in_form(request, pinned, effort);
        }
        let mut answer = self.call_in_form(request, self.form, effort)?;
        let mut tried = vec![self.form];
        for form in CrcForm::ALL.iter().copied() {
            if answer.status == REJECTED && tried.iter().all(|other| request.frame(*other) != request.frame(form)) {
                debug!("sending {} again with the {} CRC, because it was rejected", request.name(), form.name());
                answer = self.call_in_form(request, form, effort)?;
                tried.push(form);
                self.form = if answer.status == REJECTED { self.form } else { form };
            }
        }
        Ok(answer)
    }

    fn call_in_form(&mut self, request: &Outgoing, form: CrcForm, effort: Effort) -> Result<Answer> {
        self.prepare(request)?;
        let replies_before = self.line.tracker().replies();
        // A lit unit that is still busy with an earlier request is silent too.
        let may_be_busy = self.silence_is_standby(request) && !self.line.is_long_silent();
        let busy_until = self.line.now() + if may_be_busy { self.line.owed_left() } else { Duration::ZERO };
        for attempt in 1..=effort.attempts {
            if attempt > 1 {
                self.line.clear_for(request.expect, self.familiarity(request))?;
                if let Some(late) = self.line.take_answer().filter(|answer| !answer.inherited) {
                    return Ok(late);
                }
                debug!("sending {} again, because no reply came", request.name());
            }
            let extra = busy_until.saturating_duration_since(self.line.now());
            let wait = if attempt == effort.attempts { effort.wait + extra } else { effort.wait };
            if let Some(answer) = self.attempt(request, form, wait)? {
                return Ok(answer);
            }
        }
        let others_answered = self.line.tracker().replies() > replies_before;
        Err(self.unanswered(request, others_answered).after_sending(!request.is_read()))
    }

    /// Clears the line, and gets back in step if that is needed and possible.
    fn prepare(&mut self, request: &Outgoing) -> Result<()> {
        self.line.begin_call();
        self.line.clear_for(request.expect, self.familiarity(request))?;
        // A fence is a read, which a unit that is not on cannot be relied on to answer.
        let may_be_dark = (request.expect.is_power() && !self.believed_on)
            || (self.powers_on(request) && self.line.model().has(Quirk::SilentStandby));
        if !may_be_dark && !self.line.tracker().in_step() {
            self.resync()?;
            self.line.begin_call();
            self.line.clear_for(request.expect, self.familiarity(request))?;
        }
        // A state that came before the request is no answer to it.
        self.line.take_answer();
        Ok(())
    }

    /// Sends once. Gives the answer, nothing if the line was silent, or an error if it was garbled.
    fn attempt(&mut self, request: &Outgoing, form: CrcForm, wait: Duration) -> Result<Option<Answer>> {
        let model = self.line.model();
        match request.power_target(model) {
            Some(ON) => self.line.change_timers(|timers, now| timers.power_on_sent(model.parts().hold_seconds, now)),
            Some(_) => self.line.change_timers(|timers, _| timers.not_starting()),
            None => {}
        }
        let outcome = self.line.transmit(request, form).and_then(|()| self.line.await_answer(wait));
        let turned_away = outcome.as_ref().is_err_and(is_busy) && self.line.port().can_reopen();
        if turned_away {
            self.line.forget_owed();
        }
        let declined = matches!(&outcome, Ok(Some(answer)) if answer.status != DONE);
        if self.powers_on(request) && (declined || turned_away) {
            self.line.change_timers(|timers, _| timers.not_starting());
        }
        let outcome = match outcome {
            Ok(None) if self.line.is_garbled() => Err(self.garbled(request)),
            outcome => outcome,
        };
        outcome.map_err(|error| error.after_sending(!request.is_read() && !turned_away))
    }

    fn resync(&mut self) -> Result<()> {
        let (mut state, mut step) = Resync::START;
        while step != Step::GoAhead {
            let outcome = match (self.fence(), step) {
                (None, _) => Outcome::NoFenceLeft,
                (Some(fence), Step::SendFence) => self.send_fence(&fence)?,
                (Some(fence), _) => {
                    self.line.begin_call();
                    self.line.clear_for(fence.expect, Familiarity::Untried)?;
                    self.standing()
                }
            };
            (state, step) = state.after(outcome);
        }
        self.line.forgive();
        Ok(())
    }

    fn standing(&self) -> Outcome {
        if self.line.tracker().in_step() { Outcome::InStep } else { Outcome::OutOfStep }
    }

    fn send_fence(&mut self, fence: &Outgoing) -> Result<Outcome> {
        debug!("sending {} first, to get back in step", fence.name());
        let replies_before = self.line.tracker().replies();
        self.attempt(fence, self.form, self.line.options().reply_timeout())?;
        if self.line.tracker().replies() > replies_before {
            return Ok(self.standing());
        }
        // The caller's request must not queue up behind a network that is down.
        self.line.with_port(Port::confirm_delivery)?;
        Ok(Outcome::Silence)
    }

    /// A read of a fixed width that is owed no reply: the power's if possible, or else one that has worked.
    fn fence(&self) -> Option<Outgoing<'static>> {
        let model = self.line.model();
        let has_fixed_width = |read: &Outgoing| {
            let setting = read.expect.setting().map(Parts::parts);
            setting.is_some_and(|setting| setting.min_width == setting.width && setting.kind != Kind::Text)
        };
        let is_unowed = |read: &Outgoing| self.line.tracker().owed().all(|owed| owed != read.code);
        let reads = model.commands().iter().map(|row| Outgoing::of(model, row, &[]));
        let usable = reads.filter(|read| has_fixed_width(read) && is_unowed(read));
        usable.min_by_key(|read| (!read.expect.is_power(), self.familiarity(read) == Familiarity::Untried))
    }

    fn familiarity(&self, request: &Outgoing) -> Familiarity {
        // With another value, the same code may still be rejected for its CRC.
        if self.proven[usize::from(request.code)] && request.value.is_empty() {
            Familiarity::Proven
        } else {
            Familiarity::Untried
        }
    }

    fn powers_on(&self, request: &Outgoing) -> bool {
        request.power_target(self.line.model()) == Some(ON)
    }

    fn silence_is_standby(&self, request: &Outgoing) -> bool {
        request.expect.is_power() && self.line.model().has(Quirk::SilentStandby)
    }

    fn declined(&self, request: &Outgoing, status: u8) -> Error {
        let (name, model) = (request.name(), self.line.model().name());
        if status == REFUSED {
            let why = "it may be in standby, warming up or cooling, or on an input that this does not apply to";
            return Error::new(ErrorKind::Refused, format!("the projector refused {name} (01): {why}"));
        }
        let why = format!("check that it is a {model}; old firmware lacks some commands");
        Error::new(ErrorKind::Rejected, format!("the projector rejected {name} as unknown (02): {why}"))
    }

    fn garbled(&self, request: &Outgoing) -> Error {
        let mend = if self.line.tracker().noise().looped {
            "our own bytes came back; check the cable for a loopback, and the bridge for local echo".into()
        } else {
            format!("check the cable, the model and the speed ({} baud)", self.line.model().baud())
        };
        let (name, seen) = (request.name(), self.line.show_heard());
        Error::new(ErrorKind::Garbled, format!("garbled reply to {name} ({seen}): {mend}, or run `projector doctor`"))
    }

    fn unanswered(&self, request: &Outgoing, others_answered: bool) -> Error {
        let model = self.line.model();
        if others_answered && self.silence_is_standby(request) {
            // Silence means standby on this model, and this was not silence.
            return Error::new(ErrorKind::Garbled, "the replies are out of step with the requests; try again");
        }
        let mend = if others_answered {
            "replies are late or lost; raise the timeout".into()
        } else if model.has(Quirk::SilentStandby) {
            format!("the {} is silent in standby; switch it on, or run `projector doctor`", model.name())
        } else {
            "check the cable and the mains, or run `projector doctor`".into()
        };
        let (name, seconds) = (request.name(), self.line.options().reply_timeout().as_secs_f32());
        Error::new(ErrorKind::NoReply, format!("no reply to {name} within {seconds} s: {mend}"))
    }
}
