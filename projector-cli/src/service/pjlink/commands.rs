//! Answers the commands of PJLink Class 1, by translating them to the model's settings.

use super::parse::PjlinkCommand;
use crate::error::FailureKind;
use crate::service::projector_handle::ProjectorHandle;
use crate::service::request_label::RequestLabel;
use crate::service::requests::SubmittedPlan;
use crate::service::requests::{pending_or_current, requested_power};
use projector_core::owner::{Begun, Notice, State, Ticket};
use projector_core::vocabulary::{FIRMWARE, HIDE, LAMP_HOURS, MUTE, POWER, SOURCE, TEMPERATURE_ALERT};
use projector_core::{CallOutcome, Error, ErrorKind, Plan, PowerState, Value};
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// PJLink requires an answer within 2 s.
const ANSWER_TIMEOUT: Duration = Duration::from_millis(1850);
/// A change that has not been sent after this long is withdrawn, so that it cannot run after the client has been given
/// an error.
const WITHDRAW_AFTER: Duration = Duration::from_millis(1650);
const MAX_NAME: usize = 64;
const MAX_INFO: usize = 32;

/// The errors `ERR1` to `ERR4`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum PjlinkError {
    UnknownCommand = 1,
    BadParameter = 2,
    NotNow = 3,
    ProjectorFailure = 4,
}

impl From<&Error> for PjlinkError {
    fn from(error: &Error) -> Self {
        match (FailureKind::of(error), error.kind()) {
            (FailureKind::BadRequest, _) | (_, ErrorKind::Rejected) => Self::BadParameter,
            (FailureKind::Refused, _) | (_, ErrorKind::Interrupted | ErrorKind::Busy) => Self::NotNow,
            _ => Self::ProjectorFailure,
        }
    }
}

type PjlinkResult = Result<String, PjlinkError>;

/// How a change is answered during warm-up or cooling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WhenBusy {
    /// With `OK`. The change is made afterwards.
    Defer,
    /// With `ERR3`.
    Refuse,
}

/// An input that can be selected. Inputs sort by their PJLink number.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct PjlinkInput {
    pub number: u8,
    /// Its value of the setting `source`.
    pub name: &'static str,
}

/// Answers the commands for one projector.
pub struct PjlinkHandler {
    projector: ProjectorHandle,
    when_busy: WhenBusy,
    inputs: Vec<PjlinkInput>,
    /// The number of the last input that was shown, or 0. PJLink has no number for "no input", so this is reported then.
    last_input: Arc<AtomicU8>,
}

fn truncate(text: &str, max_bytes: usize) -> String {
    text[..text.floor_char_boundary(max_bytes)].trim_end().into()
}

/// The answers to `INF1`, `INF2` and `INFO` must be short, and in printable ASCII.
fn info_text(text: &str) -> String {
    truncate(&text.replace(|c: char| !(' '..='~').contains(&c), "?"), MAX_INFO)
}

fn input_number(inputs: &[PjlinkInput], source: &Value) -> Option<u8> {
    inputs.iter().find(|input| source.as_str() == Some(input.name)).map(|input| input.number)
}

/// PJLink has no word for unconfirmed, so only a change that is known not to be done gives an error.
fn answer_for<'a>(errors: impl IntoIterator<Item = &'a Error>) -> PjlinkResult {
    match errors.into_iter().find(|error| error.outcome() != CallOutcome::Unconfirmed) {
        Some(error) => Err(error.into()),
        None => Ok("OK".into()),
    }
}

/// Lets a request go on after its answer. Dropping the ticket would withdraw it.
fn finish_in_background(ticket: Ticket<Begun>) -> PjlinkResult {
    std::thread::Builder::new().spawn(move || ticket.wait()).map_err(|_| PjlinkError::ProjectorFailure)?;
    Ok("OK".into())
}

fn is_on_or_warming_up(state: &State) -> bool {
    state.power_state().is_some_and(PowerState::is_on_or_warming_up)
}

/// The error for a command that needs the projector to be on.
fn not_on_error(state: &State) -> PjlinkError {
    if state.power_state().is_some() { PjlinkError::NotNow } else { PjlinkError::ProjectorFailure }
}

impl PjlinkHandler {
    pub fn new(projector: &ProjectorHandle, when_busy: WhenBusy) -> Self {
        let mut inputs = Vec::new();
        if let Some(source) = projector.model().setting(SOURCE) {
            for choice in source.settable() {
                if let Some(number) = choice.pjlink() {
                    inputs.push(PjlinkInput { number, name: choice.name() });
                }
            }
        }
        inputs.sort_unstable();
        let handler = Self { projector: projector.clone(), when_busy, inputs, last_input: Arc::default() };
        handler.track_last_input();
        handler
    }

