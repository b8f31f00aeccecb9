//! One setting on its way to its value, and who is waiting for it.

use super::set::{Reached, reach};
use super::switching::Deadline;
use super::unit::Unit;
use crate::exchange::Event;
use crate::goal::means::Means;
use crate::goal::{Entry, Outcome, Report, Wish};
use crate::{Choice, Error, ErrorKind, Result, Value};
use log::debug;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// How long a unit may take to show a change, as while it looks for the new input's signal.
const SHOWN_WITHIN: Duration = Duration::from_secs(3);
const MAX_ATTEMPTS: u8 = 3;

/// Whoever asked for a plan. It collects what comes of each setting.
#[derive(Debug, Default)]
pub(crate) struct Requester {
    withdrawn: AtomicBool,
    entries: Mutex<Vec<Entry>>,
}

impl Requester {
    pub fn withdraw(&self) {
        self.withdrawn.store(true, Relaxed);
    }

    pub fn has_withdrawn(&self) -> bool {
        self.withdrawn.load(Relaxed)
    }

    pub fn record(&self, entry: Entry) {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner).push(entry);
    }

    pub fn report(&self) -> Report {
        Report::new(self.entries.lock().unwrap_or_else(PoisonError::into_inner).clone())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    /// Read it, and change it if it differs.
    Compare,
    /// Change it without reading first: it is known to differ.
    Change,
    /// Change it, and expect no read to work.
    ChangeUnread,
    /// It was changed. Read until it shows.
    Verify { until: Instant },
}

/// What came of one step.
pub(super) enum Progress {
    Done(Outcome),
    /// The next step can follow at once.
    Continue,
    /// The change has not shown yet.
    NotYet,
    Refused(Error),
    /// The line is in doubt. The task may be tried again if the unit is still there.
    Trouble,
}

pub(super) struct Task {
    pub wish: Wish,
    pub requesters: Vec<Arc<Requester>>,
    /// Its requesters were told that it is pending, so it goes on without them.
    pub is_kept: bool,
    pub deadline: Deadline,
    pub awaits_power: bool,
    pub not_before: Instant,
    pub was: Option<Value>,
    stage: Stage,
    attempts: u8,
    /// A command for it may have run.
    touched: bool,
}

impl Task {
    pub fn new(wish: Wish, deadline: Deadline, now: Instant) -> Self {
        let lacks_byte = |choice: &Choice| Some(choice.name()) == wish.target.name() && choice.byte().is_none();
        let read_would_show_it = wish.setting.is_readable() && !wish.setting.choices().iter().any(lacks_byte);
        let stage = if read_would_show_it { Stage::Compare } else { Stage::ChangeUnread };
        let (requesters, was) = (Vec::new(), None);
        Self {
            wish,
            requesters,
            is_kept: false,
            deadline,
            awaits_power: false,
            not_before: now,
            was,
            stage,
            attempts: 0,
            touched: false,
        }
    }

    /// Spares the first read, if a recent one showed another value.
    pub fn rely_on(&mut self, recent: Option<&Value>) {
        if self.stage == Stage::Compare && recent.is_some_and(|value| *value != self.wish.target) {
            (self.stage, self.was) = (Stage::Change, recent.cloned());
        }
    }

    pub fn is_wanted(&self) -> bool {
        self.is_kept || !self.requesters.iter().all(|requester| requester.has_withdrawn())
    }

    pub fn has_changed_something(&self) -> bool {
        self.touched
    }

    /// The outcome if it ends now with this error. A change that the unit took is no failure.
    pub fn cut_short(&self, error: Error) -> Outcome {
        match self.stage {
            Stage::Verify { .. } => Outcome::Sent,
            _ => Outcome::Failed(error.after_sending(self.touched)),
        }
    }

