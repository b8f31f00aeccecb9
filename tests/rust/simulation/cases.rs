//! Chosen scenarios. Each is judged as a random one is, and then looked at more closely.

use super::answer::{Answer, Reported};
use super::history::{Frame, History};
use super::operation::{Client, Operation};
use super::scenario::{Action, LoopBody, Scenario, Step};
use super::unit::{Conduct, Unit};
use super::{judge, runner};
use crate::scripted_unit::model;
use projector_core::emulator::Fault;
use projector_core::owner::{Notice, Polling};
use projector_core::{CallOutcome, ErrorKind, Reason, Value, Wait};
use std::time::Duration;

const SLOW: [Fault; 2] = [Fault::Paced, Fault::Slow(Duration::from_millis(100))];

pub fn seconds(count: f64) -> Duration {
    Duration::from_secs_f64(count)
}

pub fn unit(id: &str, first_state: &'static str, permanent_faults: &[Fault]) -> Unit {
    let settings = ["volume", "source", "v-keystone"].into_iter().filter_map(|name| model(id).setting(name));
    let settings = settings.filter(|setting| setting.is_writable()).collect();
    let (warm_up, cool_down) = (seconds(30.0), seconds(30.0));
    Unit {
        model: model(id),
        conduct: Conduct::Obedient,
        permanent_faults: permanent_faults.into(),
        first_state,
        warm_up,
        cool_down,
        settings,
        keys: Vec::new(),
    }
}

/// Each action comes this many seconds after the one before.
fn run_unjudged(unit: Unit, polling: Polling, actions: impl IntoIterator<Item = (f64, Action)>) -> History {
    let mut steps: Vec<Step> = actions.into_iter().map(|(pause, action)| (seconds(pause), action)).collect();
    steps.extend([(Duration::ZERO, Action::WaitUntilIdle), (seconds(16.0), Action::WaitUntilIdle)]);
    runner::run(Scenario { unit, polling, steps, seed: 0 }, super::traced_seed().is_some())
}

fn run_with(polling: Polling, unit: Unit, actions: impl IntoIterator<Item = (f64, Action)>) -> History {
    let history = run_unjudged(unit, polling, actions);
    let breaches = judge::judge(&history, &mut judge::Statistics::default());
    assert!(breaches.is_empty(), "{}", breaches.join("\n"));
    history
}

pub fn run(unit: Unit, actions: impl IntoIterator<Item = (f64, Action)>) -> History {
    run_with(Polling::Everything, unit, actions)
}

fn request(setting: &'static str, value: impl Into<Value>) -> Action {
    Action::Call(Operation::plan(vec![(setting, value.into())]), Client::FrontEnd)
}

pub fn script(operation: Operation) -> Action {
    Action::Call(operation, Client::Script)
}

fn power(state: &'static str) -> Action {
    request("power", Value::Choice(state))
}

fn sent<'a>(history: &'a History, row: &str) -> Vec<&'a Frame> {
    history.frames.iter().filter(|frame| frame.row.name() == row).collect()
}

fn last(history: &History, setting: &str) -> String {
    history.value_at(setting, history.ended).to_string()
}

#[test]
fn power_off_cuts_a_long_run_of_keys_short() {
    let sweep = Action::Call(Operation::Set("v-keystone", 40.into()), Client::Script);
    let off = Action::Call(Operation::Power("standby", Wait::No), Client::Script);
    let history =
        run(unit("4210x", "on", &SLOW), [(2.0, Action::Remote("v-keystone", (-40).into())), (0.0, sweep), (3.0, off)]);
    assert!(sent(&history, "power-off")[0].sent.time < history.calls[1].made.time + seconds(0.5));
    assert_eq!(history.calls[0].reported("v-keystone"), Reported::Unknown);
}

#[test]
fn a_sliders_values_merge() {
    let slide = (0..60).map(|step| (if step == 0 { 10.0 } else { 0.02 }, request("volume", 1 + step % 20)));
    let history = run(unit("4210x", "on", &SLOW), slide);
    let writes = sent(&history, "volume-write");
    assert!((3..10).contains(&writes.len()), "{writes:?}");
    assert!(writes[writes.len() - 1].sent.time < history.calls[59].made.time + seconds(0.5));
    assert_eq!((last(&history, "volume").as_str(), history.failure_notices("volume").len()), ("20", 0));
}

