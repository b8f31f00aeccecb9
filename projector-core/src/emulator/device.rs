//! What the projector does with a frame.

use super::Fault;
use crate::Quirk;
use crate::wire::{DONE, REFUSED, REJECTED};
use crate::{Command, CrcForm, Kind, Model, Setting, Value, value};
use projector_table::Parts;
use projector_table::frame::{self, Fields};
use projector_table::vocabulary::{COOLING, ON, POWER, POWER_SAVING, POWER_STATES, SOURCE, STANDBY, WARMING_UP};
use projector_table::{Action, PASSWORD_LEN, Prefix, Role};
use std::collections::VecDeque;
use std::time::{Duration, Instant};

const MAX_RECORDS: usize = 4096;
const DEAF_ON_ENTERING_STANDBY: Duration = Duration::from_millis(2300);
/// The one code besides the power commands that [`Fault::UnframedStandby`] takes.
const TAKEN_IN_STANDBY: u8 = 0x6d;
const CONFIRM_WITHIN: Duration = Duration::from_secs(5);

/// One frame that reached the emulator, and what came of it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Record {
    /// When it arrived.
    pub at: Instant,
    /// Its command code.
    pub code: u8,
    /// Its value bytes.
    pub value: Vec<u8>,
    /// Whether the command ran.
    pub ran: bool,
    /// The reply as the projector gave it, whatever the line then did to it.
    pub reply: Vec<u8>,
}

pub(super) struct Device {
    pub model: &'static Model,
    pub warm_up: Duration,
    pub cool_down: Duration,
    faults: Vec<Fault>,
    pub random: fastrand::Rng,
    pub records: VecDeque<Record>,
    pub virtual_now: Option<Instant>,
    values: Vec<Value>,
    power: Value,
    /// When warming or cooling ends.
    phase_end: Instant,
    /// A unit that is silent while cooling is assumed to remember a power-on.
    restarts_after_cooling: bool,
    off_requested_at: Option<Instant>,
    /// When warming last ended.
    warmed_up_at: Option<Instant>,
    /// When cooling last ended.
    cooled_at: Option<Instant>,
    /// When a power-off last ran.
    switched_off_at: Option<Instant>,
    /// What commands have changed lately, the earliest first: when, which setting, and its value before.
    old_values: Vec<(Instant, &'static str, Value)>,
    faults_set_at: Instant,
    password: Option<Vec<u8>>,
}

fn initial_value(model: &Model, setting: &'static Setting) -> Value {
    let given = value::check(model, setting, &(*setting.parts().initial).into(), setting.choices().iter());
    given.unwrap_or_else(|_| match setting.settable().chain(setting.choices()).next() {
        Some(choice) => Value::of_choice(setting, choice),
        None if setting.kind() == Kind::Text => Value::Text("0".repeat(setting.parts().width)),
        None => Value::Number(setting.parts().min.into()),
    })
}

impl Device {
    pub fn new(model: &'static Model) -> Self {
        Self {
            model,
            warm_up: Duration::from_secs(1),
            cool_down: Duration::from_secs(1),
            faults: Vec::new(),
            random: fastrand::Rng::with_seed(0),
            records: VecDeque::new(),
            virtual_now: None,
            values: model.settings().iter().map(|setting| initial_value(model, setting)).collect(),
            power: Value::Choice(ON),
            phase_end: Instant::now(),
            restarts_after_cooling: false,
            off_requested_at: None,
            warmed_up_at: None,
            cooled_at: None,
            switched_off_at: None,
            old_values: Vec::new(),
            faults_set_at: Instant::now(),
            password: None,
        }
    }

    pub fn now(&self) -> Instant {
        self.virtual_now.unwrap_or_else(Instant::now)
    }

    pub fn has(&self, fault: Fault) -> bool {
        self.faults.contains(&fault)
    }

    pub fn set_faults(&mut self, faults: &[Fault]) {
        (self.faults, self.faults_set_at) = (faults.into(), self.now());
    }

    /// Removes and gives the first fault that happens only once and is meant.
    pub fn take_one_shot_fault(&mut self, is_meant: impl Fn(&Fault) -> bool) -> Option<Fault> {
        let fault = self.faults.remove(self.faults.iter().position(is_meant)?);
        if let Fault::LoseReplies(count @ 2..) = fault {
            self.faults.push(Fault::LoseReplies(count - 1));
        }
        Some(fault)
    }