    /// An error is the caller's interrupt.
    pub fn step(&mut self, unit: &mut Unit) -> Result<Progress> {
        let outcome = match self.stage {
            Stage::Compare => self.compare(unit),
            Stage::Change | Stage::ChangeUnread => self.change(unit),
            Stage::Verify { until } => self.verify(unit, until),
        };
        let error = match outcome {
            Ok(progress) => return Ok(progress),
            Err(error) => error,
        };
        self.touched |= error.may_have_run();
        match error.kind() {
            ErrorKind::Interrupted => Err(error),
            ErrorKind::Refused => Ok(Progress::Refused(error)),
            ErrorKind::NoReply | ErrorKind::Garbled | ErrorKind::Link if self.prepare_retry(&error) => {
                debug!("trying {} again if the unit is still there: {error}", self.wish.setting.name());
                Ok(Progress::Trouble)
            }
            _ => Ok(Progress::Done(self.cut_short(error))),
        }
    }

    /// Says whether another attempt is safe. It begins with a read, so that no key is pressed once too often.
    fn prepare_retry(&mut self, error: &Error) -> bool {
        self.attempts += 1;
        let is_direct = matches!(self.wish.means, Means::Direct(..));
        self.stage = match self.stage {
            _ if self.attempts >= MAX_ATTEMPTS => return false,
            // Old firmware may ignore a read.
            Stage::Compare if is_direct && error.kind() == ErrorKind::NoReply && !self.touched => Stage::ChangeUnread,
            Stage::ChangeUnread if error.may_have_run() && !is_direct => return false,
            Stage::Change => Stage::Compare,
            stage => stage,
        };
        true
    }

    fn compare(&mut self, unit: &mut Unit) -> Result<Progress> {
        let is_direct = matches!(self.wish.means, Means::Direct(..));
        self.stage = match unit.read(self.wish.setting) {
            Ok(value) if value == self.wish.target => {
                self.was.get_or_insert(value);
                return Ok(Progress::Done(if self.touched { Outcome::Changed } else { Outcome::Same }));
            }
            Ok(value) => {
                self.was.get_or_insert(value);
                Stage::Change
            }
            Err(error) if error.kind() == ErrorKind::Rejected && is_direct => Stage::ChangeUnread,
            Err(error) if error.kind() == ErrorKind::Refused && is_direct => Stage::Change,
            Err(error) => return Err(error),
        };
        Ok(Progress::Continue)
    }

    fn change(&mut self, unit: &mut Unit) -> Result<Progress> {
        let Wish { setting, target, means } = &self.wish;
        unit.tell(Event::Changing(setting.name()));
        let reached = reach(unit, setting, target, means);
        if reached.is_err() && self.stage == Stage::Change {
            // By the next attempt someone else may have changed it.
            self.stage = Stage::Compare;
        }
        let outcome = match reached? {
            Reached::Told if self.stage == Stage::Change => {
                (self.touched, self.stage) = (true, Stage::Verify { until: unit.now() + SHOWN_WITHIN });
                return Ok(Progress::Continue);
            }
            Reached::Told => Outcome::Sent,
            Reached::Seen => Outcome::Changed,
            Reached::Stuck { why, .. } => return Ok(Progress::Done(Outcome::Failed(why))),
        };
        self.touched = true;
        Ok(Progress::Done(outcome))
    }

    fn verify(&mut self, unit: &mut Unit, until: Instant) -> Result<Progress> {
        let Wish { setting, target, .. } = &self.wish;
        let shown = match unit.read(setting) {
            Ok(value) if value == *target => return Ok(Progress::Done(Outcome::Changed)),
            Ok(value) => Some(value),
            Err(error) if error.is_declined() => None,
            Err(error) => return Err(error),
        };
        if unit.now() < until {
            return Ok(Progress::NotYet);
        }
        // An input without a signal may read as none, which says nothing against the change.
        let is_settable = |value: &Value| crate::lookup::value(unit.model(), setting, value).is_ok();
        Ok(Progress::Done(match shown.filter(is_settable) {
            Some(value) => {
                let message = format!("the projector took {} {target}, but reports {value}", setting.name());
                Outcome::Failed(Error::new(ErrorKind::Refused, message))
            }
            None => Outcome::Sent,
        }))
    }
}
