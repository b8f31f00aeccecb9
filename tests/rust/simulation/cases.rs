//! Chosen episodes in the simulated service. Each is judged as a random one is, and then looked at more closely.

use super::calls::{Answer, Ask, Told, Way};
use super::scenario::{Deed, Unit};
use super::story::{Frame, Story};
use super::{judge, world};
use crate::script::model;
use projector_core::emulator::Fault;
use projector_core::owner::Notice;
use projector_core::{Value, Wait};
use std::time::Duration;

const SLOW: [Fault; 2] = [Fault::Paced, Fault::Slow(Duration::from_millis(100))];

fn seconds(count: f64) -> Duration {
    Duration::from_secs_f64(count)
}

fn unit(id: &str, first_state: &'static str, habits: &[Fault]) -> Unit {
    let settings = ["volume", "source", "v-keystone"].into_iter().filter_map(|name| model(id).setting(name));
    let settings = settings.filter(|setting| setting.is_writable()).collect();
    let (warm_up, cool_down) = (seconds(30.0), seconds(30.0));
    Unit { model: model(id), habits: habits.into(), first_state, warm_up, cool_down, settings, keys: Vec::new() }
}

/// Each deed comes this many seconds after the one before.
fn play(unit: Unit, deeds: impl IntoIterator<Item = (f64, Deed)>) -> Story {
    let episode = deeds.into_iter().map(|(pause, deed)| (seconds(pause), deed)).collect();
    let story = world::play(unit, vec![episode], 0, super::traced_seed().is_some()).remove(0);
    judge::judge(&story, &mut judge::Tally::default()).unwrap();
    story
}

fn request(setting: &'static str, value: impl Into<Value>) -> Deed {
    Deed::Call(Ask::plan(vec![(setting, value.into())]), Way::Front)
}

fn power(state: &'static str) -> Deed {
    request("power", Value::Choice(state))
}

fn sent<'a>(story: &'a Story, row: &str) -> Vec<&'a Frame> {
    story.frames.iter().filter(|frame| frame.row.name() == row).collect()
}

fn last(story: &Story, setting: &str) -> String {
    story.value_at(setting, story.ended).to_string()
}

#[test]
fn power_off_cuts_a_long_run_of_keys_short() {
    let sweep = Deed::Call(Ask::Set("v-keystone", 40.into()), Way::Script);
    let off = Deed::Call(Ask::Power("standby", Wait::No), Way::Script);
    let story =
        play(unit("4210x", "on", &SLOW), [(2.0, Deed::Remote("v-keystone", (-40).into())), (0.0, sweep), (3.0, off)]);
    assert!(sent(&story, "power-off")[0].sent.time < story.calls[1].made.time + seconds(0.5));
    assert_eq!(story.calls[0].told("v-keystone"), Told::Unknown);
}

#[test]
fn a_sliders_values_merge() {
    let slide = (0..60).map(|step| (if step == 0 { 10.0 } else { 0.02 }, request("volume", 1 + step % 20)));
    let story = play(unit("4210x", "on", &SLOW), slide);
    let writes = sent(&story, "volume-write");
    assert!((3..10).contains(&writes.len()), "{writes:?}");
    assert!(writes[writes.len() - 1].sent.time < story.calls[59].made.time + seconds(0.5));
    assert_eq!((last(&story, "volume").as_str(), story.failures_of("volume").count()), ("20", 0));
}

#[test]
fn steps_that_wait_together_go_out_together() {
    let step = |pause| (pause, Deed::Call(Ask::Adjust("volume", 1), Way::Front));
    let story = play(unit("4210x", "on", &SLOW), [10.0, 0.0, 0.0].map(step));
    assert_eq!((last(&story, "volume").as_str(), sent(&story, "volume-write").len()), ("13", 1));
}

#[test]
fn a_wish_that_is_made_again_has_one_deadline() {
    let slow_to_cool = Unit { cool_down: seconds(150.0), ..unit("4210x", "cooling", &[]) };
    let story = play(slow_to_cool, [(1.0, power("on")), (113.0, power("on"))]);
    assert_eq!((last(&story, "power").as_str(), story.failures_of("power").count()), ("on", 0));
}

#[test]
fn what_is_pending_does_not_run_for_the_next_user() {
    let switched_off = [(3.0, Deed::RemotePowerKey), (35.0, Deed::RemotePowerKey)];
    for interlude in [&switched_off[..], &[(1.0, Deed::Suspend(seconds(126.0)))]] {
        let deeds = [(1.0, request("volume", 20))].into_iter().chain(interlude.iter().cloned());
        let story = play(unit("4210x", "warming-up", &[]), deeds);
        assert_eq!((story.calls[0].told("volume"), story.failures_of("volume").count()), (Told::Pending, 1));
        assert_eq!((last(&story, "power").as_str(), last(&story, "volume").as_str()), ("on", "10"));
    }
}

