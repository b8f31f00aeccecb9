//! What a recording shows of the power commands and the power read.

use super::reading::{Answer, Reading, choice_with_value, describe};
use super::recording::Recording;
use super::verdict::{Fix, Outcome, confirmed, differs, inconclusive, not_tried};
use projector_table::vocabulary::{COOLING, ON, POWER, STANDBY, WARMING_UP};
use projector_table::{Command, Kind, Model, Quirk};
use std::time::Duration;

/// Fewer unanswered reads than this may be lost replies.
const SILENT_READS: usize = 3;

/// A unit that still reports warming up after this long means something else by that byte.
pub const LONGEST_WARM_UP: Duration = Duration::from_secs(180);

/// A power read. The state is `None` for silence, and for a byte that the table lacks.
#[derive(Clone, Copy)]
struct PowerRead<'m> {
    at: Duration,
    state: Option<&'m str>,
    byte: Option<i64>,
}

/// A power command, and the power reads until the next.
struct Phase<'m> {
    target: &'m str,
    at: Duration,
    answer: Answer,
    was_on: bool,
    reads: Vec<PowerRead<'m>>,
}

impl Phase<'_> {
    fn first(&self, state: &str) -> Option<Duration> {
        self.reads.iter().find(|read| read.state == Some(state)).map(|read| read.at.saturating_sub(self.at))
    }

    fn ends_silent(&self) -> bool {
        self.reads.iter().rev().take_while(|read| read.byte.is_none()).count() >= SILENT_READS
    }

    fn went_off(&self) -> bool {
        self.first(STANDBY).is_some() || self.first(COOLING).is_some() || self.ends_silent()
    }

    fn stayed_on(&self) -> bool {
        !self.went_off() && self.reads.iter().filter(|read| read.state == Some(ON)).count() >= SILENT_READS
    }
}

fn phases<'m>(model: &'m Model, recording: &Recording) -> Vec<Phase<'m>> {
    let (mut phases, mut is_on) = (Vec::<Phase>::new(), false);
    for entry in &recording.entries {
        let Some((code, _, reply)) = entry.event.exchange() else { continue };
        let Some(row) = model.command_by_code(code) else { continue };
        if let Some(target) = model.power_target(row) {
            phases.push(Phase {
                target: target.name(),
                at: entry.at,
                answer: Answer::of(reply),
                was_on: is_on,
                reads: Vec::new(),
            });
        } else if let Some(power) = model.read_by(row).filter(|setting| setting.name() == POWER) {
            let byte = if let Some(Reading::Value(byte)) = Reading::of(model, row, reply) { Some(byte) } else { None };
            let state = byte.and_then(|byte| choice_with_value(power, byte)).map(|choice| choice.name());
            if let Some(phase) = phases.last_mut() {
                phase.reads.push(PowerRead { at: entry.at, state, byte });
            }
            if byte.is_some() || phases.last().is_some_and(Phase::ends_silent) {
                is_on = state == Some(ON);
            }
        }
    }
    phases
}

fn is_toggle_test(phase: &Phase) -> bool {
    phase.target == ON && phase.was_on
}

/// Whether the unit said that it was off, and went on to report a setting that only a unit which is on has.
fn claims_standby_while_on(model: &Model, recording: &Recording) -> Option<i64> {
    let mut off_byte = None;
    for entry in &recording.entries {
        let Some((code, _, reply)) = entry.event.exchange() else { continue };
        let Some(row) = model.command_by_code(code) else { continue };
        // Only the reads from before the first command count.
        let setting = model.read_by(row)?;
        let Some(Reading::Value(value)) = Reading::of(model, row, reply) else { continue };
        if setting.name() == POWER {
            let is_off = choice_with_value(setting, value).is_some_and(|state| {
                matches!(state.name(), STANDBY | COOLING) || (state.name() == WARMING_UP && entry.at >= LONGEST_WARM_UP)
            });
            off_byte = if is_off { Some(value) } else { None };
        } else if off_byte.is_some() && setting.kind() == Kind::Number && setting.is_writable() {
            return off_byte;
        }
    }
    None
}

