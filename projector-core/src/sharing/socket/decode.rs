//! From messages to the engine's types.

use super::messages::{self, IO_KINDS, SUPERSEDED, Variant};
use crate::engine::power_sequence::PowerTarget;
use crate::engine::{
    Action, Call, CallEvent, CallOutput, CallState, ClientId, OfModel, Origin, PollSet, Polling, ReplyPolicy, State,
    Wait,
};
use crate::plan::PlanValue;
use crate::protocol::exchange::{Event, LinkOptions};
use crate::{Entry, Error, ErrorKind, Model, Outcome, Plan, PowerState, Report, Result, Skip, Status, Value, catalog};
use std::io;

/// A service's text may reach a terminal.
fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

fn power_target(on: bool) -> PowerTarget {
    if on { PowerTarget::On } else { PowerTarget::Off }
}

/// The engine borrows the names of settings and choices from a table, so they are looked up again in the reader's.
#[derive(Clone, Copy)]
pub(crate) struct MessageDecoder {
    pub model: &'static Model,
}

impl MessageDecoder {
    fn known_name(self, name: &str) -> Option<&'static str> {
        if let Some(state) = PowerState::from_name(name) {
            return Some(state.name());
        }
        // The other side may take the projector for another model.
        for setting in [self.model].into_iter().chain(catalog::all()).flat_map(Model::settings) {
            if setting.name() == name {
                return Some(setting.name());
            } else if let Some(choice) = setting.choices().iter().find(|choice| choice.name() == name) {
                return Some(choice.name());
            }
        }
        None
    }

    pub fn setting(self, name: &str) -> &'static str {
        self.known_name(name).unwrap_or("unknown")
    }

    fn value(self, value: messages::Value) -> Value {
        match value {
            messages::Value::Number { number } => Value::Number(number),
            messages::Value::Switch { on } => Value::Switch(on),
            messages::Value::Choice { name } => self.known_name(&name).map_or(Value::Text(name), Value::Choice),
            messages::Value::Text { text } => Value::Text(text),
            messages::Value::Bytes { bytes } => Value::Bytes(bytes),
            messages::Value::UnlistedByte { byte } => Value::Unknown(byte),
            messages::Value::Unknown => Value::Choice("unknown"),
        }
    }
}

/// What a client sends.
impl MessageDecoder {
    pub fn call(self, call: messages::Call, client: ClientId) -> Result<Call> {
        let form = call.crc_form.map(|name| name.parse().map_err(|_| of_another_release())).transpose()?;
        Ok(Call {
            action: self.action(call.action)?,
            link_options: LinkOptions { timeout: call.timeout, form, assumes_standby: call.assumes_standby },
            reply_policy: if call.reply_promptly { ReplyPolicy::Promptly } else { ReplyPolicy::AtEnd },
            client,
            order: call.order,
            waited: call.waited,
            pending_until: None,
            power_taken_at: None,
            origin: Origin { driver: call.driver, resumed_from: call.resumed_from },
        })
    }

    fn action(self, action: messages::Action) -> Result<Action> {
        Ok(match action {
            messages::Action::Connect => Action::Connect,
            messages::Action::Get { setting } => Action::Get(setting),
            messages::Action::Status => Action::Status,
            messages::Action::Set { setting, value } => Action::Set(setting, self.value(value)),
            messages::Action::Apply { plan } => Action::Apply(self.plan(plan)),
            messages::Action::Adjust { setting, steps } => Action::Adjust(setting, steps),
            messages::Action::Toggle { setting } => Action::Toggle(setting),
            messages::Action::Power { on, wait: false, .. } => Action::Power(power_target(on), Wait::No),
            messages::Action::Power { on, deadline, .. } => {
                Action::Power(power_target(on), deadline.map_or(Wait::Yes, Wait::AtMost))
            }
            messages::Action::Send { command, values } => {
                Action::Send(command, values.into_iter().map(|value| self.value(value)).collect())
            }
            messages::Action::Raw { code, value, is_secret } => Action::Raw { code, value, is_secret },
            messages::Action::Probe { code, wait } => Action::Probe(code, wait),
            messages::Action::Unknown => return Err(of_another_release()),
        })
    }

    pub fn plan(self, plan: messages::Plan) -> Plan {
        let mut values = Vec::new();
        for setting in plan.settings {
            let value = match setting.value.map(|value| self.value(value)) {
                Some(value) if setting.is_for_any_model => PlanValue::ForAnyModel(value),
                Some(value) if !setting.is_saved => PlanValue::Asked(value),
                value => PlanValue::Saved(value),
            };
            values.push((setting.name, value));
        }
        Plan { values, options: plan.options }
    }

    pub fn polls(self, polls: messages::PollSet) -> PollSet {
        let polling = match (polls.everything, polls.essentials) {
            (true, _) => Polling::Everything,
            (false, true) => Polling::Essentials,
            (false, false) => Polling::Nothing,
        };
        PollSet { watched: polls.watched.iter().filter_map(|name| self.known_name(name)).collect(), ..polling.into() }
    }
}

fn of_another_release() -> Error {
    let message = "the service that has this port is another release, which cannot do this, so nothing was sent; \
                   upgrade the older of the two, and restart the service";
    Error::new(ErrorKind::Link, message)
}

