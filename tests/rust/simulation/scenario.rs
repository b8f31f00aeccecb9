//! A seed's unit, and what people do with it.

use super::operation::{Client, DEFAULT_DEADLINE, Operation};
use fastrand::Rng;
use projector_core::emulator::Fault;
use projector_core::{CrcForm, Model, Projector, Quirk, Setting, Value, Wait, models};
use std::time::Duration;

const EPISODES: usize = 4;

#[derive(Clone, Debug)]
pub struct Unit {
    pub model: &'static Model,
    /// How it behaves throughout.
    pub permanent_faults: Vec<Fault>,
    pub first_state: &'static str,
    pub warm_up: Duration,
    pub cool_down: Duration,
    /// The few that people use, so that their calls meet.
    pub settings: Vec<&'static Setting>,
    pub keys: Vec<&'static str>,
}

#[derive(Clone, Copy, Debug)]
pub enum LoopBody {
    Write(&'static Setting),
    Read(&'static str),
}

#[derive(Clone, Debug)]
pub enum Action {
    Call(Operation, Client),
    /// A caller that asks again as soon as it has its answer, this many times.
    Loop(LoopBody, usize),
    /// One of the callers that are waiting, by this number.
    Leave(usize),
    Remote(&'static str, Value),
    RemotePowerKey,
    LineFaults(Vec<Fault>),
    Suspend(Duration),
}

/// Each action comes this long after the one before.
pub type Episode = Vec<(Duration, Action)>;

fn millis(random: &mut Rng, range: std::ops::Range<u64>) -> Duration {
    Duration::from_millis(random.u64(range))
}

pub fn any_value(random: &mut Rng, setting: &'static Setting) -> Value {
    let name = match setting.range() {
        Some(range) => return random.i32(range).into(),
        None => random.choice(setting.settable().collect::<Vec<_>>()).unwrap().name(),
    };
    if setting.kind() == projector_core::Kind::Switch { Value::Switch(name == "on") } else { Value::Choice(name) }
}

impl Unit {
    fn new(seed: u64, random: &mut Rng) -> Self {
        let model = models::all().cycle().nth(seed as usize % models::all().count()).unwrap();
        let echo = if random.bool() { Fault::Echo } else { Fault::MixedEcho };
        let crc = Fault::Crc(*random.choice(CrcForm::ALL).unwrap());
        let mut permanent_faults =
            vec![echo, crc, Fault::Gaps, Fault::Paced, Fault::Chatter, Fault::Text, Fault::Stale];
        permanent_faults.extend([Fault::PowerToggles, Fault::ConfirmOff, Fault::SilentOnReject, Fault::ForgetPowerOn]);
        permanent_faults.extend([Fault::FullStatus, Fault::SilentWarmUp, Fault::Settling(millis(random, 0..6000))]);
        permanent_faults.extend([Fault::Slow(Duration::from_millis(100)), Fault::Lag(millis(random, 0..1500))]);
        permanent_faults.retain(|_| random.bool());
        if random.u8(..4) == 0 {
            permanent_faults.push(Fault::LatePower(millis(random, 0..9000)));
        }
        if random.u8(..4) == 0 {
            permanent_faults.push(Fault::DeafAfterOff(millis(random, 0..4000)));
        }
        // A unit that ignores a wrong CRC has to be told the form: a stated limit.
        if permanent_faults.contains(&Fault::SilentOnReject) {
            permanent_faults.retain(|fault| *fault != crc);
        }

        let usable: Vec<_> =
            model.settings().iter().filter(|setting| setting.is_writable() && setting.name() != "power").collect();
        let usual = usable.iter().filter(|setting| ["source", "volume"].contains(&setting.name()));
        let mut settings: Vec<_> = usual.copied().chain(random.choose_multiple(usable.iter().copied(), 2)).collect();
        settings.sort_by_key(|setting| setting.name());
        settings.dedup_by_key(|setting| setting.name());
        let keys = ["menu", "up", "down", "left"].into_iter().filter(|key| model.command(key).is_some()).collect();
        let first_state = if random.bool() { "on" } else { "standby" };
        Self {
            model,
            permanent_faults,
            first_state,
            warm_up: millis(random, 1000..19_000),
            cool_down: millis(random, 1000..30_000),
            settings,
            keys,
        }
    }

    pub fn has(&self, is_meant: fn(&Fault) -> bool) -> bool {
        self.permanent_faults.iter().any(is_meant)
    }

    pub fn is_silent_in_standby(&self) -> bool {
        self.model.has(Quirk::SilentStandby) && !self.permanent_faults.contains(&Fault::FullStatus)
    }

    pub fn line_time(&self, bytes: usize) -> Duration {
        let time_of = |fault: &Fault| match fault {
            Fault::Slow(time) => *time,
            Fault::Paced => Duration::from_secs(10 * bytes as u64) / self.model.baud(),
            _ => Duration::ZERO,
        };
        self.permanent_faults.iter().map(time_of).sum()
    }

    pub fn lag(&self) -> Duration {
        self.permanent_faults
            .iter()
            .find_map(|fault| if let Fault::Lag(lag) = fault { Some(*lag) } else { None })
            .unwrap_or_default()
    }
}

pub fn of_seed(seed: u64) -> (Unit, Vec<Episode>) {
    let mut random = Rng::with_seed(seed);
    let unit = Unit::new(seed, &mut random);
    let episodes = (0..EPISODES).map(|_| Generator { unit: &unit, random: &mut random }.episode()).collect();
    (unit, episodes)
}

struct Generator<'a> {
    unit: &'a Unit,
    random: &'a mut Rng,
}

impl Generator<'_> {
    fn episode(&mut self) -> Episode {
        let mut episode = match self.random.u8(..11) {
            10 => self.next_user(),
            0 => self.slider(),
            1 => self.steps(),
            2 => self.load(),
            3 | 4 => self.mixed(Self::power_call),
            _ => self.mixed(Self::any_action),
        };
        episode.push((millis(self.random, 0..4000), Action::LineFaults(Vec::new())));
        episode
    }

    fn client(&mut self) -> Client {
        if self.random.bool() { Client::FrontEnd } else { Client::Script }
    }

    fn setting(&mut self) -> &'static Setting {
        self.random.choice(&self.unit.settings).unwrap()
    }

