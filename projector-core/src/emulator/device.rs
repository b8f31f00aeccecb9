//! The emulated projector's state, and how it responds to each frame.

use super::Fault;
use super::values::{Values, middle};
use crate::PowerState::{self, Cooling, On, Standby, WarmingUp};
use crate::Quirk;
use crate::protocol::request::row_of_frame;
use crate::protocol::value;
use crate::protocol::wire::{DONE, REFUSED, REJECTED};
use crate::{Command, CrcForm, Kind, Model, Setting, Value};
use projector_table::Parts;
use projector_table::frame::Fields;
use projector_table::vocabulary::{POWER, POWER_STATES, SOURCE};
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
    values: Values,
    /// A [`PowerState`], or a byte that the table lacks, with which the projector acts as if it were on.
    power: Value,
    /// When warming or cooling ends.
    phase_end: Instant,
    /// A unit that is silent while cooling is assumed to remember a power-on.
    restarts_after_cooling: bool,
    /// When the first of the two power-off frames that [`Fault::ConfirmOff`] needs arrived.
    off_requested_at: Option<Instant>,
    /// When warming last ended.
    warmed_up_at: Option<Instant>,
    /// When cooling last ended.
    cooled_at: Option<Instant>,
    /// When a power-off last ran.
    switched_off_at: Option<Instant>,
    /// The values that reads still report because of a lag, oldest first.
    old_values: Vec<OldValue>,
    /// The input that the unit is going to return to by itself, and when.
    fallback: Option<(Value, Instant)>,
    faults_set_at: Instant,
    password: Option<Vec<u8>>,
}

/// A setting's value from before a command changed it.
struct OldValue {
    setting: &'static str,
    value: Value,
    changed_at: Instant,
}

enum CommandResult {
    /// The code is unknown, or the frame's CRC or length is wrong.
    Rejected,
    Refused,
    Done,
    /// A read ran, and this is its whole reply.
    Read(Vec<u8>),
}

