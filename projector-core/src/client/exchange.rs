//! One request and its answer: getting back in step, retries, and the forms of CRC.

use super::line::{Line, QUIET};
use crate::Quirk;
use crate::tracker::{Answer, DONE, Expect, REFUSED, REJECTED};
use crate::{Command, CrcForm, Error, ErrorKind, Frame, Model, Result};
use projector_table::Parts;
use projector_table::{frame, vocabulary::ON};
use std::time::Duration;

const READ_ATTEMPTS: u32 = 3;
const FENCE_ROUNDS: usize = 16;
/// Units take about a second longer to acknowledge power-on.
const POWER_ON_EXTRA: Duration = Duration::from_secs(1);
/// More unasked frames and text than this within one timeout is babble.
const MAX_CHATTER: usize = 160;

pub(super) struct Outgoing<'a> {
    pub code: u8,
    pub value: &'a [u8],
    /// The table's row for the code, if it has one.
    pub row: Option<&'static Command>,
    pub expect: Expect,
}

impl<'a> Outgoing<'a> {
    pub fn of(model: &'static Model, row: &'static Command, value: &'a [u8]) -> Self {
        Self { code: row.code(), value, row: Some(row), expect: Expect::of(model, row) }
    }

    fn frame(&self, form: CrcForm) -> Frame {
        frame::request(self.code, self.value, form, self.row.map(Command::listed_crc))
    }

    fn is_read(&self) -> bool {
        self.expect.setting().is_some()
    }

    fn silence_is_standby(&self, model: &Model) -> bool {
        self.expect.is_power() && model.has(Quirk::SilentStandby)
    }

    fn name(&self) -> String {
        self.row.map_or_else(|| format!("code {:#04x}", self.code), |row| row.name().to_string())
    }
}

pub(crate) struct Wire {
    pub line: Line,
    form: CrcForm,
    /// The codes that the projector has taken.
    proven: [bool; 256],
    /// What the last power read said.
    pub(super) believed_on: bool,
}

impl Wire {
    pub(super) fn new(line: Line) -> Self {
        Self { form: line.options.crc_form.unwrap_or_default(), line, proven: [false; 256], believed_on: false }
    }

    /// Gives the answer to a request that ran.
    pub(super) fn exchange(&mut self, request: &Outgoing) -> Result<Answer> {
        let answer = self.in_some_form(request);
        self.line.leave_note();
        let (answer, name, model) = (answer?, || request.name(), &self.line.model.name());
        let (kind, message) = match answer.status() {
            DONE => {
                self.proven[usize::from(request.code)] = true;
                return Ok(answer);
            }
            REFUSED => {
                let why = "it may be in standby, warming up or cooling, or on an input that this does not apply to";
                (ErrorKind::Refused, format!("the projector refused {} (01): {why}", name()))
            }
            _ => {
                let why = format!("check that it is a {model}; old firmware lacks some commands");
                (ErrorKind::Rejected, format!("the projector rejected {} as unknown (02): {why}", name()))
            }
        };
        Err(Error::new(kind, message))
    }

    /// An `02` says that the frame did not run, so it is safe to send in another form.
    fn in_some_form(&mut self, request: &Outgoing) -> Result<Answer> {
        let mut tried = vec![request.frame(self.form)];
        let mut answer = self.call(request, &tried[0])?;
        for form in CrcForm::ALL.iter().copied() {
            if answer.status() != REJECTED || self.line.options.crc_form.is_some() {
                break;
            }
            let frame = request.frame(form);
            if !tried.contains(&frame) {
                answer = self.call(request, &frame)?;
                tried.push(frame);
                if answer.status() != REJECTED {
                    self.form = form;
                }
            }
        }
        Ok(answer)
    }

