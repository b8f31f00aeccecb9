//! One run against a unit: what is known of its settings, and how one command is tried.

use super::line::RecordedLine;
use projector_codegen::evidence::{
    Answer, Event, Reading, SETTLE_TIME, UNLISTED, reason_never_to_send, value_of_choice,
};
use projector_core::vocabulary::{POWER, SOURCE, VIDEO_MODE};
use projector_core::{Choice, Command, Error, Model, Setting};
use projector_table::{Parts, Role};
use std::collections::{HashMap, HashSet};
use std::time::Duration;

const READ_ATTEMPTS: usize = 3;
const SEND_ATTEMPTS: usize = 4;
const READ_BACK_PAUSE: Duration = Duration::from_millis(150);
/// The most presses of a step key between two reads.
const MAX_BURST: i64 = 16;

/// What a person says that the projector shows.
pub enum Sight {
    /// One of the setting's values.
    Choice(&'static Choice),
    /// None of them.
    Other,
    /// There is no person, or they cannot tell.
    Unknown,
}

/// Whoever is running the verification.
pub trait Operator {
    /// Whether the run should stop, and put the settings back.
    fn is_interrupted(&self) -> bool;
    /// Called before anything is changed, with each setting that will be and its value.
    fn announce_originals(&mut self, originals: &[(&'static Setting, i64)]);
    /// `done` of `total` parts are over, and this one begins.
    fn show_progress(&mut self, done: usize, total: usize, part: &str);
    /// For a setting that the model cannot report.
    fn ask(&mut self, setting: &'static Setting) -> Sight;
}

/// Why a run ended early.
#[derive(Debug)]
pub enum Stop {
    /// By the operator.
    Interrupted,
    /// The unit is not on, or no longer.
    NotOn,
    /// The line has failed.
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(super) struct Session<'a> {
    pub model: &'static Model,
    pub line: RecordedLine,
    pub operator: &'a mut dyn Operator,
    /// The value of each setting before the run.
    pub originals: HashMap<&'static str, i64>,
    pub ignores_interrupt: bool,
    latest: HashMap<&'static str, i64>,
    /// The settings that have been sent a command since they were last observed.
    pub unobserved: HashSet<&'static str>,
    /// By code, for a command that has changed another setting than the table says.
    strays: HashMap<u8, &'static Setting>,
    /// By a command's code and value, the value in which its setting has ended.
    pub results: HashMap<(u8, Option<i64>), i64>,
    /// By code, whether a step key was seen to raise its setting (1) or to lower it (-1).
    directions: HashMap<u8, i64>,
    input_changed_at: Option<Duration>,
}

pub(super) fn is_changeable(setting: &Setting) -> bool {
    setting.name() != POWER && (setting.is_writable() || setting.has_cycling_key())
}

impl<'a> Session<'a> {
    pub fn new(line: RecordedLine, operator: &'a mut dyn Operator) -> Self {
        Self {
            model: line.model(),
            line,
            operator,
            originals: HashMap::new(),
            ignores_interrupt: false,
            latest: HashMap::new(),
            unobserved: HashSet::new(),
            strays: HashMap::new(),
            results: HashMap::new(),
            directions: HashMap::new(),
            input_changed_at: None,
        }
    }

    pub fn check_interrupt(&self) -> Result<(), Stop> {
        if self.operator.is_interrupted() && !self.ignores_interrupt { Err(Stop::Interrupted) } else { Ok(()) }
    }

    pub fn latest(&self, setting: &Setting) -> Option<i64> {
        self.latest.get(setting.name()).copied()
    }

    /// The commands that change a setting, as far as is known by now.
    pub fn rows_of(&self, setting: &Setting) -> Vec<&'static Command> {
        let mut rows = Vec::new();
        for row in self.model.commands() {
            let changed = self.strays.get(&row.code()).copied().or(self.model.setting_of(row));
            let is_command = self.model.read_by(row).is_none() && self.model.power_target(row).is_none();
            if is_command
                && reason_never_to_send(row).is_none()
                && changed.is_some_and(|it| it.name() == setting.name())
            {
                rows.push(row);
            }
        }
        rows
    }

    /// Reads the setting, or asks the operator. `None` if it has no value now.
    pub fn observe(&mut self, setting: &'static Setting) -> Result<Option<i64>, Stop> {
        self.check_interrupt()?;
        let value = if setting.is_readable() { self.read(setting)? } else { self.ask(setting) };
        if let Some(value) = value {
            self.latest.insert(setting.name(), value);
            self.unobserved.remove(setting.name());
        }
        Ok(value)
    }

    fn read(&mut self, setting: &Setting) -> Result<Option<i64>, Stop> {
        for _ in 0..READ_ATTEMPTS {
            match self.line.read(setting)? {
                Reading::Value(value) => return Ok(Some(value)),
                Reading::Failed(Answer::Silent) => {}
                _ => return Ok(None),
            }
        }
        // A read that the firmware ignores must not make the line look dead.
        if let Some(power) = self.model.setting(POWER).filter(|power| power.is_readable() && setting.name() != POWER) {
            self.line.read(power)?;
        }
        Ok(None)
    }

    fn ask(&mut self, setting: &'static Setting) -> Option<i64> {
        let (name, value) = match self.operator.ask(setting) {
            Sight::Choice(choice) => (choice.name(), value_of_choice(setting, choice)),
            Sight::Other => ("something-else", Some(UNLISTED)),
            Sight::Unknown => return None,
        };
        self.line.push(Event::Seen { setting: setting.name().into(), value: name.into() });
        value
    }

    /// Sends a command that does no harm twice, until it is answered.
    pub fn send_until_answered(&mut self, row: &Command, value: Option<i64>) -> Result<Answer, Stop> {
        let mut answer = Answer::Silent;
        for _ in 0..SEND_ATTEMPTS {
            answer = self.line.send(row, value)?;
            let busy_for = self.input_changed_at.map(|at| (at + SETTLE_TIME).saturating_sub(self.line.now()));
            match (answer, busy_for) {
                (Answer::Silent, _) => {}
                (Answer::Refused, Some(busy_for)) if !busy_for.is_zero() => self.line.sleep(busy_for),
                _ => break,
            }
        }
        Ok(answer)
    }

    /// Sends a write or a `sets` row, and gives the value in which the setting ends. `None` if it was declined.
    pub fn set(
        &mut self,
        setting: &'static Setting,
        row: &'static Command,
        value: Option<i64>,
        expected: Option<i64>,
    ) -> Result<Option<i64>, Stop> {
        self.check_interrupt()?;
        let was_observed = self.unobserved.insert(setting.name());
        if matches!(self.send_until_answered(row, value)?, Answer::Refused | Answer::Rejected) {
            if was_observed {
                self.unobserved.remove(setting.name());
            }
            return Ok(None);
        }
        let result = self.await_result(setting, row, expected)?;
        if let Some(result) = result {
            self.results.insert((row.code(), value), result);
        }
        Ok(result)
    }

    /// Presses a step key or a cycling key, and gives the value in which the setting ends.
    pub fn press(&mut self, setting: &'static Setting, row: &'static Command, times: i64) -> Result<Option<i64>, Stop> {
        self.check_interrupt()?;
        self.unobserved.insert(setting.name());
        let mut presses = 0;
        while presses < times.min(MAX_BURST)
            && !matches!(self.line.send(row, None)?, Answer::Refused | Answer::Rejected)
        {
            presses += 1;
        }
        if presses == 0 {
            return self.observe(setting);
        }
        let expected = match row.parts().role {
            Role::Steps { by, .. } => self.latest(setting).map(|before| before + presses * i64::from(by)),
            _ => None,
        };
        self.await_result(setting, row, expected)
    }

    /// Reads until the expected value shows, or with none until the value changes, or until it has had its time.
    fn await_result(
        &mut self,
        setting: &'static Setting,
        row: &'static Command,
        expected: Option<i64>,
    ) -> Result<Option<i64>, Stop> {
        let (before, sent_at) = (self.latest(setting), self.line.now());
        if matches!(setting.name(), SOURCE | VIDEO_MODE) {
            self.input_changed_at = Some(sent_at);
        }
        // An interrupt waits too. A value that showed later would be missed by the restoration.
        let ignored_interrupt = std::mem::replace(&mut self.ignores_interrupt, true);
        let mut result = Ok(None);
        while let Ok(value) = result {
            let has_shown = value.is_some() && if expected.is_some() { value == expected } else { value != before };
            if has_shown {
                break;
            }
            let is_last = self.line.now() >= sent_at + SETTLE_TIME || !setting.is_readable();
            result = self.observe(setting);
            if is_last {
                break;
            }
            if result.as_ref().is_ok_and(|value| *value == before || (expected.is_some() && *value != expected)) {
                self.line.sleep(READ_BACK_PAUSE);
            }
        }
        self.ignores_interrupt = ignored_interrupt;
        let value = result?;
        let is_at_limit =
            matches!(row.parts().role, Role::Steps { .. }) && self.results.contains_key(&(row.code(), None));
        if (value == before || value.is_none()) && expected != before && setting.is_readable() && !is_at_limit {
            self.find_stray_effect(row, setting)?;
        } else if let (Some(value), Role::Steps { .. }) = (value, row.parts().role) {
            self.results.insert((row.code(), None), value);
        }
        Ok(value)
    }

    /// The command has not changed its own setting. If it has changed another, that one has to be put back with it.
    fn find_stray_effect(&mut self, row: &Command, own: &Setting) -> Result<(), Stop> {
        for other in self.model.settings() {
            let Some(before) = self.latest(other) else { continue };
            if !other.is_readable()
                || other.name() == own.name()
                || self.observe(other)?.is_none_or(|value| value == before)
            {
                continue;
            }
            if other.name() == POWER {
                return Err(Stop::NotOn);
            }
            // An input and a preset bring their own values, and adjusting the picture selects the custom preset.
            let is_usual = matches!(own.name(), SOURCE | VIDEO_MODE) || other.name() == VIDEO_MODE;
            if is_changeable(other) && (!is_usual || matches!(row.parts().role, Role::Cycles(_))) {
                self.strays.insert(row.code(), other);
            }
        }
        Ok(())
    }

    /// Presses a step key until the value reaches `target` or stops getting nearer.
    pub fn walk(&mut self, setting: &'static Setting, key: &'static Command, target: i64) -> Result<(), Stop> {
        let Role::Steps { by, .. } = key.parts().role else { return Ok(()) };
        let (mut burst, mut idle_bursts) = (1, 0);
        while let Some(before) = self.latest(setting)
            && let presses @ 1.. = (target - before).abs() / i64::from(by).abs().max(1)
        {
            if self.directions.get(&key.code()).is_some_and(|direction| *direction != (target - before).signum()) {
                break;
            }
            let entries_before = self.line.entries.len();
            let Some(after) = self.press(setting, key, presses.min(burst))? else { break };
            let is_unanswered = |entry: &projector_codegen::evidence::Entry| {
                entry.event.exchange().is_some_and(|(code, _, reply)| code == key.code() && reply.is_empty())
            };
            let may_be_lost = self.line.entries[entries_before..].iter().any(is_unanswered);
            if after != before && !may_be_lost {
                self.directions.entry(key.code()).or_insert((after - before).signum());
            }
            if (target - after).abs() < (target - before).abs() {
                let is_whole = (after - before).abs() == presses.min(burst) * i64::from(by).abs();
                (burst, idle_bursts) = (if is_whole || may_be_lost { MAX_BURST } else { 1 }, 0);
            } else if may_be_lost && idle_bursts < SEND_ATTEMPTS {
                (burst, idle_bursts) = (1, idle_bursts + 1);
            } else {
                break;
            }
        }
        Ok(())
    }
}
