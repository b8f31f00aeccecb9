//! The one thread that talks to a projector: it polls the power, and works through the queue in order.

use super::state::{Change, Job, Receipt, Refusal, Shared, State};
use crate::{args::Global, failure::Outcome, output::note, target::Target};
use projector_core::Quirk;
use projector_core::internal::vocabulary::*;
use projector_core::{ErrorKind, Event, Model, Projector, Setting, Value, Wait};
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Three attempts at a read must fit into PJLink's 2 s.
const TIMEOUT: Duration = Duration::from_millis(500);
const POLL: Duration = Duration::from_secs(1);
const FRESH_FOR: Duration = Duration::from_secs(1);
/// A read that the firmware lacks would hold up the line each time.
const FAILED_FOR: Duration = Duration::from_secs(30);
/// A read that has taken this long gives way to a change. A healthy one is done sooner.
const GIVE_WAY_AFTER: Duration = Duration::from_millis(150);
/// A unit that is silent in standby is silent while it cools too, and may have ignored power-on then.
const RETRY_START_AFTER: Duration = Duration::from_secs(60);
const GIVE_UP_START_AFTER: Duration = Duration::from_secs(120);

pub struct Worker {
    projector: Projector,
    model: &'static Model,
    label: String,
    shared: Arc<Shared>,
    poll_at: Instant,
    start_retried: bool,
}

/// Confirms a power change as soon as it is under way, well before the call returns.
fn observe(model: &Model, state: &mut State, event: &Event) {
    let switching = match state.current {
        Some((Change::Power { on }, _)) => Some(on),
        _ => None,
    };
    let power_on_frame = |hex: &str| {
        let code = hex.rsplit(' ').next().and_then(|code| u8::from_str_radix(code, 16).ok());
        code.and_then(|code| model.power_target(model.command_by_code(code)?)).is_some()
    };
    let begun = match event {
        Event::Holding(_) => {
            state.starting_since.get_or_insert_with(Instant::now);
            false
        }
        // Such a unit may never acknowledge it.
        Event::Sent(hex) => switching == Some(true) && model.has(Quirk::SilentStandby) && power_on_frame(hex),
        Event::Switching => true,
        _ => false,
    };
    if let (true, Some(on), Some((_, receipt))) = (begun, switching, &state.current) {
        let _ = receipt.set(Ok(()));
        state.reachable = Some(true);
        match on {
            true => state.starting_since = Some(Instant::now()),
            false => state.power = Some(COOLING),
        }
    }
}

fn should_give_way(state: &State) -> bool {
    let change_waits = state.starting_since.is_none() && state.queue.iter().any(|job| matches!(job, Job::Change(..)));
    state.reading_since.is_some_and(|since| state.stopping || (change_waits && since.elapsed() > GIVE_WAY_AFTER))
}

impl Worker {
    pub fn new(global: &Global, target: &Target, shared: Arc<Shared>) -> Outcome<Self> {
        let (model, observed, asked) = (target.model, shared.clone(), shared.clone());
        let target = Target { timeout: target.timeout.or(Some(TIMEOUT)), ..target.clone() };
        let observer = move |event: &Event| {
            if !matches!(event, Event::Received(_)) {
                observed.change(|state| observe(model, state, event));
            }
        };
        let options = global.options(Some(&target), observer).interrupt(move || should_give_way(&asked.lock()));
        let projector = options.open_later(&target.port, model)?;
        let label = target.name.unwrap_or(target.port);
        Ok(Self { projector, model, label, shared, poll_at: Instant::now(), start_retried: false })
    }

    pub fn run(mut self) {
        let shared = self.shared.clone();
        loop {
            let mut state = shared.wait(self.poll_at, |state| state.stopping || !state.queue.is_empty());
            if state.stopping {
                return;
            }
            // A busy queue must not keep the power state from being read, nor a slow poll keep a change waiting.
            let overdue = if state.queue.is_empty() { Duration::ZERO } else { POLL };
            let job = if Instant::now() >= self.poll_at + overdue { None } else { state.queue.pop_front() };
            match &job {
                Some(Job::Change(change, receipt)) => state.current = Some((change.clone(), receipt.clone())),
                _ => state.reading_since = Some(Instant::now()),
            }
            drop(state);
            match job {
                None => self.poll(),
                Some(Job::Read(setting)) => self.read(setting),
                Some(Job::Change(change, receipt)) => self.change(change, &receipt),
            }
            shared.change(|state| (state.reading_since, state.current) = (None, None));
        }
    }

    fn poll(&mut self) {
        let result = self.projector.get(POWER);
        self.poll_at = Instant::now() + POLL;
        let power = match result {
            Ok(Value::Choice(power)) => Some(power),
            Err(error) if error.kind() == ErrorKind::Interrupted => return,
            Err(error) if matches!(error.kind(), ErrorKind::NoReply | ErrorKind::Garbled | ErrorKind::Link) => {
                return self.lost(&error);
            }
            // The model cannot say, so what it was last told has to do.
            Err(error) if error.kind() == ErrorKind::Unsupported => {
                let state = self.shared.lock();
                Some(if state.starting_since.is_some() || state.power == Some(ON) { ON } else { STANDBY })
            }
            _ => None,
        };
        let starting_for = self.shared.lock().starting_since.map(|since| since.elapsed());
        let unheeded = starting_for.filter(|_| self.model.has(Quirk::SilentStandby) && power == Some(STANDBY));
        if unheeded.is_some_and(|time| time > RETRY_START_AFTER) && !std::mem::replace(&mut self.start_retried, true) {
            let _ = self.projector.power_on(Wait::No);
        }
        let back = self.shared.change(|state| {
            state.starting_since.take_if(|_| unheeded.is_none_or(|time| time > GIVE_UP_START_AFTER));
            if let Some(power) = power.filter(|power| state.power != Some(power) || state.reachable != Some(true)) {
                self.enter(state, power);
            }
            state.reachable.replace(true) == Some(false)
        });
        if back {
            note(format_args!("{}: the projector answers again", self.label));
        }
    }

