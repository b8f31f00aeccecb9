//! `apply`, `adjust`, `toggle` and stepping, on virtual time.

use crate::scripted_unit::*;
use projector_core::emulator::{Emulator, Fault};
use projector_core::{AsyncProjector, ErrorKind, Link, Outcome, Plan, Value, models, typed};
use std::time::Duration;

/// The names of the commands that changed something, since the last call.
fn changes(emulator: &Emulator, id: &str) -> Vec<&'static str> {
    let records = emulator.take_records();
    let rows = records.iter().filter(|record| record.ran).filter_map(|record| model(id).command_by_code(record.code));
    rows.filter(|row| row.kind() != "read").map(|row| row.name()).collect()
}

#[test]
fn every_model_reaches_an_input_from_every_state() {
    for model in models::all() {
        for state in ["standby", "warming-up", "on", "cooling"] {
            let (mut projector, emulator) = emulated(model.id(), &[Fault::Settling(Duration::from_secs(5))]);
            let emulator = emulator.with_warm_up(Duration::from_secs(30)).with_cool_down(Duration::from_secs(60));
            emulator.set("power", state).unwrap();
            let plan = Plan::new().set("source", "composite").set("power", "on");
            let context = format!("{} from {state}", model.id());
            projector.apply(&plan).unwrap_or_else(|error| panic!("{context}: {error}"));
            assert_eq!(emulator.get("source"), Ok(Value::Choice("composite")), "{context}");
            assert_ne!(emulator.get("power"), Ok(Value::Choice("cooling")), "{context}");
        }
    }
}

#[test]
fn it_goes_in_a_sensible_order_and_a_second_run_changes_nothing() {
    let (mut projector, emulator) = emulated("4210x", &[]);
    emulator.set("power", "standby").unwrap();
    let plan = Plan::new().set("tint", 9).set("video-mode", "bright").set("source", "hdmi").set("power", "on");
    assert_eq!(projector.apply(&plan).unwrap().outcome("tint"), Some(&Outcome::Changed));
    assert_eq!(changes(&emulator, "4210x"), ["power-on", "source-hdmi", "video-mode", "tint-write"]);
    assert!(projector.apply(&plan).unwrap().entries().iter().all(|entry| entry.outcome == Outcome::Same));
    assert_eq!(changes(&emulator, "4210x"), [""; 0]);

    let plan = Plan::new().set("power", "off").set("volume", 2);
    projector.apply(&plan).unwrap();
    assert_eq!(changes(&emulator, "4210x"), ["volume-write", "power-off"]);

    let plan = Plan::new().set("source", "vga-a").set("auto-source", false).set("power", "on");
    projector.apply(&plan).unwrap();
    assert_eq!(changes(&emulator, "4210x"), ["power-on", "auto-source-off", "source-vga-a"]);
}

#[test]
fn one_mistake_sends_nothing() {
    let good = Plan::new().set("power", "on").set("volume", 3);
    for (id, bad) in [
        ("4210x", good.clone().set("tint", 101)),
        ("4210x", good.clone().set("lamp-hours", 1)),
        ("4210x", good.clone().restore("volume", Some(25.into()))),
        ("4210x", good.clone().set_for_any_model("volume", 25).allow_partial()),
        ("4210x", good.clone().set_for_any_model("lamp-hours", 1)),
        ("4210x", good.clone().set_for_any_model("source", "none")),
        ("4210x", good.restore("volme", None)),
        ("2400mp", Plan::new().set("power", "on").set("mute", true)),
    ] {
        let error = scripted(id, &[]).0.apply(&bad).unwrap_err();
        assert!(matches!(error.error().kind(), ErrorKind::BadValue | ErrorKind::Unsupported), "{error}");
    }
}

#[test]
fn a_setting_that_a_settled_unit_refuses_fails_at_once_and_holds_up_no_other() {
    let (mut projector, emulator) = emulated("4210x", &[Fault::Refuse(0x3f)]);
    let start = emulator.link().now();
    let error = projector.apply(&Plan::new().set("tint", 9).set("zoom", 2).set("volume", 1)).unwrap_err();
    assert_eq!(error.report().failures().map(|(setting, _)| setting).collect::<Vec<_>>(), ["tint"]);
    assert_eq!((error.error().kind(), error.error().may_have_run()), (ErrorKind::Refused, false));
    assert_eq!((emulator.get("zoom"), emulator.get("volume")), (Ok(2.into()), Ok(1.into())));
    assert!(emulator.link().now() - start < Duration::from_secs(1));
}

#[test]
fn a_dry_run_only_reads() {
    let (mut projector, emulator) = emulated("4210x", &[]);
    let report = projector.apply(&Plan::new().set("volume", 10).set("mute", true).dry_run()).unwrap();
    assert_eq!((report.outcome("volume"), report.outcome("mute")), (Some(&Outcome::Same), Some(&Outcome::Differs)));
    let preview = Plan::new().set("power", "off").dry_run();
    projector.apply(&Plan::new().and(preview.clone())).unwrap();
    projector.apply(&preview.and(Plan::new().set("volume", 1))).unwrap();
    assert_eq!(changes(&emulator, "4210x"), [""; 0]);
}

#[test]
fn any_models_status_can_be_applied_to_any_other() {
    for from in models::all() {
        let status = emulated(from.id(), &[]).0.status().unwrap();
        let plan = status.iter().fold(Plan::new(), |plan, (name, value)| plan.restore(name, value.ok().cloned()));
        for to in models::all() {
            let applied =
                emulated(to.id(), &[]).0.apply(&if from == to { plan.clone() } else { plan.clone().allow_partial() });
            let report = applied.unwrap_or_else(|error| panic!("{} on {}: {error}", from.id(), to.id()));
            assert_eq!(report.entries().len(), status.iter().count());
        }
    }
}

