//! The commands of Class 1, in terms of the model's settings.

use super::parse::PjlinkCommand;
use crate::service::projector_handle::ProjectorHandle;
use projector_core::owner::{Begun, Notice, State};
use projector_core::vocabulary::*;
use projector_core::{Error, ErrorKind, Plan, Setting, Value};
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// PJLink allows 2 s.
const ANSWER_WITHIN: Duration = Duration::from_millis(1850);
/// A change that is neither done nor pending by then is withdrawn, so that no error hides one that is still to come.
const WITHDRAW_AFTER: Duration = Duration::from_millis(1650);
const MAX_NAME: usize = 64;
const MAX_INFO: usize = 32;

/// A PJLink error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum PjlinkError {
    UnknownCommand = 1,
    BadParameter = 2,
    NotNow = 3,
    ProjectorFailure = 4,
}

impl From<&Error> for PjlinkError {
    fn from(error: &Error) -> Self {
        match error.kind() {
            _ if error.may_have_run() => Self::ProjectorFailure,
            ErrorKind::BadValue | ErrorKind::Unsupported | ErrorKind::Rejected => Self::BadParameter,
            ErrorKind::Refused | ErrorKind::Interrupted | ErrorKind::Busy => Self::NotNow,
            _ => Self::ProjectorFailure,
        }
    }
}

type PjlinkResult = Result<String, PjlinkError>;

/// What a change gets during warm-up or cooling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WhenBusy {
    /// `OK`, and it is made later.
    Defer,
    /// `ERR3`.
    Refuse,
}

pub struct PjlinkHandler {
    projector: ProjectorHandle,
    when_busy: WhenBusy,
    /// The inputs that can be selected, by their number.
    inputs: Vec<(u8, &'static str)>,
    /// "No input" has no number, so the last real one stands. It is 0 before there is one.
    last_input: Arc<AtomicU8>,
}

fn clipped(text: &str, bytes: usize) -> String {
    text[..text.floor_char_boundary(bytes)].trim_end().into()
}

fn ascii(text: &str) -> String {
    clipped(&text.replace(|c: char| !(' '..='~').contains(&c), "?"), MAX_INFO)
}

fn number_of(inputs: &[(u8, &str)], source: &Value) -> Option<u8> {
    inputs.iter().find(|(_, name)| source.as_str() == Some(name)).map(|(number, _)| *number)
}

/// The value that a setting is about to have, or else has.
fn pending_or_current<'a>(state: &'a State, setting: &str) -> Option<&'a Value> {
    state.pending().iter().find(|(name, _)| *name == setting).map(|(_, value)| value).or(state.get(setting))
}

fn is_on_or_warming_up(state: &State) -> bool {
    matches!(state.power(), Some(ON | WARMING_UP))
}

/// Why a unit that is not lit cannot do something.
fn refusal(state: &State) -> PjlinkError {
    if state.power().is_some() { PjlinkError::NotNow } else { PjlinkError::ProjectorFailure }
}

impl PjlinkHandler {
    pub fn new(projector: &ProjectorHandle, when_busy: WhenBusy) -> Self {
        let choices = projector.model().setting(SOURCE).into_iter().flat_map(Setting::settable);
        let mut inputs: Vec<_> = choices.filter_map(|choice| Some((choice.pjlink()?, choice.name()))).collect();
        inputs.sort_unstable();
        let last_input = Arc::<AtomicU8>::default();
        let (numbers, last) = (inputs.clone(), last_input.clone());
        projector.owner.subscribe(move |notice| {
            if let Notice::Setting { name: SOURCE, value: Some(source), .. } = notice
                && let Some(number) = number_of(&numbers, source)
            {
                last.store(number, Relaxed);
            }
        });
        Self { projector: projector.clone(), when_busy, inputs, last_input }
    }

    pub fn inputs(&self) -> &[(u8, &'static str)] {
        &self.inputs
    }

    /// What follows the `=`. `who` is the client, for the log.
    pub fn answer(&self, command: &PjlinkCommand, who: &str) -> String {
        let (context, model) =
            (RequestContext { handler: self, who, asked_at: Instant::now() }, self.projector.model());
        let answer = match (command.class, command.name.as_str(), command.parameter) {
            ('1', "POWR", b"?") => Ok(context.power()),
            ('1', "POWR", b"0") => context.switch(STANDBY),
            ('1', "POWR", b"1") => context.switch(ON),
            ('1', "INPT", b"?") => context.input(),
            ('1', "INPT", number) => context.select(number),
            ('1', "AVMT", b"?") => context.muting(),
            ('1', "AVMT", &[what @ b'1'..=b'3', state @ (b'0' | b'1')]) => context.mute(what, state),
            ('1', "ERST", b"?") => Ok(context.errors()),
            ('1', "LAMP", b"?") => context.lamp(),
            ('1', "INST", b"?") if self.inputs.is_empty() => Err(PjlinkError::UnknownCommand),
            ('1', "INST", b"?") => {
                Ok(self.inputs.iter().map(|(number, _)| number.to_string()).collect::<Vec<_>>().join(" "))
            }
            ('1', "NAME", b"?") => Ok(clipped(&self.projector.title(), MAX_NAME)),
            ('1', "INF1", b"?") => Ok(ascii(model.maker())),
            ('1', "INF2", b"?") => Ok(ascii(model.name())),
            ('1', "INFO", b"?") => {
                let firmware = self.projector.last_known(&context.wait_for_state(&[FIRMWARE]), FIRMWARE);
                Ok(ascii(firmware.as_ref().and_then(Value::as_str).unwrap_or("")))
            }
            ('1', "CLSS", b"?") => Ok("1".into()),
            ('1', "POWR" | "AVMT" | "ERST" | "LAMP" | "INST" | "NAME" | "INF1" | "INF2" | "INFO" | "CLSS", _) => {
                Err(PjlinkError::BadParameter)
            }
            _ => Err(PjlinkError::UnknownCommand),
        };
        answer.unwrap_or_else(|refusal| format!("ERR{}", refusal as u8))
    }
}

/// One command being answered.
struct RequestContext<'a> {
    handler: &'a PjlinkHandler,
    who: &'a str,
    asked_at: Instant,
}