#[test]
fn steps_that_wait_together_go_out_together() {
    let step = |pause| (pause, Action::Call(Operation::Adjust("volume", 1), Client::FrontEnd));
    let history = run(unit("4210x", "on", &SLOW), [10.0, 0.0, 0.0].map(step));
    assert_eq!((last(&history, "volume").as_str(), sent(&history, "volume-write").len()), ("13", 1));
}

#[test]
fn a_request_that_is_made_again_has_one_deadline() {
    let slow_to_cool = Unit { cool_down: seconds(150.0), ..unit("4210x", "cooling", &[]) };
    let targets = vec![("power", Value::Choice("on"))];
    let plan = Operation::Plan { targets, deadline: Some(seconds(120.0)), wait_for_power: None };
    let history = run(slow_to_cool, [1.0, 113.0].map(|pause| (pause, Action::Call(plan.clone(), Client::FrontEnd))));
    assert_eq!((last(&history, "power").as_str(), history.failure_notices("power").len()), ("on", 0));
}

#[test]
fn what_is_pending_does_not_run_for_the_next_user() {
    let switched_off = [(3.0, Action::RemotePowerKey), (35.0, Action::RemotePowerKey)];
    for interlude in [&switched_off[..], &[(1.0, Action::Suspend(seconds(126.0)))]] {
        let actions = [(1.0, request("volume", 20))].into_iter().chain(interlude.iter().cloned());
        let history = run(unit("4210x", "warming-up", &[]), actions);
        assert_eq!(
            (history.calls[0].reported("volume"), history.failure_notices("volume").len()),
            (Reported::Pending, 1)
        );
        assert_eq!((last(&history, "power").as_str(), last(&history, "volume").as_str()), ("on", "10"));
    }
}

#[test]
fn a_unit_that_loses_its_mains_while_it_warms_is_soon_unreachable() {
    for after in [0.5, 8.0] {
        let gives_up = Operation::Plan {
            targets: vec![("power", Value::Choice("on"))],
            deadline: Some(seconds(25.0)),
            wait_for_power: None,
        };
        let actions =
            [(1.0, Action::Call(gives_up, Client::FrontEnd)), (after, Action::LineFaults(vec![Fault::Silent]))];
        let history = run(unit("4210x", "standby", &[]), actions);
        let (at, _) = history.notices.iter().find(|(_, notice)| matches!(notice, Notice::Unreachable(_))).unwrap();
        assert!(at.time < seconds(1.0 + after + 15.0), "{at:?}");
    }
}

#[test]
fn power_on_is_pending_while_a_unit_is_deaf_after_our_power_off() {
    for after in [1.0, 20.0] {
        let deaf = unit("4210x", "on", &[Fault::DeafAfterOff(seconds(40.0))]);
        let history = run(deaf, [(1.0, power("standby")), (after, power("on"))]);
        assert!(history.calls[1].is_pending(), "{:?}", history.calls[1]);
        assert_eq!(last(&history, "power"), "on");
    }
}

#[test]
fn silence_after_power_off_does_not_make_a_late_state_true() {
    let permanent_faults = [Fault::FullStatus, Fault::LatePower(seconds(12.0)), Fault::DeafAfterOff(seconds(7.0))];
    let history = run(unit("2400mp", "on", &permanent_faults), [(2.0, power("standby")), (1.0, power("on"))]);
    assert_eq!(last(&history, "power"), "on");
}

#[test]
fn two_seconds_of_silence_do_not_put_a_lamp_out() {
    let outage = [(3.0, Action::LineFaults(vec![Fault::Silent])), (2.5, Action::LineFaults(Vec::new()))];
    let history = run(unit("2400mp", "on", &[]), outage);
    let states = history.notices.iter().filter(|(_, notice)| matches!(notice, Notice::Setting { name: "power", .. }));
    assert_eq!(states.count(), 1, "{:?}", history.notices);
}

fn scene() -> Action {
    let targets = vec![("power", Value::Choice("on")), ("source", Value::Choice("hdmi")), ("volume", 3.into())];
    Action::Call(Operation::plan(targets), Client::FrontEnd)
}

