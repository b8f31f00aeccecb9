//! Units whose table is right, and single cases of units that are awkward.

use super::super::session::Change;
use super::super::session::Stop;
use super::*;
use projector_table::Role;
use projector_tools::evidence::Verdict;

#[test]
fn a_unit_that_keeps_to_its_table_gives_no_difference_and_is_left_as_it_was() {
    let lines = [
        vec![],
        vec![Fault::Lag(Duration::from_secs(3))],
        vec![Fault::Lossy],
        vec![Fault::Late],
        vec![Fault::Echo, Fault::Chatter, Fault::Gaps],
        vec![Fault::Lossy, Fault::Lag(Duration::from_secs(1)), Fault::Slow(Duration::from_millis(300))],
    ];
    let mut wrong = Vec::new();
    for (seed, model) in (0..).zip(models::all()) {
        for faults in &lines {
            let unit = unit_of(model, faults, seed);
            let before = shown_state(&unit, model, "");
            let scope = Scope { only: Vec::new(), with_power: faults.is_empty() };
            let (outcome, recording) = verify(model, &unit, Conduct { scope, ..Conduct::default() });
            let differing = differences(model, &recording);
            let changed: Vec<_> =
                shown_state(&unit, model, "").into_iter().filter(|(name, value)| before[name] != *value).collect();
            let findings = findings(model, &recording);
            let confirmed = findings.iter().filter(|finding| finding.verdict == Verdict::Confirmed).count();
            if !differing.is_empty() || !changed.is_empty() || outcome.stop.is_some() || confirmed < 5 {
                wrong.push(format!(
                    "{} {faults:?}: {differing:?} {changed:?} {:?} {confirmed}",
                    model.id(),
                    outcome.stop
                ));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_slow_4210x_takes_under_three_minutes_of_virtual_time() {
    let model = models::find("4210x").unwrap();
    let unit = unit_of(model, &[Fault::Slow(Duration::from_millis(100)), Fault::Paced], 0);
    let (outcome, recording) = verify(model, &unit, Conduct { answer_time: Duration::ZERO, ..Conduct::default() });
    let time = recording.entries.last().unwrap().at;
    println!("a slow 4210X took {time:.0?}");
    assert!(outcome.stop.is_none() && time < Duration::from_secs(180));
}

#[test]
fn nothing_unsafe_is_sent() {
    for model in models::all() {
        let unit = unit_of(model, &[], 0);
        verify(model, &unit, Conduct::default());
        let mut is_muted = false;
        for record in unit.take_records() {
            let row = model.command_by_code(record.code).expect("a code of the table");
            let setting = model.setting_of(row).unwrap_or_else(|| panic!("{} was sent", row.name()));
            assert!(record.ran && model.power_target(row).is_none(), "{} {}", model.id(), row.name());
            match (setting.name(), row.parts().role) {
                (_, Role::Reads(_)) => {}
                ("mute", Role::Sets { choice, .. }) => is_muted = setting.choices()[choice].name() == "on",
                ("mute", Role::Cycles(_)) => is_muted = !is_muted,
                ("mute", _) => is_muted = record.value == [1],
                ("volume", _) => assert!(is_muted, "{} {}", model.id(), row.name()),
                _ => {}
            }
        }
    }
}

#[test]
fn an_interrupt_at_any_point_leaves_the_unit_as_it_was() {
    let model = models::find("4210x").unwrap();
    for frames in (0..1300).step_by(41) {
        let unit = unit_of(model, &[Fault::Lag(Duration::from_secs(2))], 0);
        let before = shown_state(&unit, model, "");
        let (_, recording) = verify(model, &unit, Conduct { frames, ..Conduct::default() });
        assert_eq!(
            (shown_state(&unit, model, ""), differences(model, &recording)),
            (before, Vec::new()),
            "after {frames}"
        );
    }
}

#[test]
fn a_setting_that_a_cut_line_has_left_changed_is_named() {
    let model = models::find("4210x").unwrap();
    let unit = unit_of(model, &[], 0);
    let cable = unit.clone();
    let cut = move || {
        if cable.get("brightness").unwrap() == 0.into() {
            cable.set_faults(&[Fault::Silent]);
        }
    };
    let (outcome, _) = verify_watching(model, &unit, Conduct::default(), cut);
    let named: Vec<_> =
        outcome.changes.iter().map(|Change { setting, was, .. }| (setting.name(), was.unwrap())).collect();
    assert_eq!(named, [("video-mode", 0), ("brightness", 50)]);
}

fn model_4210x() -> &'static Model {
    models::find("4210x").unwrap()
}

/// A unit whose true table is the 4210X's with these replacements.
fn unit_unlike_4210x(replacements: &[(&str, &str)], faults: &[Fault]) -> Emulator {
    let mut text = slip_generator::slips_of(model_4210x()).0;
    for (old, new) in replacements {
        assert!(text.contains(old), "{old}");
        text = text.replace(old, new);
    }
    unit_of(mutant_of(model_4210x(), &text).unwrap(), faults, 0)
}

fn only(settings: &[&str], answers: usize) -> Conduct {
    let only = settings.iter().map(|name| model_4210x().setting(name).unwrap()).collect();
    Conduct { scope: Scope { only, with_power: false }, answers, ..Conduct::default() }
}

fn verdict_on(row: &str, recording: &Recording) -> String {
    let finding = findings(model_4210x(), recording).into_iter().find(|finding| finding.row.name() == row).unwrap();
    format!("{}: {}", finding.verdict.name(), finding.detail())
}

fn written_spec(recording: &Recording) -> String {
    corrected(model_4210x(), recording).unwrap().0
}

fn is_uncorrected(recording: &Recording) -> bool {
    !["without:", "commands:", "settings:"].iter().any(|key| written_spec(recording).contains(key))
}

fn picture(unit: &Emulator) -> String {
    ["video-mode", "brightness", "contrast", "saturation"].map(|name| unit.get(name).unwrap().to_string()).join(" ")
}

#[test]
fn a_calibration_in_the_custom_preset_survives_a_run_in_movie() {
    for conduct in [Conduct::default(), only(&["contrast"], 0)] {
        let unit = unit_of(model_4210x(), &[Fault::ValuesPerPreset, Fault::WriteSelectsCustom], 0);
        for (name, value) in [("brightness", 81), ("contrast", 33), ("saturation", 71)] {
            unit.set(name, value).unwrap();
        }
        unit.set("video-mode", "movie").unwrap();
        let (outcome, recording) = verify(model_4210x(), &unit, conduct);
        assert_eq!((outcome.changes, &*verdict_on("contrast-write", &recording)), (Vec::new(), "confirmed: "));
        assert_eq!(picture(&unit), "movie 50 50 50");
        unit.set("video-mode", "custom").unwrap();
        assert_eq!(picture(&unit), "custom 81 33 71");
    }
}

#[test]
fn presets_are_left_alone_while_a_picture_value_cannot_be_read() {
    let wider = [("brightness: { range: [0, 100],", "brightness: { range: [0, 100], width: 2, write-width: 1,")];
    let unit = unit_unlike_4210x(&wider, &[Fault::PresetResets]);
    unit.set("brightness", 62).unwrap();
    let (_, recording) = verify(model_4210x(), &unit, Conduct::default());
    assert_eq!(picture(&unit), "presentation 62 50 50");
    let verdict = verdict_on("video-mode", &recording);
    assert!(verdict.starts_with("not-tried: it can change brightness, which could not be read"), "{verdict}");
    assert!(written_spec(&recording).contains("width: 2"));
}

#[test]
fn the_volume_is_not_tried_if_the_mute_read_is_the_other_way_round() {
    let reversed =
        [(r#"mute: { switch: { "on": 0x01, "off": 0x00 }"#, r#"mute: { switch: { "on": 0x00, "off": 0x01 }"#)];
    for (answers, lag) in [(0, 0), (0, 3), (usize::MAX, 0)] {
        let unit = unit_unlike_4210x(&reversed, &[Fault::Lag(Duration::from_secs(lag))]);
        let (_, recording) = verify(model_4210x(), &unit, only(&["volume"], answers));
        assert!(unit.take_records().iter().all(|record| ![0x09, 0x0a, 0x68].contains(&record.code)));
        assert_eq!(unit.get("mute").unwrap(), Value::Switch(false));
        assert_eq!(written_spec(&recording).contains(r#"switch: { "on": 0x00, "off": 0x01 }"#), answers > 0);
    }
}

#[test]
fn what_only_a_person_can_see_is_put_back_when_they_stop_answering() {
    let model = models::find("2400mp").unwrap();
    for count in 0..30 {
        for conduct in
            [Conduct { answers: count, ..Conduct::default() }, Conduct { frames: count, ..Conduct::default() }]
        {
            let unit = unit_of(model, &[], 0);
            let before = shown_state(&unit, model, "");
            let (outcome, _) = verify(model, &unit, conduct);
            assert_eq!((shown_state(&unit, model, ""), outcome.changes), (before, Vec::new()), "after {count}");
        }
    }
}

#[test]
fn an_input_that_is_acknowledged_and_not_taken_is_inconclusive() {
    let unit = unit_of(model_4210x(), &[Fault::ValuesPerInput, Fault::Ignore(0x22), Fault::Ignore(0x23)], 0);
    unit.set("brightness", 70).unwrap();
    let (_, recording) = verify(model_4210x(), &unit, Conduct::default());
    assert_eq!(
        verdict_on("source-composite", &recording),
        "inconclusive: the unit took it, and nothing changed; run `--only source` with a signal on that input"
    );
    assert!(differences(model_4210x(), &recording).is_empty() && is_uncorrected(&recording));
}

#[test]
fn renumbered_inputs_are_written_only_where_that_is_proved() {
    let table = "hdmi: 0x03, s-video: 0x04, composite: 0x05";
    let (shifted, crossed) =
        ("hdmi: 0x04, s-video: 0x05, composite: 0x06", "hdmi: 0x03, s-video: 0x05, composite: 0x04");
    let falls_back = [Fault::InputFallsBack(Duration::from_millis(1500))];
    let cases = [
        (shifted, &falls_back[..], 0, true),
        (crossed, &falls_back, usize::MAX, false),
        (crossed, &[], 0, false),
        (crossed, &[], usize::MAX, true),
    ];
    for (numbers, faults, answers, is_proved) in cases {
        let unit = unit_unlike_4210x(&[(table, numbers)], faults);
        let (_, recording) = verify(model_4210x(), &unit, only(&["source"], answers));
        assert!(verdict_on("source-composite", &recording).starts_with("differs"));
        let spec = written_spec(&recording);
        assert_eq!(
            (spec.contains(numbers), spec.contains("# review: source-composite")),
            (is_proved, !is_proved),
            "{spec}"
        );
        assert!(is_proved || is_uncorrected(&recording));
    }
}

#[test]
fn a_refusal_corrects_nothing() {
    let unit = unit_of(model_4210x(), &[Fault::RangePerInput(0x49), Fault::RangePerInput(0x43)], 0);
    let (_, recording) = verify(model_4210x(), &unit, Conduct::default());
    assert_eq!(
        ["h-position-write", "color-space-write"].map(|row| verdict_on(row, &recording)),
        [
            "inconclusive: the unit took only 38 to 62; run `--only h-position` on another input",
            "inconclusive: the unit did not take ypbpr; run `--only color-space` on another input",
        ]
    );
    assert!(is_uncorrected(&recording));
}

#[test]
fn only_a_person_can_confirm_which_byte_of_a_switch_is_on() {
    let reversed = (
        r#"auto-keystone: { switch: { "on": 0x00, "off": 0x01 }"#,
        r#"auto-keystone: { switch: { "on": 0x01, "off": 0x00 }"#,
    );
    let run_on = |replacements: &[_], answers| {
        verify(model_4210x(), &unit_unlike_4210x(replacements, &[]), only(&["auto-keystone"], answers)).1
    };
    assert!(
        verdict_on("auto-keystone-write", &run_on(&[reversed], 0)).starts_with("inconclusive: the bytes come back")
    );
    assert_eq!(verdict_on("auto-keystone-write", &run_on(&[], usize::MAX)), "confirmed: ");
    let seen = run_on(&[reversed], usize::MAX);
    assert!(
        verdict_on("auto-keystone-read", &seen).starts_with("differs")
            && written_spec(&seen).contains(r#"switch: { "on": 0x01, "off": 0x00 }"#)
    );
}

#[test]
fn limits_that_the_document_does_not_give_are_recorded_as_found() {
    let unit = unit_unlike_4210x(&[("[-128, 127]", "[-40, 40]")], &[]);
    let (_, recording) = verify(model_4210x(), &unit, only(&["v-keystone"], 0));
    assert_eq!(
        verdict_on("v-keystone-up", &recording),
        "confirmed: the table gives no limit, and the unit stops at 40"
    );
    let spec = written_spec(&recording);
    assert!(spec.contains("range: [-40, 40]") && spec.contains("stops at -40\""), "{spec}");
}

#[test]
fn a_setting_that_the_unit_lacks_goes_whole() {
    let unit = unit_of(model_4210x(), &[Fault::Missing(0x3f), Fault::Missing(0x41), Fault::Missing(0x26)], 0);
    let (_, recording) = verify(model_4210x(), &unit, Conduct::default());
    let (_, written) = corrected(model_4210x(), &recording).unwrap();
    assert!(written.setting("tint").is_none() && written.command("source-read").is_none());
    assert!(written.command("source-hdmi").is_some());
}

#[test]
fn a_run_stops_when_a_wrong_code_has_switched_the_unit_off() {
    let crossed = [
        ("sets: { power: standby }", "sets: {source: vga-a}"),
        ("sets: { source: vga-a }", "sets: { power: standby }"),
    ];
    let (outcome, _) = verify(model_4210x(), &unit_unlike_4210x(&crossed, &[]), only(&["source"], 0));
    assert!(matches!(outcome.stop, Some(Stop::WentOff(row)) if row.name() == "source-vga-a"), "{:?}", outcome.stop);
}

#[test]
fn one_setting_takes_seconds_and_no_other_gets_a_command() {
    let unit = unit_of(model_4210x(), &[Fault::Slow(Duration::from_millis(100)), Fault::Paced], 0);
    let (_, recording) = verify(model_4210x(), &unit, only(&["source"], 0));
    let time = recording.entries.last().unwrap().at;
    println!("the inputs of a slow 4210X took {time:.0?}");
    for record in unit.take_records() {
        let row = model_4210x().command_by_code(record.code).unwrap();
        assert!(row.kind() == "read" || row.name().starts_with("source-"), "{}", row.name());
    }
    assert!(time < Duration::from_secs(30));
    assert_eq!(verdict_on("volume-write", &recording), "not-tried: it was not named in --only");
}

/// A run during which `act` is done to the unit, at the first moment when `is_due` holds.
fn verify_disturbed(
    unit: &Emulator,
    is_due: fn(&Emulator) -> bool,
    act: impl Fn(&Emulator) + Send + Sync + 'static,
) -> Run {
    let (watched, once) = (unit.clone(), std::sync::Once::new());
    let disturb = move || {
        if is_due(&watched) {
            once.call_once(|| act(&watched));
        }
    };
    verify_watching(model_4210x(), unit, Conduct::default(), disturb).0
}

#[test]
fn an_input_that_changes_by_itself_gets_no_value_and_the_first_is_put_back() {
    let faults = [Fault::ValuesPerInput, Fault::ValuesPerPreset, Fault::WriteSelectsCustom];
    let moments: [fn(&Emulator) -> bool; 3] = [
        |unit| unit.get("contrast").unwrap() == 100.into(),
        |unit| unit.get("volume").unwrap() == 20.into(),
        |unit| unit.get("zoom").unwrap() == 10.into(),
    ];
    for is_due in moments {
        let unit = unit_of(model_4210x(), &faults, 0);
        let outcome = verify_disturbed(&unit, is_due, |unit| unit.set("source", "hdmi").unwrap());
        assert_eq!(outcome.changes, []);
        assert!(whole_state(&unit, model_4210x()) == whole_state(&unit_of(model_4210x(), &faults, 0), model_4210x()));
    }
}

#[test]
fn what_is_left_on_an_input_that_does_not_come_back_is_named_and_the_unit_stays_muted() {
    let unit = unit_of(model_4210x(), &[], 0);
    let lose_signal = |unit: &Emulator| {
        unit.set("source", "hdmi").unwrap();
        unit.set_faults(&[Fault::Ignore(0x19)]);
    };
    let outcome = verify_disturbed(&unit, |unit| unit.get("volume").unwrap() == 20.into(), lose_signal);
    let named: Vec<_> = outcome.changes.iter().map(|change| change.setting.name()).collect();
    assert_eq!((named, unit.get("mute").unwrap()), (vec!["source", "volume", "mute"], Value::Switch(true)));
}

#[test]
fn a_unit_that_refuses_everything_for_a_while_after_an_input_is_waited_for() {
    let unit = unit_of(model_4210x(), &[], 0);
    let (watched, busy_until) = (unit.clone(), std::sync::Mutex::new((unit.get("source").unwrap(), unit.link().now())));
    let refuse = move || {
        let (input, until) = &mut *busy_until.lock().unwrap();
        if std::mem::replace(input, watched.get("source").unwrap()) != *input {
            *until = watched.link().now() + Duration::from_secs(8);
        }
        let codes = model_4210x().commands().iter().map(|row| row.code()).filter(|code| *code != 0xff);
        watched.set_faults(&codes.filter(|_| watched.link().now() < *until).map(Fault::Refuse).collect::<Vec<_>>());
    };
    let (outcome, _) = verify_watching(model_4210x(), &unit, only(&["source"], 0), refuse);
    assert_eq!((outcome.changes, unit.get("source").unwrap()), (Vec::new(), Value::Choice("vga-a")));
}

#[test]
fn a_preset_value_that_no_write_can_bring_back_is_named_and_costs_no_calibration() {
    let unit = unit_of(model_4210x(), &[Fault::ValuesPerPreset], 0);
    for (preset, brightness) in [("custom", 81), ("movie", 45)] {
        unit.set("video-mode", preset).unwrap();
        unit.set("brightness", brightness).unwrap();
    }
    for (name, value) in [("contrast", 48), ("saturation", 48), ("tint", 48), ("sharpness", 13), ("white-intensity", 4)]
    {
        unit.set(name, value).unwrap();
    }
    unit.set_faults(&[Fault::ValuesPerPreset, Fault::PresetResets, Fault::WriteSelectsCustom]);
    let (outcome, _) = verify(model_4210x(), &unit, only(&["video-mode"], 0));
    let named: Vec<_> = outcome.changes.iter().map(|it| (it.setting.name(), it.was, it.now)).collect();
    assert_eq!((&*picture(&unit), named), ("movie 48 48 48", vec![("brightness", Some(45), Some(48))]));
    unit.set("video-mode", "custom").unwrap();
    assert_eq!(picture(&unit), "custom 81 50 50");
}

#[test]
fn auto_source_is_set_again_after_the_inputs() {
    let unit = unit_of(model_4210x(), &[], 0);
    unit.set("auto-source", "on").unwrap();
    let watched = unit.clone();
    let end_search = move || {
        if watched.get("source").unwrap() != Value::Choice("vga-a") {
            watched.set("auto-source", "off").unwrap();
        }
    };
    verify_watching(model_4210x(), &unit, only(&["source"], 1), end_search);
    assert_eq!(unit.get("auto-source").unwrap(), Value::Switch(true));
}