#[test]
fn a_deadline_ends_it() {
    let (mut projector, emulator) = emulated("4210x", &[]);
    let emulator = emulator.with_cool_down(Duration::from_secs(90));
    emulator.set("power", "cooling").unwrap();
    let plan = Plan::new().set("power", "on").set("volume", 1).deadline(Duration::from_secs(30));
    let error = projector.apply(&plan).unwrap_err();
    assert_eq!((error.error().kind(), error.report().failures().count()), (ErrorKind::Deadline, 2));
}

#[test]
fn stepping_stops_at_the_value_or_when_a_press_changes_nothing() {
    let (up, read) = ("be ef 10 05 00 cb 7f 11 11 01 00 13", "be ef 10 05 00 18 3e 11 11 01 00 28");
    let steps = [(read, "00 28 ff"), (up, "00"), (read, "00 28 00"), (up, "00"), (read, "00 28 01")];
    let (mut projector, script) = scripted("4210x", &steps);
    projector.set("v-keystone", 1).unwrap();
    script.finish();
    let (mut projector, script) = scripted("4210x", &[&steps[..2], &[(read, "00 28 ff"); 31]].concat());
    let error = projector.set("v-keystone", 3).unwrap_err();
    assert!(error.to_string().contains("a press of v-keystone-up changes nothing"), "{error}");
    assert_eq!((error.may_have_run(), script.finish()), (true, 3000));
}

#[test]
fn adjust_stops_at_the_limit_and_toggle_turns_over() {
    let (mut projector, _) = emulated("4210x", &[]);
    for (by, value) in [(-2, 8), (99, 20), (1, 20), (i64::MIN, 0)] {
        assert_eq!(projector.adjust("volume", by), Ok(Some(value.into())));
    }
    assert_eq!((projector.toggle("mute"), projector.toggle("mute")), (Ok(Some(true.into())), Ok(Some(false.into()))));
}

#[test]
fn without_a_read_they_press_the_key() {
    let (down, mute) = ("be ef 10 05 00 01 be 11 11 01 00 0a", "be ef 10 05 00 c3 ff 11 11 01 00 0d");
    let (mut projector, script) = scripted("2400mp", &[(down, "00"), (down, "00"), (mute, "00")]);
    assert_eq!((projector.adjust("volume", -2), projector.toggle("mute")), (Ok(None), Ok(None)));
    script.finish();
}

#[test]
fn the_typed_and_the_async_client_have_them_too() {
    use models::dell_4210x::{self, Mute, Source, Volume};
    let plan = typed::Plan::new().set(Source::Hdmi).set(Volume::new(8).unwrap());
    let mut projector = dell_4210x::open("emulator").unwrap();
    projector.apply(&plan).unwrap();
    assert_eq!((projector.adjust::<Volume>(1), projector.toggle::<Mute>()), (Ok(Some(9)), Ok(Some(true.into()))));
    pollster::block_on(async {
        let projector = AsyncProjector::open("emulator", model("4210x")).await.unwrap();
        projector.apply(&plan.into()).await.unwrap();
        assert_eq!(projector.adjust("volume", 1).await, Ok(Some(9.into())));
        assert_eq!(projector.toggle("hide").await, Ok(Some(true.into())));
    });
}

#[test]
fn a_short_silence_does_not_make_a_client_forget_the_blank() {
    let (mut projector, emulator) = emulated("2400mp", &[]);
    let blank = Plan::new().presume_toggles().set("hide", true);
    projector.apply(&blank).unwrap();
    emulator.set_faults(&[Fault::LoseReplies(6)]);
    assert_eq!(projector.get("power"), Ok(Value::Choice("on")));
    projector.apply(&blank).unwrap();
    assert_eq!(emulator.get("hide"), Ok(true.into()));
}

#[test]
fn no_key_is_pressed_again_before_the_unit_has_shown_it() {
    let (mut projector, emulator) = emulated("4210x", &[Fault::Lag(Duration::from_millis(500))]);
    projector.apply(&Plan::new().set("video-mode", "bright")).unwrap();
    assert_eq!(
        (changes(&emulator, "4210x"), emulator.get("video-mode")),
        (vec!["video-mode"], Ok(Value::Choice("bright")))
    );
    // Nor does a step start from a value that an earlier call has changed.
    projector.set("volume", 3).unwrap();
    assert_eq!(projector.adjust("volume", 1), Ok(Some(4.into())));
}

#[test]
fn a_value_beyond_its_range_does_not_jump() {
    let down = "be ef 10 05 00 01 be 11 11 01 00 0a";
    let (mut projector, script) =
        scripted("4210x", &[(VOLUME, "00 4f 32"), (down, "00"), (VOLUME, "00 4f 31"), (VOLUME, "00 4f 31")]);
    assert_eq!(
        (projector.adjust("volume", -1), projector.adjust("volume", 1)),
        (Ok(Some(49.into())), Ok(Some(49.into())))
    );
    script.finish();

    // This one has no keys.
    let (mut projector, _) = scripted("4210x", &[("be ef 10 05 00 f1 bf 11 11 01 00 4a", "00 4a 78")]);
    let error = projector.adjust("h-position", -1).unwrap_err();
    assert_eq!((error.kind(), error.may_have_run()), (ErrorKind::Refused, false), "{error}");
}
