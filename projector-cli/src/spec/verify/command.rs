//! The command's options, its question, its files and its exit status.

use super::console::{Console, RealClock, assignments};
use super::line::Traffic;
use super::report;
use super::run::{Run, run};
use super::session::Stop;
use crate::args::{GlobalArgs, VerifyArgs};
use crate::error::{CliError, CliResult, EXIT_REFUSED};
use crate::output::print_stderr;
use crate::shutdown::ShutdownSignal;
use crate::target::TargetProjector;
use crate::{files, prompt};
use projector_codegen::evidence::{self, Recording, Source, describe};
use projector_core::{Model, emulator, models};
use std::io::IsTerminal;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

/// What a shell reports for a command that Ctrl-C has ended.
const EXIT_INTERRUPTED: u8 = 130;

pub fn verify(global: &GlobalArgs, args: &VerifyArgs) -> CliResult {
    for path in [&args.record, &args.write_spec].into_iter().flatten() {
        files::require_new(path)?;
        files::require_writable_folder(path)?;
    }
    if args.record.is_some() && args.record == args.write_spec {
        return Err(CliError::usage("give --record and --write-spec a file each"));
    }
    let (model, recording, ending) = match &args.from {
        Some(path) => load(global, path).map(|(model, recording)| (model, recording, Ok(())))?,
        None => try_on_unit(global, args)?,
    };
    let findings = evidence::judge(model, &recording);
    let has_differences = findings.iter().any(|finding| finding.verdict.differs());
    // The files come first, since a reader that has stopped would end the command at the report.
    let written = write_files(args, model, &recording, ending.is_ok()).map_err(CliError::after_sending);
    if global.json {
        report::print_as_json(model, &recording, &findings)?;
    } else {
        report::print(model, &recording, &findings)?;
    }
    ending?;
    written?;
    if has_differences { Err(CliError::silent(EXIT_REFUSED)) } else { Ok(()) }
}

/// Without a model on the command line, the recording's own is used.
fn load(global: &GlobalArgs, path: &Path) -> CliResult<(&'static Model, Recording)> {
    let recording = Recording::parse(&files::read(path)?);
    let recording = recording.map_err(|why| CliError::usage(format!("{}: {why}", path.display())))?;
    let model = match global.model_if_given()? {
        Some(model) => model,
        None => models::find(&recording.model)?,
    };
    Ok((model, recording))
}

fn write_files(args: &VerifyArgs, model: &Model, recording: &Recording, is_complete: bool) -> CliResult {
    if let Some(path) = &args.record {
        files::create(path, &recording.to_string())?;
    }
    let Some(path) = &args.write_spec else { return Ok(()) };
    if !is_complete {
        print_stderr(format_args!("{} was not written, because the run did not end well", path.display()));
        return Ok(());
    }
    let built_in: Vec<_> = models::all().collect();
    let yaml = evidence::corrected_spec(model, recording, evidence::judge, &[], &built_in)
        .map_err(|why| CliError::new(EXIT_REFUSED, format!("no spec can describe this unit: {why}")))?;
    files::create(path, &yaml)
}

fn confirm(global: &GlobalArgs, target: &TargetProjector, with_power: bool) -> CliResult {
    let power = if with_power {
        "Then it sends power-on while the lamp is on, and switches the projector off and on once."
    } else {
        "It leaves the power alone."
    };
    print_stderr(format_args!(
        "This tries the {}'s table on {}, for a few minutes. It changes each setting, reads it back and restores it, \
         so the picture will change. Adjusting the picture may overwrite a custom preset that is not in use. It mutes \
         before it tries the volume. It sends no factory reset, no password, no plain key and nothing that is not in \
         the table. {power}",
        target.model.name(),
        target.label()
    ));
    if global.yes {
        Ok(())
    } else if !std::io::stdin().is_terminal() {
        Err(CliError::usage("there is no terminal to ask on, so nothing was sent; add --yes to go ahead"))
    } else if prompt::ask_yes_no("Go ahead?") {
        Ok(())
    } else {
        Err(CliError::usage("not confirmed; nothing was sent"))
    }
}

/// The words that select this projector again.
fn command_for(global: &GlobalArgs, target: &TargetProjector) -> String {
    let mut words = vec!["projector".to_owned(), "--port".into(), target.port.clone()];
    match global.spec.as_ref().or(target.spec.as_ref()) {
        Some(spec) => words.extend(["--spec".into(), spec.display().to_string()]),
        None => words.extend(["--model".into(), target.model.id().into()]),
    }
    shlex::try_join(words.iter().map(String::as_str)).unwrap_or_default()
}

/// The last part of the result says whether the run ended well.
fn try_on_unit(global: &GlobalArgs, args: &VerifyArgs) -> CliResult<(&'static Model, Recording, CliResult)> {
    let target = global.target()?;
    confirm(global, &target, args.power)?;
    let traffic = Traffic::new(Arc::new(RealClock(Instant::now())));
    let observer = traffic.clone();
    let options = global.client_options_with_observer(Some(&target), move |event| observer.observe(event));
    let projector = options.open(&target.port, target.model)?;
    let source = if emulator::is_emulated(&target.port) { Source::Emulator } else { Source::Projector };
    let mut console = Console { interrupt: ShutdownSignal::install()?, command: command_for(global, &target) };

    let outcome = run(projector, traffic, &mut console, args.power);
    let ending = ending_of(&outcome, &console);
    let firmware = outcome.firmware.filter(|text| !text.is_empty()).unwrap_or_else(|| "unknown".into());
    let recording = Recording { model: target.model.id().into(), firmware, source, entries: outcome.entries };
    let is_worth_showing = |finding: &evidence::Finding| finding.verdict.differs();
    let has_tried_any =
        recording.entries.iter().filter_map(|entry| entry.event.exchange()).any(|(code, ..)| {
            target.model.command_by_code(code).is_some_and(|row| target.model.read_by(row).is_none())
        });
    match ending {
        Err(error) if !has_tried_any && !evidence::judge(target.model, &recording).iter().any(is_worth_showing) => {
            Err(error)
        }
        ending => Ok((target.model, recording, ending)),
    }
}

fn ending_of(run: &Run, console: &Console) -> CliResult {
    let mut error = match &run.stop {
        None if run.not_restored.is_empty() => return Ok(()),
        None => CliError::new(EXIT_REFUSED, "the run has ended"),
        Some(Stop::Interrupted) => CliError::new(EXIT_INTERRUPTED, "interrupted"),
        Some(Stop::NotOn) => {
            CliError::new(EXIT_REFUSED, "the projector is not on; switch it on, give it a picture, and run this again")
        }
        Some(Stop::Failed(error)) => CliError::from(error.clone()).after_sending(),
    };
    if !run.not_restored.is_empty() {
        let list: Vec<_> =
            run.not_restored.iter().map(|(it, value)| format!("{} {}", it.name(), describe(it, *value))).collect();
        error.message += &format!(". These could not be put back: {}. Use the remote control", list.join(", "));
        let words = assignments(&run.not_restored);
        if !words.is_empty() && run.stop.is_some() {
            error.message += &format!(", or: {} apply {words}", console.command);
        }
    }
    Err(error)
}