#[test]
fn power_off_without_a_wait_supersedes_a_scene_and_waits_out_its_warm_up() {
    for after in [1.0, 10.0] {
        let off = script(Operation::Power("standby", Wait::No));
        let history = run(unit("4210x", "standby", &[]), [(1.0, scene()), (after, off)]);
        assert!(history.calls[1].has_succeeded(), "{}", history.calls[1]);
        assert_eq!(["power", "source", "volume"].map(|setting| last(&history, setting)), ["standby", "vga-a", "10"]);
    }
}

#[test]
fn a_pending_value_does_not_outlast_a_later_one_that_is_refused() {
    for later in [request("volume", 3), script(Operation::Set("volume", 3.into()))] {
        let actions = [(1.0, request("volume", 20)), (35.0, later), (20.0, power("on"))];
        let history = run(unit("4210x", "cooling", &[]), actions);
        assert_eq!((history.calls[0].is_pending(), history.calls[1].reported("volume")), (true, Reported::NotDone));
        assert_eq!((last(&history, "power").as_str(), last(&history, "volume").as_str()), ("on", "10"));
    }
}

#[test]
fn repeated_requests_all_get_the_result_of_the_one_job() {
    let repeats = || (0..300).map(|_| (0.05, request("volume", 3)));
    let ignoring = Unit { conduct: Conduct::Unreliable, ..unit("4210x", "warming-up", &[Fault::Ignore(0x68)]) };
    for (unit, expected) in [(unit("4210x", "warming-up", &[]), CallOutcome::Done), (ignoring, CallOutcome::Failed)] {
        let history = run(unit, repeats());
        for call in &history.calls {
            let Some((_, Answer::Report(report))) = &call.after_pending else { panic!("{call}") };
            assert_eq!((report.overall(), report.entries()[0].was.clone()), (expected, Some(10.into())), "{call}");
        }
    }
}

#[test]
fn a_value_that_is_replaced_before_it_shows_is_superseded() {
    let lagging = unit("4210x", "on", &[Fault::Slow(seconds(0.1)), Fault::Lag(seconds(1.0))]);
    let input = |name| request("source", Value::Choice(name));
    let history = run(lagging, [(9.0, input("vga-b")), (0.5, input("hdmi"))]);
    assert_eq!(history.calls[0].error("source").unwrap().outcome(), CallOutcome::Superseded);
    assert_eq!((history.calls[1].has_succeeded(), history.failure_notices("source").len()), (true, 0));
}

/// Reads show VGA all along: at first because the unit lags, and it never takes that input again.
#[test]
fn a_value_from_before_an_earlier_write_confirms_nothing() {
    let faults = [Fault::Lag(seconds(1.0)), Fault::Ignore(0x19)];
    let input = |name| request("source", Value::Choice(name));
    let unit = Unit { conduct: Conduct::Unreliable, ..unit("4210x", "on", &faults) };
    let history = run(unit, [(9.0, input("hdmi")), (0.3, input("vga-a"))]);
    assert_eq!(history.calls[1].error("source").unwrap().reason(), Some(Reason::NotReached));
}

#[test]
fn an_input_is_not_done_if_the_unit_goes_off_while_it_is_watched() {
    let plan = Operation::plan(vec![("source", Value::Choice("hdmi"))]);
    for polling in [Polling::Everything, Polling::Nothing] {
        let actions = [(1.0, script(plan.clone())), (31.0, Action::RemotePowerKey)];
        let history = run_with(polling, unit("4210x", "warming-up", &[]), actions);
        assert_eq!(history.calls[0].error("source").unwrap().outcome(), CallOutcome::Unconfirmed);
    }
}

/// The reply still says "on" after a power-off, and is handled only after the suspend.
#[test]
fn a_late_state_from_before_a_suspend_confirms_no_power_on() {
    let lagging = unit("4210x", "on", &[Fault::Slow(seconds(0.1)), Fault::LatePower(seconds(7.0))]);
    let power_on = script(Operation::Power("on", Wait::No));
    let actions = [(1.0, power("standby")), (2.0, power_on), (0.1, Action::Suspend(seconds(195.0)))];
    assert!(!run(lagging, actions).calls[1].has_succeeded());
}