impl RequestContext<'_> {
    fn time_left(&self, limit: Duration) -> Duration {
        limit.saturating_sub(self.asked_at.elapsed())
    }

    /// The state, once the first poll has ended and no first read of these settings is on its way.
    fn wait_for_state(&self, settings: &[&str]) -> State {
        let is_known = |state: &State| match state.is_reachable() {
            None => false,
            Some(is_reachable) => !is_reachable || !settings.iter().any(|setting| state.is_awaited(setting)),
        };
        self.handler.projector.owner.wait_for(self.time_left(WITHDRAW_AFTER), is_known)
    }

    /// As `known`, for what only a lit projector has.
    fn state_if_on(&self, settings: &[&str]) -> Result<State, PjlinkError> {
        let state = self.wait_for_state(settings);
        if is_on_or_warming_up(&state) { Ok(state) } else { Err(refusal(&state)) }
    }

    /// Never an error, because clients log in with it. ERST tells an unreachable projector from one in standby.
    fn power(&self) -> String {
        let digit = match self.wait_for_state(&[]).power() {
            Some(ON) => 1,
            Some(COOLING) => 2,
            Some(WARMING_UP) => 3,
            _ => 0,
        };
        digit.to_string()
    }

    fn input(&self) -> PjlinkResult {
        let PjlinkHandler { inputs, last_input, .. } = self.handler;
        let (first, _) = inputs.first().ok_or(PjlinkError::UnknownCommand)?;
        let shown =
            pending_or_current(&self.state_if_on(&[SOURCE])?, SOURCE).and_then(|source| number_of(inputs, source));
        Ok(shown.unwrap_or(last_input.load(Relaxed).max(*first)).to_string())
    }

    fn muting(&self) -> PjlinkResult {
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

    /// Fan, lamp, temperature, cover, filter, other.
    fn errors(&self) -> String {
        let state = self.wait_for_state(&[TEMPERATURE_ALERT]);
        let digit = |is_error: bool| if is_error { 2 } else { 0 };
        let is_hot = state.get(TEMPERATURE_ALERT) == Some(&Value::Switch(true));
        format!("00{}00{}", digit(is_hot), digit(state.power().is_none()))
    }

    fn lamp(&self) -> PjlinkResult {
        let hours = self.handler.projector.model().setting(LAMP_HOURS);
        hours.filter(|hours| hours.is_readable()).ok_or(PjlinkError::UnknownCommand)?;
        let state = self.wait_for_state(&[LAMP_HOURS]);
        let hours = self.handler.projector.last_known(&state, LAMP_HOURS).and_then(|hours| hours.as_number());
        let hours = hours.or(is_on_or_warming_up(&state).then_some(0));
        Ok(format!("{} {}", hours.ok_or_else(|| refusal(&state))?, u8::from(is_on_or_warming_up(&state))))
    }

    fn switch(&self, goal: &'static str) -> PjlinkResult {
        match (goal, self.wait_for_state(&[]).power()) {
            (ON, Some(COOLING)) | (STANDBY, Some(WARMING_UP)) if self.handler.when_busy == WhenBusy::Refuse => {
                Err(PjlinkError::NotNow)
            }
            _ => self.request(&Plan::new().set(POWER, goal)),
        }
    }

    fn select(&self, parameter: &[u8]) -> PjlinkResult {
        let input = self.handler.inputs.iter().find(|(number, _)| number.to_string().as_bytes() == parameter);
        self.change(&Plan::new().set(SOURCE, input.ok_or(PjlinkError::BadParameter)?.1))
    }

    fn mute(&self, what: u8, state: u8) -> PjlinkResult {
        let settings: &[&str] = match what {
            b'1' => &[HIDE],
            b'2' => &[MUTE],
            _ => &[HIDE, MUTE],
        };
        self.change(&settings.iter().fold(Plan::new().presume_toggles(), |plan, name| plan.set(name, state == b'1')))
    }

    fn change(&self, plan: &Plan) -> PjlinkResult {
        plan.check(self.handler.projector.model()).map_err(|_| PjlinkError::BadParameter)?;
        let state = self.wait_for_state(&[]);
        match (state.power(), self.handler.when_busy) {
            (Some(ON), _) | (Some(WARMING_UP | COOLING), WhenBusy::Defer) => self.request(plan),
            _ => Err(refusal(&state)),
        }
    }

    /// OK only once the projector has taken the change, or the owner has promised it.
    fn request(&self, plan: &Plan) -> PjlinkResult {
        let ticket = self.handler.projector.request(plan, self.who).map_err(|error| PjlinkError::from(&error))?;
        let begun = ticket.wait_at_most(self.time_left(WITHDRAW_AFTER)).or_else(|| {
            ticket.withdraw();
            ticket.wait_at_most(self.time_left(ANSWER_WITHIN))
        });
        match begun.ok_or(PjlinkError::ProjectorFailure)?.map_err(|error| PjlinkError::from(&error))? {
            Begun::Done(report) => report.failures().next().map_or(Ok("OK".into()), |(_, error)| Err(error.into())),
            _ => Ok("OK".into()),
        }
    }
}
