//! Runs a device subcommand on every projector in the rooms file, in parallel.

use super::action::DeviceAction;
use super::action_output::{ActionOutput, POWER_ONLY_NOTE, PRESUMED_NOTE, one_line_summary, value_text};
use super::parse_args::InputCache;
use crate::args::{DeviceCommand, GlobalArgs};
use crate::error::{CliError, CliResult, EXIT_UNREACHABLE};
use crate::rooms::target::TargetProjector;
use crate::support::open_file_limit;
use crate::support::output::{
    Spinner, Stream, Tone, aligned, headings, paint, print, print_json, print_stderr, row, table,
};
use crate::support::prompt;
use projector_core::CallOutcome;
use projector_core::vocabulary::{HIDE, LAMP_HOURS, MUTE, POWER, SOURCE, VOLUME};
use serde_json::{Value as Json, json};
use std::io::IsTerminal;
use std::sync::mpsc;

/// The settings that `status` shows for each projector, and the width of each one's column. JSON has every setting.
const COLUMNS: [(&str, usize); 6] = [(POWER, 18), (SOURCE, 16), (VOLUME, 6), (MUTE, 4), (HIDE, 4), (LAMP_HOURS, 0)];
/// The spinner names the rooms that it waits for once they are this few.
const MAX_ROOMS_NAMED: usize = 3;
const THREAD_STACK_SIZE: usize = 512 * 1024;

struct RoomResult<'a> {
    room: &'a TargetProjector,
    output: CliResult<ActionOutput>,
}

pub fn run_all(global: &GlobalArgs, command: &DeviceCommand) -> CliResult {
    let rooms = global.targets()?;
    let actions = validate(global, command, &rooms)?;
    open_file_limit::raise(rooms.len());
    let heading = if matches!(command, DeviceCommand::Status) { Some(status_heading()) } else { None };

    // A terminal gets each row as it arrives, so the widths of the columns are fixed in advance.
    let prints_rows_early = !global.json && std::io::stdout().is_terminal();
    let widths = fixed_widths(&rooms);
    if prints_rows_early && let Some(heading) = &heading {
        print(aligned(heading, &widths))?;
    }
    let mut awaited: Vec<_> = rooms.iter().map(TargetProjector::label).collect();
    let spinner = Spinner::start(global, &waiting_message(&awaited));
    let results = run_in_parallel(global, &rooms, &actions, |result| {
        awaited.retain(|room| *room != result.room.label());
        spinner.set_message(waiting_message(&awaited));
        if prints_rows_early {
            let _ = spinner.suspend(|| print(aligned(&result.row(), &widths)));
        }
    });
    drop(spinner);
    let printed = if global.json {
        print_json(results.iter().map(|result| (result.room.label(), result.json())).collect::<Json>())
    } else if prints_rows_early {
        Ok(())
    } else {
        print(table(heading.into_iter().chain(results.iter().map(RoomResult::row))))
    };
    print_notes(global, &results);
    // A reader that has left must not hide a failure.
    overall_result(&results).and(printed)
}

fn waiting_message(rooms: &[&str]) -> String {
    if rooms.len() <= MAX_ROOMS_NAMED {
        format!("waiting for {}", rooms.join(", "))
    } else {
        format!("waiting for {} rooms", rooms.len())
    }
}

/// Validates the command for each room. A room whose model lacks the command fails alone, except with `apply`, which
/// promises that nothing is sent if an argument is wrong.
fn validate(
    global: &GlobalArgs,
    command: &DeviceCommand,
    rooms: &[TargetProjector],
) -> CliResult<Vec<CliResult<DeviceAction>>> {
    let mut inputs = InputCache::default();
    let actions: Vec<_> =
        rooms.iter().map(|room| DeviceAction::from_args(global, command, room, &mut inputs)).collect();
    let all_are_invalid = actions.iter().all(Result::is_err);
    let mut risky_command = None;
    for (room, action) in rooms.iter().zip(&actions) {
        match action {
            Ok(action) => risky_command = risky_command.or(action.risky_command(room.model)),
            Err(error) if all_are_invalid => return Err(error.clone()),
            Err(error) if matches!(command, DeviceCommand::Apply(_)) => {
                let message = format!("{}: {}. Nothing was sent to any room", room.label(), error.message);
                return Err(CliError::usage(message));
            }
            Err(_) => {}
        }
    }
    if !global.yes
        && let Some(command) = risky_command
    {
        prompt::confirm(command, &format!("all {} projectors", rooms.len()))?;
    }
    Ok(actions)
}