    fn track_last_input(&self) {
        let inputs = self.inputs.clone();
        let last_input = self.last_input.clone();
        self.projector.owner.subscribe(move |notice| {
            if let Notice::Setting { name: SOURCE, value: Some(source), .. } = notice
                && let Some(number) = input_number(&inputs, source)
            {
                last_input.store(number, Relaxed);
            }
        });
    }

    pub fn inputs(&self) -> &[PjlinkInput] {
        &self.inputs
    }

    /// Returns the part of the response after the `=`. `client` names the peer, for the log.
    pub fn answer(&self, command: &PjlinkCommand, client: &str) -> String {
        let context = RequestContext { handler: self, client, received_at: Instant::now() };
        match context.run(command) {
            Ok(answer) => answer,
            Err(error) => format!("ERR{}", error as u8),
        }
    }
}

/// One command while it is being answered.
struct RequestContext<'a> {
    handler: &'a PjlinkHandler,
    client: &'a str,
    received_at: Instant,
}

impl RequestContext<'_> {
    fn run(&self, command: &PjlinkCommand) -> PjlinkResult {
        if command.class != '1' {
            return Err(PjlinkError::UnknownCommand);
        }
        let projector = &self.handler.projector;
        match (command.name.as_str(), command.parameter) {
            ("POWR", b"?") => Ok(self.get_power()),
            ("POWR", b"0") => self.set_power(PowerState::Standby),
            ("POWR", b"1") => self.set_power(PowerState::On),
            ("INPT", b"?") => self.get_input(),
            ("INPT", number) => self.set_input(number),
            ("AVMT", b"?") => self.get_mute(),
            ("AVMT", &[which @ b'1'..=b'3', state @ (b'0' | b'1')]) => self.set_mute(which, state == b'1'),
            ("ERST", b"?") => Ok(self.get_errors()),
            ("LAMP", b"?") => self.get_lamp(),
            ("INST", b"?") => self.list_inputs(),
            ("NAME", b"?") => Ok(truncate(&projector.title(), MAX_NAME)),
            ("INF1", b"?") => Ok(info_text(projector.model().maker())),
            ("INF2", b"?") => Ok(info_text(projector.model().name())),
            ("INFO", b"?") => Ok(self.get_firmware()),
            ("CLSS", b"?") => Ok("1".into()),
            ("POWR" | "AVMT" | "ERST" | "LAMP" | "INST" | "NAME" | "INF1" | "INF2" | "INFO" | "CLSS", _) => {
                Err(PjlinkError::BadParameter)
            }
            _ => Err(PjlinkError::UnknownCommand),
        }
    }

    fn time_left(&self, limit: Duration) -> Duration {
        limit.saturating_sub(self.received_at.elapsed())
    }

    /// Returns the state, after waiting for the first poll and for any first read of `settings` that is still to come.
    fn wait_for_state(&self, settings: &[&str]) -> State {
        let is_known = |state: &State| match state.is_reachable() {
            None => false,
            Some(is_reachable) => !is_reachable || !settings.iter().any(|setting| state.is_awaited(setting)),
        };
        self.handler.projector.owner.wait_for(self.time_left(WITHDRAW_AFTER), is_known)
    }

    /// As [`wait_for_state`](Self::wait_for_state), but fails unless the projector is on or warming up.
    fn state_if_on(&self, settings: &[&str]) -> Result<State, PjlinkError> {
        let state = self.wait_for_state(settings);
        if is_on_or_warming_up(&state) { Ok(state) } else { Err(not_on_error(&state)) }
    }

    /// Never fails, because clients use this query to log in. `ERST` tells an unreachable projector from one in standby.
    fn get_power(&self) -> String {
        let digit = match self.wait_for_state(&[]).power_state() {
            Some(PowerState::On) => 1,
            Some(PowerState::Cooling) => 2,
            Some(PowerState::WarmingUp) => 3,
            _ => 0,
        };
        digit.to_string()
    }

    fn get_input(&self) -> PjlinkResult {
        let PjlinkHandler { inputs, last_input, .. } = self.handler;
        let first = inputs.first().ok_or(PjlinkError::UnknownCommand)?;
        let state = self.state_if_on(&[SOURCE])?;
        let current = pending_or_current(&state, SOURCE).and_then(|source| input_number(inputs, source));
        let fallback = last_input.load(Relaxed).max(first.number);
        Ok(current.unwrap_or(fallback).to_string())
    }

    fn list_inputs(&self) -> PjlinkResult {
        if self.handler.inputs.is_empty() {
            return Err(PjlinkError::UnknownCommand);
        }
        Ok(self.handler.inputs.iter().map(|input| input.number.to_string()).collect::<Vec<_>>().join(" "))
    }

    fn get_firmware(&self) -> String {
        let firmware = self.handler.projector.last_known(&self.wait_for_state(&[FIRMWARE]), FIRMWARE);
        info_text(firmware.as_ref().and_then(Value::as_str).unwrap_or(""))
    }

    fn get_mute(&self) -> PjlinkResult {
        let state = self.state_if_on(&[HIDE, MUTE])?;
        let is_on = |setting| pending_or_current(&state, setting) == Some(&Value::Switch(true));
        let digits = match (is_on(HIDE), is_on(MUTE)) {
            (true, true) => "31",
            (true, false) => "11",
            (false, true) => "21",
            (false, false) => "30",
        };
        Ok(digits.into())
    }

    /// One digit each for the fan, the lamp, the temperature, the cover, the filter and "other", which means unreachable.
    fn get_errors(&self) -> String {
        let state = self.wait_for_state(&[TEMPERATURE_ALERT]);
        let digit = |is_error: bool| if is_error { 2 } else { 0 };
        let is_hot = state.get(TEMPERATURE_ALERT) == Some(&Value::Switch(true));
        format!("00{}00{}", digit(is_hot), digit(state.power_state().is_none()))
    }

    fn get_lamp(&self) -> PjlinkResult {
        let projector = &self.handler.projector;
        if !projector.model().setting(LAMP_HOURS).is_some_and(|setting| setting.is_readable()) {
            return Err(PjlinkError::UnknownCommand);
        }
        let state = self.wait_for_state(&[LAMP_HOURS]);
        let is_on = is_on_or_warming_up(&state);
        let hours = match projector.last_known(&state, LAMP_HOURS).and_then(|hours| hours.as_number()) {
            Some(hours) => hours,
            None if is_on => 0,
            None => return Err(not_on_error(&state)),
        };
        Ok(format!("{hours} {}", u8::from(is_on)))
    }

    fn set_power(&self, target: PowerState) -> PjlinkResult {
        let must_wait = match self.wait_for_state(&[]).power_state() {
            Some(PowerState::Cooling) => target == PowerState::On,
            Some(PowerState::WarmingUp) => target == PowerState::Standby,
            _ => false,
        };
        if must_wait && self.handler.when_busy == WhenBusy::Refuse {
            return Err(PjlinkError::NotNow);
        }
        self.request(&Plan::new().set(POWER, target))
    }

    fn set_input(&self, parameter: &[u8]) -> PjlinkResult {
        let input = self.handler.inputs.iter().find(|input| input.number.to_string().as_bytes() == parameter);
        let input = input.ok_or(PjlinkError::BadParameter)?;
        self.request_if_on(&Plan::new().set(SOURCE, input.name))
    }

    /// `which` is `1` for the picture, `2` for the sound, and `3` for both.
    fn set_mute(&self, which: u8, is_muted: bool) -> PjlinkResult {
        let plan = Plan::new().presume_toggles();
        self.request_if_on(&match which {
            b'1' => plan.set(HIDE, is_muted),
            b'2' => plan.set(MUTE, is_muted),
            _ => plan.set(HIDE, is_muted).set(MUTE, is_muted),
        })
    }

    fn request_if_on(&self, plan: &Plan) -> PjlinkResult {
        plan.check(self.handler.projector.model()).map_err(|_| PjlinkError::BadParameter)?;
        let state = self.wait_for_state(&[]);
        match state.power_state() {
            Some(PowerState::On) => self.request(plan),
            Some(power) if power.is_changing() && self.handler.when_busy == WhenBusy::Defer => self.request(plan),
            _ => Err(not_on_error(&state)),
        }
    }

    /// Whether a request that has not ended in time goes on. One that has only to be read back does, and so does
    /// power-off: a unit whose replies are lost takes longer to find out than PJLink allows, and its lamp is lit.
    fn goes_on(&self, plan: &Plan) -> bool {
        let projector = &self.handler.projector;
        if let Some(wants_on) = requested_power(projector.model(), plan) {
            return !wants_on;
        }
        let state = projector.owner.state();
        let mut is_any_sent = false;
        for (setting, value) in plan.iter() {
            if projector.has_sent_command_since(setting, self.received_at) {
                is_any_sent = true;
            } else if state.get(setting) != value {
                return false;
            }
        }
        is_any_sent
    }

    fn request(&self, plan: &Plan) -> PjlinkResult {
        let requested = self.handler.projector.request(plan, &RequestLabel::of_client(self.client));
        let SubmittedPlan { begun: ticket, switches_on: _kept_until_begun, .. } =
            requested.map_err(|error| PjlinkError::from(&error))?;
        let mut result = ticket.wait_at_most(self.time_left(WITHDRAW_AFTER));
        if result.is_none() {
            if self.goes_on(plan) {
                return finish_in_background(ticket);
            }
            // The result says whether something was sent.
            ticket.withdraw();
            result = ticket.wait_at_most(self.time_left(ANSWER_TIMEOUT));
        }
        match &result {
            None => Err(PjlinkError::ProjectorFailure),
            Some(Err(error)) => answer_for([error]),
            Some(Ok(Begun::Done(report))) => answer_for(report.failures().map(|(_, error)| error)),
            Some(Ok(_)) => Ok("OK".into()),
        }
    }
}
