//! Whole runs against the emulator, on virtual time. `-- --nocapture` shows the figures, and what is missed.

mod cases;
mod distance;
mod random_units;
mod single_slips;
#[path = "../../../../../../tests/rust/slip_generator.rs"]
mod slip_generator;

use super::line::{Clock, Traffic};
use super::operator::{Operator, Question, Sight};
use super::run::{Run, Scope, run};
use projector_codegen::load;
use projector_core::emulator::{Emulator, Fault};
use projector_core::{Event, Link, Model, Options, Setting, Value, models};
use projector_table::Parts;
use projector_tools::evidence::{self, Finding, Method, Recording, Source, is_changeable};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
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

/// How the owner of the unit behaves during a run.
#[derive(Clone)]
struct Conduct {
    scope: Scope,
    /// They skip every question after this many.
    answers: usize,
    answer_time: Duration,
    /// They press Ctrl-C once this many frames have been sent.
    frames: usize,
}

impl Default for Conduct {
    fn default() -> Self {
        Self { scope: Scope::default(), answers: usize::MAX, answer_time: Duration::from_secs(2), frames: usize::MAX }
    }
}

/// Looks at the emulator when asked.
struct Owner {
    unit: Emulator,
    conduct: Conduct,
    frames_sent: Arc<AtomicUsize>,
}

impl Operator for Owner {
    fn is_interrupted(&self) -> bool {
        self.frames_sent.load(Relaxed) >= self.conduct.frames
    }

    fn announce_originals(&mut self, _: &[(&'static Setting, i64)]) {}

    fn show_progress(&mut self, _: usize, _: usize, _: &str) {}

    fn ask(&mut self, Question { setting, .. }: Question) -> Sight {
        if self.conduct.answers == 0 || self.is_interrupted() {
            return Sight::Unknown;
        }
        self.conduct.answers -= 1;
        self.unit.advance(self.conduct.answer_time).unwrap();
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

/// `on_event` sees the line as the run does.
fn verify_watching(
    model: &'static Model,
    unit: &Emulator,
    conduct: Conduct,
    on_event: impl Fn() + Send + Sync + 'static,
) -> (Run, Recording) {
    let traffic = Traffic::new(Arc::new(VirtualClock { unit: unit.clone(), start: unit.link().now() }));
    let (observer, frames_sent) = (traffic.clone(), Arc::new(AtomicUsize::new(0)));
    let mut owner = Owner { unit: unit.clone(), conduct: conduct.clone(), frames_sent: frames_sent.clone() };
    let observe = move |event: &Event| {
        frames_sent.fetch_add(matches!(event, Event::Sent(_)).into(), Relaxed);
        observer.observe(event);
        on_event();
    };
    let projector = Options::new().observer(observe).attach(unit.link(), model).unwrap();
    let outcome = run(projector, traffic, &mut owner, &conduct.scope);
    // An input may still fall back, and some models report on while they warm up.
    unit.advance(Duration::from_secs(60)).unwrap();
    let recording = Recording {
        model: model.id().into(),
        firmware: "1".into(),
        source: Source::Emulator,
        only: conduct.scope.only.iter().map(|setting| setting.name().into()).collect(),
        is_cut_short: outcome.stop.is_some(),
        entries: outcome.entries.clone(),
    };
    (outcome, Recording::parse(recording.to_string().as_bytes()).unwrap())
}

fn verify(model: &'static Model, unit: &Emulator, conduct: Conduct) -> (Run, Recording) {
    verify_watching(model, unit, conduct, || {})
}

fn findings<'m>(model: &'m Model, recording: &Recording) -> Vec<Finding<'m>> {
    evidence::judge(model, recording, Method::Trials)
}

fn differences(model: &Model, recording: &Recording) -> Vec<String> {
    let differing = findings(model, recording).into_iter().filter(|finding| finding.verdict.differs());
    differing.map(|finding| format!("{}: {}", finding.row.name(), finding.detail())).collect()
}

/// The text that `--write-spec` writes, and its model.
fn corrected(model: &Model, recording: &Recording) -> Result<(String, Model), String> {
    let built_in: Vec<_> = models::all().collect();
    let yaml = evidence::corrected_spec(model, recording, Method::Trials, &[], &built_in)?;
    let corrected = load("corrected.yaml", yaml.as_bytes(), &built_in).model.unwrap();
    Ok((yaml, corrected))
}

/// By a place and a setting. The place is empty for what the unit shows now, and otherwise an input and a preset.
type State = BTreeMap<(String, &'static str), Value>;

fn shown_state(unit: &Emulator, model: &'static Model, place: &str) -> State {
    let commands = model.commands().iter().filter(|row| model.read_by(row).is_none());
    let settings = commands.filter_map(|row| model.setting_of(row));
    settings.map(|setting| ((place.to_owned(), setting.name()), unit.get(setting.name()).unwrap())).collect()
}

fn choices_of(model: &'static Model, setting: &str) -> Vec<&'static str> {
    model.setting(setting).map_or(Vec::new(), |setting| setting.settable().map(|choice| choice.name()).collect())
}

/// Goes through every input and preset as the remote control would, which can change the unit.
fn whole_state(unit: &Emulator, model: &'static Model) -> State {
    let mut state = shown_state(unit, model, "");
    for input in choices_of(model, "source") {
        unit.set("source", input).unwrap();
        state.extend(shown_state(unit, model, input));
        for preset in choices_of(model, "video-mode") {
            unit.set("video-mode", preset).unwrap();
            state.extend(shown_state(unit, model, &format!("{input} {preset}")));
        }
    }
    state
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

/// The model of a unit that departs from `model` as this spec does. `None` if that is no valid spec.
fn mutant_of(model: &Model, text: &str) -> Option<&'static Model> {
    let built_in: Vec<_> = models::all().collect();
    let bases: Vec<_> = built_in.into_iter().filter(|it| Some(it.id()) == model.parts().base.as_deref()).collect();
    let mut mutant = load("x.yaml", without_crcs(text).as_bytes(), &bases).model?;
    for setting in mutant.parts_mut().settings.to_mut() {
        setting.parts_mut().group = model.setting(setting.name()).map(Setting::group);
    }
    Some(Box::leak(Box::new(mutant)))
}
