//! From the engine's types to messages.

use super::messages::{self, IO_KINDS, SUPERSEDED, Variant};
use crate::engine::power_sequence::PowerTarget;
use crate::engine::{Action, Call, CallEvent, CallOutput, CallState, PollSet, Polling, ReplyPolicy, State, Wait};
use crate::plan::PlanValue;
use crate::protocol::exchange::Event;
use crate::{Entry, Error, ErrorKind, Outcome, Plan, Skip, Value};

impl From<&Call> for messages::Call {
    fn from(call: &Call) -> Self {
        Self {
            action: call.action.clone().into(),
            timeout: call.link_options.timeout,
            crc_form: call.link_options.form.map(|form| form.name().into()),
            assumes_standby: call.link_options.assumes_standby,
            reply_promptly: call.reply_policy == ReplyPolicy::Promptly,
            order: call.order,
            waited: call.waited,
            driver: call.origin.driver,
            resumed_from: call.origin.resumed_from,
        }
    }
}

impl From<Action> for messages::Action {
    fn from(action: Action) -> Self {
        match action {
            Action::Connect | Action::Release => Self::Connect,
            Action::Get(setting) => Self::Get { setting },
            Action::Status => Self::Status,
            Action::Set(setting, value) => Self::Set { setting, value: value.into() },
            Action::Apply(plan) => Self::Apply { plan: plan.into() },
            Action::Adjust(setting, steps) => Self::Adjust { setting, steps },
            Action::Toggle(setting) => Self::Toggle { setting },
            Action::Power(target, wait) => Self::Power {
                on: target == PowerTarget::On,
                wait: wait != Wait::No,
                deadline: action.explicit_deadline(),
            },
            Action::Send(command, values) => {
                Self::Send { command, values: values.into_iter().map(Into::into).collect() }
            }
            Action::Raw { code, value, is_secret } => Self::Raw { code, value, is_secret },
            Action::Probe(code, wait) => Self::Probe { code, wait },
        }
    }
}

impl From<Plan> for messages::Plan {
    fn from(plan: Plan) -> Self {
        let mut settings = Vec::new();
        for (name, value) in plan.values {
            let is_for_any_model = matches!(value, PlanValue::ForAnyModel(_));
            let (value, is_saved) = match value {
                PlanValue::Asked(value) | PlanValue::ForAnyModel(value) => (Some(value), false),
                PlanValue::Saved(value) => (value, true),
            };
            settings.push(messages::PlanSetting { name, value: value.map(Into::into), is_saved, is_for_any_model });
        }
        Self { settings, options: plan.options }
    }
}

impl From<Value> for messages::Value {
    fn from(value: Value) -> Self {
        match value {
            Value::Number(number) => Self::Number { number },
            Value::Switch(on) => Self::Switch { on },
            Value::Choice(name) => Self::Choice { name: name.into() },
            Value::Text(text) => Self::Text { text },
            Value::Bytes(bytes) => Self::Bytes { bytes },
            Value::Unknown(byte) => Self::UnlistedByte { byte },
        }
    }
}

impl From<CallEvent> for messages::CallEvent {
    fn from(event: CallEvent) -> Self {
        match event {
            CallEvent::Progress(Event::Sent(hex)) => Self::Sent { hex },
            CallEvent::Progress(Event::Received(hex)) => Self::Received { hex },
            CallEvent::Progress(Event::Holding(left)) => Self::Holding { left },
            CallEvent::Progress(Event::Power(state)) => Self::PowerRead { state: state.into() },
            CallEvent::Progress(Event::Switching) => Self::Switching,
            CallEvent::Progress(Event::Changing(setting)) => Self::Changing { setting: setting.into() },
            CallEvent::Entered(CallState::Queued) => Self::Queued,
            CallEvent::Entered(CallState::Active) => Self::Started,
            CallEvent::Entered(CallState::Waiting) => Self::Waiting,
            CallEvent::Entered(CallState::Detached) => Self::Detached,
            CallEvent::Done(Ok(output)) => Self::Succeeded { output: output.into() },
            CallEvent::Done(Err(error)) => Self::Failed { error: (&error).into() },
            // No caller is given these.
            CallEvent::Entered(CallState::Cancelled) | CallEvent::SettingFailed(..) => Self::Unknown,
        }
    }
}

impl From<CallOutput> for messages::CallOutput {
    fn from(output: CallOutput) -> Self {
        match output {
            CallOutput::Nothing => Self::Nothing,
            CallOutput::Value(value) => Self::Value { value: value.into() },
            CallOutput::Status(status) => {
                let mut settings = Vec::new();
                for (setting, result) in &status {
                    let result = result.map(|value| value.clone().into()).map_err(Into::into);
                    settings.push(messages::StatusEntry { setting: setting.into(), result });
                }
                Self::Status { settings }
            }
            CallOutput::Report(report) => {
                Self::Report { entries: report.entries().iter().cloned().map(Into::into).collect() }
            }
            CallOutput::Bytes(bytes) => Self::Bytes { bytes },
            CallOutput::Capture(capture) => Self::Capture(capture),
        }
    }
}

impl From<Entry> for messages::ReportEntry {
    fn from(entry: Entry) -> Self {
        let outcome = match entry.outcome {
            Outcome::Changed => messages::Outcome::Changed,
            Outcome::Same => messages::Outcome::Same,
            Outcome::Sent => messages::Outcome::Sent,
            Outcome::Differs => messages::Outcome::Differs,
            Outcome::Skipped(skip) => messages::Outcome::Skipped {
                why: skip.to_string(),
                skip: match skip {
                    Skip::ReadOnly => messages::Skip::ReadOnly,
                    Skip::NoValue => messages::Skip::NoValue,
                    Skip::Unsupported(_) => messages::Skip::Unsupported,
                },
            },
            Outcome::Failed(error) => messages::Outcome::Failed { error: (&error).into() },
        };
        Self {
            setting: entry.setting.into(),
            value: entry.value.map(Into::into),
            was: entry.was.map(Into::into),
            outcome,
        }
    }
}

impl From<&Error> for messages::Error {
    fn from(error: &Error) -> Self {
        let name_of = |kind| IO_KINDS.iter().find(|(listed, _)| *listed == kind).map_or("Other", |(_, name)| name);
        let (kind, reason) = match error.kind() {
            ErrorKind::Superseded => (ErrorKind::Refused, Some(Variant::Unknown(SUPERSEDED.into()))),
            kind => (kind, error.reason().map(Variant::Known)),
        };
        Self {
            kind: Variant::Known(kind),
            reason,
            advice: error.advice().map(Variant::Known),
            message: error.message().into(),
            may_have_run: error.may_have_run(),
            io_kind: error.io_kind().map(|kind| name_of(kind).into()),
        }
    }
}

impl From<&State> for messages::State {
    fn from(state: &State) -> Self {
        let encode = |values: &[(&str, Value)]| {
            values.iter().map(|(name, value)| (name.to_string(), value.clone().into())).collect()
        };
        Self {
            reachable: state.reachable,
            trouble: state.trouble().map(Into::into),
            values: encode(&state.values),
            pending: encode(&state.pending),
            is_power_presumed: state.is_power_presumed,
            awaited: state.awaited.iter().map(ToString::to_string).collect(),
        }
    }
}

impl From<&PollSet> for messages::PollSet {
    fn from(polls: &PollSet) -> Self {
        Self {
            essentials: polls.polling != Polling::Nothing,
            everything: polls.polling == Polling::Everything,
            watched: polls.watched.iter().map(ToString::to_string).collect(),
        }
    }
}
