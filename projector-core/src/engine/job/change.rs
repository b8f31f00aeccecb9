//! One setting on its way to a value, by whichever means the model has.

use super::course::{Aim, Course, Move};
use super::progress::{Progress, WHILE_WAITING};
use crate::engine::picture::Picture;
use crate::exchange::{Certainty, Heard, Outgoing, Step};
use crate::report::Outcome;
use crate::time::Time;
use crate::{Error, ErrorKind, Reason, Result, Setting, Value};
use alloc::format;
use core::time::Duration;
use log::{debug, warn};
use projector_table::vocabulary::{COOLING, STANDBY, WARMING_UP};

const READ_AGAIN_AFTER: Duration = Duration::from_millis(100);
const MAX_ATTEMPTS: u8 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Manner {
    /// One attempt, and no more reads than the means need.
    Set,
    /// One attempt, which gives the value that it ends on.
    Relative,
    /// Wait for the unit, change only what differs, read it back, and ride trouble out.
    Apply(InTheDark),
}

/// What a plan does about a setting while nothing is switching the unit on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InTheDark {
    Fail,
    WaitUntil(Time),
    /// The plan asks for standby too.
    Skip,
}

#[derive(Clone, Debug)]
enum Stage {
    /// Finding out whether the unit can take settings.
    Look,
    Read,
    Send(Outgoing),
    /// A refusal is final only from a unit that is on, settled, and not busy with a new input.
    PowerAfterRefusal(Error),
    WitnessAfterRefusal(Error),
}

pub(crate) struct Change {
    setting: &'static Setting,
    pub manner: Manner,
    pub course: Course,
    stage: Stage,
    /// The first value that was read, and the last.
    pub was: Option<Value>,
    pub latest: Option<Value>,
    failures: u8,
    /// Its caller knows that it is waiting, so a dead line is waited for too.
    pub is_persistent: bool,
    /// A command for it may have run.
    pub has_sent: bool,
}

impl Change {
    pub fn new(setting: &'static Setting, course: Course, manner: Manner, picture: &Picture) -> Self {
        let mut change = Self {
            setting,
            manner,
            course,
            stage: Stage::Read,
            was: None,
            latest: None,
            failures: 0,
            is_persistent: false,
            has_sent: false,
        };
        change.look_first(picture);
        change
    }

    fn is_applied(&self) -> bool {
        matches!(self.manner, Manner::Apply(_))
    }

    fn look_first(&mut self, picture: &Picture) {
        self.stage = if self.is_applied() && picture.can_read_power() { Stage::Look } else { self.first_stage() };
    }

    fn first_stage(&self) -> Stage {
        let needs_no_read = self.manner == Manner::Set || !self.course.can_be_read_back;
        self.course.command_without_reading().filter(|_| needs_no_read).map_or(Stage::Read, Stage::Send)
    }

    /// The unit is known to be on.
    pub fn skip_looking(&mut self) {
        if let Stage::Look = self.stage {
            self.stage = self.first_stage();
        }
    }

    pub fn is_looking(&self) -> bool {
        matches!(self.stage, Stage::Look)
    }

    pub fn step(&self) -> Step {
        match &self.stage {
            Stage::Look | Stage::PowerAfterRefusal(_) => Step::ReadPower { is_decisive: false },
            Stage::Read => Step::Read(self.setting),
            Stage::Send(request) => Step::Send(request.clone()),
            Stage::WitnessAfterRefusal(_) => Step::AskWitness,
        }
    }

    /// A switch that cannot be read is not toggled if it is presumed to be right.
    pub fn is_needless(&self, picture: &Picture) -> bool {
        matches!(self.stage, Stage::Send(_)) && self.course.is_presumed_reached(picture)
    }

    /// The outcome if it ends now with this error. A value that the unit took is no failure of a plan.
    pub fn cut_short(&self, error: Error) -> Outcome {
        if self.is_applied() && self.course.is_written() {
            return Outcome::Sent;
        }
        Outcome::Failed(error.after_sending(self.has_sent))
    }

    pub fn hear(&mut self, heard: &Result<Heard>, picture: &mut Picture, now: Time) -> Progress {
        if let Ok(Heard::Power(reading)) = heard
            && reading.certainty == Certainty::BriefSilence
            && picture.lamp.is_on()
        {
            return Progress::Now;
        }
        match (self.stage.clone(), heard) {
            (Stage::Look, _) => self.after_looking(heard, picture, now),
            (Stage::PowerAfterRefusal(refusal), Ok(_)) if picture.lamp.is_on() => {
                self.enter(Stage::WitnessAfterRefusal(refusal))
            }
            (Stage::PowerAfterRefusal(_), Ok(_)) if self.is_applied() && is_dark(picture) => {
                self.stage = Stage::Look;
                self.after_looking(heard, picture, now)
            }
            (Stage::PowerAfterRefusal(refusal), _) => self.weigh_refusal(refusal, false, picture, now),
            (Stage::WitnessAfterRefusal(refusal), _) => {
                // Some models report on while they warm up, and refuse everything else.
                if heard.as_ref().is_err_and(|error| error.kind() == ErrorKind::Refused) {
                    picture.lamp.keep_settling(now);
                }
                self.weigh_refusal(refusal, picture.lamp.may_be_settling(now), picture, now)
            }
            (Stage::Read, Ok(Heard::Value(value))) => self.after_reading(value, picture, now),
            (Stage::Read, Err(error)) if error.is_declined() => self.after_declined_read(error, picture, now),
            (_, Ok(_)) => self.after_sending(),
            (_, Err(error)) => self.after_failure(error, picture, now),
        }
    }

