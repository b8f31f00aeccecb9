//! One command on every projector at the same time.

use super::action::DeviceAction;
use super::action_output::{ActionOutput, POWER_ONLY_NOTE, summary};
use super::parse_args::InputCache;
use crate::args::{DeviceCommand, GlobalArgs};
use crate::error::{CliError, CliResult, EXIT_UNREACHABLE};
use crate::listen::raise_open_file_limit;
use crate::output::{Tone, aligned, headings, paint, print, print_json, print_stderr, row, table};
use crate::prompt;
use crate::target::Target;
use projector_core::vocabulary::{HIDE, LAMP_HOURS, MUTE, POWER, SOURCE, VOLUME};
use serde_json::{Value as Json, json};
use std::io::IsTerminal;
use std::sync::mpsc;

/// What fits on a line for each projector, with the room that it may need. JSON has every setting.
const COLUMNS: [(&str, usize); 6] = [(POWER, 12), (SOURCE, 16), (VOLUME, 6), (MUTE, 4), (HIDE, 4), (LAMP_HOURS, 0)];
const STACK: usize = 512 * 1024;

pub fn run_all(global: &GlobalArgs, command: &DeviceCommand) -> CliResult {
    let rooms = global.targets()?;
    let actions = check(global, command, &rooms)?;
    raise_open_file_limit(rooms.len());
    let heading = matches!(command, DeviceCommand::Status).then(heading);
    let is_live = !global.json && std::io::stdout().is_terminal();
    let name_width = rooms.iter().map(|room| room.label().chars().count()).fold("NAME".len(), usize::max);
    // The lines that are still to come cannot be measured.
    let widths: Vec<_> = [name_width].into_iter().chain(COLUMNS.map(|(_, width)| width)).collect();
    let show_now = |cells: &[String]| is_live.then(|| print(aligned(cells, &widths)));
    heading.as_deref().and_then(show_now).transpose()?;
    let results = concurrently(global, &rooms, &actions, |room, result| drop(show_now(&line(room, result))));
    let named = || rooms.iter().zip(&results);
    if global.json {
        let failed = |failure: &CliError| json!({ "error": failure.message, "may_have_run": failure.may_have_run });
        print_json(
            named()
                .map(|(room, result)| (room.label(), result.as_ref().map_or_else(failed, ActionOutput::json)))
                .collect::<Json>(),
        )?;
    } else if !is_live {
        print(table(heading.into_iter().chain(named().map(|(room, result)| line(room, result)))))?;
    }
    for (room, result) in named() {
        result
            .iter()
            .flat_map(ActionOutput::notes)
            .for_each(|text| print_stderr(format_args!("note: {}: {text}", room.label())));
    }
    let dark =
        named().filter(|(_, result)| global.json && result.as_ref().is_ok_and(ActionOutput::is_power_only_status));
    let dark: Vec<_> = dark.map(|(room, _)| room.label()).collect();
    if !dark.is_empty() {
        print_stderr(format_args!("note: {}: {POWER_ONLY_NOTE}", dark.join(", ")));
    }
    verdict(&rooms, &results)
}

/// A room whose model lacks the command fails alone, but `apply` promises that a mistake sends nothing.
fn check(global: &GlobalArgs, command: &DeviceCommand, rooms: &[Target]) -> CliResult<Vec<CliResult<DeviceAction>>> {
    let mut inputs = InputCache::default();
    let actions: Vec<_> = rooms.iter().map(|room| DeviceAction::check(global, command, room, &mut inputs)).collect();
    let checked = || rooms.iter().zip(&actions);
    if let Some((room, failure)) = checked().find_map(|(room, action)| Some((room, action.as_ref().err()?))) {
        if actions.iter().all(Result::is_err) {
            return Err(failure.clone());
        } else if matches!(command, DeviceCommand::Apply(_)) {
            return Err(CliError::usage(format!(
                "{}: {}. Nothing was sent to any room",
                room.label(),
                failure.message
            )));
        }
    }
    let risky_command = checked().find_map(|(room, action)| action.as_ref().ok()?.risky_command(room.model));
    if let Some(command) = risky_command.filter(|_| !global.yes) {
        prompt::confirm(command, &format!("all {} projectors", rooms.len()))?;
    }
    Ok(actions)
}

/// Gives the results in the order of the rooms, and each to `arrived` as it comes.
fn concurrently(
    global: &GlobalArgs,
    rooms: &[Target],
    actions: &[CliResult<DeviceAction>],
    arrived: impl Fn(&Target, &CliResult<ActionOutput>),
) -> Vec<CliResult<ActionOutput>> {
    let run = |at: usize| -> CliResult<ActionOutput> {
        let action = actions[at].as_ref().map_err(CliError::clone)?;
        action.run(&global.options(Some(&rooms[at]), |_| {}), &rooms[at])
    };
    let lost = |_| Err(CliError::new(EXIT_UNREACHABLE, "its thread failed; split the rooms file"));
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

fn verdict(rooms: &[Target], results: &[CliResult<ActionOutput>]) -> CliResult {
    let failure = |result: &CliResult<ActionOutput>| {
        result.as_ref().map_or_else(|failure| Some(failure.clone()), ActionOutput::failure)
    };
    let failed = rooms.iter().zip(results).filter_map(|(room, result)| Some((room.label(), failure(result)?)));
    let (names, statuses): (Vec<_>, Vec<_>) =
        failed.map(|(name, failure)| (name, failure.after_sending().status)).unzip();
    match statuses.into_iter().max() {
        Some(status) => {
            Err(CliError::new(status, format!("{} of {} failed: {}", names.len(), rooms.len(), names.join(", "))))
        }
        None => Ok(()),
    }
}

fn heading() -> Vec<String> {
    headings(["name"].into_iter().chain(COLUMNS.map(|(column, _)| column)))
}

fn line(room: &Target, result: &CliResult<ActionOutput>) -> Vec<String> {
    let name = room.label();
    match result {
        Ok(ActionOutput::Status(_, status)) => {
            let cells = COLUMNS.map(|(column, _)| status.get(column).map_or("-".into(), ToString::to_string));
            [name.to_owned()].into_iter().chain(cells).collect()
        }
        Ok(ActionOutput::Applied(report, _)) => row![name, summary(report)],
        Ok(ActionOutput::Values(values)) => {
            row![name, values.iter().map(|(setting, value)| format!("{setting}={value}")).collect::<Vec<_>>().join(" ")]
        }
        Ok(done) => row![name, done.text().unwrap_or_else(|| paint(Tone::Good, "ok"))],
        Err(failure) => row![name, format!("{} {}", paint(Tone::Bad, "error:"), failure.message)],
    }
}
