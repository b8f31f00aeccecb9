//! KNOWN FAULTS of the engine. Each has an ignored test that shows it, and a rule that keeps the random scenarios from
//! meeting it. When you fix one, delete its rule, and move its test to `cases`.

use super::cases::{request, run, run_with, script, seconds, unit};
use super::history::{Call, History};
use super::operation::{Client, Operation};
use super::scenario::Action;
use super::unit::Unit;
use projector_core::emulator::Fault;
use projector_core::owner::Polling;
use projector_core::{Value, Wait};
use std::time::Duration;

/// How things stand when an action is due.
pub struct Situation<'a> {
    pub history: &'a History,
    pub now: Duration,
    /// The calls whose callers are waiting.
    pub open_calls: Vec<&'a Call>,
    pub is_power_pending: bool,
    pub has_line_faults: bool,
}

/// Whether a random scenario leaves this action out, because it could meet a known fault now.
pub fn must_avoid(action: &Action, situation: &Situation) -> bool {
    let Situation { history, now, open_calls, is_power_pending, has_line_faults } = situation;
    let is_power_wanted = *is_power_pending || open_calls.iter().any(|call| call.operation.changes("power"));
    let is_mp_model = history.unit.silence_means_standby();
    let toggles_power = matches!(action, Action::Call(Operation::Toggle("power"), _));
    let suspends = matches!(action, Action::Suspend(_));

    // `a_suspend_does_not_count_as_silence`
    if suspends && is_mp_model && is_power_wanted {
        return true;
    }
    // `a_reading_from_before_a_suspend_is_not_trusted`
    if suspends && is_value_lagging(history, *now) {
        return true;
    }
    // `power_toggles_add_up`
    if toggles_power && is_power_wanted {
        return true;
    }
    // `a_toggle_does_not_take_brief_silence_for_standby`
    let starts_line_faults = matches!(action, Action::LineFaults(faults) if !faults.is_empty());
    let is_toggle_open = open_calls.iter().any(|call| call.toggles_power());
    if is_mp_model && ((toggles_power && *has_line_faults) || (starts_line_faults && is_toggle_open)) {
        return true;
    }
    // `a_plan_waits_for_power_however_the_unit_went_off`
    let waits_for_power = matches!(action, Action::Call(operation, _) if operation.wait_for_power().is_some());
    waits_for_power && !history.has_polls() && has_gone_off(history)
}

fn is_value_lagging(history: &History, now: Duration) -> bool {
    let Some(last_read) = history.frames.last().filter(|frame| frame.is_read() && frame.subject != "power") else {
        return false;
    };
    let mut recent = history.frames.iter().rev().take_while(|frame| now < frame.sent.time + seconds(3.0));
    !history.unit.lag(last_read.subject).is_zero()
        && recent.any(|frame| frame.subject == last_read.subject && !frame.is_read())
}

fn has_gone_off(history: &History) -> bool {
    let is_off = matches!(history.changes_of("power").next_back().unwrap().value, Value::Choice("standby" | "cooling"));
    let has_sent_power_on = history.frames.iter().any(|frame| frame.row.name() == "power-on");
    is_off && (history.changes_of("power").count() > 1 || has_sent_power_on)
}

/// The unit is silent while it warms up, and comes on during the suspend. The read that the suspend interrupted then
/// counts as a long silence, so power-on is sent again, and switches the unit off.
#[test]
#[ignore = "a known fault"]
fn a_suspend_does_not_count_as_silence() {
    for tenths in 120..140 {
        let power_on = script(Operation::Power("on", Wait::Yes));
        let actions = [(0.5, power_on), (f64::from(tenths) / 10.0, Action::Suspend(seconds(50.0)))];
        run(unit("2400mp", "standby", &[Fault::SilentWarmUp]), actions);
    }
}

/// One second without a reply decides for "on". The unit is on already, so the toggle succeeds and changes nothing.
#[test]
#[ignore = "a known fault"]
fn a_toggle_does_not_take_brief_silence_for_standby() {
    let actions = [(1.0, Action::LineFaults(vec![Fault::LoseReplies(4)])), (0.0, script(Operation::Toggle("power")))];
    let history = run_with(Polling::Nothing, unit("2400mp", "on", &[]), actions);
    assert_ne!(history.calls[0].returned_value(), Some(&Value::Choice("on")));
}

/// A toggle does not wait for an earlier change of power that is pending. Here both read standby, and both say "on".
#[test]
#[ignore = "a known fault"]
fn power_toggles_add_up() {
    let toggle = |pause| (pause, script(Operation::Toggle("power")));
    let history = run(unit("2400mp", "standby", &[]), [toggle(0.5), toggle(0.1)]);
    assert!(!history.calls.iter().all(|call| call.returned_value() == Some(&Value::Choice("on"))));
}

/// The reply shows the value from before the press, and is taken in after the suspend, when the unit would have had
/// time to show the press. So `adjust` succeeds after one step of three, and gives the value from before it.
#[test]
#[ignore = "a known fault"]
fn a_reading_from_before_a_suspend_is_not_trusted() {
    let lagging = unit("4210x", "on", &[Fault::Slow(seconds(0.1)), Fault::Lag(seconds(1.0))]);
    let actions = [(1.0, script(Operation::Adjust("v-keystone", 3))), (0.25, Action::Suspend(seconds(10.0)))];
    run_with(Polling::Nothing, lagging, actions);
}

/// An owner that does not poll sees only now that the unit went off a minute ago, and drops the new plan for that.
#[test]
#[ignore = "a known fault"]
fn a_plan_waits_for_power_however_the_unit_went_off() {
    let targets = vec![("volume", 3.into())];
    let actions = [
        (1.0, script(Operation::Power("on", Wait::Yes))),
        (1.0, Action::RemotePowerKey),
        (60.0, script(Operation::Plan { targets, deadline: None, wait_for_power: Some(seconds(30.0)) })),
        (5.0, Action::RemotePowerKey),
    ];
    let history = run_with(Polling::Nothing, unit("4210x", "on", &[]), actions);
    assert!(history.calls[1].has_succeeded(), "{}", history.calls[1]);
}

/// This and the next need no rule: the judge allows a call to end either way.
#[test]
#[ignore = "a known fault"]
fn a_repeated_request_keeps_the_later_deadline() {
    let brief =
        Operation::Plan { targets: vec![("volume", 3.into())], deadline: Some(seconds(1.0)), wait_for_power: None };
    let actions = [(1.0, request("volume", 3)), (1.0, Action::Call(brief, Client::FrontEnd))];
    let history = run(unit("4210x", "warming-up", &[]), actions);
    assert_eq!(*history.value_at("volume", history.ended), Value::Number(3));
}

#[test]
#[ignore = "a known fault"]
fn the_default_deadline_lasts_while_the_unit_reports_progress() {
    let slow = Unit { cool_down: seconds(125.0), warm_up: seconds(40.0), ..unit("4210x", "cooling", &[]) };
    let targets = vec![("power", Value::Choice("on")), ("source", Value::Choice("hdmi"))];
    let history = run(slow, [(1.0, script(Operation::plan(targets)))]);
    assert!(history.calls[0].has_succeeded(), "{}", history.calls[0]);
}
