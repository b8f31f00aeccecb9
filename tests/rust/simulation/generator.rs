//! Makes a random scenario from a seed. It is a few episodes, each of which ends when all is idle.

use super::operation::{Client, Operation, Targets};
use super::scenario::{Action, LoopBody, Scenario, Step};
use super::unit::{Conduct, Unit, random_millis, random_value};
use fastrand::Rng;
use projector_core::emulator::Fault;
use projector_core::owner::Polling;
use projector_core::{Projector, Setting, Value, Wait};
use std::ops::Range;
use std::time::Duration;

const EPISODES: usize = 5;

pub fn scenario(seed: u64, conduct: Conduct) -> Scenario {
    let mut random = Rng::with_seed(seed);
    let unit = Unit::random(seed, conduct, &mut random);
    let polling = if random.u8(..3) == 0 { Polling::Nothing } else { Polling::Everything };
    let mut generator = Generator { unit: &unit, polling, random, steps: Vec::new() };
    for _ in 0..EPISODES {
        generator.add_episode();
    }
    let mut steps = generator.steps;
    if unit.silence_means_standby() && conduct == Conduct::Obedient {
        keep_outages_apart(&mut steps);
    }
    Scenario { unit, polling, steps, seed }
}

struct Generator<'a> {
    unit: &'a Unit,
    polling: Polling,
    random: Rng,
    steps: Vec<Step>,
}

/// The kinds of episode.
impl Generator<'_> {
    fn add_episode(&mut self) {
        match self.random.u8(..20) {
            0 => self.add_slider(),
            1 | 2 => self.add_burst_of_steps(),
            3 => self.add_load(),
            4 => self.add_next_user(),
            5..8 => self.add_mix(Self::power_action),
            8..14 => self.add_mix(Self::any_action),
            _ => self.add_ordinary_use(),
        }
        self.add(0..4000, Action::LineFaults(Vec::new()));
        self.add_at_once(Action::WaitUntilIdle);
        // Some rests are long enough to judge the polls by.
        let rest = if self.random.u8(..3) == 0 { 10_000..16_000 } else { 0..3000 };
        self.add(rest, Action::WaitUntilIdle);
    }

    fn add(&mut self, pause_in_millis: Range<u64>, action: Action) {
        self.steps.push((random_millis(&mut self.random, pause_in_millis), action));
    }

    fn add_at_once(&mut self, action: Action) {
        self.steps.push((Duration::ZERO, action));
    }

    /// Most episodes are about a unit that is on. The others take it as the last one left it.
    fn usually_switch_on(&mut self) {
        if self.random.u8(..8) != 0 {
            self.add_at_once(Action::Call(Operation::Power("on", Wait::Yes), Client::Script));
            self.add_at_once(Action::WaitUntilIdle);
        }
    }

    fn add_slider(&mut self) {
        self.usually_switch_on();
        let (setting, client) = (self.setting(), self.front_end_if_any());
        for _ in 0..self.random.usize(5..30) {
            let plan = Operation::plan(vec![(setting.name(), random_value(&mut self.random, setting))]);
            self.add(20..21, Action::Call(plan, client));
        }
    }

    fn add_burst_of_steps(&mut self) {
        self.usually_switch_on();
        let numbers: Vec<_> = self.unit.settings.iter().copied().filter(|setting| setting.range().is_some()).collect();
        let setting = self.random.choice(numbers).unwrap_or_else(|| self.setting());
        for _ in 0..8 {
            let call = self.relative_call(setting);
            self.add(0..60, call);
        }
    }

    /// Six scripts keep the line full, and then somebody wants the power changed.
    fn add_load(&mut self) {
        self.usually_switch_on();
        let (shared, other) = (self.setting(), self.setting());
        for setting in [shared, shared, other] {
            self.add_at_once(Action::Loop(LoopBody::Write(setting), 25));
        }
        for _ in 0..3 {
            self.add_at_once(Action::Loop(LoopBody::Read("lamp-hours"), 25));
        }
        let call = self.power_call();
        self.add(0..6000, call);
    }

    /// One user switches on, asks for a value, and switches off again. Then the next user switches on.
    fn add_next_user(&mut self) {
        self.add_at_once(Action::Call(Operation::Power("standby", Wait::Yes), Client::Script));
        self.add_at_once(Action::WaitUntilIdle);
        self.add(16_000..20_000, Action::RemotePowerKey);
        let call = Action::Call(Operation::plan(vec![self.target()]), self.client());
        self.add(1500..3000, call);
        self.add(1600..4000, Action::RemotePowerKey);
        self.add(31_000..60_000, Action::RemotePowerKey);
    }

    /// Actions that get in each other's way, and sometimes line faults too.
    fn add_mix(&mut self, next_action: fn(&mut Self) -> Action) {
        if self.random.bool() {
            self.usually_switch_on();
        }
        let has_line_faults = self.random.u8(..3) == 0;
        for _ in 0..10 {
            let is_fault = has_line_faults && self.random.u8(..3) == 0;
            let action = if is_fault { self.line_faults() } else { next_action(self) };
            let longest_pause = self.random.choice([1, 150, 2000, 15_000]).unwrap();
            self.add(0..longest_pause, action);
        }
    }

    /// Several people use a unit that is on, and nobody touches the power until the end.
    fn add_ordinary_use(&mut self) {
        self.usually_switch_on();
        let has_line_faults = self.random.u8(..4) == 0;
        for _ in 0..20 {
            let action = match self.random.u8(..40) {
                0..5 if has_line_faults => self.line_faults(),
                5 | 6 => self.remote_control(),
                7 => Action::Leave(self.random.usize(..)),
                8 if self.unit.has_power_saving() => Action::EnterPowerSaving,
                _ => self.setting_call(),
            };
            let longest_pause = self.random.choice([1, 150, 1000, 2000]).unwrap();
            self.add(0..longest_pause, action);
        }
        if self.random.bool() {
            let call = self.power_call();
            self.add(0..1000, call);
        }
    }
}

