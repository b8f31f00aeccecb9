//! The `projector` command as a library, so that the Python package can install the same one.

mod args;
mod choose;
mod decode;
mod device;
mod doctor;
mod emulate;
mod failure;
mod files;
pub mod for_python;
mod formats;
mod listen;
mod logging;
mod output;
mod rooms;
mod service;
mod spec;
mod stop;
mod tables;
mod target;
mod watch;

use args::{Cli, SpecTask, Task};
use failure::{Failure, Outcome};
use std::ffi::OsString;

/// Runs the command, whose name is the first of `arguments`, and gives its exit status.
pub fn run(arguments: Vec<OsString>) -> u8 {
    let cli = match args::parse(arguments) {
        Ok(cli) => cli,
        Err(error) => {
            let _ = error.print();
            return if error.use_stderr() { failure::USAGE } else { 0 };
        }
    };
    logging::start(cli.global.verbose);
    let Err(failure) = dispatch(&cli) else { return 0 };
    if !failure.message.is_empty() {
        output::note(format_args!("error: {}", failure.message));
    }
    failure.status
}

fn dispatch(Cli { global, task }: &Cli) -> Outcome {
    match task {
        Task::Device(task) if global.all => device::run_all(global, task),
        Task::Device(task) => device::run(global, task),
        Task::Watch { interval } => watch::run(global, *interval),
        Task::Doctor { write_spec } => doctor::run(global, write_spec.as_deref()),
        Task::Decode { bytes } => decode::run(global, bytes),
        Task::Encode { words, format } => tables::encode(global, words, *format),
        Task::Models => tables::models(global),
        Task::Commands { format } => tables::commands(global, *format),
        Task::Settings => tables::settings(global),
        Task::Ports => tables::ports(global),
        Task::Completions { shell } => output::print(args::completions(*shell)),
        Task::Man => output::print(args::manual_page().map_err(|cause| Failure::usage(cause.to_string()))?),
        Task::Emulate(options) => emulate::run(global, options),
        Task::Serve(options) => service::serve(global, options),
        Task::Pjlink(options) => service::serve_pjlink(global, options),
        Task::Spec(SpecTask::Check { files, strict }) => spec::check(global, files, *strict),
        Task::Spec(SpecTask::Diff { first, second }) => spec::diff(global, [first, second]),
        Task::Spec(SpecTask::Import(options)) => spec::import(options),
    }
}
