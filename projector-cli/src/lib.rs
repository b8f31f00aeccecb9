//! The `projector` command as a library, so that the Python package can install the same one.

mod args;
mod completion;
mod decode;
mod device;
mod did_you_mean;
mod doctor;
mod emulate;
mod error;
mod files;
pub mod for_python;
mod frame_format;
mod listen;
mod logging;
mod model_listings;
mod output;
mod prompt;
mod rooms;
mod select_target;
mod serial_ports;
mod service;
mod setup;
mod shutdown;
mod spec;
mod target;
mod watch;

use args::{Cli, CliCommand, LenientCli, SpecCommand};
use clap::{Parser, error::ErrorKind};
use error::{CliError, CliResult};
use std::ffi::OsString;

/// Runs the command, whose name is the first of `arguments`, and gives its exit status.
pub fn run(arguments: Vec<OsString>) -> u8 {
    let outcome = match target::non_empty_env(completion::SHELL_VARIABLE) {
        Some(shell) => completion::print_candidates(&shell, &arguments),
        None => parse(arguments).and_then(|cli| {
            logging::start(cli.global.verbose);
            dispatch(&cli)
        }),
    };
    let Err(failure) = outcome else { return 0 };
    if !failure.message.is_empty() {
        output::print_stderr(format_args!("error: {}", failure.message));
    }
    failure.status
}

fn parse(arguments: Vec<OsString>) -> CliResult<Cli> {
    args::parse(arguments.clone()).map_err(|error| {
        let is_unknown = matches!(error.kind(), ErrorKind::InvalidSubcommand | ErrorKind::UnknownArgument);
        let loose = is_unknown.then(|| LenientCli::try_parse_from(arguments).ok()).flatten();
        loose.and_then(did_you_mean::suggest_for_unknown_command).unwrap_or_else(|| {
            let _ = error.print();
            CliError::new(if error.use_stderr() { error::EXIT_USAGE } else { 0 }, "")
        })
    })
}

fn dispatch(Cli { global, command }: &Cli) -> CliResult {
    match command {
        CliCommand::Device(command) if global.all => device::run_all(global, command),
        CliCommand::Device(command) => device::run(global, command),
        CliCommand::Setup => setup::run(global),
        CliCommand::Rooms => rooms::list(global),
        CliCommand::Watch { settings, interval } => watch::run(global, settings, *interval),
        CliCommand::Doctor { write_spec } => doctor::run(global, write_spec.as_deref()),
        CliCommand::Decode { bytes } => decode::run(global, bytes),
        CliCommand::Encode { words, format } => model_listings::encode(global, words, *format),
        CliCommand::Models => model_listings::models(global),
        CliCommand::Commands { format } => model_listings::commands(global, *format),
        CliCommand::Settings => model_listings::settings(global),
        CliCommand::Ports => serial_ports::list(global),
        CliCommand::Completions { shell } => output::print(completion::script(*shell)),
        CliCommand::Man => output::print(args::manual_page().map_err(|cause| CliError::usage(cause.to_string()))?),
        CliCommand::Emulate(options) => emulate::run(global, options),
        CliCommand::Serve(options) => service::serve(global, options),
        CliCommand::TakeOver(options) => service::take_over(global, options),
        CliCommand::Pjlink(options) => service::serve_pjlink(global, options),
        CliCommand::Spec(SpecCommand::Check { files, strict }) => spec::check(global, files, *strict),
        CliCommand::Spec(SpecCommand::Diff { first, second }) => spec::diff(global, [first, second]),
        CliCommand::Spec(SpecCommand::Import(options)) => spec::import(options),
    }
}