/// Single actions.
impl Generator<'_> {
    fn any_action(&mut self) -> Action {
        match self.random.u8(..40) {
            0..7 => self.power_call(),
            7..31 => self.setting_call(),
            31 if self.unit.has_power_saving() => Action::EnterPowerSaving,
            31..34 => Action::Leave(self.random.usize(..)),
            34..36 => self.remote_control(),
            36..39 => Action::RemotePowerKey,
            _ => Action::Suspend(random_millis(&mut self.random, 126_000..200_000)),
        }
    }

    fn power_action(&mut self) -> Action {
        if self.unit.has_power_saving() && self.random.u8(..8) == 0 {
            Action::EnterPowerSaving
        } else {
            self.power_call()
        }
    }

    fn power_call(&mut self) -> Action {
        let state = if self.random.u8(..5) < 3 { "on" } else { "standby" };
        let mut targets: Targets = vec![("power", Value::Choice(state))];
        let (deadline, client) = (self.deadline(), self.client());
        match self.random.u8(..7) {
            0 => return Action::Call(Operation::Toggle("power"), client),
            1 => return Action::Call(Operation::Power(state, Wait::No), client),
            2 => {
                let wait = deadline.map_or(Wait::Yes, Wait::AtMost);
                return Action::Call(Operation::Power(state, wait), Client::Script);
            }
            3 => targets.push(self.target()),
            4 => targets.extend(self.several_targets()),
            _ => {}
        }
        Action::Call(Operation::Plan { targets, deadline, wait_for_power: None }, client)
    }

    /// A call that leaves the power alone.
    fn setting_call(&mut self) -> Action {
        let setting = self.setting();
        let (name, value) = (setting.name(), random_value(&mut self.random, setting));
        match self.random.u8(..25) {
            0..2 => {
                let (targets, deadline) = (self.several_targets(), self.deadline());
                Action::Call(Operation::Plan { targets, deadline, wait_for_power: None }, self.client())
            }
            2..10 => {
                // The limits that the MQTT front end uses.
                let limit = Duration::from_secs(if name == "source" { 120 } else { 5 });
                let (deadline, wait_for_power) = (self.deadline(), self.random.bool().then_some(limit));
                Action::Call(Operation::Plan { targets: vec![(name, value)], deadline, wait_for_power }, self.client())
            }
            10..14 => Action::Call(Operation::Set(name, value), Client::Script),
            14..18 => self.relative_call(setting),
            18..21 if setting.is_readable() => Action::Call(Operation::Get(name), Client::Script),
            _ => self.key_call(),
        }
    }

    fn relative_call(&mut self, setting: &'static Setting) -> Action {
        let (model, name) = (self.unit.model, setting.name());
        let operation = if Projector::check_adjust(model, name).is_ok() {
            Operation::Adjust(name, self.random.choice([-2, 1, 1, 3]).unwrap())
        } else if setting.settable().count() == 2 && Projector::check_toggle(model, name).is_ok() {
            Operation::Toggle(name)
        } else {
            return self.key_call();
        };
        Action::Call(operation, self.client())
    }

    fn key_call(&mut self) -> Action {
        match self.random.choice(&self.unit.keys) {
            Some(key) => Action::Call(Operation::Key(key), self.client()),
            None => Action::Call(Operation::plan(vec![self.target()]), self.client()),
        }
    }

    fn remote_control(&mut self) -> Action {
        let (setting, value) = self.target();
        Action::Remote(setting, value)
    }

    fn line_faults(&mut self) -> Action {
        if self.unit.conduct == Conduct::Unreliable && self.random.u8(..3) == 0 {
            return Action::LineFaults(vec![self.random.choice([Fault::RepliesCut, Fault::RequestsCut]).unwrap()]);
        }
        let fault = match self.random.u8(..9) {
            0 => Fault::Lossy,
            1 => Fault::Late,
            2 => Fault::LoseNextReply,
            3 => Fault::LoseNextRequest,
            4 => Fault::DelayNextReply(random_millis(&mut self.random, 0..2500)),
            5 => Fault::LoseReplies(self.random.u8(2..=7)),
            6 => Fault::Booting(random_millis(&mut self.random, 0..4000)),
            // On a model that is silent in standby, a line that stays dead is standby: a stated limit.
            7 if !self.unit.silence_means_standby() => {
                self.random.choice([Fault::Silent, Fault::WrongBaud, Fault::Loopback, Fault::Babble]).unwrap()
            }
            _ => return Action::LineFaults(Vec::new()),
        };
        Action::LineFaults(vec![fault])
    }
}