/// `None` if the power read shows no fault of its own, and is judged as any other read.
pub(super) fn judge_read(model: &Model, recording: &Recording) -> Option<Outcome> {
    let power = model.setting(POWER)?;
    if let Some(byte) = claims_standby_while_on(model, recording) {
        let fix = Fix::Byte(ON.into(), byte as u8);
        return Some(differs("on, since the unit reports its settings", describe(power, byte), vec![fix]));
    }
    for phase in phases(model, recording) {
        let is_going_off = phase.target == STANDBY || is_toggle_test(&phase);
        let (right, wrong) = if is_going_off { (COOLING, WARMING_UP) } else { (WARMING_UP, COOLING) };
        let mut states: Vec<_> = phase.reads.iter().filter_map(|read| read.state).collect();
        states.dedup();
        let is_wrong = states.contains(&wrong) && !states.contains(&right) && phase.answer == Answer::Taken;
        let is_reversed =
            is_going_off && (states.ends_with(&[STANDBY, COOLING]) || states.ends_with(&[COOLING, WARMING_UP]));
        if is_wrong || is_reversed {
            return Some(
                differs(format!("{right} on the way"), states.join(", then "), Vec::new())
                    .because("correct the bytes of those states by hand"),
            );
        }
        if is_going_off && phase.ends_silent() && !model.has(Quirk::SilentStandby) {
            return Some(differs("a state in standby", "no reply", vec![Fix::Quirk(Quirk::SilentStandby, true)]));
        }
    }
    None
}

pub(super) fn judge_command(model: &Model, recording: &Recording, row: &Command) -> Outcome {
    let target = model.power_target(row).map_or("", |choice| choice.name());
    let all = phases(model, recording);
    let own: Vec<_> = all.iter().filter(|phase| phase.target == target).collect();
    let toggle_test = all.iter().find(|phase| is_toggle_test(phase));
    if own.is_empty() {
        let has_toggled = toggle_test.is_some_and(Phase::went_off);
        return not_tried(if has_toggled {
            "power-on switched the unit off"
        } else {
            "the power is tried only with --power"
        });
    }
    if own.iter().all(|phase| phase.answer == Answer::Rejected) {
        return differs("00", "02 (an unknown command)", vec![Fix::DropRow]);
    }
    if target == STANDBY {
        return match own.last() {
            _ if own.iter().any(|phase| phase.went_off()) => confirmed(),
            Some(last) if last.stayed_on() && last.answer == Answer::Taken => differs("standby", "on", Vec::new())
                .because("see whether the unit asks for a confirmation on its screen"),
            _ => inconclusive("the unit was not seen to go off"),
        };
    }
    if toggle_test.is_some_and(Phase::went_off) && !model.has(Quirk::PowerOnToggles) {
        return differs("a unit that is on to stay on", "standby", vec![Fix::Quirk(Quirk::PowerOnToggles, true)]);
    }
    if own.iter().any(|phase| !phase.was_on && phase.first(ON).is_some()) {
        return confirmed();
    }
    inconclusive("the unit was not seen to come on")
}

fn seconds(time: Duration) -> String {
    format!("{:.0} s", time.as_secs_f64())
}

/// What the power cycle has shown, in sentences.
pub(super) fn notes(model: &Model, recording: &Recording) -> Vec<String> {
    let mut notes = Vec::new();
    let phases = phases(model, recording);
    if let Some(test) = phases.iter().find(|phase| is_toggle_test(phase)) {
        if test.went_off() {
            notes.push("The power-on code switches off a unit that is on.".into());
        } else if test.stayed_on() {
            notes.push("The power-on code leaves a unit that is on as it is.".into());
        }
    }
    if let Some(off) =
        phases.iter().find(|phase| (phase.target == STANDBY || is_toggle_test(phase)) && phase.went_off())
    {
        notes.push(match off.first(STANDBY) {
            Some(time) => format!("Cooling took {}, and the power read is answered in standby.", seconds(time)),
            None if off.ends_silent() => "The unit is silent in standby, so its cooling cannot be timed.".into(),
            None => "The unit was still cooling when the run went on.".into(),
        });
        let frames = phases.iter().filter(|phase| phase.target == STANDBY && phase.answer == Answer::Taken).count();
        if frames > 0 {
            notes.push(format!("It took {frames} power-off {}.", if frames == 1 { "frame" } else { "frames" }));
        }
    }
    if let Some((phase, time)) =
        phases.iter().rev().find_map(|it| Some((it, it.first(ON)?)).filter(|(it, _)| !it.was_on && it.target == ON))
    {
        let acknowledged = if phase.answer == Answer::Taken { "was" } else { "was not" };
        notes.push(format!("It reported on after {}, and power-on {acknowledged} acknowledged.", seconds(time)));
    }
    notes
}