    /// Whether a fault that lasts for a time from `start` is in force.
    fn is_fault_active(&self, start: Option<Instant>, time_of: impl Fn(Fault) -> Option<Duration>) -> bool {
        let since = start.map(|at| self.now().saturating_duration_since(at));
        self.faults.iter().filter_map(|fault| time_of(*fault)).any(|time| since.is_some_and(|since| since < time))
    }

    pub fn is_deaf(&self) -> bool {
        let booting = |fault| if let Fault::Booting(time) = fault { Some(time) } else { None };
        let after_off = |fault| if let Fault::DeafAfterOff(time) = fault { Some(time) } else { None };
        let in_standby = |fault| (fault == Fault::UnframedStandby).then_some(DEAF_ON_ENTERING_STANDBY);
        self.is_fault_active(Some(self.faults_set_at), booting)
            || self.is_fault_active(self.switched_off_at, after_off)
            || self.is_fault_active(self.cooled_at, in_standby)
    }

    pub fn is_in_unframed_standby(&mut self) -> bool {
        self.has(Fault::UnframedStandby) && self.power_state() == STANDBY
    }

    fn is_settling(&self) -> bool {
        self.is_fault_active(
            self.warmed_up_at,
            |fault| if let Fault::Settling(time) = fault { Some(time) } else { None },
        )
    }

    pub fn reply_time(&self) -> Duration {
        let time_of = |fault: &Fault| if let Fault::Slow(time) = fault { Some(*time) } else { None };
        self.faults.iter().find_map(time_of).unwrap_or_default()
    }

    fn is_lagging(&self, changed_at: Instant, setting: &str) -> bool {
        self.is_fault_active(Some(changed_at), |fault| match fault {
            Fault::LatePower(time) if setting == POWER => Some(time),
            Fault::Lag(time) if setting != POWER => Some(time),
            _ => None,
        })
    }

    /// Keeps a setting's value from before a command, for as long as reads go on showing it.
    fn keep_old_value(&mut self, setting: &'static str, before: Value) {
        let mut old_values = std::mem::take(&mut self.old_values);
        old_values.push((self.now(), setting, before));
        old_values.retain(|(at, setting, _)| self.is_lagging(*at, setting));
        self.old_values = old_values;
    }

    fn reported_value(&mut self, setting: &Setting) -> Value {
        let is_shown = |(at, name, _): &&(Instant, &str, Value)| *name == setting.name() && self.is_lagging(*at, name);
        let earlier = self.old_values.iter().find(is_shown).map(|(_, _, before)| before.clone());
        earlier.unwrap_or_else(|| self.value_mut(setting).clone())
    }

    fn is_silent_in(&self, state: &str) -> bool {
        let is_dark = matches!(state, STANDBY | COOLING) || (state == WARMING_UP && self.has(Fault::SilentWarmUp));
        is_dark && self.model.has(Quirk::SilentStandby) && !self.has(Fault::FullStatus)
    }

    fn value_mut(&mut self, setting: &Setting) -> &mut Value {
        let index = self.model.settings().iter().position(|other| other.name() == setting.name());
        match index.filter(|_| setting.name() != POWER) {
            Some(index) => &mut self.values[index],
            None => &mut self.power,
        }
    }

    pub fn get(&mut self, setting: &Setting) -> Value {
        self.power_state();
        self.value_mut(setting).clone()
    }

    pub fn set(&mut self, setting: &Setting, value: Value) {
        self.old_values.retain(|(_, name, _)| *name != setting.name());
        match value {
            Value::Choice(state) if setting.name() == POWER => self.enter(state, self.now()),
            value => *self.value_mut(setting) = value,
        }
    }

    fn enter(&mut self, state: &'static str, at: Instant) {
        (self.power, self.restarts_after_cooling, self.off_requested_at) = (Value::Choice(state), false, None);
        self.phase_end = at + if state == COOLING { self.cool_down } else { self.warm_up };
    }

