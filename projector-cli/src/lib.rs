//! The `projector` command as a library, so that the Python package can install the same one.

mod args;
mod choose;
mod complete;
mod decode;
mod device;
mod doctor;
mod emulate;
mod failure;
mod files;
pub mod for_python;
mod formats;
mod guess;
mod listen;
mod logging;
mod output;
mod ports;
mod prompt;
mod rooms;
mod service;
mod setup;
mod spec;
mod stop;
mod tables;
mod target;
mod watch;

use args::{Cli, Loose, SpecTask, Task};
use clap::{Parser, error::ErrorKind};
use failure::{Failure, Outcome};
use std::ffi::OsString;

/// Runs the command, whose name is the first of `arguments`, and gives its exit status.
pub fn run(arguments: Vec<OsString>) -> u8 {
    let outcome = match target::from_env(complete::VARIABLE) {
        Some(shell) => complete::answer(&shell, &arguments),
        None => parse(arguments).and_then(|cli| {
            logging::start(cli.global.verbose);
            dispatch(&cli)
        }),
    };
    let Err(failure) = outcome else { return 0 };
    if !failure.message.is_empty() {
        output::note(format_args!("error: {}", failure.message));
    }
    failure.status
}

fn parse(arguments: Vec<OsString>) -> Outcome<Cli> {
    args::parse(arguments.clone()).map_err(|error| {
        let is_unknown = matches!(error.kind(), ErrorKind::InvalidSubcommand | ErrorKind::UnknownArgument);
        let loose = is_unknown.then(|| Loose::try_parse_from(arguments).ok()).flatten();
        loose.and_then(guess::unknown_command).unwrap_or_else(|| {
            let _ = error.print();
            Failure::new(if error.use_stderr() { failure::USAGE } else { 0 }, "")
        })
    })
}

fn dispatch(Cli { global, task }: &Cli) -> Outcome {
    match task {
        Task::Device(task) if global.all => device::run_all(global, task),
        Task::Device(task) => device::run(global, task),
        Task::Setup => setup::run(global),
        Task::Rooms => rooms::list(global),
        Task::Watch { settings, interval } => watch::run(global, settings, *interval),
        Task::Doctor { write_spec } => doctor::run(global, write_spec.as_deref()),
        Task::Decode { bytes } => decode::run(global, bytes),
        Task::Encode { words, format } => tables::encode(global, words, *format),
        Task::Models => tables::models(global),
        Task::Commands { format } => tables::commands(global, *format),
        Task::Settings => tables::settings(global),
        Task::Ports => ports::list(global),
        Task::Completions { shell } => output::print(complete::script(*shell)),
        Task::Man => output::print(args::manual_page().map_err(|cause| Failure::usage(cause.to_string()))?),
        Task::Emulate(options) => emulate::run(global, options),
        Task::Serve(options) => service::serve(global, options),
        Task::TakeOver(options) => service::take_over(global, options),
        Task::Pjlink(options) => service::serve_pjlink(global, options),
        Task::Spec(SpecTask::Check { files, strict }) => spec::check(global, files, *strict),
        Task::Spec(SpecTask::Diff { first, second }) => spec::diff(global, [first, second]),
        Task::Spec(SpecTask::Import(options)) => spec::import(options),
    }
}