/// What a service sends.
impl MessageDecoder {
    fn shown_value(self, value: messages::Value) -> Value {
        match self.value(value) {
            Value::Text(text) => Value::Text(printable(&text)),
            value => value,
        }
    }

    /// `None` for an event of a later release.
    pub fn event(self, event: messages::CallEvent) -> Option<CallEvent> {
        Some(match event {
            messages::CallEvent::Sent { hex } => CallEvent::Progress(Event::Sent(printable(&hex))),
            messages::CallEvent::Received { hex } => CallEvent::Progress(Event::Received(printable(&hex))),
            messages::CallEvent::Holding { left } => CallEvent::Progress(Event::Holding(left)),
            messages::CallEvent::PowerRead { state } => CallEvent::Progress(Event::Power(self.shown_value(state))),
            messages::CallEvent::Switching => CallEvent::Progress(Event::Switching),
            messages::CallEvent::Changing { setting } => CallEvent::Progress(Event::Changing(self.setting(&setting))),
            messages::CallEvent::Queued => CallEvent::Entered(CallState::Queued),
            messages::CallEvent::Started => CallEvent::Entered(CallState::Active),
            messages::CallEvent::Waiting => CallEvent::Entered(CallState::Waiting),
            messages::CallEvent::Detached => CallEvent::Entered(CallState::Detached),
            messages::CallEvent::Succeeded { output } => CallEvent::Done(Ok(self.output(output))),
            messages::CallEvent::Failed { error } => CallEvent::Done(Err(error.into())),
            messages::CallEvent::Unknown => return None,
        })
    }

    fn output(self, output: messages::CallOutput) -> CallOutput {
        match output {
            messages::CallOutput::Nothing | messages::CallOutput::Unknown => CallOutput::Nothing,
            messages::CallOutput::Value { value } => CallOutput::Value(self.shown_value(value)),
            messages::CallOutput::Status { settings } => {
                let mut status = Vec::new();
                for entry in settings {
                    let result = entry.result.map(|value| self.shown_value(value)).map_err(Error::from);
                    status.push((self.setting(&entry.setting), result));
                }
                CallOutput::Status(Status(status))
            }
            messages::CallOutput::Report { entries } => {
                CallOutput::Report(Report::new(entries.into_iter().map(|entry| self.entry(entry)).collect()))
            }
            messages::CallOutput::Bytes { bytes } => CallOutput::Bytes(bytes),
            messages::CallOutput::Capture(capture) => CallOutput::Capture(capture),
        }
    }

    pub fn entry(self, entry: messages::ReportEntry) -> Entry {
        let outcome = match entry.outcome {
            messages::Outcome::Changed => Outcome::Changed,
            messages::Outcome::Same => Outcome::Same,
            messages::Outcome::Sent => Outcome::Sent,
            messages::Outcome::Differs => Outcome::Differs,
            messages::Outcome::Skipped { why, skip } => Outcome::Skipped(match skip {
                messages::Skip::ReadOnly => Skip::ReadOnly,
                messages::Skip::NoValue => Skip::NoValue,
                messages::Skip::Unsupported => Skip::Unsupported(Error::new(ErrorKind::Unsupported, printable(&why))),
            }),
            messages::Outcome::Failed { error } => Outcome::Failed(error.into()),
            messages::Outcome::Unknown => {
                let message = "the service that has this port is a later release, and its answer is not understood; \
                               upgrade this program";
                Outcome::Failed(Error::new(ErrorKind::Link, message).or_may_have_run(true))
            }
        };
        Entry {
            setting: self.setting(&entry.setting),
            value: entry.value.map(|value| self.shown_value(value)),
            was: entry.was.map(|value| self.shown_value(value)),
            outcome,
        }
    }

    pub fn state(self, state: messages::State) -> State {
        let decode = |values: Vec<(String, messages::Value)>| {
            values.into_iter().map(|(name, value)| (self.setting(&name), self.shown_value(value))).collect()
        };
        State {
            model: OfModel(Some(self.model)),
            reachable: state.reachable,
            trouble: state.trouble.map(Error::from),
            values: decode(state.values),
            pending: decode(state.pending),
            is_power_presumed: state.is_power_presumed,
            awaited: state.awaited.iter().map(|name| self.setting(name)).collect(),
        }
    }
}

impl From<messages::Error> for Error {
    fn from(message: messages::Error) -> Self {
        let kind = match (message.kind, &message.reason) {
            (_, Some(Variant::Unknown(reason))) if reason == SUPERSEDED => ErrorKind::Superseded,
            (Variant::Known(kind), _) => kind,
            (Variant::Unknown(_), _) => ErrorKind::Link,
        };
        let mut error = Self::new(kind, printable(&message.message)).or_may_have_run(message.may_have_run);
        if let Some(Variant::Known(reason)) = message.reason {
            error = error.because(reason);
        }
        if let Some(Variant::Known(advice)) = message.advice {
            error = error.advising(advice);
        }
        if let Some(name) = message.io_kind {
            let listed = IO_KINDS.iter().find(|(_, listed)| *listed == name);
            error = error.with_io_kind(listed.map_or(io::ErrorKind::Other, |(kind, _)| *kind));
        }
        error
    }
}

#[cfg(test)]
mod tests;
