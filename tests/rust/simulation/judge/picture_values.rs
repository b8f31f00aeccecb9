//! A plan that asks for an input writes its picture values to no other.

use super::verdict::{Check, Findings, Verdict, Waiver};
use crate::simulation::history::{Call, Frame, History};
use crate::simulation::unit::is_picture_setting;
use projector_core::Value;
use std::time::Duration;

/// The input is read just before each command, and nothing can tell of a change in between.
const BETWEEN_READ_AND_COMMAND: Duration = Duration::from_millis(300);

pub fn check(history: &History, findings: &mut Findings) {
    let calls: Vec<_> = history.calls.iter().map(Call::followed_to_end).collect();
    for command in history.frames.iter().filter(|frame| frame.ran && !frame.is_read()) {
        if is_picture_setting(command.subject)
            && let Some(inputs) = inputs_asked_for(history, &calls, command)
        {
            findings.add(Check::PictureGoesToItsInput, goes_to_one_of(history, command, &inputs));
        }
    }
}

/// The inputs of the calls that the command may be for. Nothing if one of them has no input that a read can show.
fn inputs_asked_for(history: &History, calls: &[Call], command: &Frame) -> Option<Vec<Value>> {
    let source = history.unit.model.setting("source").filter(|source| source.is_readable())?;
    let is_open = |call: &&Call| call.made < command.sent && command.sent.time <= call.ended.time;
    let mut inputs = Vec::new();
    for call in calls.iter().filter(is_open).filter(|call| call.operation.changes(command.subject)) {
        let input = call.target_for("source")?;
        source.choices().iter().find(|choice| Some(choice.name()) == input.as_str())?.byte()?;
        inputs.push(input);
    }
    if inputs.is_empty() { None } else { Some(inputs) }
}

fn goes_to_one_of(history: &History, command: &Frame, inputs: &[Value]) -> Verdict {
    let since = command.sent.time.saturating_sub(history.unit.lag("source") + BETWEEN_READ_AND_COMMAND);
    let had = history.values_between("source", since, command.sent);
    let waiver = history.had_line_fault(since, command.sent).then_some(Waiver::LineFault);
    let describe = || format!("{} went to the input {had:?} at {:.3?}", command.row.name(), command.sent.time);
    Verdict::of(inputs.iter().any(|input| had.contains(&input)), waiver, describe)
}
