//! The last word wins, and steps add up.
//!
//! The calls for a setting are divided into rounds: a round ends when none of them is open. From the value that the
//! unit had before a round, its calls are worked through in their order, and the unit must have the result after it.
//! Where a call's effect is in doubt, every value that it could have left is carried on.

use super::evidence::{LONGEST_STEP, settled, warm_up_ended_unseen};
use super::verdict::{Check, Findings, Verdict, Waiver};
use crate::simulation::answer::Reported;
use crate::simulation::history::{Call, Change, Frame, History, Moment};
use crate::simulation::operation::Operation;
use projector_core::Value;

pub fn check(history: &History, findings: &mut Findings) {
    for setting in history.unit.setting_names() {
        for round in rounds(history, setting) {
            round.check(findings);
        }
    }
}

#[derive(Clone, Copy)]
enum Event<'a> {
    Call(&'a Call),
    Remote(&'a Change),
}

impl Event<'_> {
    fn start(self) -> Moment {
        match self {
            Self::Call(call) => call.made,
            Self::Remote(change) => change.at,
        }
    }
}

struct Round<'a> {
    history: &'a History,
    setting: &'static str,
    events: Vec<Event<'a>>,
    /// When the next round begins.
    end: Moment,
}

/// The values that the setting may have.
struct Expected {
    values: Vec<Value>,
    /// Why they are not just the one that the calls ask for.
    doubt: Option<Waiver>,
}

fn rounds<'a>(history: &'a History, setting: &'static str) -> Vec<Round<'a>> {
    let calls = history.calls.iter().filter(|call| call.operation.changes(setting));
    let remote_changes = history.remote_changes.iter().filter(|change| change.setting == setting);
    let mut events: Vec<_> = calls.map(Event::Call).chain(remote_changes.map(Event::Remote)).collect();
    events.sort_by_key(|event| event.start());

    let mut rounds: Vec<Round> = Vec::new();
    let mut busy_until = Moment::default();
    for event in events {
        if event.start() > busy_until {
            if let Some(last) = rounds.last_mut() {
                last.end = event.start();
            }
            rounds.push(Round { history, setting, events: Vec::new(), end: history.ended });
        }
        rounds.last_mut().unwrap().events.push(event);
        if let Event::Call(call) = event {
            busy_until = busy_until.max(last_effect(history, call, setting));
        }
    }
    rounds
}

/// The last moment at which the call can have changed the setting.
fn last_effect(history: &History, call: &Call, setting: &str) -> Moment {
    let finished = history.finished(call, setting);
    if let Some(power_on) =
        history.commands_run(setting, call.made, finished).into_iter().find(|command| is_deferred(command))
    {
        let cooled = history.changes_of(setting).find(|change| change.at > power_on.sent);
        return finished.max(cooled.map_or(history.ended, |change| change.at));
    }
    if call.answer.is_none() {
        return Moment::end_of(finished.time);
    }
    if call.is_pending() && history.may_be_superseded(call, setting, finished) {
        return Moment::end_of(finished.time + LONGEST_STEP);
    }
    finished
}

/// An MP model may take a power-on while it cools, and start when it has cooled.
fn is_deferred(command: &Frame) -> bool {
    command.row.name() == "power-on" && command.power_before == "cooling"
}

fn result_of(command: &Frame) -> Value {
    if is_deferred(command) { Value::Choice("on") } else { settled(command.result.as_ref().unwrap()) }
}

impl Expected {
    fn exactly(value: Value) -> Self {
        Self { values: vec![value], doubt: None }
    }

    fn allow(&mut self, value: Value, cause: Waiver) {
        if !self.values.contains(&value) {
            self.values.push(value);
            self.doubt = Some(cause);
        }
    }
}