    fn call(&mut self, request: &Outgoing, frame: &[u8]) -> Result<Answer> {
        let model = self.line.model;
        let powers_on = request.row.and_then(|row| model.power_target(row)).is_some_and(|state| state.name() == ON);
        // A fence is a read, which a unit that is not on cannot be relied on to answer.
        let unfenced =
            (request.expect.is_power() && !self.believed_on) || (powers_on && model.has(Quirk::SilentStandby));
        let mut wait = match self.line.timeout() {
            timeout if powers_on => timeout + POWER_ON_EXTRA,
            timeout if request.silence_is_standby(model) => timeout / 2,
            timeout => timeout,
        };
        let proven = self.proven[usize::from(request.code)] && request.value.is_empty();
        self.line.tracker.begin();
        self.line.clear_for(request.expect, proven)?;
        if !unfenced && !self.line.tracker.in_step() {
            self.fence()?;
            self.line.tracker.begin();
            self.line.clear_for(request.expect, proven)?;
        }
        let (replies_before, earlier_owed_until) = (self.line.tracker.replies, self.line.owed_until());
        let secret = request.row.is_some_and(|row| row.passwords() > 0);
        for attempt in 0..if request.is_read() { READ_ATTEMPTS } else { 1 } {
            if attempt > 0 {
                self.line.clear_for(request.expect, proven)?;
            }
            if let Some(late) = self.line.tracker.answer.take().filter(|answer| !answer.inherited) {
                return Ok(late);
            }
            if powers_on {
                self.line.set_holding(true);
            }
            // A lit unit that is still busy with an earlier request is silent too.
            if request.silence_is_standby(model) && attempt + 1 == READ_ATTEMPTS {
                wait += earlier_owed_until.saturating_duration_since(self.line.now());
            }
            let outcome = self.line.transmit(frame, request.expect, secret).and_then(|()| self.reply(request, wait));
            if let Some(answer) = outcome.map_err(|error| error.after_sending(!request.is_read()))? {
                if powers_on && answer.status() != DONE {
                    self.line.set_holding(false);
                }
                return Ok(answer);
            }
        }
        Err(self.unanswered(request, self.line.tracker.replies > replies_before).after_sending(!request.is_read()))
    }

    /// The answer, nothing if the line was silent, or an error if it was garbled.
    fn reply(&mut self, request: &Outgoing, wait: Duration) -> Result<Option<Answer>> {
        let answer = self.line.await_answer(wait)?;
        let (line, noise) = (&self.line, self.line.tracker.noise);
        let babbling = noise.chatter > MAX_CHATTER || (line.heard.len() > 20 && line.now() < line.last_heard + QUIET);
        if answer.is_some() || !(noise.junk > 0 || noise.looped || babbling) {
            return Ok(answer);
        }
        let mend = match noise.looped {
            true => "our own bytes came back; check the cable for a loopback, and the bridge for local echo".into(),
            false => format!("check the cable, the model and the speed ({} baud)", line.model.baud()),
        };
        let seen = line.show_received(&line.heard[..line.heard.len().min(16)]);
        let message = format!("garbled reply to {} ({seen}): {mend}, or run `projector doctor`", request.name());
        Err(Error::new(ErrorKind::Garbled, message))
    }

    fn unanswered(&self, request: &Outgoing, others_answered: bool) -> Error {
        let (model, name, seconds) = (self.line.model, request.name(), self.line.timeout().as_secs_f32());
        let mend = match others_answered {
            // Silence means standby on some models, and this was not silence.
            true if request.silence_is_standby(model) => {
                return Error::new(ErrorKind::Garbled, "the replies are out of step with the requests; try again");
            }
            true => "replies are late or lost; raise the timeout".into(),
            false if model.has(Quirk::SilentStandby) => {
                format!("the {} is silent in standby; switch it on, or run `projector doctor`", model.name())
            }
            false => "check the cable and the mains, or run `projector doctor`".into(),
        };
        Error::new(ErrorKind::NoReply, format!("no reply to {name} within {seconds} s: {mend}"))
    }

    /// Gets back in step with a read that is not among the unanswered ones. Its reply names it, and replies keep
    /// their order, so after it nothing older can come.
    ///
    /// If the line stays silent the caller goes ahead: the tracker still keeps late replies from it.
    fn fence(&mut self) -> Result<()> {
        let model = self.line.model;
        for _ in 0..FENCE_ROUNDS {
            let reads = model.commands().iter().map(|row| Outgoing::of(model, row, &[]));
            let usable = |read: &Outgoing| {
                read.expect.setting().is_some_and(|setting| setting.parts().min_width == setting.parts().width)
                    && self.line.tracker.owed().all(|owed| owed != read.code)
            };
            let rank = |read: &Outgoing| (!read.expect.is_power(), !self.proven[usize::from(read.code)]);
            let Some(read) = reads.filter(usable).min_by_key(rank) else { break };
            self.line.tracker.begin();
            self.line.clear_for(read.expect, false)?;
            if self.line.tracker.in_step() {
                break;
            }
            let replies_before = self.line.tracker.replies;
            self.line.transmit(&read.frame(self.form), read.expect, false)?;
            self.reply(&read, self.line.timeout())?;
            if self.line.tracker.in_step() || self.line.tracker.replies == replies_before {
                break;
            }
        }
        self.line.tracker.set_dirty(false);
        Ok(())
    }
}