impl CommandResult {
    fn done_if(has_run: bool) -> Self {
        if has_run { Self::Done } else { Self::Refused }
    }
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
            values: Values::new(model),
            power: On.into(),
            phase_end: Instant::now(),
            restarts_after_cooling: false,
            off_requested_at: None,
            warmed_up_at: None,
            cooled_at: None,
            switched_off_at: None,
            old_values: Vec::new(),
            fallback: None,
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
        self.faults = faults.into();
        self.faults_set_at = self.now();
    }

    /// Removes and returns the first fault that matches. A fault with a count is put back with one less.
    pub fn take_one_shot_fault(&mut self, is_wanted: impl Fn(&Fault) -> bool) -> Option<Fault> {
        let fault = self.faults.remove(self.faults.iter().position(is_wanted)?);
        if let Fault::LoseReplies(count @ 2..) = fault {
            self.faults.push(Fault::LoseReplies(count - 1));
        }
        Some(fault)
    }

    /// Whether a timed fault that began at `start` is still active. `duration_of` picks the fault, and gives its length.
    fn is_fault_active(&self, start: Option<Instant>, duration_of: impl Fn(Fault) -> Option<Duration>) -> bool {
        let Some(start) = start else { return false };
        let elapsed = self.now().saturating_duration_since(start);
        self.faults.iter().filter_map(|fault| duration_of(*fault)).any(|duration| elapsed < duration)
    }

    pub fn is_deaf(&self) -> bool {
        let booting = |fault| if let Fault::Booting(time) = fault { Some(time) } else { None };
        let after_off = |fault| if let Fault::DeafAfterOff(time) = fault { Some(time) } else { None };
        let in_standby = |fault| if fault == Fault::UnframedStandby { Some(DEAF_ON_ENTERING_STANDBY) } else { None };
        self.is_fault_active(Some(self.faults_set_at), booting)
            || self.is_fault_active(self.switched_off_at, after_off)
            || self.is_fault_active(self.cooled_at, in_standby)
    }

    pub fn is_in_unframed_standby(&mut self) -> bool {
        self.has(Fault::UnframedStandby) && self.power_state() == Standby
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

    /// Whether reads still hide a change that was made at `changed_at`.
    fn is_lagging(&self, changed_at: Instant, setting: &str) -> bool {
        self.is_fault_active(Some(changed_at), |fault| match fault {
            Fault::LatePower(time) if setting == POWER => Some(time),
            Fault::Lag(time) if setting != POWER => Some(time),
            _ => None,
        })
    }

    /// Keeps a setting's value from before a command, for as long as reads go on reporting it.
    fn keep_old_value(&mut self, setting: &'static str, value: Value) {
        let mut old_values = std::mem::take(&mut self.old_values);
        old_values.push(OldValue { setting, value, changed_at: self.now() });
        old_values.retain(|old| self.is_lagging(old.changed_at, old.setting));
        self.old_values = old_values;
    }

    fn reported_value(&self, setting: &'static Setting) -> Value {
        for old in &self.old_values {
            if old.setting == setting.name() && self.is_lagging(old.changed_at, old.setting) {
                return old.value.clone();
            }
        }
        self.value(setting)
    }

    fn is_silent_in(&self, state: PowerState) -> bool {
        let may_be_silent = state.is_off_or_cooling() || (state == WarmingUp && self.has(Fault::SilentWarmUp));
        may_be_silent && self.model.has(Quirk::SilentStandby) && !self.has(Fault::FullStatus)
    }

    fn value(&self, setting: &'static Setting) -> Value {
        if setting.name() == POWER { self.power.clone() } else { self.values.get(setting, &self.faults) }
    }

    pub fn get(&mut self, setting: &'static Setting) -> Value {
        self.power_state();
        self.fall_back_if_due();
        self.value(setting)
    }

    pub fn set(&mut self, setting: &'static Setting, value: Value) {
        self.old_values.retain(|old| old.setting != setting.name());
        if setting.name() == SOURCE {
            self.fallback = None;
        }
        match PowerState::of(&value) {
            Some(state) if setting.name() == POWER => self.enter(state, self.now()),
            _ => self.store(setting, value),
        }
    }

    fn store(&mut self, setting: &'static Setting, value: Value) {
        if setting.name() == POWER { self.power = value } else { self.values.set(setting, value, &self.faults) }
    }

    fn enter(&mut self, state: PowerState, at: Instant) {
        self.power = state.into();
        self.restarts_after_cooling = false;
        self.off_requested_at = None;
        self.phase_end = at + if state == Cooling { self.cool_down } else { self.warm_up };
    }

    /// Ends any warm-up or cooling whose time is up, and returns the power state.
    fn power_state(&mut self) -> PowerState {
        loop {
            match PowerState::of(&self.power).unwrap_or(On) {
                Cooling if self.now() >= self.phase_end => {
                    self.cooled_at = Some(self.phase_end);
                    self.enter(if self.restarts_after_cooling { WarmingUp } else { Standby }, self.phase_end);
                }
                WarmingUp if self.now() >= self.phase_end && self.has(Fault::NoStrike) => {
                    self.enter(Cooling, self.phase_end);
                }
                WarmingUp if self.now() >= self.phase_end => {
                    self.warmed_up_at = Some(self.phase_end);
                    self.enter(On, self.phase_end);
                }
                state => return state,
            }
        }
    }

    /// Runs a frame, and returns the reply. It is empty if the projector stays silent.
    pub fn execute(&mut self, frame: Fields) -> Vec<u8> {
        let state = self.power_state();
        self.fall_back_if_due();
        let mut result = match row_of_frame(self.model, &frame, self.crc_forms()) {
            Ok(row) if !self.has(Fault::Missing(row.code())) => self.run(row, frame.value, state),
            _ => CommandResult::Rejected,
        };
        let is_unframed = self.has(Fault::UnframedStandby) && state == Standby;
        if is_unframed && frame.code == TAKEN_IN_STANDBY {
            result = CommandResult::Done;
        } else if is_unframed && matches!(result, CommandResult::Rejected) {
            result = CommandResult::Refused;
        }
        let ran = matches!(result, CommandResult::Done | CommandResult::Read(_));
        let echoes = is_unframed || self.has(Fault::Echo) || (self.has(Fault::MixedEcho) && frame.code % 5 != 4);
        let status_reply = |status| if echoes { vec![status, frame.code] } else { vec![status] };
        let mut reply = match result {
            CommandResult::Rejected if self.has(Fault::SilentOnReject) => Vec::new(),
            CommandResult::Rejected => vec![REJECTED],
            CommandResult::Refused => status_reply(REFUSED),
            CommandResult::Read(reply) if !reply.is_empty() => reply,
            CommandResult::Done | CommandResult::Read(_) => status_reply(DONE),
        };
        if self.is_silent_in(state) {
            reply.clear();
        }
        if self.records.len() == MAX_RECORDS {
            self.records.pop_front();
        }
        let record = Record { at: self.now(), code: frame.code, value: frame.value.into(), ran, reply: reply.clone() };
        self.records.push_back(record);
        reply
    }

    /// The forms of CRC that the firmware takes.
    fn crc_forms(&self) -> &[CrcForm] {
        match self.faults.iter().find_map(|fault| if let Fault::Crc(form) = fault { Some(form) } else { None }) {
            Some(only_form) => std::slice::from_ref(only_form),
            None => &[CrcForm::Head, CrcForm::Whole],
        }
    }

    fn run(&mut self, row: &'static Command, bytes: &[u8], state: PowerState) -> CommandResult {
        let model = self.model;
        let selects_input = row.kind() != "read" && model.setting_of(row).is_some_and(|found| found.name() == SOURCE);
        if self.has(Fault::Refuse(row.code())) || (selects_input && self.is_settling()) {
            return CommandResult::Refused;
        }
        if self.has(Fault::Ignore(row.code())) && (state.is_awake() || model.power_target(row).is_some()) {
            return CommandResult::Done;
        }
        if let Some(target) = model.power_target(row) {
            let target = PowerState::from_name(target.name());
            return CommandResult::done_if(target.is_some_and(|target| self.run_power_command(target, state)));
        }

        if let Some(setting) = model.read_by(row)
            && (state.is_awake() || setting.name() == POWER)
        {
            return CommandResult::Read(self.report(row, setting));
        }
        if !state.is_awake() {
            return CommandResult::Refused;
        }
        let role = row.parts().role;
        if let Role::Does(action) = role {
            return CommandResult::done_if(self.run_action(action, bytes));
        }
        if let Some(setting) = model.setting_of(row) {
            let Some(new) = self.value_after(role, setting, bytes) else { return CommandResult::Refused };
            if self.has(Fault::RangePerInput(row.code())) && !self.values.suits_input(setting, &new, &self.faults) {
                return CommandResult::Refused;
            }
            if selects_input {
                self.plan_fallback(setting);
            }
            self.change(setting, self.clamped(row, setting, new));
        }
        self.run_side_effects(row);
        CommandResult::Done
    }

    fn change(&mut self, setting: &'static Setting, new: Value) {
        let mut before = Vec::new();
        if self.is_lagging(self.now(), setting.name()) {
            before.extend(self.model.settings().iter().map(|other| (other, self.value(other))));
        }
        self.store(setting, new);
        for (other, old) in before {
            if other.name() == setting.name() || old != self.value(other) {
                self.keep_old_value(other.name(), old);
            }
        }
    }

    fn clamped(&self, row: &Command, setting: &Setting, value: Value) -> Value {
        match value {
            Value::Number(number) if self.has(Fault::Clamp(row.code())) => Value::Number(number.min(middle(setting))),
            value => value,
        }
    }

    fn run_side_effects(&mut self, row: &Command) {
        for fault in self.faults.clone() {
            if let Fault::SideEffect(command, read) = fault
                && command == row.code()
                && let Some(setting) = self.model.command_by_code(read).and_then(|read| self.model.read_by(read))
            {
                let value = match setting.choices().last() {
                    _ if setting.kind() == Kind::Switch => Value::Switch(false),
                    Some(choice) => Value::of_choice(setting, choice),
                    None => Value::Number(setting.parts().min.into()),
                };
                self.change(setting, value);
            }
        }
    }

    /// Call it just before an input is selected.
    fn plan_fallback(&mut self, source: &'static Setting) {
        let now = self.now();
        let due_by = |fault: &Fault| match fault {
            Fault::InputFallsBack(time) => now.checked_add(*time),
            Fault::DropsInput(time) => self.warmed_up_at?.checked_add(*time).filter(|due| now < *due),
            _ => None,
        };
        let due = self.faults.iter().filter_map(due_by).min();
        let input = match self.fallback.take() {
            Some((input, _)) => input,
            None => self.value(source),
        };
        self.fallback = due.map(|due| (input, due));
    }

    fn fall_back_if_due(&mut self) {
        let now = self.now();
        if let Some((input, _)) = self.fallback.take_if(|(_, due)| *due <= now)
            && let Some(source) = self.model.setting(SOURCE)
        {
            self.set(source, input);
        }
    }

    /// The value that a command gives its setting, or `None` if the command is refused.
    fn value_after(&self, role: Role, setting: &'static Setting, bytes: &[u8]) -> Option<Value> {
        let choices = setting.choices();
        let current = self.value(setting);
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
            _ => value::check(self.model, setting, &Value::from_bytes(setting, bytes), choices.iter()).ok(),
        }
    }

    fn report(&mut self, row: &Command, setting: &'static Setting) -> Vec<u8> {
        let value = self.reported_value(setting);
        if setting.name() == POWER
            && let Some(state) = PowerState::of(&value)
        {
            return self.report_power(row, setting, state);
        }
        let mut data = value::to_bytes(setting, &value);
        if data.is_empty() && !setting.choices().is_empty() {
            // The table gives no byte for this value, so report one that no other value has.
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

    fn report_power(&self, row: &Command, power: &'static Setting, state: PowerState) -> Vec<u8> {
        let byte = |state: PowerState| value::to_bytes(power, &state.into()).pop();
        if self.has(Fault::FullStatus) {
            let usual = POWER_STATES.into_iter().zip(1..).find(|(name, _)| *name == state.name()).map(|(_, byte)| byte);
            return [DONE, row.code()].into_iter().chain(byte(state).or(usual)).collect();
        }
        // A model with fewer states reports the one that it is heading for.
        let byte = byte(state).or_else(|| byte(if state.is_off_or_cooling() { Standby } else { On }));
        let prefix = if self.model.has(Quirk::BareStatus) { Vec::new() } else { vec![DONE, row.code()] };
        prefix.into_iter().chain(byte).collect()
    }

    /// Returns whether the command is accepted.
    fn run_power_command(&mut self, target: PowerState, state: PowerState) -> bool {
        let now = self.now();
        let toggles = self.model.has(Quirk::PowerOnToggles) || self.has(Fault::PowerToggles);
        let confirmed =
            !self.has(Fault::ConfirmOff) || self.off_requested_at.is_some_and(|at| now < at + CONFIRM_WITHIN);
        match (target, state) {
            (On, _) if state.accepts_power_on() => self.enter(WarmingUp, now),
            (On, Cooling) if self.is_silent_in(Cooling) && !self.has(Fault::ForgetPowerOn) => {
                self.restarts_after_cooling = true
            }
            (On, On) if toggles => self.enter(Cooling, now),
            (On, On) => {}
            (Standby, On) if !confirmed => self.off_requested_at = Some(now),
            (Standby, _) if state.is_awake() => self.enter(Cooling, now),
            _ => return false,
        }
        if self.power != state.into() {
            self.keep_old_value(POWER, state.into());
            self.switched_off_at = if target == Standby { Some(now) } else { None };
        }
        true
    }

    /// Runs a password command or a factory reset, and returns whether it is accepted.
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
            Action::Irreversible => {}
            Action::FactoryReset => {
                // Counters and the firmware version outlive a reset.
                let model = self.model;
                let adjusted = model.commands().iter().filter(|row| model.read_by(row).is_none());
                for setting in adjusted.filter_map(|row| model.setting_of(row)).filter(|found| found.name() != POWER) {
                    self.values.reset(setting);
                }
            }
        }
        true
    }
}