#[test]
fn two_scripts_that_write_in_a_loop_do_not_fail_each_other() {
    let lagging = unit("4210x", "on", &[Fault::Slow(seconds(0.1)), Fault::Lag(seconds(0.5))]);
    let writes = Action::Loop(LoopBody::Write(model("4210x").setting("volume").unwrap()), 20);
    let history = run(lagging, [(1.0, writes.clone()), (0.0, writes)]);
    assert_eq!(history.calls.iter().filter(|call| call.has_succeeded()).count(), 42);
}

#[test]
fn keys_and_pending_values_do_not_wait_for_each_other() {
    let key = |name| (0.1, Action::Call(Operation::Key(name), Client::Script));
    let actions = [
        (1.0, scene()),
        (32.0, Action::LineFaults(Vec::new())),
        key("volume-up"),
        key("source-hdmi"),
        (0.1, request("source", Value::Choice("hdmi"))),
    ];
    let unit = unit("4210x", "standby", &[Fault::Settling(seconds(9.0))]);
    // The judge does not know that these keys change settings.
    let history = run_unjudged(unit, Polling::Everything, actions);
    assert!(history.calls.iter().all(|call| call.ended.time < seconds(45.0)), "{:?}", history.calls);
    assert_eq!(["source", "volume"].map(|setting| last(&history, setting)), ["hdmi", "4"]);
}

#[test]
fn a_pending_value_is_dropped_when_a_noisy_unit_goes_off() {
    let remote = |pause, state| (pause, Action::Remote("power", Value::Choice(state)));
    let target = (2.0, request("source", Value::Choice("composite")));
    let actions = [remote(1.0, "warming-up"), target, remote(4.0, "cooling"), remote(50.0, "warming-up")];
    let history = run(unit("2300mp", "standby", &[Fault::Text, Fault::Gaps, Fault::FullStatus]), actions);
    assert_ne!(last(&history, "source"), "composite");
}

#[test]
fn a_toggle_switches_on_from_standby_and_power_saving_and_off_from_on() {
    for polling in [Polling::Everything, Polling::Nothing] {
        for (before, after) in [("standby", "on"), ("power-saving", "on"), ("on", "standby")] {
            let history = run_with(polling, unit("4210x", before, &[]), [(2.0, script(Operation::Toggle("power")))]);
            assert_eq!(history.calls[0].returned_value(), Some(&Value::Choice(after)), "from {before}");
            assert_eq!(last(&history, "power"), after, "from {before}");
        }
    }
}

#[test]
fn without_polls_a_write_and_a_read_wait_for_an_earlier_power_on() {
    let operations = [Operation::Power("on", Wait::Yes), Operation::Set("volume", 3.into()), Operation::Get("volume")];
    let history = run_with(Polling::Nothing, unit("4210x", "standby", &[]), operations.map(|call| (1.0, script(call))));
    assert_eq!(history.calls[2].returned_value(), Some(&Value::Number(3)));
}

#[test]
fn a_waiting_plan_ends_at_its_explicit_deadline() {
    let plan =
        Operation::Plan { targets: vec![("volume", 3.into())], deadline: Some(seconds(5.0)), wait_for_power: None };
    for polling in [Polling::Everything, Polling::Nothing] {
        let history = run_with(polling, unit("4210x", "warming-up", &[]), [(1.0, script(plan.clone()))]);
        let call = &history.calls[0];
        assert_eq!(call.error("volume").unwrap().kind(), ErrorKind::Deadline);
        assert!(call.ended.time < seconds(6.1), "{call}");
    }
}

/// The unit is silent while it warms up, and comes on during the suspend. A second power-on would switch it off.
#[test]
fn a_suspend_does_not_count_as_silence() {
    for tenths in 120..140 {
        let power_on = script(Operation::Power("on", Wait::Yes));
        let actions = [(0.5, power_on), (f64::from(tenths) / 10.0, Action::Suspend(seconds(50.0)))];
        run(unit("2400mp", "standby", &[Fault::SilentWarmUp]), actions);
    }
}

