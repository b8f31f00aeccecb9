//! The `projector` command as a library, so that the Python package can install the same one.

mod args;
mod commands;
mod did_you_mean;
mod error;
pub mod for_python;
mod rooms;
mod service;
mod support;

use args::{Cli, CliCommand, LenientCli, SpecCommand};
use clap::{Parser, error::ErrorKind};
use commands::{
    completion, decode, device, doctor, emulate, encode, man_page, model_listings, serial_ports, setup, spec, watch,
};
use error::{CliError, CliResult, EXIT_USAGE};
use std::ffi::OsString;
use support::{env, logging, output};

/// Runs the command and returns its exit status. The first of `arguments` is the program's name.
pub fn run(arguments: Vec<OsString>) -> u8 {
    let mut status = 0;
    if let Err(error) = try_run(arguments) {
        if !error.message.is_empty() {
            output::print_stderr(format_args!("error: {}", error.message));
        }
        status = error.status;
    }
    output::background::flush();
    status
}

fn try_run(arguments: Vec<OsString>) -> CliResult {
    if let Some(shell) = env::non_empty_env(completion::SHELL_VARIABLE) {
        return completion::print_candidates(&shell, &arguments);
    }
    let cli = parse(arguments)?;
    logging::start(cli.global.verbose);
    dispatch(&cli)
}

fn parse(arguments: Vec<OsString>) -> CliResult<Cli> {
    let error = match args::parse(arguments.clone()) {
        Ok(cli) => return Ok(cli),
        Err(error) => error,
    };
    if matches!(error.kind(), ErrorKind::InvalidSubcommand | ErrorKind::UnknownArgument)
        && let Ok(lenient) = LenientCli::try_parse_from(arguments)
        && let Some(suggestion) = did_you_mean::suggest_for_unknown_command(lenient)
    {
        return Err(suggestion);
    }
    // clap also reports `--help` and `--version` as errors. Those go to standard output, and exit with 0.
    let _ = error.print();
    Err(CliError::silent(if error.use_stderr() { EXIT_USAGE } else { 0 }))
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
        CliCommand::Encode { words, format } => encode::run(global, words, *format),
        CliCommand::Models => model_listings::models(global),
        CliCommand::Commands { format } => model_listings::commands(global, *format),
        CliCommand::Settings => model_listings::settings(global),
        CliCommand::Ports => serial_ports::list(global),
        CliCommand::Completions { shell } => output::print(completion::script(*shell)),
        CliCommand::Man => output::print(man_page::render().map_err(|cause| CliError::usage(cause.to_string()))?),
        CliCommand::Emulate(options) => emulate::run(global, options),
        CliCommand::Serve(options) => service::serve(global, options),
        CliCommand::TakeOver(options) => service::take_over(global, options),
        CliCommand::Pjlink(options) => service::serve_pjlink(global, options),
        CliCommand::Spec(SpecCommand::Check { files, strict }) => spec::check(global, files, *strict),
        CliCommand::Spec(SpecCommand::Diff { first, second }) => spec::diff(global, [first, second]),
        CliCommand::Spec(SpecCommand::Python { file, output }) => spec::python(file, output.as_deref()),
        CliCommand::Spec(SpecCommand::Verify(options)) => spec::verify(global, options),
        CliCommand::Spec(SpecCommand::Import(options)) => spec::import(options),
    }
}
