//! A call succeeds only if the unit has shown it. Each unit here acknowledges more than it does.

use crate::scripted_unit::*;
use projector_core::CallOutcome::{self, Done, Failed, PartlyDone, Unconfirmed};
use projector_core::emulator::{Emulator, Fault};
use projector_core::{Error, ErrorKind, Link, Options, Outcome, Plan, Reason, Report, Skip, Value, Wait};
use std::time::Duration;

const SOURCE: &str = "be ef 10 05 00 dc bf 11 11 01 00 26";
const SOURCE_COMPOSITE: &str = "be ef 10 05 00 df 7f 11 11 01 00 23";
const SLOW_AND_LAGGING: [Fault; 3] =
    [Fault::Slow(Duration::from_millis(100)), Fault::Lag(seconds(2)), Fault::LatePower(seconds(8))];
const PICTURE: [&str; 8] =
    ["brightness", "contrast", "saturation", "sharpness", "tint", "white-intensity", "h-position", "zoom"];

const fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}

fn code(command: &str) -> u8 {
    model("4210x").command(command).unwrap().code()
}

fn outcome<T>(result: Result<T, impl Into<Error>>) -> CallOutcome {
    result.map_or_else(|error| error.into().outcome(), |_| Done)
}

fn report(result: Result<Report, projector_core::ApplyError>) -> Report {
    result.unwrap_or_else(|error| error.report().clone())
}

fn reasons(report: &Report) -> Vec<(&'static str, Option<Reason>)> {
    report.failures().map(|(setting, error)| (setting, error.reason())).collect()
}

fn inside(emulator: &Emulator, setting: &str) -> String {
    emulator.get(setting).unwrap().to_string()
}

fn count(emulator: &Emulator, code: u8) -> usize {
    emulator.take_records().iter().filter(|record| record.code == code).count()
}

fn pass_time(emulator: &Emulator, time: Duration) {
    emulator.link().receive(&mut [0; 64], time).unwrap();
}

#[test]
fn a_set_is_one_write_and_one_read() {
    let (mut projector, script) = scripted("4210x", &[(VOLUME_12, "00"), (VOLUME, "00 4f 0c")]);
    projector.set("volume", 12).unwrap();
    assert_eq!(script.finish(), 0);
}

#[test]
fn what_is_read_back_decides_a_set() {
    for (reply, reads, expected) in [
        ("00 26 05", 1, Done),
        ("00 26 03", 31, Failed),
        ("00 26 00", 31, Unconfirmed),
        ("01", 31, Unconfirmed),
        ("", 3, Unconfirmed),
        // This firmware cannot report the input.
        ("02", 1, Done),
    ] {
        let (mut projector, script) =
            scripted("4210x", &[vec![(SOURCE_COMPOSITE, "00")], vec![(SOURCE, reply); reads]].concat());
        let result = projector.set("source", "composite");
        assert!(result.as_ref().err().is_none_or(Error::may_have_run), "{result:?}");
        assert_eq!(outcome(result), expected, "{reply}");
        script.finish();
    }
}

#[test]
fn after_a_lost_frame_or_reply_a_read_tells_and_nothing_is_sent_again() {
    for (fault, expected, frames) in [(Fault::LoseNextReply, Done, 1), (Fault::LoseNextRequest, Failed, 0)] {
        let (mut projector, emulator) = emulated("4210x", &[fault]);
        assert_eq!((outcome(projector.set("volume", 3)), count(&emulator, code("volume-write"))), (expected, frames));
    }
}

