//! Runs a device subcommand on every projector in the rooms file, in parallel.

use super::action::DeviceAction;
use super::action_output::{ActionOutput, POWER_ONLY_NOTE, one_line_summary};
use super::parse_args::InputCache;
use crate::args::{DeviceCommand, GlobalArgs};
use crate::error::{CliError, CliResult, EXIT_UNREACHABLE};
use crate::open_file_limit;
use crate::output::{Tone, aligned, headings, paint, print, print_json, print_stderr, row, table};
use crate::prompt;
use crate::target::TargetProjector;
use projector_core::vocabulary::{HIDE, LAMP_HOURS, MUTE, POWER, SOURCE, VOLUME};
use serde_json::{Value as Json, json};
use std::io::IsTerminal;
use std::sync::mpsc;

/// The settings that `status` shows for each projector, and the width of each one's column. JSON has every setting.
const COLUMNS: [(&str, usize); 6] = [(POWER, 12), (SOURCE, 16), (VOLUME, 6), (MUTE, 4), (HIDE, 4), (LAMP_HOURS, 0)];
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
    let results = run_in_parallel(global, &rooms, &actions, |result| {
        if prints_rows_early {
            let _ = print(aligned(&result.row(), &widths));
        }
    });
    if global.json {
        print_json(results.iter().map(|result| (result.room.label(), result.json())).collect::<Json>())?;
    } else if !prints_rows_early {
        print(table(heading.into_iter().chain(results.iter().map(RoomResult::row))))?;
    }
    print_notes(global, &results);
    overall_result(&results)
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
    on_result: impl Fn(&RoomResult),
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
    let mut power_only_rooms = Vec::new();
    for RoomResult { room, output } in results {
        let Ok(output) = output else { continue };
        for note in output.notes() {
            print_stderr(format_args!("note: {}: {note}", room.label()));
        }
        if output.is_power_only_status() {
            power_only_rooms.push(room.label());
        }
    }
    if global.json && !power_only_rooms.is_empty() {
        print_stderr(format_args!("note: {}: {POWER_ONLY_NOTE}", power_only_rooms.join(", ")));
    }
}

/// Fails if any room failed, with the highest of their exit statuses.
fn overall_result(results: &[RoomResult]) -> CliResult {
    let mut failed_rooms = Vec::new();
    let mut status = 0;
    for result in results {
        if let Some(error) = result.error() {
            failed_rooms.push(result.room.label());
            status = status.max(error.after_sending().status);
        }
    }
    if failed_rooms.is_empty() {
        return Ok(());
    }
    let message = format!("{} of {} failed: {}", failed_rooms.len(), results.len(), failed_rooms.join(", "));
    Err(CliError::new(status, message))
}

fn status_heading() -> Vec<String> {
    headings(["name"].into_iter().chain(COLUMNS.map(|(setting, _)| setting)))
}

fn fixed_widths(rooms: &[TargetProjector]) -> Vec<usize> {
    let name_width = rooms.iter().map(|room| room.label().chars().count()).fold("NAME".len(), usize::max);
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
            Err(error) => json!({ "error": error.message, "may_have_run": error.may_have_run }),
        }
    }

    fn row(&self) -> Vec<String> {
        let name = self.room.label();
        match &self.output {
            Ok(ActionOutput::Status(_, status)) => {
                let cells = COLUMNS.map(|(setting, _)| status.get(setting).map_or("-".into(), ToString::to_string));
                [name.to_owned()].into_iter().chain(cells).collect()
            }
            Ok(ActionOutput::Applied(report, _)) => row![name, one_line_summary(report)],
            Ok(ActionOutput::Values(values)) => {
                let pairs: Vec<_> = values.iter().map(|(setting, value)| format!("{setting}={value}")).collect();
                row![name, pairs.join(" ")]
            }
            Ok(output) => row![name, output.text().unwrap_or_else(|| paint(Tone::Good, "ok"))],
            Err(error) => row![name, format!("{} {}", paint(Tone::Bad, "error:"), error.message)],
        }
    }
}
