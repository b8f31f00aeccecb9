//! The commands of Class 1, in terms of the model's settings.

use super::line::Command;
use super::state::{Change, Job, Receipt, Refusal, Shared, State};
use crate::target::Target;
use projector_core::Quirk;
use projector_core::internal::vocabulary::*;
use projector_core::{Model, Setting, Value};
use std::sync::{Arc, MutexGuard};
use std::time::{Duration, Instant};

/// PJLink allows 2 s.
const ANSWER_WITHIN: Duration = Duration::from_millis(1850);
/// A change that has not begun by then is withdrawn: it could not be confirmed in time.
const BEGIN_WITHIN: Duration = Duration::from_millis(1000);
const MAX_NAME: usize = 64;
const MAX_INFO: usize = 32;

type Answer = Result<String, Refusal>;

pub struct Bridge {
    pub name: String,
    pub shared: Arc<Shared>,
    model: &'static Model,
}

fn clipped(text: &str, bytes: usize) -> String {
    text[..text.floor_char_boundary(bytes)].trim_end().into()
}

fn ascii(text: &str) -> String {
    clipped(&text.replace(|c: char| !(' '..='~').contains(&c), "?"), MAX_INFO)
}

impl Bridge {
    pub fn new(target: &Target) -> Self {
        let name = target.name.clone().unwrap_or_else(|| target.model.title());
        Self { name, shared: Arc::default(), model: target.model }
    }

    /// The inputs that can be selected, by their PJLink number.
    pub fn inputs(&self) -> impl Iterator<Item = (u8, &'static str)> {
        let choices = self.model.setting(SOURCE).into_iter().flat_map(Setting::settable);
        let mut inputs: Vec<_> = choices.filter_map(|choice| Some((choice.pjlink()?, choice.name()))).collect();
        inputs.sort_unstable();
        inputs.into_iter()
    }

    /// What follows the `=`.
    pub fn answer(&self, command: &Command) -> String {
        let exchange = Exchange { bridge: self, asked_at: Instant::now() };
        let answer = match (command.class, command.name.as_str(), command.parameter) {
            ('1', "POWR", b"?") => Ok(exchange.power()),
            ('1', "POWR", b"0") => exchange.switch(false),
            ('1', "POWR", b"1") => exchange.switch(true),
            ('1', "INPT", b"?") => exchange.input(),
            ('1', "INPT", number) => exchange.select(number),
            ('1', "AVMT", b"?") => exchange.muting(),
            ('1', "AVMT", &[what @ b'1'..=b'3', on @ (b'0' | b'1')]) => exchange.mute(what, on == b'1'),
            ('1', "ERST", b"?") => Ok(exchange.errors()),
            ('1', "LAMP", b"?") => exchange.lamp(),
            ('1', "INST", b"?") => {
                let numbers: Vec<_> = self.inputs().map(|(number, _)| number.to_string()).collect();
                if numbers.is_empty() { Err(Refusal::UnknownCommand) } else { Ok(numbers.join(" ")) }
            }
            ('1', "NAME", b"?") => Ok(clipped(&self.name, MAX_NAME)),
            ('1', "INF1", b"?") => Ok(ascii(self.model.maker())),
            ('1', "INF2", b"?") => Ok(ascii(self.model.name())),
            ('1', "INFO", b"?") => {
                Ok(ascii(exchange.read(&[FIRMWARE]).value(FIRMWARE).and_then(Value::as_str).unwrap_or("")))
            }
            ('1', "CLSS", b"?") => Ok("1".into()),
            ('1', "POWR" | "AVMT" | "ERST" | "LAMP" | "INST" | "NAME" | "INF1" | "INF2" | "INFO" | "CLSS", _) => {
                Err(Refusal::BadParameter)
            }
            _ => Err(Refusal::UnknownCommand),
        };
        answer.unwrap_or_else(|refusal| format!("ERR{}", refusal as u8))
    }
}

/// One command being answered.
struct Exchange<'a> {
    bridge: &'a Bridge,
    asked_at: Instant,
}