    fn target(&mut self) -> (&'static str, Value) {
        let setting = self.setting();
        (setting.name(), any_value(self.random, setting))
    }

    fn slider(&mut self) -> Episode {
        let setting = self.setting();
        let slide = |_| {
            Action::Call(Operation::plan(vec![(setting.name(), any_value(self.random, setting))]), Client::FrontEnd)
        };
        (0..30).map(slide).map(|action| (Duration::from_millis(20), action)).collect()
    }

    fn steps(&mut self) -> Episode {
        let numbers = self.unit.settings.iter().copied().filter(|setting| setting.range().is_some());
        let setting = self.random.choice(numbers.collect::<Vec<_>>()).unwrap_or_else(|| self.setting());
        (0..8).map(|_| (millis(self.random, 0..60), self.relative_call(setting))).collect()
    }

    fn load(&mut self) -> Episode {
        let (setting, other) = (self.setting(), self.setting());
        let reads = [LoopBody::Read("lamp-hours"); 3];
        let bodies = [setting, setting, other].map(LoopBody::Write).into_iter().chain(reads);
        let loops: Vec<_> = bodies.map(|body| (Duration::ZERO, Action::Loop(body, 25))).collect();
        loops.into_iter().chain([(millis(self.random, 0..6000), self.power_call())]).collect()
    }

    /// One user switches on, asks for something and changes her mind. Then the next one comes.
    fn next_user(&mut self) -> Episode {
        let off = Action::Call(Operation::plan(vec![("power", Value::Choice("standby"))]), Client::FrontEnd);
        let target = Action::Call(Operation::plan(vec![self.target()]), self.client());
        let pauses =
            [0..1, 60_000..61_000, 1500..3000, 1600..4000, 31_000..60_000].map(|range| millis(self.random, range));
        pauses
            .into_iter()
            .zip([off, Action::RemotePowerKey, target, Action::RemotePowerKey, Action::RemotePowerKey])
            .collect()
    }

    fn mixed(&mut self, action: fn(&mut Self) -> Action) -> Episode {
        let has_line_faults = self.random.u8(..3) == 0;
        let next = |_| {
            let longest = self.random.choice([1, 150, 2000, 15_000]).unwrap();
            let action = if has_line_faults && self.random.u8(..3) == 0 { self.line_faults() } else { action(self) };
            (millis(self.random, 0..longest), action)
        };
        let mut episode: Episode = (0..10).map(next).collect();
        if self.unit.model.has(Quirk::SilentStandby) {
            keep_outages_apart(&mut episode);
        }
        episode
    }

