//! The command's options, its question, its files and its exit status.

use super::console::{Console, RealClock};
use super::line::Traffic;
use super::report;
use super::run::{Run, Scope, run};
use super::session::{Change, Stop};
use crate::args::{GlobalArgs, VerifyArgs};
use crate::error::{CliError, CliResult, EXIT_REFUSED};
use crate::rooms::target::TargetProjector;
use crate::support::output::print_stderr;
use crate::support::shutdown::ShutdownSignal;
use crate::support::{files, prompt};
use projector_core::vocabulary::{POWER, VIDEO_MODE};
use projector_core::{Model, emulator, lookup, models};
use projector_table::names;
use projector_tools::evidence::{self, Method, Recording, Source, describe};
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
    let findings = evidence::judge(model, &recording, Method::Trials);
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
    let yaml = evidence::corrected_spec(model, recording, Method::Trials, &[], &built_in)
        .map_err(|why| CliError::new(EXIT_REFUSED, format!("no spec can describe this unit: {why}")))?;
    files::create(path, &yaml)
}

fn scope_of(model: &'static Model, args: &VerifyArgs) -> CliResult<Scope> {
    let mut scope = Scope { only: Vec::new(), with_power: args.power };
    for name in &args.only {
        let setting = lookup::setting(model, name)?;
        if setting.name() == POWER && !args.power {
            return Err(CliError::usage("the power is tried only with --power; add that, and keep --only power"));
        }
        scope.only.push(setting);
    }
    Ok(scope)
}

fn confirm(global: &GlobalArgs, target: &TargetProjector, scope: &Scope) -> CliResult {
    let power = if scope.with_power {
        "Then it sends power-on while the lamp is on, and switches the projector off and on once."
    } else {
        "It leaves the power alone."
    };
    let (model, label) = (target.model.name(), target.label());
    let what = if scope.only.is_empty() {
        format!("the {model}'s table on {label}, for a few minutes")
    } else {
        format!("the {model}'s rows for {} on {label}", names::list(scope.only.iter().map(|setting| setting.name())))
    };
    print_stderr(format_args!(
        "This tries {what}. It changes each setting, reads it back and restores it, so the picture will change. It \
         sends no factory reset, no password, no plain key and no code that is not in the table. {power} Let nobody \
         else use the projector meanwhile."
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
    let scope = scope_of(target.model, args)?;
    confirm(global, &target, &scope)?;
    let traffic = Traffic::new(Arc::new(RealClock(Instant::now())));
    let observer = traffic.clone();
    let options = global.client_options_with_observer(Some(&target), move |event| observer.observe(event));
    let projector = options.open(&target.port, target.model)?;
    let source = if emulator::is_emulated(&target.port) { Source::Emulator } else { Source::Projector };
    let mut console =
        Console { interrupt: ShutdownSignal::install()?, command: command_for(global, &target), has_announced: false };

    let outcome = run(projector, traffic, &mut console, &scope);
    let ending = ending_of(target.model, &outcome, &console);
    let firmware = outcome.firmware.filter(|text| !text.is_empty()).unwrap_or_else(|| "unknown".into());
    let only = scope.only.iter().map(|setting| setting.name().into()).collect();
    let recording = Recording {
        model: target.model.id().into(),
        firmware,
        source,
        only,
        is_cut_short: outcome.stop.is_some(),
        entries: outcome.entries,
    };
    let is_worth_showing = |finding: &evidence::Finding| finding.verdict.differs();
    let has_tried_any =
        recording.entries.iter().filter_map(|entry| entry.event.exchange()).any(|(code, ..)| {
            target.model.command_by_code(code).is_some_and(|row| target.model.read_by(row).is_none())
        });
    match ending {
        Err(error)
            if !has_tried_any
                && !evidence::judge(target.model, &recording, Method::Trials).iter().any(is_worth_showing) =>
        {
            Err(error)
        }
        ending => Ok((target.model, recording, ending)),
    }
}

fn describe_change(model: &Model, change: &Change) -> String {
    let Change { setting, preset, was, now } = *change;
    let preset = model.setting(VIDEO_MODE).zip(preset);
    let place = preset.map_or(String::new(), |(preset, value)| format!(" in the preset {}", describe(preset, value)));
    let was = was.map_or("had not been read".into(), |value| format!("was {}", describe(setting, value)));
    let now = now.map_or("is not known".into(), |value| format!("is {}", describe(setting, value)));
    format!("{}{place} {was}, and now {now}", setting.name())
}

fn ending_of(model: &Model, run: &Run, console: &Console) -> CliResult {
    let mut error = match &run.stop {
        None if run.changes.is_empty() => return Ok(()),
        None | Some(Stop::NotPutBack) => {
            CliError::new(EXIT_REFUSED, "the run has stopped, since a setting did not come back")
        }
        Some(Stop::Interrupted) if run.changes.is_empty() => {
            CliError::new(EXIT_INTERRUPTED, "interrupted; every setting is as it was")
        }
        Some(Stop::InputChanged(last)) => {
            let check = last
                .map(|row| format!(". {} was sent just before, so look at its setting on the other input", row.name()));
            let message = "the projector has left its input; give that a steady signal, and run this again";
            CliError::new(EXIT_REFUSED, format!("{message}{}", check.unwrap_or_default()))
        }
        Some(Stop::Interrupted) => CliError::new(EXIT_INTERRUPTED, "interrupted"),
        Some(Stop::NotOn) => {
            CliError::new(EXIT_REFUSED, "the projector is not on; switch it on, give it a picture, and run this again")
        }
        Some(Stop::WentOff(row)) => {
            CliError::new(EXIT_REFUSED, format!("the projector went off after {}; switch it on again", row.name()))
        }
        Some(Stop::Failed(error)) => CliError::from(error.clone()).after_sending(),
    };
    if !run.changes.is_empty() {
        let list: Vec<_> = run.changes.iter().map(|change| describe_change(model, change)).collect();
        error.message += &format!(". Not as it was: {}. Put that back with the remote control", list.join("; "));
        if console.has_announced && !matches!(run.stop, None | Some(Stop::NotPutBack)) {
            error.message += ", or with `apply` as printed above";
        }
    }
    Err(error)
}