#[test]
fn a_unit_that_loses_its_mains_while_it_warms_is_soon_unreachable() {
    for after in [0.5, 8.0] {
        let gives_up =
            Ask::Plan { wishes: vec![("power", Value::Choice("on"))], deadline: seconds(25.0), wait_for_power: None };
        let deeds = [(1.0, Deed::Call(gives_up, Way::Front)), (after, Deed::Weather(vec![Fault::Silent]))];
        let story = play(unit("4210x", "standby", &[]), deeds);
        let (at, _) = story.notices.iter().find(|(_, notice)| matches!(notice, Notice::Unreachable(_))).unwrap();
        assert!(at.time < seconds(1.0 + after + 15.0), "{at:?}");
    }
}

#[test]
fn power_on_is_pending_while_a_unit_is_deaf_after_our_power_off() {
    for after in [1.0, 20.0] {
        let deaf = unit("4210x", "on", &[Fault::DeafAfterOff(seconds(40.0))]);
        let story = play(deaf, [(1.0, power("standby")), (after, power("on"))]);
        assert!(matches!(story.calls[1].answer, Some(Answer::Pending)), "{:?}", story.calls[1]);
        assert_eq!(last(&story, "power"), "on");
    }
}

#[test]
fn silence_after_power_off_does_not_make_a_late_state_true() {
    let habits = [Fault::FullStatus, Fault::LatePower(seconds(12.0)), Fault::DeafAfterOff(seconds(7.0))];
    let story = play(unit("2400mp", "on", &habits), [(2.0, power("standby")), (1.0, power("on"))]);
    assert_eq!(last(&story, "power"), "on");
}

#[test]
fn two_seconds_of_silence_do_not_put_a_lamp_out() {
    let outage = [(3.0, Deed::Weather(vec![Fault::Silent])), (2.5, Deed::Weather(Vec::new()))];
    let story = play(unit("2400mp", "on", &[]), outage);
    let states = story.notices.iter().filter(|(_, notice)| matches!(notice, Notice::Setting { name: "power", .. }));
    assert_eq!(states.count(), 1, "{:?}", story.notices);
}

fn scene() -> Deed {
    let wishes = vec![("power", Value::Choice("on")), ("source", Value::Choice("hdmi")), ("volume", 3.into())];
    Deed::Call(Ask::plan(wishes), Way::Front)
}

#[test]
fn a_call_that_is_refused_replaces_nothing() {
    for (after, refused) in [
        (1.0, Ask::Power("standby", Wait::No)),
        (10.0, Ask::Power("standby", Wait::No)),
        (10.0, Ask::Set("volume", 5.into())),
    ] {
        let story = play(unit("4210x", "standby", &[]), [(1.0, scene()), (after, Deed::Call(refused, Way::Script))]);
        assert!(story.calls[1].was_turned_away(), "{:?}", story.calls[1]);
        assert_eq!(["power", "source", "volume"].map(|setting| last(&story, setting)), ["on", "hdmi", "3"]);
    }
}

#[test]
fn keys_and_pending_values_do_not_wait_for_each_other() {
    let key = |name| (0.1, Deed::Call(Ask::Key(name), Way::Script));
    let deeds = [
        (1.0, scene()),
        (32.0, Deed::Weather(Vec::new())),
        key("volume-up"),
        key("source-hdmi"),
        (0.1, request("source", Value::Choice("hdmi"))),
    ];
    let episode = deeds.into_iter().map(|(pause, deed)| (seconds(pause), deed)).collect();
    let story =
        world::play(unit("4210x", "standby", &[Fault::Settling(seconds(9.0))]), vec![episode], 0, false).remove(0);
    assert!(story.calls.iter().all(|call| call.ended.unwrap().time < seconds(45.0)), "{:?}", story.calls);
    assert_eq!(["source", "volume"].map(|setting| last(&story, setting)), ["hdmi", "4"]);
}

#[test]
fn a_pending_value_is_dropped_when_a_noisy_unit_goes_off() {
    let remote = |pause, state| (pause, Deed::Remote("power", Value::Choice(state)));
    let wish = (2.0, request("source", Value::Choice("composite")));
    let deeds = [remote(1.0, "warming-up"), wish, remote(4.0, "cooling"), remote(50.0, "warming-up")];
    let story = play(unit("2300mp", "standby", &[Fault::Text, Fault::Gaps, Fault::FullStatus]), deeds);
    assert_ne!(last(&story, "source"), "composite");
}