#[test]
fn a_change_that_is_ignored_or_clamped_fails_with_what_the_unit_reports() {
    let ignored = ["mute-on", "volume-write", "video-mode"].map(|command| Fault::Ignore(code(command)));
    let (mut projector, _) = emulated("4210x", &[&ignored[..], &[Fault::Clamp(code("sharpness-write"))]].concat());
    for (error, words) in [
        (projector.set("sharpness", 30).unwrap_err(), "reports 15"),
        (projector.toggle("mute").unwrap_err(), "reports off"),
        (projector.adjust("volume", 2).unwrap_err(), "reports 10"),
        (projector.toggle("video-mode").unwrap_err(), "still presentation"),
    ] {
        assert_eq!((error.outcome(), error.reason()), (Failed, Some(Reason::NotReached)), "{error}");
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_slow_and_lagging_unit_gives_no_false_failure() {
    let (mut projector, emulator) = emulated("4210x", &SLOW_AND_LAGGING);
    projector.power_off(Wait::No).unwrap();
    projector.power_on(Wait::No).unwrap();
    let plan = Plan::new().set("power", "on").set("source", "hdmi").set("video-mode", "movie").set("brightness", 40);
    projector.apply(&plan).unwrap();
    projector.set("volume", 3).unwrap();
    assert_eq!((projector.adjust("volume", 2), projector.toggle("mute")), (Ok(Some(5.into())), Ok(Some(true.into()))));
    assert_eq!(["source", "video-mode", "brightness"].map(|name| inside(&emulator, name)), ["hdmi", "movie", "40"]);
}

#[test]
fn a_setting_that_a_later_one_undoes_has_failed() {
    for (first, value, second, command) in [
        ("video-mode", "movie", "brightness", "brightness-write"),
        ("auto-keystone", "on", "v-keystone", "v-keystone-up"),
    ] {
        for lag in [&[][..], &SLOW_AND_LAGGING] {
            let undoes = Fault::SideEffect(code(command), code(&format!("{first}-read")));
            let (mut projector, _) = emulated("4210x", &[&[undoes], lag].concat());
            let report = report(projector.apply(&Plan::new().set(first, value).set(second, 6).set("power", "off")));
            assert_eq!((report.overall(), reasons(&report)), (PartlyDone, vec![(first, Some(Reason::NotReached))]));
        }
    }
}

#[test]
fn a_lagging_unit_does_not_hide_what_a_setting_without_a_read_has_undone() {
    let undoes = Fault::SideEffect(code("auto-source-on"), code("mute-read"));
    let (mut projector, emulator) = emulated("4210x", &[undoes, Fault::Lag(seconds(1))]);
    emulator.set("mute", true).unwrap();
    let report = report(projector.apply(&Plan::new().set("mute", true).set("auto-source", true)));
    assert_eq!(reasons(&report), [("mute", Some(Reason::NotReached))]);
}

#[test]
fn a_longer_timeout_gives_a_change_longer_to_show() {
    for (timeout, expected) in [(1, Failed), (5, Done)] {
        let (_, emulator) = emulated("4210x", &[Fault::Lag(seconds(4))]);
        let mut projector = Options::new().timeout(seconds(timeout)).attach(emulator.link(), model("4210x")).unwrap();
        assert_eq!(outcome(projector.set("source", "hdmi")), expected);
    }
}

#[test]
fn no_picture_value_is_written_for_an_input_that_cannot_be_selected() {
    for input in ["dvi", "none"] {
        let saved = Plan::new().restore("source", Some(input.into())).set("brightness", 11).set("volume", 3);
        for (plan, expected) in [(saved.clone(), PartlyDone), (saved.allow_partial(), Done)] {
            let (mut projector, emulator) = emulated("4210x", &[]);
            assert_eq!(outcome(projector.apply(&plan)), expected, "{input}");
            assert_eq!(["brightness", "volume"].map(|name| inside(&emulator, name)), ["50", "3"], "{input}");
        }
    }
}

#[test]
fn a_wait_outlasts_the_warm_up_of_a_model_that_reports_on_during_it() {
    for (faults, expected, state) in [(&[][..], Done, "on"), (&[Fault::NoStrike], Unconfirmed, "standby")] {
        let (mut projector, emulator) = emulated("2400mp", faults);
        let emulator = emulator.with_warm_up(seconds(30));
        emulator.set("power", "standby").unwrap();
        assert_eq!((outcome(projector.power_on(Wait::Yes)), inside(&emulator, "power").as_str()), (expected, state));
    }
}

#[test]
fn no_picture_value_goes_to_the_input_that_the_unit_falls_back_to() {
    let plan = PICTURE.iter().fold(Plan::new().set("source", "s-video"), |plan, name| plan.set(name, 7));
    for (after, some_are_written) in [(1500, false), (4500, true)] {
        let falls_back = Fault::InputFallsBack(Duration::from_millis(after));
        let (mut projector, emulator) = emulated("4210x", &[falls_back, Fault::Slow(Duration::from_millis(100))]);
        let report = report(projector.apply(&plan));
        assert_eq!(report.overall(), Failed, "{report:?}");
        assert_eq!(
            reasons(&report)[..2],
            [("source", Some(Reason::NotReached)), ("brightness", Some(Reason::InputLost))]
        );

        let records = emulator.take_records();
        let selected_at = records.iter().find(|record| record.code == code("source-s-video")).unwrap().at;
        let writes: Vec<_> = records.iter().filter(|record| !record.value.is_empty()).collect();
        assert!(writes.iter().all(|write| write.at < selected_at + Duration::from_millis(after + 100)));
        assert!(writes.len() < PICTURE.len() && writes.is_empty() != some_are_written, "{writes:?}");
    }
}

#[test]
fn an_input_that_is_dropped_after_warm_up_is_selected_again() {
    let (mut projector, emulator) = emulated("4210x", &[Fault::DropsInput(seconds(4))]);
    let emulator = emulator.with_warm_up(seconds(20));
    emulator.set("power", "standby").unwrap();
    projector.apply(&Plan::new().set("power", "on").set("source", "hdmi")).unwrap();
    pass_time(&emulator, seconds(20));
    assert_eq!((inside(&emulator, "source").as_str(), count(&emulator, code("source-hdmi"))), ("hdmi", 2));
}

#[test]
fn a_setting_is_not_done_because_its_plan_ends_in_standby() {
    for state in ["standby", "cooling"] {
        let (mut projector, emulator) = emulated("4210x", &[]);
        emulator.set("power", state).unwrap();
        let report = report(projector.apply(&Plan::new().set("volume", 3).set("power", "off")));
        assert_eq!(reasons(&report), [("volume", Some(Reason::PowerOff))], "{state}");
    }
    let (mut projector, _) = emulated("2400mp", &[Fault::Silent]);
    assert_eq!(outcome(projector.apply(&Plan::new().set("lamp-mode", "eco").set("power", "off"))), Unconfirmed);
    assert_eq!(outcome(projector.apply(&Plan::new().set("power", "on").set("source", "vga-a"))), Unconfirmed);
}

#[test]
fn what_a_model_lacks_leaves_a_scene_partly_done_unless_that_is_allowed() {
    let blank = Plan::new().set_for_any_model("mute", true).set_for_any_model("hide", true);
    let scene = blank.clone().set_for_any_model("source", "s-video");
    let (mut projector, emulator) = emulated("2400mp", &[]);
    assert_eq!((outcome(projector.apply(&blank)), outcome(projector.apply(&scene))), (Failed, PartlyDone));
    assert_eq!(inside(&emulator, "source"), "s-video");

    let allowed = projector.apply(&scene.clone().allow_partial()).unwrap();
    assert!(matches!(allowed.outcome("mute"), Some(Outcome::Skipped(Skip::Unsupported(_)))), "{allowed:?}");
    emulator.set_faults(&[Fault::Refuse(0x22)]);
    assert_eq!(outcome(projector.apply(&scene.allow_partial())), Failed);
}

#[test]
fn a_saved_value_that_no_command_gives_is_done_while_the_unit_has_it() {
    for (setting, reported) in
        [("source", Value::Choice("none")), ("source", Value::Unknown(9)), ("power", "power-saving".into())]
    {
        let (mut projector, emulator) = emulated("4210x", &[]);
        let usual = emulator.get(setting).unwrap();
        emulator.set(setting, reported).unwrap();
        let saved: Plan = serde_json::from_value(serde_json::json!(projector.status().unwrap())).unwrap();
        assert_eq!(projector.apply(&saved).unwrap().outcome(setting), Some(&Outcome::Same));
        emulator.set(setting, usual).unwrap();
        assert_eq!(outcome(projector.apply(&saved)), PartlyDone, "{setting}");
    }
    let saved = Plan::new().restore("volume", Some(25.into())).restore("lamp-hours", Some(800.into()));
    for (reply, expected) in [("00 4f 19", Done), ("00 4f 0a", Failed)] {
        let (mut projector, _) = scripted("4210x", &[(STATUS, "00 ff 03"), (VOLUME, reply)]);
        assert_eq!(outcome(projector.apply(&saved.clone().allow_partial())), expected);
    }
}

#[test]
fn a_power_command_that_is_acknowledged_and_ignored_fails() {
    for wait in [Wait::No, Wait::Yes] {
        let (mut projector, emulator) = emulated("4210x", &[Fault::Ignore(0x01), Fault::Ignore(0x18)]);
        assert_eq!((outcome(projector.power_off(wait)), count(&emulator, 0x18)), (Failed, 2));
        emulator.set("power", "standby").unwrap();
        assert_eq!((outcome(projector.power_on(wait)), count(&emulator, 0x01)), (Failed, 2));
    }
    let (mut projector, emulator) = emulated("4210x", &[Fault::NoStrike]);
    let emulator = emulator.with_warm_up(seconds(20));
    emulator.set("power", "standby").unwrap();
    assert_eq!(projector.power_on(Wait::Yes).unwrap_err().reason(), Some(Reason::PowerReversed));
}

#[test]
fn a_power_call_waits_out_the_change_the_other_way() {
    let (mut projector, emulator) = emulated("4210x", &[]);
    let emulator = emulator.with_warm_up(seconds(30)).with_cool_down(seconds(60));
    emulator.set("power", "warming-up").unwrap();
    projector.power_off(Wait::No).unwrap();
    assert_eq!(inside(&emulator, "power"), "cooling");
    projector.power_on(Wait::No).unwrap();
    assert_eq!(inside(&emulator, "power"), "warming-up");
}

#[test]
fn power_off_reaches_a_unit_whose_replies_are_cut_and_is_unconfirmed() {
    for id in ["2400mp", "4210x"] {
        for wait in [Wait::No, Wait::Yes] {
            let (mut projector, emulator) = emulated(id, &[Fault::RepliesCut, Fault::ConfirmOff]);
            assert_eq!(outcome(projector.power_off(wait)), Unconfirmed, "{id}");
            assert_ne!(inside(&emulator, "power"), "on", "{id}");
        }
    }
}

#[test]
fn silence_confirms_a_power_off_for_two_minutes_after_the_unit_took_one() {
    let (mut projector, emulator) = emulated("2400mp", &[]);
    projector.power_off(Wait::No).unwrap();
    pass_time(&emulator, seconds(60));
    projector.power_off(Wait::No).unwrap();
    pass_time(&emulator, seconds(60));
    assert_eq!(projector.power_off(Wait::No).unwrap_err().reason(), Some(Reason::Silent));
    assert_eq!(projector.get("power"), Ok(Value::Choice("standby")));

    let mut assuming = Options::new().assume_standby().attach(emulator.link(), model("2400mp")).unwrap();
    emulator.take_records();
    assuming.power_off(Wait::No).unwrap();
    assert_ne!(count(&emulator, 0x18), 0);
}

#[test]
fn an_earlier_power_off_confirms_nothing_once_the_unit_has_been_on() {
    let (mut projector, emulator) = emulated("2400mp", &[]);
    projector.power_off(Wait::No).unwrap();
    projector.power_on(Wait::No).unwrap();
    emulator.set_faults(&[Fault::Silent]);
    assert_eq!(outcome(projector.power_off(Wait::No)), Unconfirmed);
}

#[test]
fn on_for_a_silent_model_ends_on_or_is_unconfirmed() {
    let (mut projector, emulator) = emulated("2400mp", &[Fault::ForgetPowerOn]);
    let emulator = emulator.with_cool_down(seconds(40)).with_warm_up(seconds(30));
    emulator.set("power", "cooling").unwrap();
    projector.power_on(Wait::No).unwrap();
    assert_eq!(inside(&emulator, "power"), "warming-up");
    assert_eq!(outcome(emulated("2400mp", &[Fault::Silent]).0.power_on(Wait::No)), Unconfirmed);
}

#[test]
fn send_power_on_is_as_safe_as_on_and_raw_sends_the_bare_frame() {
    let (mut projector, emulator) = emulated("4210x", &[Fault::PowerToggles]);
    assert_eq!((projector.send("power-on", &[]), count(&emulator, 0x01)), (Ok(None), 0));
    projector.raw(0x01, &[]).unwrap();
    assert_eq!(inside(&emulator, "power"), "cooling");
}

#[test]
fn raw_refuses_the_codes_that_cannot_be_undone() {
    for (id, code, name) in [("4210x", 46, "factory-reset"), ("4210x", 0x56, "password"), ("2400mp", 0x57, "password")]
    {
        let error = scripted(id, &[]).0.raw(code, &[]).unwrap_err();
        assert!(error.kind() == ErrorKind::BadValue && error.to_string().contains(name), "{error}");
    }
}