    fn line_faults(&mut self) -> Action {
        Action::LineFaults(match self.random.u8(..9) {
            0 => vec![Fault::Lossy],
            1 => vec![Fault::Late],
            2 => vec![Fault::LoseNextReply],
            3 => vec![Fault::LoseNextRequest],
            4 => vec![Fault::DelayNextReply(millis(self.random, 0..2500))],
            5 => vec![Fault::LoseReplies(self.random.u8(2..=7))],
            6 => vec![Fault::Booting(millis(self.random, 0..4000))],
            // On a model that is silent in standby, a line that stays dead is standby: a stated limit.
            7 if !self.unit.model.has(Quirk::SilentStandby) => {
                vec![self.random.choice([Fault::Silent, Fault::WrongBaud, Fault::Loopback, Fault::Babble]).unwrap()]
            }
            _ => vec![],
        })
    }

    fn deadline(&mut self) -> Duration {
        if self.random.u8(..5) == 0 { millis(self.random, 0..20_000) } else { DEFAULT_DEADLINE }
    }

    fn power_call(&mut self) -> Action {
        let state = if self.random.u8(..5) < 3 { "on" } else { "standby" };
        let (mut targets, deadline, client) = (vec![("power", Value::Choice(state))], self.deadline(), self.client());
        match self.random.u8(..6) {
            0 => {
                return Action::Call(
                    Operation::Power(state, Wait::No),
                    if state == "on" { Client::Script } else { client },
                );
            }
            1 => return Action::Call(Operation::Power(state, Wait::AtMost(deadline)), Client::Script),
            2 | 3 => targets.push(self.target()),
            _ => {}
        }
        Action::Call(Operation::Plan { targets, deadline, wait_for_power: None }, client)
    }

    fn relative_call(&mut self, setting: &'static Setting) -> Action {
        let (model, name) = (self.unit.model, setting.name());
        let operation = if Projector::check_adjust(model, name).is_ok() {
            Operation::Adjust(name, self.random.choice([-2, 1, 1, 3]).unwrap())
        } else if setting.settable().count() == 2 && Projector::check_toggle(model, name).is_ok() {
            Operation::Toggle(name)
        } else {
            return self.key();
        };
        Action::Call(operation, self.client())
    }

    fn key(&mut self) -> Action {
        match self.random.choice(&self.unit.keys) {
            Some(key) => Action::Call(Operation::Key(key), self.client()),
            None => self.power_call(),
        }
    }

    fn any_action(&mut self) -> Action {
        let ((name, value), setting) = (self.target(), self.setting());
        match self.random.u8(..40) {
            0..7 => self.power_call(),
            7..17 => {
                // As MQTT asks.
                let limit = Duration::from_secs(if name == "source" { 120 } else { 5 });
                let (deadline, wait_for_power) = (self.deadline(), self.random.bool().then_some(limit));
                Action::Call(Operation::Plan { targets: vec![(name, value)], deadline, wait_for_power }, self.client())
            }
            17..21 => Action::Call(Operation::Set(name, value), Client::Script),
            21..25 => self.relative_call(setting),
            25..28 if setting.is_readable() => Action::Call(Operation::Get(setting.name()), Client::Script),
            25..32 => self.key(),
            32..34 => Action::Leave(self.random.usize(..)),
            34..36 => Action::Remote(name, value),
            36..39 => Action::RemotePowerKey,
            _ => Action::Suspend(millis(self.random, 126_000..200_000)),
        }
    }
}

/// Two in a row add up to 5 s without a reply, which on a model that is silent in standby is standby: a stated limit.
fn keep_outages_apart(episode: &mut Episode) {
    const APART: Duration = Duration::from_secs(5);
    let is_outage =
        |fault: &Fault| matches!(fault, Fault::Booting(_) | Fault::DelayNextReply(_) | Fault::LoseReplies(_));
    let mut since_outage = APART;
    for (pause, action) in episode {
        since_outage += *pause;
        match action {
            Action::LineFaults(faults) if since_outage < APART => faults.retain(|fault| !is_outage(fault)),
            Action::LineFaults(faults) if faults.iter().any(is_outage) => since_outage = Duration::ZERO,
            _ => {}
        }
    }
}