impl Exchange<'_> {
    fn wait(&self, limit: Duration, ready: impl Fn(&State) -> bool) -> MutexGuard<'_, State> {
        self.bridge.shared.wait(self.asked_at + limit, ready)
    }

    /// The state once the first poll has ended.
    fn known(&self) -> MutexGuard<'_, State> {
        self.wait(ANSWER_WITHIN, |state| state.reachable.is_some() || state.starting_since.is_some())
    }

    /// The state with these settings as fresh as time and the power state allow.
    fn read(&self, settings: &[&'static str]) -> MutexGuard<'_, State> {
        let model = self.bridge.model;
        let phase = self.known().phase();
        let readable = settings.iter().filter(|name| model.setting(name).is_some_and(Setting::is_readable));
        let coming: Vec<_> = self.bridge.shared.change(|state| {
            // Some units tell their hours and their version in standby: worth asking until they have.
            let in_standby = |state: &State, name: &str| {
                matches!(name, LAMP_HOURS | FIRMWARE) && state.value(name).is_none() && !model.has(Quirk::SilentStandby)
            };
            let mut want = |name: &&'static str| {
                let asks =
                    phase == Some(ON) || (matches!(phase, Some(STANDBY | POWER_SAVING)) && in_standby(state, name));
                (asks && state.want(name)).then(|| (*name, state.readings[name].attempts))
            };
            readable.filter_map(&mut want).collect()
        });
        let arrived = |state: &State| coming.iter().all(|(name, attempts)| state.readings[name].attempts > *attempts);
        self.wait(ANSWER_WITHIN, |state| arrived(state) || state.phase() != phase)
    }

    /// As `read`, for what only a lit projector has.
    fn read_lit(&self, settings: &[&'static str]) -> Result<MutexGuard<'_, State>, Refusal> {
        let state = self.read(settings);
        if state.is_lit() { Ok(state) } else { Err(refusal(&state)) }
    }

    /// Never an error, because clients log in with it. ERST tells an unreachable projector from one in standby.
    fn power(&self) -> String {
        match self.known().phase() {
            Some(ON) => "1",
            Some(COOLING) => "2",
            Some(WARMING_UP) => "3",
            _ => "0",
        }
        .into()
    }

    fn input(&self) -> Answer {
        let first = self.bridge.inputs().next().ok_or(Refusal::UnknownCommand)?;
        let state = self.read_lit(&[SOURCE])?;
        let source = state.value(SOURCE).and_then(Value::as_str);
        Ok(self.bridge.inputs().find(|(_, name)| Some(*name) == source).unwrap_or(first).0.to_string())
    }

    fn muting(&self) -> Answer {
        let state = self.read_lit(&[HIDE, MUTE])?;
        let is_on = |setting| state.value(setting) == Some(&Value::Switch(true));
        Ok(match (is_on(HIDE), is_on(MUTE)) {
            (true, true) => "31",
            (true, false) => "11",
            (false, true) => "21",
            (false, false) => "30",
        }
        .into())
    }

    /// Fan, lamp, temperature, cover, filter, other.
    fn errors(&self) -> String {
        let state = self.read(&[TEMPERATURE_ALERT]);
        let digit = |error: bool| if error { 2 } else { 0 };
        let hot = state.value(TEMPERATURE_ALERT) == Some(&Value::Switch(true));
        format!("00{}00{}", digit(hot), digit(state.phase().is_none()))
    }

    fn lamp(&self) -> Answer {
        self.bridge.model.setting(LAMP_HOURS).filter(|hours| hours.is_readable()).ok_or(Refusal::UnknownCommand)?;
        let state = self.read(&[LAMP_HOURS]);
        let hours = state.value(LAMP_HOURS).and_then(Value::as_number).or(state.is_lit().then_some(0));
        Ok(format!("{} {}", hours.ok_or_else(|| refusal(&state))?, u8::from(state.is_lit())))
    }

    fn switch(&self, on: bool) -> Answer {
        // The state is not waited for: the worker reads it afresh before it sends anything.
        let phase = self.bridge.shared.lock().phase();
        match (on, phase) {
            (true, Some(WARMING_UP)) | (false, Some(COOLING)) => Ok("OK".into()),
            (true, Some(COOLING)) | (false, Some(WARMING_UP)) => Err(Refusal::NotNow),
            _ => self.submit(Change::Power { on }).or_else(|refusal| {
                let state = self.bridge.shared.lock();
                let there = if on { state.is_lit() } else { matches!(state.phase(), Some(STANDBY | COOLING)) };
                if there && refusal == Refusal::NotNow { Ok("OK".into()) } else { Err(refusal) }
            }),
        }
    }

    fn select(&self, parameter: &[u8]) -> Answer {
        let input = self.bridge.inputs().find(|(number, _)| number.to_string().as_bytes() == parameter);
        self.change(vec![(SOURCE, Value::Choice(input.ok_or(Refusal::BadParameter)?.1))])
    }

    fn mute(&self, what: u8, on: bool) -> Answer {
        let settings: &[&str] = match what {
            b'1' => &[HIDE],
            b'2' => &[MUTE],
            _ => &[HIDE, MUTE],
        };
        let reachable = |setting: &Setting| setting.is_writable() || setting.has_cycling_key();
        if !settings.iter().all(|name| self.bridge.model.setting(name).is_some_and(reachable)) {
            return Err(Refusal::BadParameter);
        }
        self.change(settings.iter().map(|name| (*name, Value::Switch(on))).collect())
    }

    fn change(&self, settings: Vec<(&'static str, Value)>) -> Answer {
        let state = self.known();
        if state.phase() != Some(ON) {
            return Err(refusal(&state));
        }
        drop(state);
        self.submit(Change::Settings(settings))
    }

    /// OK only once the projector has taken the change.
    fn submit(&self, change: Change) -> Answer {
        let receipt = Receipt::default();
        self.bridge.shared.change(|state| state.queue.push_back(Job::Change(change, receipt.clone())));
        let is_ours = |job: &Job| matches!(job, Job::Change(_, other) if Arc::ptr_eq(other, &receipt));
        let mut state = self.wait(BEGIN_WITHIN, |_| receipt.get().is_some());
        if let Some(place) = state.queue.iter().position(is_ours) {
            state.queue.remove(place);
            return Err(Refusal::NotNow);
        }
        drop(state);
        drop(self.wait(ANSWER_WITHIN, |_| receipt.get().is_some()));
        receipt.get().copied().unwrap_or(Err(Refusal::ProjectorFailure)).map(|()| "OK".into())
    }
}

fn refusal(state: &State) -> Refusal {
    if state.phase().is_some() { Refusal::NotNow } else { Refusal::ProjectorFailure }
}
