//! One command on every projector at the same time.

use super::action::Action;
use super::result::{Done, ONLY_THE_POWER, summary};
use super::words::Answers;
use crate::args::{DeviceTask, Global};
use crate::failure::{Failure, Outcome, UNREACHABLE};
use crate::listen::allow_many_ports;
use crate::output::{Tone, aligned, headings, note, paint, print, print_json, row, table};
use crate::prompt;
use crate::target::Target;
use projector_core::vocabulary::{HIDE, LAMP_HOURS, MUTE, POWER, SOURCE, VOLUME};
use serde_json::{Value as Json, json};
use std::io::IsTerminal;
use std::sync::mpsc;

/// What fits on a line for each projector, with the room that it may need. JSON has every setting.
const COLUMNS: [(&str, usize); 6] = [(POWER, 12), (SOURCE, 16), (VOLUME, 6), (MUTE, 4), (HIDE, 4), (LAMP_HOURS, 0)];
const STACK: usize = 512 * 1024;

pub fn run_all(global: &Global, task: &DeviceTask) -> Outcome {
    let rooms = global.targets()?;
    let actions = check(global, task, &rooms)?;
    allow_many_ports(rooms.len());
    let heading = matches!(task, DeviceTask::Status).then(heading);
    let is_live = !global.json && std::io::stdout().is_terminal();
    let name_width = rooms.iter().map(|room| room.label().chars().count()).fold("NAME".len(), usize::max);
    // The lines that are still to come cannot be measured.
    let widths: Vec<_> = [name_width].into_iter().chain(COLUMNS.map(|(_, width)| width)).collect();
    let show_now = |cells: &[String]| is_live.then(|| print(aligned(cells, &widths)));
    heading.as_deref().and_then(show_now).transpose()?;
    let results = concurrently(global, &rooms, &actions, |room, result| drop(show_now(&line(room, result))));
    let named = || rooms.iter().zip(&results);
    if global.json {
        let failed = |failure: &Failure| json!({ "error": failure.message, "may_have_run": failure.may_have_run });
        print_json(
            named()
                .map(|(room, result)| (room.label(), result.as_ref().map_or_else(failed, Done::json)))
                .collect::<Json>(),
        )?;
    } else if !is_live {
        print(table(heading.into_iter().chain(named().map(|(room, result)| line(room, result)))))?;
    }
    for (room, result) in named() {
        result.iter().flat_map(Done::notes).for_each(|text| note(format_args!("note: {}: {text}", room.label())));
    }
    let dark = named().filter(|(_, result)| global.json && result.as_ref().is_ok_and(Done::is_only_the_power));
    let dark: Vec<_> = dark.map(|(room, _)| room.label()).collect();
    if !dark.is_empty() {
        note(format_args!("note: {}: {ONLY_THE_POWER}", dark.join(", ")));
    }
    verdict(&rooms, &results)
}

/// A room whose model lacks the command fails alone, but `apply` promises that a mistake sends nothing.
fn check(global: &Global, task: &DeviceTask, rooms: &[Target]) -> Outcome<Vec<Outcome<Action>>> {
    let mut answers = Answers::default();
    let actions: Vec<_> = rooms.iter().map(|room| Action::check(global, task, room, &mut answers)).collect();
    let checked = || rooms.iter().zip(&actions);
    if let Some((room, failure)) = checked().find_map(|(room, action)| Some((room, action.as_ref().err()?))) {
        if actions.iter().all(Result::is_err) {
            return Err(failure.clone());
        } else if matches!(task, DeviceTask::Apply(_)) {
            return Err(Failure::usage(format!("{}: {}. Nothing was sent to any room", room.label(), failure.message)));
        }
    }
    let risky = checked().find_map(|(room, action)| action.as_ref().ok()?.risky(room.model));
    if let Some(command) = risky.filter(|_| !global.yes) {
        prompt::confirm(command, &format!("all {} projectors", rooms.len()))?;
    }
    Ok(actions)
}

/// Gives the results in the order of the rooms, and each to `arrived` as it comes.
fn concurrently(
    global: &Global,
    rooms: &[Target],
    actions: &[Outcome<Action>],
    arrived: impl Fn(&Target, &Outcome<Done>),
) -> Vec<Outcome<Done>> {
    let run = |at: usize| -> Outcome<Done> {
        let action = actions[at].as_ref().map_err(Failure::clone)?;
        action.run(&global.options(Some(&rooms[at]), |_| {}), &rooms[at])
    };
    let lost = |_| Err(Failure::new(UNREACHABLE, "its thread failed; split the rooms file"));
    let mut results: Vec<_> = rooms.iter().map(lost).collect();
    std::thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for at in 0..rooms.len() {
            let sender = sender.clone();
            let _ = std::thread::Builder::new()
                .stack_size(STACK)
                .spawn_scoped(scope, move || sender.send((at, run(at))).is_ok());
        }
        drop(sender);
        for (at, result) in receiver {
            arrived(&rooms[at], &result);
            results[at] = result;
        }
    });
    results
}

fn verdict(rooms: &[Target], results: &[Outcome<Done>]) -> Outcome {
    let failure = |result: &Outcome<Done>| result.as_ref().map_or_else(|failure| Some(failure.clone()), Done::failure);
    let failed = rooms.iter().zip(results).filter_map(|(room, result)| Some((room.label(), failure(result)?)));
    let (names, statuses): (Vec<_>, Vec<_>) =
        failed.map(|(name, failure)| (name, failure.after_sending().status)).unzip();
    match statuses.into_iter().max() {
        Some(status) => {
            Err(Failure::new(status, format!("{} of {} failed: {}", names.len(), rooms.len(), names.join(", "))))
        }
        None => Ok(()),
    }
}

fn heading() -> Vec<String> {
    headings(["name"].into_iter().chain(COLUMNS.map(|(column, _)| column)))
}

fn line(room: &Target, result: &Outcome<Done>) -> Vec<String> {
    let name = room.label();
    match result {
        Ok(Done::Status(_, status)) => {
            let cells = COLUMNS.map(|(column, _)| status.get(column).map_or("-".into(), ToString::to_string));
            [name.to_owned()].into_iter().chain(cells).collect()
        }
        Ok(Done::Applied(report, _)) => row![name, summary(report)],
        Ok(Done::Values(values)) => {
            row![name, values.iter().map(|(setting, value)| format!("{setting}={value}")).collect::<Vec<_>>().join(" ")]
        }
        Ok(done) => row![name, done.text().unwrap_or_else(|| paint(Tone::Good, "ok"))],
        Err(failure) => row![name, format!("{} {}", paint(Tone::Bad, "error:"), failure.message)],
    }
}