#[test]
fn a_toggle_does_not_take_brief_silence_for_standby() {
    let actions = [(1.0, Action::LineFaults(vec![Fault::LoseReplies(4)])), (0.0, script(Operation::Toggle("power")))];
    let history = run_with(Polling::Nothing, unit("2400mp", "on", &[]), actions);
    assert_ne!(history.calls[0].returned_value(), Some(&Value::Choice("on")));
}

#[test]
fn power_toggles_add_up() {
    let toggle = |pause| (pause, script(Operation::Toggle("power")));
    let history = run(unit("2400mp", "standby", &[]), [toggle(0.5), toggle(0.1)]);
    assert!(!history.calls.iter().all(|call| call.returned_value() == Some(&Value::Choice("on"))));
}

/// The reply shows the value from before the press, and is handled only after the suspend.
#[test]
fn a_reading_from_before_a_suspend_is_not_trusted() {
    let lagging = unit("4210x", "on", &[Fault::Slow(seconds(0.1)), Fault::Lag(seconds(1.0))]);
    let actions = [(1.0, script(Operation::Adjust("v-keystone", 3))), (0.25, Action::Suspend(seconds(10.0)))];
    run_with(Polling::Nothing, lagging, actions);
}

/// An owner that does not poll sees only now that the unit went off a minute ago.
#[test]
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

#[test]
fn a_repeated_request_keeps_the_later_deadline() {
    let brief =
        Operation::Plan { targets: vec![("volume", 3.into())], deadline: Some(seconds(1.0)), wait_for_power: None };
    let actions = [(1.0, request("volume", 3)), (1.0, Action::Call(brief, Client::FrontEnd))];
    let history = run(unit("4210x", "warming-up", &[]), actions);
    assert_eq!(*history.value_at("volume", history.ended), Value::Number(3));
}

#[test]
fn the_default_deadline_lasts_while_the_unit_reports_progress() {
    let slow = Unit { cool_down: seconds(125.0), warm_up: seconds(40.0), ..unit("4210x", "cooling", &[]) };
    let targets = vec![("power", Value::Choice("on")), ("source", Value::Choice("hdmi"))];
    let history = run(slow, [(1.0, script(Operation::plan(targets)))]);
    assert!(history.calls[0].has_succeeded(), "{}", history.calls[0]);
}

#[test]
fn a_key_does_not_overtake_the_key_of_a_setting() {
    let lagging = unit("4210x", "on", &[Fault::Slow(seconds(0.1)), Fault::Lag(seconds(1.0))]);
    let press = |key| (0.01, Action::Call(Operation::Key(key), Client::FrontEnd));
    let history =
        run_unjudged(lagging, Polling::Everything, [(9.0, request("volume", 3)), press("volume-up"), press("menu")]);
    let commands: Vec<_> =
        history.frames.iter().filter(|frame| !frame.is_read()).map(|frame| frame.row.name()).collect();
    assert_eq!(commands, ["volume-write", "volume-up", "menu"]);
}

#[test]
fn a_toggle_starts_from_the_result_of_a_waiting_power_on() {
    for (id, first_state) in [("2400mp", "standby"), ("4210x", "cooling")] {
        let actions = [(0.5, script(Operation::Power("on", Wait::Yes))), (0.1, script(Operation::Toggle("power")))];
        let history = run(unit(id, first_state, &[]), actions);
        assert!(history.calls[0].has_succeeded(), "{}", history.calls[0]);
        assert_eq!(history.calls[1].returned_value(), Some(&Value::Choice("standby")));
    }
}

/// The reply says "on", but the unit went off and the plan was made while that reply was on its way.
#[test]
fn a_reading_from_before_a_plan_does_not_drop_it() {
    let targets = vec![("volume", 3.into())];
    let actions = [
        (1.0, script(Operation::Power("on", Wait::Yes))),
        (0.02, Action::RemotePowerKey),
        (0.02, script(Operation::Plan { targets, deadline: None, wait_for_power: Some(seconds(60.0)) })),
        (35.0, Action::RemotePowerKey),
    ];
    let history = run_with(Polling::Nothing, unit("4210x", "on", &SLOW), actions);
    assert!(history.calls[1].has_succeeded(), "{}", history.calls[1]);
}
