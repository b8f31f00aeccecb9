//! Sends one command and finds out what it did, to its own setting or to another.

use super::operator::Occasion;
use super::session::{Halt, Phase, Sent, Session, Stop};
use projector_core::vocabulary::{MUTE, SOURCE, VIDEO_MODE, VOLUME};
use projector_core::{Command, Setting};
use projector_table::{Parts, Role};
use projector_tools::evidence::{Answer, NO_INPUT, SETTLE_TIME, depends_on, is_steady};
use std::time::Duration;

const SEND_ATTEMPTS: usize = 4;
const READ_BACK_PAUSE: Duration = Duration::from_millis(150);
/// The most presses of a step key between two reads.
const MAX_BURST: i64 = 16;

/// The input and the preset come first, since the other values depend on them.
pub(super) fn selectors_first(setting: &Setting) -> u8 {
    match setting.name() {
        SOURCE => 0,
        VIDEO_MODE => 1,
        _ => 2,
    }
}

impl Session<'_> {
    fn send_once(
        &mut self,
        setting: &'static Setting,
        row: &'static Command,
        value: Option<i64>,
    ) -> Result<Answer, Halt> {
        let was_observed = self.unobserved.insert(setting.name());
        let answer = self.line.send(row, value)?;
        if matches!(answer, Answer::Refused | Answer::Rejected) {
            if was_observed {
                self.unobserved.remove(setting.name());
            }
            return Ok(answer);
        }
        self.settled_at = self.line.now() + SETTLE_TIME;
        if answer == Answer::Taken {
            self.last_sent = Some(Sent { row, value });
        }
        if matches!(setting.name(), SOURCE | VIDEO_MODE) {
            self.selector_changed_at = Some(self.line.now());
        }
        Ok(answer)
    }

    /// The unit, or somebody with its remote control, can change the input or end the mute at any time.
    fn check_before_command(&mut self, setting: &'static Setting) -> Result<(), Halt> {
        self.check_interrupt()?;
        if let Some(source) = self.model.setting(SOURCE).filter(|_| depends_on(setting, SOURCE))
            && self.read(source)?.is_some_and(|input| self.originals.get(SOURCE) != Some(&input))
        {
            return Err(Halt::Run(Stop::InputChanged(self.last_sent.map(|sent| sent.row))));
        }
        if let Some(mute) = self.model.setting(MUTE).filter(|_| setting.name() == VOLUME && self.phase == Phase::Trying)
            && let (before, Some(now)) = (self.latest(mute), self.read(mute)?)
            && before != Some(now)
        {
            return Err(Halt::Trial);
        }
        Ok(())
    }

    /// Sends a command that does no harm twice, until it is answered.
    pub fn send_until_answered(
        &mut self,
        setting: &'static Setting,
        row: &'static Command,
        value: Option<i64>,
    ) -> Result<Answer, Halt> {
        self.check_before_command(setting)?;
        let mut silences = 0;
        let answer = loop {
            match self.send_once(setting, row, value)? {
                Answer::Silent if silences + 1 < SEND_ATTEMPTS => silences += 1,
                Answer::Refused if self.wait_if_busy() => {}
                answer => break answer,
            }
        };
        if matches!(answer, Answer::Silent | Answer::Refused) {
            self.require_on()?;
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
    ) -> Result<Option<i64>, Halt> {
        match self.send_until_answered(setting, row, value)? {
            Answer::Refused | Answer::Rejected => Ok(None),
            answer => self.find_result(setting, row, value, answer, expected),
        }
    }

    /// Presses a step key or a cycling key, and gives the value in which the setting ends.
    pub fn press(&mut self, setting: &'static Setting, row: &'static Command, times: i64) -> Result<Option<i64>, Halt> {
        self.check_before_command(setting)?;
        let (mut presses, mut last_answer) = (0, Answer::Refused);
        while presses < times.min(MAX_BURST) {
            match self.send_once(setting, row, None)? {
                Answer::Refused | Answer::Rejected => break,
                answer => (presses, last_answer) = (presses + 1, answer),
            }
        }
        if presses == 0 {
            return Ok(self.read(setting)?.or(self.latest(setting)));
        }
        let expected = match (row.parts().role, self.latest(setting)) {
            (Role::Steps { by, .. }, Some(before)) => Some(before + presses * i64::from(by)),
            (_, Some(before)) if !setting.is_readable() => Some((before + 1) % setting.choices().len() as i64),
            _ => None,
        };
        self.find_result(setting, row, None, last_answer, expected)
    }

    /// Gives the value in which the setting ends after a command that may have run.
    pub fn find_result(
        &mut self,
        setting: &'static Setting,
        row: &'static Command,
        value: Option<i64>,
        answer: Answer,
        expected: Option<i64>,
    ) -> Result<Option<i64>, Halt> {
        let (code, before) = (row.code(), self.latest(setting));
        let result = if setting.is_readable() {
            self.read_back(setting, expected)?
        } else if let Some(seen) = self.ask(setting, Occasion::After(row)) {
            // A person answers when the change is over.
            self.settled_at = self.line.now();
            Some(seen)
        } else {
            // Nobody looks any more, so a command that was taken is trusted.
            let seen_before =
                self.effects.results.get(&(code, value)).filter(|_| !matches!(row.parts().role, Role::Cycles(_)));
            let presumed = seen_before.filter(|(changed, _)| *changed == setting.name()).map(|(_, result)| *result);
            if let (Some(presumed), Answer::Taken) = (presumed.or(expected), answer) {
                self.remember(setting, presumed);
            }
            return if self.phase == Phase::Trying { Err(Halt::Trial) } else { Ok(self.latest(setting)) };
        };
        if let Some(result) = result.filter(|result| Some(*result) != before) {
            self.effects.results.insert((code, value), (setting.name(), result));
        } else if !self.effects.has_changed(row, setting) && (expected != before || self.effects.has_unexplained) {
            let has_strayed = self.look_for_other_changes(setting, Sent { row, value })?;
            if has_strayed && self.phase == Phase::Trying {
                return Err(Halt::Trial);
            }
        }
        Ok(result)
    }

    /// Reads until the expected value shows, or with none until the value changes, or until it has had its time. An
    /// interrupt waits too, since the restoration would miss a value that showed later.
    fn read_back(&mut self, setting: &'static Setting, expected: Option<i64>) -> Result<Option<i64>, Halt> {
        let before = self.latest(setting);
        loop {
            let is_last = self.line.now() >= self.settled_at;
            let value = self.read(setting)?;
            let is_searching = setting.name() == SOURCE && value == Some(NO_INPUT);
            if value.is_some() && value != before && !is_searching && expected.is_none_or(|it| Some(it) == value) {
                self.settled_at = self.line.now();
                return Ok(value);
            } else if is_last {
                return Ok(value);
            }
            self.line.sleep(READ_BACK_PAUSE);
        }
    }

    /// Says whether a command has changed another setting in place of its own.
    pub fn look_for_other_changes(&mut self, own: &'static Setting, sent: Sent) -> Result<bool, Halt> {
        self.line.sleep_until(self.settled_at);
        self.require_on()?;
        let mut others: Vec<_> = self.model.settings().iter().filter(|it| is_steady(it)).collect();
        others.retain(|other| other.name() != own.name() && self.originals.contains_key(other.name()));
        others.sort_by_key(|other| selectors_first(other));
        let mut changed = Vec::new();
        for other in others {
            let (before, original) = (self.latest(other), self.original(other));
            let Some(value) = self.read(other)? else { continue };
            if other.name() == VIDEO_MODE && sent.value.is_some() {
                // A write may select the custom preset. The setting that has its value tells more.
            } else if sent.value == Some(value) && before.or(original) != Some(value) {
                changed.insert(0, (other, value));
            } else if before.is_some_and(|before| before != value) {
                changed.push((other, value));
            }
        }
        let Some(&(likeliest, value)) = changed.first() else {
            self.effects.has_unexplained = true;
            return Ok(false);
        };
        self.effects.strays.insert(sent.row.code(), likeliest);
        self.effects.results.insert((sent.row.code(), sent.value), (likeliest.name(), value));
        self.effects.crossed.extend(changed.iter().map(|(other, _)| [own, *other]));
        Ok(true)
    }

    /// Presses a step key until the value reaches `target` or stops getting nearer.
    pub fn walk(&mut self, setting: &'static Setting, key: &'static Command, target: i64) -> Result<(), Halt> {
        let Role::Steps { by, .. } = key.parts().role else { return Ok(()) };
        let (mut burst, mut idle_bursts) = (1, 0);
        while let Some(before) = self.latest(setting)
            && let presses @ 1.. = (target - before).abs() / i64::from(by).abs().max(1)
        {
            let direction = self.effects.directions.get(&key.code());
            if direction.is_some_and(|direction| *direction != (target - before).signum()) {
                break;
            }
            let lost_before = self.line.lost_commands;
            let Some(after) = self.press(setting, key, presses.min(burst))? else { break };
            let may_be_lost = self.line.lost_commands > lost_before;
            if after != before && !may_be_lost {
                self.effects.directions.entry(key.code()).or_insert((after - before).signum());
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