    fn lost(&self, error: &projector_core::Error) {
        let was = self.shared.change(|state| {
            // A unit may be deaf while its lamp strikes.
            state
                .starting_since
                .take_if(|since| error.kind() == ErrorKind::Link || since.elapsed() > RETRY_START_AFTER);
            state.reachable.replace(false)
        });
        if was != Some(false) {
            note(format_args!("{}: {error}", self.label));
        }
    }

    fn enter(&self, state: &mut State, power: &'static str) {
        state.power = Some(power);
        state.readings.values_mut().for_each(|reading| reading.fresh_until = None);
        if power == ON {
            // Read now, to be known in standby.
            let readable = |name: &&str| self.model.setting(name).is_some_and(Setting::is_readable);
            for name in [LAMP_HOURS, FIRMWARE, SOURCE].into_iter().filter(readable) {
                state.want(name);
            }
        } else if power == STANDBY {
            // A unit is assumed to wake unmuted, and the alert cannot be read while it sleeps.
            for name in [MUTE, HIDE, TEMPERATURE_ALERT] {
                state.readings.entry(name).or_default().value = None;
            }
        }
    }

    fn read(&mut self, setting: &'static str) {
        // Behind a power-on it would sit out the hold, and its client has had an answer by now.
        let starting = self.shared.lock().starting_since.is_some();
        let result = if starting { Err(ErrorKind::Refused) } else { self.projector.get(setting).map_err(|e| e.kind()) };
        let fresh_for = match result {
            Err(ErrorKind::Interrupted) => {
                return self.shared.change(|state| state.queue.push_back(Job::Read(setting)));
            }
            // Some models report on while they warm up, and refuse the rest until they have.
            Err(ErrorKind::Refused) if self.shared.lock().awaits_first(setting) => FRESH_FOR / 4,
            Ok(_) | Err(ErrorKind::Refused) => FRESH_FOR,
            Err(_) => FAILED_FOR,
        };
        if fresh_for == FAILED_FOR {
            self.poll_at = Instant::now();
        }
        // "No input" has no PJLink number, so the last real one stands.
        let numbered = |value: &Value| {
            let mut inputs = self.model.setting(SOURCE).into_iter().flat_map(Setting::choices);
            setting != SOURCE || inputs.any(|input| input.pjlink().is_some() && Some(input.name()) == value.as_str())
        };
        self.shared.change(|state| {
            let reading = state.readings.entry(setting).or_default();
            reading.value = result.ok().filter(numbered).or(reading.value.take());
            (reading.fresh_until, reading.queued) = (Some(Instant::now() + fresh_for), false);
            reading.attempts += 1;
        });
    }

    fn change(&mut self, change: Change, receipt: &Receipt) {
        let (starting, phase) = self.shared.change(|state| (state.starting_since.is_some(), state.phase()));
        let result = match change {
            Change::Power { on: true } if starting => Ok(()),
            _ if starting => Err(Refusal::NotNow),
            Change::Power { on } => self.switch(on),
            Change::Settings(_) if phase != Some(ON) => Err(Refusal::NotNow),
            Change::Settings(settings) => settings.into_iter().try_for_each(|(name, value)| self.set(name, value)),
        };
        self.shared.change(|_| receipt.set(result).is_ok());
    }

    fn switch(&mut self, on: bool) -> Result<(), Refusal> {
        self.start_retried = false;
        let result = if on { self.projector.power_on(Wait::No) } else { self.projector.power_off(Wait::No) };
        let moved = self.shared.change(|state| {
            // The unit said no after all.
            state.starting_since.take_if(|_| result.as_ref().is_err_and(|error| !error.may_have_run()));
            result.is_err() || state.phase() != Some(if on { ON } else { STANDBY })
        });
        let unconfirmed = self.shared.lock().current.as_ref().is_some_and(|(_, receipt)| receipt.get().is_none());
        if moved && unconfirmed && result.is_ok() {
            // It was there already, unknown to us, and the client's next query should say so.
            self.poll();
        } else if moved {
            self.poll_at = Instant::now().checked_sub(POLL).unwrap_or(self.poll_at);
        }
        result.map_err(|error| self.refuse(&error))
    }

    fn set(&mut self, name: &'static str, value: Value) -> Result<(), Refusal> {
        let toggle = self
            .model
            .setting(name)
            .filter(|setting| !setting.is_writable())
            .and_then(|_| self.model.commands().iter().position(|row| row.name() == name));
        let remembered = self.shared.lock().value(name).cloned().unwrap_or(Value::Switch(false));
        let result = match toggle.and_then(|index| self.model.commands().get(index)) {
            Some(_) if remembered == value => Ok(()),
            Some(key) => self.projector.send(key.name(), &[]).map(drop),
            None => self.projector.set(name, value.clone()),
        };
        self.shared.change(|state| {
            let reading = state.readings.entry(name).or_default();
            reading.fresh_until = result.is_ok().then(|| Instant::now() + FRESH_FOR);
            reading.value = result.is_ok().then_some(value).or(reading.value.take());
        });
        result.map_err(|error| self.refuse(&error))
    }

    fn refuse(&self, error: &projector_core::Error) -> Refusal {
        if error.kind() != ErrorKind::Refused {
            note(format_args!("{}: {error}", self.label));
        }
        error.kind().into()
    }
}