    fn enter(&mut self, stage: Stage) -> Progress {
        self.stage = stage;
        Progress::Now
    }

    fn after_looking(&mut self, heard: &Result<Heard>, picture: &Picture, now: Time) -> Progress {
        let later = Progress::Later(now + WHILE_WAITING);
        match (heard, picture.lamp.state_name(), self.manner) {
            (Err(error), ..) if error.is_declined() => self.enter(self.first_stage()),
            (Err(error), ..) if self.is_persistent && error.may_pass() => later,
            (Err(error), ..) => Progress::Done(self.cut_short(error.clone())),
            (_, Some(WARMING_UP), _) => later,
            (_, Some(STANDBY | COOLING), Manner::Apply(InTheDark::WaitUntil(end))) if now < end => later,
            (_, Some(STANDBY | COOLING), Manner::Apply(InTheDark::Skip)) if !self.has_sent => {
                Progress::Done(Outcome::Skipped("the projector is off".into()))
            }
            (_, Some(state @ (STANDBY | COOLING)), _) => {
                let message =
                    format!("the power is {state}, so {} cannot be set; ask for power=on too", self.setting.name());
                Progress::Done(self.cut_short(Error::refused(message).because(Reason::PowerOff)))
            }
            _ => self.enter(self.first_stage()),
        }
    }

    fn after_reading(&mut self, value: &Value, picture: &Picture, now: Time) -> Progress {
        if !picture.values.trusts(self.setting, value, now) {
            // Somebody else's change has not shown yet, which a value of our own need not wait for.
            return match self.course.write().filter(|_| !self.has_sent) {
                Some(write) => self.enter(Stage::Send(write)),
                None => Progress::Soon(now + READ_AGAIN_AFTER),
            };
        }
        self.was.get_or_insert_with(|| value.clone());
        self.latest = Some(value.clone());
        match self.course.next_move(value) {
            Move::Send(request) => self.enter(Stage::Send(request)),
            Move::Arrived => Progress::Done(if self.has_sent { Outcome::Changed } else { Outcome::Same }),
            Move::Unconfirmed => Progress::Done(Outcome::Sent),
            Move::Stuck(why) if self.manner == Manner::Relative => {
                warn!("{why}");
                Progress::Done(Outcome::Changed)
            }
            Move::Stuck(why) | Move::Impossible(why) => Progress::failed(why.after_sending(self.has_sent)),
        }
    }

    fn after_declined_read(&mut self, error: &Error, picture: &Picture, now: Time) -> Progress {
        if self.has_sent && picture.values.may_yet_change(self.setting, now) {
            return Progress::Soon(now + READ_AGAIN_AFTER);
        } else if self.course.is_written() {
            return Progress::Done(self.cut_short(error.clone()));
        }
        match self.course.write().filter(|_| self.is_applied()) {
            Some(write) => {
                self.course.can_be_read_back = error.kind() == ErrorKind::Refused;
                self.enter(Stage::Send(write))
            }
            None => self.after_failure(error, picture, now),
        }
    }

    fn after_sending(&mut self) -> Progress {
        self.has_sent = true;
        self.course.note_taken();
        if let Stage::Send(_) = self.first_stage() { Progress::Done(Outcome::Sent) } else { self.enter(Stage::Read) }
    }

    fn after_failure(&mut self, error: &Error, picture: &Picture, now: Time) -> Progress {
        self.has_sent |= error.may_have_run();
        if error.kind() == ErrorKind::Refused {
            let may_be_passing = self.is_applied() || picture.lamp.may_be_settling(now);
            if may_be_passing && picture.can_read_power() {
                return self.enter(Stage::PowerAfterRefusal(error.clone()));
            }
            return self.weigh_refusal(error.clone(), false, picture, now);
        }
        self.failures += 1;
        // Another attempt begins with a read, so that no key is pressed once too often.
        let is_safe = self.course.can_be_read_back || self.course.write().is_some() || !error.may_have_run();
        if !(self.is_applied() && error.may_pass() && is_safe && self.failures < MAX_ATTEMPTS) {
            return Progress::Done(self.cut_short(error.clone()));
        }
        debug!("trying {} again if the unit is still there: {error}", self.setting.name());
        // Old firmware may ignore a read.
        if matches!(self.stage, Stage::Read) && error.kind() == ErrorKind::NoReply && !self.has_sent {
            self.course.can_be_read_back &= self.course.write().is_none();
        }
        self.look_first(picture);
        Progress::Now
    }

    fn weigh_refusal(&mut self, refusal: Error, is_settling: bool, picture: &Picture, now: Time) -> Progress {
        self.stage = self.first_stage();
        if is_settling {
            debug!("trying {} again, because the unit has only just come on", self.setting.name());
            Progress::Later(now + WHILE_WAITING)
        } else if self.is_applied() && picture.is_resyncing(now) {
            Progress::Soon(now + WHILE_WAITING)
        } else {
            Progress::Done(self.cut_short(refusal))
        }
    }

    /// The steps that it adds, unless it has begun to.
    pub fn steps_to_add(&mut self) -> Option<&mut i64> {
        if let Aim::By(steps) = &mut self.course.aim { Some(steps) } else { None }
    }
}

fn is_dark(picture: &Picture) -> bool {
    matches!(picture.lamp.state_name(), Some(STANDBY | WARMING_UP | COOLING))
}
