//! The judge itself: a sound history is altered to what a faulty engine would have left, and must then be refused.

use super::{Statistics, judge};
use crate::simulation::answer::Answer;
use crate::simulation::cases::{run, script, seconds, unit};
use crate::simulation::history::History;
use crate::simulation::operation::Operation;
use projector_core::{Value, Wait};

fn assert_breach(history: &History, check: &str) {
    let breaches = judge(history, &mut Statistics::default());
    assert!(breaches.iter().any(|breach| breach.contains(check)), "{check} is not among {breaches:?}");
}

fn power_on_that_times_out() -> History {
    run(unit("4210x", "cooling", &[]), [(1.0, script(Operation::Power("on", Wait::AtMost(seconds(5.0)))))])
}

fn two_writes() -> History {
    let write = |volume: i32| script(Operation::Set("volume", volume.into()));
    run(unit("4210x", "on", &[]), [(30.0, write(3)), (0.0, write(4))])
}

#[test]
fn a_call_must_not_wait_past_its_deadline() {
    let mut history = power_on_that_times_out();
    history.calls[0].ended.time += seconds(3.0);
    assert_breach(&history, "EndsAtExplicitDeadline");
}

#[test]
fn a_call_must_not_time_out_early() {
    let mut history = power_on_that_times_out();
    history.calls[0].ended.time -= seconds(0.1);
    assert_breach(&history, "FailureHasCause");
}

#[test]
fn a_refusal_needs_a_unit_that_refused() {
    let in_standby = run(unit("4210x", "standby", &[]), [(1.0, script(Operation::Set("volume", 4.into())))]);
    let refusal = in_standby.calls[0].error("volume").unwrap().clone();
    let mut history = two_writes();
    history.calls[1].answer = Some(Answer::Failed(refusal));
    assert_breach(&history, "FailureHasCause");
}

#[test]
fn the_earlier_of_two_writes_must_not_win() {
    let mut history = two_writes();
    history.values.iter_mut().rfind(|change| change.setting == "volume").unwrap().value = Value::Number(3);
    assert_breach(&history, "LastWord");
}
