//! The `projector` command as a library, so that the Python package can install the same one.

mod action;
mod args;
mod device;
mod diagnose;
mod emulate;
mod failure;
mod formats;
mod output;
mod pjlink;
mod progress;
mod prompt;
mod rooms;
mod spec;
mod stop;
mod tables;
mod target;
mod watch;

use args::{Cli, SpecTask, Task};
use failure::Outcome;
use std::ffi::OsString;

/// For the fuzzer. Not stable.
#[doc(hidden)]
pub use pjlink::line::parse as parse_pjlink_line;

/// Runs the command, whose name is the first of `arguments`, and gives its exit status.
pub fn run(arguments: Vec<OsString>) -> u8 {
    let cli = match args::parse(arguments) {
        Ok(cli) => cli,
        Err(error) => {
            let _ = error.print();
            return if error.use_stderr() { failure::USAGE } else { 0 };
        }
    };
    dispatch(&cli).map_or_else(failure::Failure::report, |()| 0)
}

fn dispatch(Cli { global, task }: &Cli) -> Outcome {
    match task {
        Task::Device(task) => device::run(global, task),
        Task::Watch { interval } => watch::run(global, *interval),
        Task::Doctor => diagnose::doctor(global),
        Task::Decode { bytes } => diagnose::decode(global, bytes),
        Task::Encode { words, format } => tables::encode(global, words, *format),
        Task::Models => tables::models(global),
        Task::Commands { format } => tables::commands(global, *format),
        Task::Settings => tables::settings(global),
        Task::Ports => tables::ports(global),
        Task::Completions { shell } => output::print(args::completions(*shell)),
        Task::Emulate(options) => emulate::run(global, options),
        Task::Pjlink(options) => pjlink::run(global, options),
        Task::Spec(SpecTask::Check { files }) => spec::check(global, files),
        Task::Spec(SpecTask::Import(options)) => spec::import(options),
    }
}