    /// Ends the phases whose time is up, and gives the state.
    fn power_state(&mut self) -> &'static str {
        loop {
            match self.power.name().unwrap_or(ON) {
                COOLING if self.now() >= self.phase_end => {
                    self.cooled_at = Some(self.phase_end);
                    self.enter(if self.restarts_after_cooling { WARMING_UP } else { STANDBY }, self.phase_end);
                }
                WARMING_UP if self.now() >= self.phase_end => {
                    self.warmed_up_at = Some(self.phase_end);
                    self.enter(ON, self.phase_end);
                }
                state => return state,
            }
        }
    }

    /// The reply to a frame, which is empty if the unit stays silent.
    pub fn execute(&mut self, frame: Fields) -> Vec<u8> {
        let state = self.power_state();
        let row = self.model.command_by_code(frame.code).filter(|row| self.accepts(row, &frame));
        let mut outcome = row.map(|row| self.run(row, frame.value, state));
        let is_unframed = self.has(Fault::UnframedStandby) && state == STANDBY;
        if is_unframed && frame.code == TAKEN_IN_STANDBY {
            outcome = Some(Some(Vec::new()));
        } else if is_unframed {
            outcome = outcome.or(Some(None));
        }
        let echoes = is_unframed || self.has(Fault::Echo) || (self.has(Fault::MixedEcho) && frame.code % 5 != 4);
        let bare = |status| if echoes { vec![status, frame.code] } else { vec![status] };
        let ran = matches!(outcome, Some(Some(_)));
        let reply = match outcome {
            _ if self.is_silent_in(state) => Vec::new(),
            None if self.has(Fault::SilentOnReject) => Vec::new(),
            None => vec![REJECTED],
            Some(None) => bare(REFUSED),
            Some(Some(reply)) if reply.is_empty() => bare(DONE),
            Some(Some(reply)) => reply,
        };
        if self.records.len() == MAX_RECORDS {
            self.records.pop_front();
        }
        let (at, code, value) = (self.now(), frame.code, frame.value.into());
        self.records.push_back(Record { at, code, value, ran, reply: reply.clone() });
        reply
    }

    fn accepts(&self, row: &Command, frame: &Fields) -> bool {
        let is = |form| frame::request(row.code(), frame.value, form, Some(row.listed_crc())) == frame.frame();
        let pinned = self.faults.iter().find_map(|fault| if let Fault::Crc(form) = fault { Some(*form) } else { None });
        !self.has(Fault::Missing(row.code()))
            && frame.value.len() == row.value_len()
            && pinned.map_or_else(|| is(CrcForm::Head) || is(CrcForm::Whole), is)
    }

    /// Nothing if the command is refused, a read's whole reply, or no bytes for anything else that ran.
    fn run(&mut self, row: &'static Command, bytes: &[u8], state: &'static str) -> Option<Vec<u8>> {
        let model = self.model;
        let selects_input = row.kind() != "read" && model.setting_of(row).is_some_and(|found| found.name() == SOURCE);
        if self.has(Fault::Refuse(row.code())) || (selects_input && self.is_settling()) {
            return None;
        }
        if let Some(target) = model.power_target(row) {
            return self.run_power_command(target.name(), state).then(Vec::new);
        }
        let awake = matches!(state, ON | POWER_SAVING);
        if let Some(setting) = model.read_by(row).filter(|setting| awake || setting.name() == POWER) {
            return Some(self.report(row, setting));
        }
        match (row.parts().role, model.setting_of(row)) {
            _ if !awake => return None,
            (Role::Does(action), _) => self.run_action(action, bytes).then_some(())?,
            (role, Some(setting)) => {
                let changed = self.value_after(role, setting, bytes)?;
                let before = std::mem::replace(self.value_mut(setting), changed);
                self.keep_old_value(setting.name(), before);
            }
            (_, None) => {}
        }
        Some(Vec::new())
    }

    fn value_after(&mut self, role: Role, setting: &'static Setting, bytes: &[u8]) -> Option<Value> {
        let (choices, current) = (setting.choices(), self.value_mut(setting).clone());
        match role {
            Role::Sets { choice, .. } => Some(Value::of_choice(setting, choices.get(choice)?)),
            Role::Steps { by, .. } => Some(Value::Number(
                (current.as_number()? + i64::from(by)).clamp(setting.parts().min.into(), setting.parts().max.into()),
            )),
            Role::Cycles(_) => {
                let next =
                    choices.iter().position(|choice| Some(choice.name()) == current.name()).map_or(0, |at| at + 1);
                Some(Value::of_choice(setting, choices.get(next).or(choices.first())?))
            }
            _ => value::check(self.model, setting, &value::from_bytes(setting, bytes), choices.iter()).ok(),
        }
    }

