//! Whole runs against the emulator, on virtual time. `-- --nocapture` shows the figures, and what is missed.

#[path = "../../../../tests/rust/slips.rs"]
mod slips;

use super::line::{Clock, Traffic};
use super::run::{Run, run};
use super::session::{Operator, Sight};
use projector_codegen::evidence::{self, Recording, Source, Verdict};
use projector_codegen::{Severity, load};
use projector_core::emulator::{Emulator, Fault};
use projector_core::{Command, Kind, Link, Model, Options, Setting, models};
use projector_table::{Parts, Role};
use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

struct VirtualClock {
    unit: Emulator,
    start: Instant,
}

impl Clock for VirtualClock {
    fn now(&self) -> Duration {
        self.unit.link().now() - self.start
    }

    fn sleep(&self, time: Duration) {
        let end = self.now() + time;
        let mut idle_link = self.unit.link();
        while self.now() < end {
            idle_link.receive(&mut [0; 64], end - self.now()).unwrap();
        }
    }
}

/// Looks at the emulator when asked, and presses Ctrl-C after so many chances.
struct Owner {
    unit: Emulator,
    chances_left: Cell<usize>,
}

impl Operator for Owner {
    fn is_interrupted(&self) -> bool {
        self.chances_left.replace(self.chances_left.get().saturating_sub(1)) == 0
    }