/// Runs one thread for each room, and calls `on_result` as each ends. Returns the results in the order of `rooms`.
fn run_in_parallel<'a>(
    global: &GlobalArgs,
    rooms: &'a [TargetProjector],
    actions: &[CliResult<DeviceAction>],
    mut on_result: impl FnMut(&RoomResult),
) -> Vec<RoomResult<'a>> {
    // A room keeps this result if its thread cannot be started.
    let no_thread = CliError::new(EXIT_UNREACHABLE, "its thread failed; split the rooms file");
    let mut results: Vec<_> = rooms.iter().map(|room| RoomResult { room, output: Err(no_thread.clone()) }).collect();
    std::thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for (index, (room, action)) in rooms.iter().zip(actions).enumerate() {
            let sender = sender.clone();
            let _ = std::thread::Builder::new().stack_size(THREAD_STACK_SIZE).spawn_scoped(scope, move || {
                let output = match action {
                    Ok(action) => action.run(&global.client_options(Some(room)), room),
                    Err(error) => Err(error.clone()),
                };
                let _ = sender.send((index, output));
            });
        }
        drop(sender);
        for (index, output) in receiver {
            results[index].output = output;
            on_result(&results[index]);
        }
    });
    results
}

fn print_notes(global: &GlobalArgs, results: &[RoomResult]) {
    let (mut power_only_rooms, mut presumed_rooms) = (Vec::new(), Vec::new());
    for RoomResult { room, output } in results {
        let Ok(output) = output else { continue };
        if let Some(warning) = output.warning() {
            print_stderr(format_args!("warning: {}: {warning}", room.label()));
        }
        if output.has_presumed_standby() {
            presumed_rooms.push(room.label());
        }
        if output.is_power_only_status() {
            power_only_rooms.push(room.label());
        }
    }
    if Stream::Err.is_terminal() && !presumed_rooms.is_empty() {
        print_stderr(format_args!("note: {}: {PRESUMED_NOTE}", presumed_rooms.join(", ")));
    }
    if global.json && !power_only_rooms.is_empty() {
        print_stderr(format_args!("note: {}: {POWER_ONLY_NOTE}", power_only_rooms.join(", ")));
    }
}

/// Fails unless every room is done, with the highest of their exit statuses. The message names them by outcome.
fn overall_result(results: &[RoomResult]) -> CliResult {
    let outcomes = [
        (CallOutcome::Failed, "failed"),
        (CallOutcome::PartlyDone, "partly done"),
        (CallOutcome::Unconfirmed, "unconfirmed"),
        (CallOutcome::Superseded, "superseded"),
    ];
    let (mut status, mut parts) = (0, Vec::new());
    for (outcome, words) in outcomes {
        let mut rooms = Vec::new();
        for result in results {
            if let Some(error) = result.error().filter(|error| error.outcome == outcome) {
                rooms.push(result.room.label());
                status = status.max(error.after_sending().status);
            }
        }
        if !rooms.is_empty() {
            parts.push(format!("{} of {} {words}: {}", rooms.len(), results.len(), rooms.join(", ")));
        }
    }
    if parts.is_empty() { Ok(()) } else { Err(CliError::new(status, parts.join("; "))) }
}

fn status_heading() -> Vec<String> {
    headings(["name"].into_iter().chain(COLUMNS.map(|(setting, _)| setting)))
}

fn fixed_widths(rooms: &[TargetProjector]) -> Vec<usize> {
    let name_width = rooms.iter().map(|room| console::measure_text_width(room.label())).fold("NAME".len(), usize::max);
    [name_width].into_iter().chain(COLUMNS.map(|(_, width)| width)).collect()
}

impl RoomResult<'_> {
    fn error(&self) -> Option<CliError> {
        match &self.output {
            Ok(output) => output.error(),
            Err(error) => Some(error.clone()),
        }
    }

    fn json(&self) -> Json {
        match &self.output {
            Ok(output) => output.json(),
            Err(error) => {
                json!({ "error": error.message, "outcome": error.outcome.name(), "may_have_run": error.may_have_run })
            }
        }
    }

    fn row(&self) -> Vec<String> {
        let name = self.room.label();
        match &self.output {
            Ok(ActionOutput::Status(model, status)) => {
                let cell = |setting| status.get(setting).map_or("-".into(), |value| value_text(model, setting, value));
                let cells = COLUMNS.map(|(setting, _)| cell(setting));
                [name.to_owned()].into_iter().chain(cells).collect()
            }
            Ok(ActionOutput::Applied(report)) => row![name, one_line_summary(report)],
            Ok(ActionOutput::Readings(model, values)) if values.len() > 1 => {
                let pair = |(setting, value): &(&str, _)| format!("{setting}={}", value_text(model, setting, value));
                let pairs: Vec<_> = values.iter().map(pair).collect();
                row![name, pairs.join(" ")]
            }
            Ok(output) => row![name, output.text().unwrap_or_else(|| paint(Tone::Good, "ok"))],
            Err(error) => {
                let label = if error.outcome == CallOutcome::Failed { "error" } else { error.outcome.name() };
                row![name, format!("{} {}", paint(Tone::Bad, format!("{label}:")), error.message)]
            }
        }
    }
}