    fn report(&mut self, row: &Command, setting: &'static Setting) -> Vec<u8> {
        let value = self.reported_value(setting);
        if let (POWER, Value::Choice(state)) = (setting.name(), &value) {
            return self.report_power(row, setting, state);
        }
        let mut data = value::to_bytes(setting, &value);
        if data.is_empty() && !setting.choices().is_empty() {
            // The table does not know this value's byte, so it is one that the table lacks.
            data.extend((1..=u8::MAX).find(|byte| setting.choices().iter().all(|choice| choice.byte() != Some(*byte))));
        }
        if setting.kind() == Kind::Number && self.has(Fault::Narrow) {
            data.truncate(setting.parts().min_width);
        }
        match setting.parts().prefix {
            Prefix::Usual => [&[DONE, row.code()], &data[..]].concat(),
            Prefix::Code => [&[row.code()], &data[..]].concat(),
            Prefix::None => data,
        }
    }

    fn report_power(&self, row: &Command, power: &'static Setting, state: &'static str) -> Vec<u8> {
        let byte = |state| value::to_bytes(power, &Value::Choice(state)).pop();
        if self.has(Fault::FullStatus) {
            let usual = POWER_STATES.into_iter().zip(1..).find(|(name, _)| *name == state).map(|(_, byte)| byte);
            return [DONE, row.code()].into_iter().chain(byte(state).or(usual)).collect();
        }
        // A model with fewer states reports the one that it is heading for.
        let byte = byte(state).or_else(|| byte(if matches!(state, COOLING | STANDBY) { STANDBY } else { ON }));
        let prefix = if self.model.has(Quirk::BareStatus) { Vec::new() } else { vec![DONE, row.code()] };
        prefix.into_iter().chain(byte).collect()
    }

    fn run_power_command(&mut self, target: &str, state: &'static str) -> bool {
        let now = self.now();
        let toggles = self.model.has(Quirk::PowerOnToggles) || self.has(Fault::PowerToggles);
        let confirmed =
            !self.has(Fault::ConfirmOff) || self.off_requested_at.is_some_and(|at| now < at + CONFIRM_WITHIN);
        match (target, state) {
            (ON, STANDBY | POWER_SAVING) => self.enter(WARMING_UP, now),
            (ON, COOLING) if self.is_silent_in(COOLING) && !self.has(Fault::ForgetPowerOn) => {
                self.restarts_after_cooling = true
            }
            (ON, ON) if toggles => self.enter(COOLING, now),
            (ON, ON) => {}
            (STANDBY, ON) if !confirmed => self.off_requested_at = Some(now),
            (STANDBY, ON | POWER_SAVING) => self.enter(COOLING, now),
            _ => return false,
        }
        if self.power != Value::Choice(state) {
            self.keep_old_value(POWER, Value::Choice(state));
            self.switched_off_at = (target == STANDBY).then_some(now);
        }
        true
    }

    fn run_action(&mut self, action: Action, bytes: &[u8]) -> bool {
        let (given, new) = bytes.split_at(bytes.len().min(PASSWORD_LEN));
        let known = self.password.as_ref().is_none_or(|password| password == given);
        let is_legal = |byte: &u8| byte.is_ascii_uppercase() || byte.is_ascii_digit();
        match action {
            Action::CheckPassword if known && self.has(Fault::StoresPassword) => self.password = Some(given.into()),
            Action::CheckPassword => return known,
            Action::ChangePassword if self.has(Fault::StoresPassword) && !new.iter().all(is_legal) => return false,
            Action::ChangePassword if !known => return false,
            Action::ChangePassword => self.password = Some(new.into()),
            Action::DisablePassword | Action::DeletePassword => self.password = None,
            Action::FactoryReset => {
                // Counters and the firmware version outlive a reset.
                let model = self.model;
                let adjusted = model.commands().iter().filter(|row| model.read_by(row).is_none());
                for setting in adjusted.filter_map(|row| model.setting_of(row)).filter(|found| found.name() != POWER) {
                    *self.value_mut(setting) = initial_value(model, setting);
                }
            }
        }
        true
    }
}