impl Round<'_> {
    fn calls(&self) -> impl Iterator<Item = &Call> {
        self.events.iter().filter_map(|event| match event {
            Event::Call(call) => Some(*call),
            Event::Remote(_) => None,
        })
    }

    fn check(&self, findings: &mut Findings) {
        let Self { history, setting, .. } = *self;
        let start = self.events[0].start();
        let mut expected = Expected::exactly(settled(history.value_at(setting, start)));
        for event in &self.events {
            match event {
                Event::Call(call) => self.apply_call(call, &mut expected),
                Event::Remote(change) => self.apply_remote(change, &mut expected),
            }
        }

        // If every call failed for good, `commands` has checked that nothing ran.
        let Some(last) = self.calls().filter(|call| call.reported(setting) != Reported::NotDone).last() else { return };
        let check = match last.operation.target_for(setting) {
            None => Check::Sum,
            Some(_) if setting == "power" => Check::LastWordOnPower,
            Some(_) => Check::LastWord,
        };
        let actual = self.outcome();
        let verdict = if expected.values.contains(&actual) {
            expected.doubt.map_or(Verdict::Pass, Verdict::Waived)
        } else {
            let (values, end) = (expected.values, self.end.time);
            Verdict::Breach(format!("{setting} is {actual} at {end:.3?}, and not one of {values:?}, after {last}"))
        };
        findings.add(check, verdict);
    }

    fn outcome(&self) -> Value {
        settled(self.history.value_at(self.setting, self.end))
    }

    fn apply_remote(&self, change: &Change, expected: &mut Expected) {
        *expected = Expected::exactly(settled(&change.value));
        for call in self.calls().filter(|call| call.made < change.at) {
            let until = last_effect(self.history, call, self.setting);
            for command in self.history.commands_run(self.setting, change.at, until) {
                expected.allow(result_of(command), Waiver::RemoteControl);
            }
            if until > change.at {
                self.allow_relative_move(call, expected, Waiver::RemoteControl);
                expected.doubt = Some(Waiver::RemoteControl);
            }
        }
    }

    /// A step or a toggle may have gone ahead in full, in one command with the steps of other calls.
    fn allow_relative_move(&self, call: &Call, expected: &mut Expected, cause: Waiver) {
        let has_any_run = !self.history.commands_run(self.setting, call.made, self.end).is_empty();
        if call.operation.target_for(self.setting).is_none() && has_any_run {
            for value in expected.values.clone() {
                expected.allow(self.moved(call, &value), cause);
            }
        }
    }

    fn apply_call(&self, call: &Call, expected: &mut Expected) {
        match call.reported(self.setting) {
            Reported::NotDone => {}
            Reported::Unknown => self.apply_unfinished(call, expected),
            Reported::Pending if self.may_have_been_dropped(call) => self.apply_unfinished(call, expected),
            Reported::Success | Reported::Pending => self.apply_finished(call, expected),
        }
    }

    /// A pending call has done what it was asked, unless there is a sign of one of these.
    fn may_have_been_dropped(&self, call: &Call) -> bool {
        let Self { history, setting, .. } = *self;
        let finished = history.finished(call, setting);
        let is_meanwhile = |at: Moment| call.made < at && at.time <= finished.time + LONGEST_STEP;
        history.failure_notices(setting).iter().any(|(at, _)| is_meanwhile(*at))
            || history.may_be_superseded(call, setting, finished)
    }

    fn apply_finished(&self, call: &Call, expected: &mut Expected) {
        let before = expected.values.clone();
        match call.operation.target_for(self.setting) {
            Some(target) => *expected = Expected::exactly(target),
            None => expected.values = before.iter().map(|value| self.moved(call, value)).collect(),
        }
        let Some(cause) = self.history.doubt_about_success(call, self.setting) else { return };
        let commands = self.history.commands_run(self.setting, call.made, self.history.finished(call, self.setting));
        for value in before.into_iter().chain(commands.into_iter().map(result_of)) {
            expected.allow(value, cause);
        }
    }

    /// Its caller does not know what came of it, but the history shows which commands ran while it was open.
    fn apply_unfinished(&self, call: &Call, expected: &mut Expected) {
        let Self { history, setting, .. } = *self;
        let commands = history.commands_run(setting, call.made, last_effect(history, call, setting));
        let results: Vec<_> = commands.iter().map(|command| result_of(command)).collect();
        match call.operation.target_for(setting) {
            Some(target) if !commands.iter().any(|command| command.is_relative()) => {
                if !results.contains(&target) {
                    return;
                }
                let could_ask_for_it =
                    |other: &&Call| other.operation.target_for(setting).is_none_or(|its| its == target);
                if self.calls().filter(could_ask_for_it).count() == 1 {
                    *expected = Expected::exactly(target);
                } else {
                    expected.allow(target, Waiver::PartlyRun);
                }
                for command in commands.iter().filter(|command| warm_up_ended_unseen(history, command)) {
                    expected.allow(result_of(command), Waiver::WarmUpEndedUnseen);
                }
            }
            _ => {
                self.allow_relative_move(call, expected, Waiver::PartlyRun);
                for result in results {
                    expected.allow(result, Waiver::PartlyRun);
                }
            }
        }
    }

    /// Where a step or a toggle leads from this value.
    fn moved(&self, call: &Call, value: &Value) -> Value {
        let setting = self.history.unit.model.setting(self.setting).unwrap();
        match (&call.operation, value) {
            (Operation::Adjust(_, by), _) => {
                let (least, most) = setting.range().unwrap().into_inner();
                (value.as_number().unwrap() + by).clamp(least.into(), most.into()).into()
            }
            (_, Value::Switch(is_on)) => Value::Switch(!is_on),
            (_, Value::Choice("power-saving")) if self.setting == "power" => Value::Choice("on"),
            _ => Value::Choice(setting.settable().find(|choice| Some(choice.name()) != value.as_str()).unwrap().name()),
        }
    }
}