    fn announce_originals(&mut self, _: &[(&'static Setting, i64)]) {}

    fn show_progress(&mut self, _: usize, _: usize, _: &str) {}

    fn ask(&mut self, setting: &'static Setting) -> Sight {
        let Ok(value) = self.unit.get(setting.name()) else { return Sight::Unknown };
        let shown = setting.choices().iter().find(|choice| choice.name() == value.to_string());
        shown.map_or(Sight::Other, Sight::Choice)
    }
}

fn unit_of(model: &'static Model, faults: &[Fault], seed: u64) -> Emulator {
    let unit = Emulator::new(model).with_virtual_time().with_seed(seed);
    let unit = unit.with_warm_up(Duration::from_secs(30)).with_cool_down(Duration::from_secs(60));
    if model.setting("power").is_some() {
        unit.set("power", "on").unwrap();
    }
    unit.set_faults(faults);
    unit
}

fn verify(model: &'static Model, unit: &Emulator, with_power: bool, chances: usize) -> (Run, Recording) {
    let traffic = Traffic::new(Arc::new(VirtualClock { unit: unit.clone(), start: unit.link().now() }));
    let observer = traffic.clone();
    let projector = Options::new().observer(move |event| observer.observe(event)).attach(unit.link(), model).unwrap();
    let outcome = run(projector, traffic, &mut Owner { unit: unit.clone(), chances_left: chances.into() }, with_power);
    let entries = outcome.entries.clone();
    let recording = Recording { model: model.id().into(), firmware: "1".into(), source: Source::Emulator, entries };
    (outcome, Recording::parse(recording.to_string().as_bytes()).unwrap())
}

fn differences(model: &Model, recording: &Recording) -> Vec<String> {
    let differing = evidence::judge(model, recording).into_iter().filter(|finding| finding.verdict.differs());
    differing.map(|finding| format!("{}: {}", finding.row.name(), finding.verdict.detail())).collect()
}

fn state(unit: &Emulator, model: &Model) -> BTreeMap<String, String> {
    let value = |setting: &Setting| Some((setting.name().to_owned(), unit.get(setting.name()).ok()?.to_string()));
    model
        .settings()
        .iter()
        .filter(|setting| setting.is_writable() || setting.has_cycling_key())
        .filter_map(value)
        .collect()
}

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
            let before = state(&unit, model);
            let (outcome, recording) = verify(model, &unit, faults.is_empty(), usize::MAX);
            // Some models report on while they still warm up.
            VirtualClock { unit: unit.clone(), start: unit.link().now() }.sleep(Duration::from_secs(60));
            let differing = differences(model, &recording);
            let changed: Vec<_> =
                state(&unit, model).into_iter().filter(|(name, value)| before[name] != *value).collect();
            let findings = evidence::judge(model, &recording);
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
    let (outcome, recording) = verify(model, &unit, false, usize::MAX);
    let time = recording.entries.last().unwrap().at;
    println!("a slow 4210X took {time:.0?}");
    assert!(outcome.stop.is_none() && time < Duration::from_secs(180));
}

#[test]
fn nothing_unsafe_is_sent() {
    for model in models::all() {
        let unit = unit_of(model, &[], 0);
        verify(model, &unit, false, usize::MAX);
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
    for chances in (0..400).step_by(13) {
        let unit = unit_of(model, &[Fault::Lag(Duration::from_secs(2))], 0);
        let before = state(&unit, model);
        let (_, recording) = verify(model, &unit, false, chances);
        assert_eq!((state(&unit, model), differences(model, &recording)), (before, Vec::new()), "after {chances}");
    }
}

#[test]
fn a_setting_that_a_cut_line_has_left_changed_is_named() {
    let model = models::find("4210x").unwrap();
    let unit = unit_of(model, &[], 0);
    let traffic = Traffic::new(Arc::new(VirtualClock { unit: unit.clone(), start: unit.link().now() }));
    let (observer, cable) = (traffic.clone(), unit.clone());
    let observe = move |event: &projector_core::Event| {
        observer.observe(event);
        if cable.get("brightness").unwrap() == 0.into() {
            cable.set_faults(&[Fault::Silent]);
        }
    };
    let projector = Options::new().observer(observe).attach(unit.link(), model).unwrap();
    let outcome = run(projector, traffic, &mut Owner { unit, chances_left: usize::MAX.into() }, false);
    let named: Vec<_> = outcome.not_restored.iter().map(|(setting, value)| (setting.name(), *value)).collect();
    assert_eq!(named, [("brightness", 50)]);
}

/// All that a row does which can be seen without a plain key: on the wire, or for a switch or a choice by a person.
fn visible_behaviour(model: &Model, row: &Command) -> Option<String> {
    let setting = model.setting_of(row)?;
    let read_code = setting.parts().read.map(|index| model.commands()[index].code());
    if read_code.is_none() && setting.kind() == Kind::Number {
        return None;
    }
    let shown_as = |choice: &projector_core::Choice| match read_code {
        Some(_) => format!("{:?}", choice.byte()),
        None => format!("{} {}", setting.name(), choice.name()),
    };
    let effect = match row.parts().role {
        Role::Reads(_) => format!("reads {:?} {}", setting.kind() == Kind::Text, setting.parts().width),
        Role::Sets { choice, .. } => format!("sets {}", shown_as(&setting.choices()[choice])),
        Role::Steps { by, .. } => format!("steps {by} {:?}", setting.range()),
        role => {
            let mut values: Vec<_> = setting.choices().iter().map(|it| (it.byte(), shown_as(it))).collect();
            values.sort();
            format!("{} {:?} {values:?}", matches!(role, Role::Cycles(_)), setting.range())
        }
    };
    Some(format!("{read_code:?} {effect}"))
}

fn can_show(model: &Model, mutant: &Model) -> bool {
    model.commands().iter().any(|row| {
        let theirs = mutant.command_by_code(row.code()).and_then(|row| visible_behaviour(mutant, row));
        visible_behaviour(model, row).is_some_and(|ours| Some(ours) != theirs)
    })
}

/// A mistyped code is given its own CRC, as a unit with that code would have.
fn without_crcs(text: &str) -> String {
    let mut lines = Vec::new();
    for line in text.lines() {
        let crc = line
            .find(", crc: 0x")
            .filter(|_| !text.contains(&format!("{line}\n      errata")) && !line.contains("errata"));
        lines.push(crc.map_or(line.to_owned(), |at| format!("{}{}", &line[..at], &line[at + ", crc: 0x0000".len()..])));
    }
    lines.join("\n")
}

/// `PROJECTOR_ALL_SLIPS=1` tries every slip, and not only every fifth.
#[test]
fn slips_that_can_show_are_found_and_corrected() {
    let stride = if std::env::var_os("PROJECTOR_ALL_SLIPS").is_some() { 1 } else { 5 };
    let built_in: Vec<_> = models::all().collect();
    let (mut made, mut emulated, mut visible, mut found, mut wrong) = (0, 0, 0, 0, Vec::new());
    for &model in &built_in {
        let (text, slips) = slips::slips_of(model);
        let bases: Vec<_> =
            built_in.iter().copied().filter(|it| Some(it.id()) == model.parts().base.as_deref()).collect();
        for slip in slips.iter().step_by(stride) {
            made += 1;
            let Some(mutant) = load("x.yaml", without_crcs(&slip.applied_to(&text)).as_bytes(), &bases).model else {
                continue;
            };
            let mutant: &'static Model = Box::leak(Box::new(mutant));
            emulated += 1;
            let (span, new) = &slip.edits[0];
            let name = format!("{} line {}, {}: {new}", model.id(), text[..span.start].lines().count(), slip.kind);
            let unit = unit_of(mutant, &[], 0);
            let before = state(&unit, mutant);
            let concerns_power = |span: &std::ops::Range<usize>| {
                text[..span.end].lines().last().is_some_and(|it| it.contains("power") || it.contains("standby"))
            };
            let with_power = slip.edits.iter().any(|(span, _)| concerns_power(span));
            let (outcome, recording) = verify(model, &unit, with_power, usize::MAX);
            let is_found = !differences(model, &recording).is_empty();
            if can_show(model, mutant) {
                (visible, found) = (visible + 1, found + usize::from(is_found));
                if !is_found {
                    println!("missed: {name}, in {}", text[..span.end].lines().last().unwrap().trim());
                }
            }
            let changed: Vec<_> =
                state(&unit, mutant).into_iter().filter(|(name, value)| before[name] != *value).collect();
            let are_only_values_wrong =
                slip.kind.contains("value") || slip.kind.contains("range") || slip.kind.contains("step");
            if !changed.is_empty() && are_only_values_wrong && !with_power {
                wrong.push(format!("{name}: {changed:?} was not put back"));
            } else if !changed.is_empty() && !with_power {
                let is_reported = !outcome.not_restored.is_empty() || outcome.stop.is_some();
                println!("not put back{}: {name}: {changed:?}", if is_reported { "" } else { ", unseen" });
            }
            if !is_found {
                continue;
            }
            match evidence::corrected_spec(model, &recording, evidence::judge, &[], &built_in) {
                Ok(yaml) => {
                    let spec = load("corrected.yaml", yaml.as_bytes(), &built_in);
                    assert_eq!(differences(spec.model.as_ref().unwrap(), &recording), [""; 0], "{name}");
                    assert!(spec.findings.iter().all(|finding| finding.severity != Severity::Error), "{name}");
                }
                Err(why) => wrong.push(format!("{name}: {why}")),
            }
        }
    }
    println!("{made} slips, of which {emulated} can be emulated and {visible} can show; {found} of those were found");
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(visible * stride > 500 && found * 100 >= visible * 95);
}