/// The parts of a call.
impl Generator<'_> {
    fn client(&mut self) -> Client {
        if self.random.bool() { self.front_end_if_any() } else { Client::Script }
    }

    /// Only an owner that polls has front ends.
    fn front_end_if_any(&self) -> Client {
        if self.polling == Polling::Nothing { Client::Script } else { Client::FrontEnd }
    }

    fn setting(&mut self) -> &'static Setting {
        self.random.choice(&self.unit.settings).unwrap()
    }

    fn target(&mut self) -> (&'static str, Value) {
        let setting = self.setting();
        (setting.name(), random_value(&mut self.random, setting))
    }

    fn several_targets(&mut self) -> Targets {
        let count = self.random.usize(2..=4);
        let settings = self.random.choose_multiple(self.unit.settings.iter(), count);
        settings.into_iter().map(|setting| (setting.name(), random_value(&mut self.random, setting))).collect()
    }

    fn deadline(&mut self) -> Option<Duration> {
        match self.random.u8(..10) {
            0 | 1 => Some(random_millis(&mut self.random, 0..20_000)),
            2 => Some(random_millis(&mut self.random, 20_000..180_000)),
            _ => None,
        }
    }
}

/// Two in a row add up to 5 s without a reply, which on a model that is silent in standby is standby: a stated limit.
fn keep_outages_apart(steps: &mut [Step]) {
    const APART: Duration = Duration::from_secs(5);
    let is_outage =
        |fault: &Fault| matches!(fault, Fault::Booting(_) | Fault::DelayNextReply(_) | Fault::LoseReplies(_));
    let mut since_outage = APART;
    for (pause, action) in steps {
        since_outage += *pause;
        let Action::LineFaults(faults) = action else { continue };
        if since_outage < APART {
            faults.retain(|fault| !is_outage(fault) && *fault != Fault::Late);
        } else if faults.iter().any(is_outage) {
            since_outage = Duration::ZERO;
        }
    }
}
