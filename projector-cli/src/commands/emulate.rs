//! `projector emulate`: serves an emulated projector on a pty or on TCP.

use crate::args::{EmulateArgs, GlobalArgs};
use crate::error::{CliError, CliResult, EXIT_UNREACHABLE};
use crate::support::output::{print, print_stderr};
use crate::support::shutdown::ShutdownSignal;
use projector_core::Model;
use projector_core::emulator::{Emulator, Record};
use projector_table::frame::hex;
use std::{io, time::Duration};

pub fn run(global: &GlobalArgs, args: &EmulateArgs) -> CliResult {
    let model = global.model()?;
    let emulator = Emulator::new(model).with_warm_up(args.warm_up).with_cool_down(args.cool_down);
    emulator.set_faults(&args.fault);
    for pair in &args.set {
        let Some((setting, value)) = pair.split_once('=') else {
            return Err(CliError::usage(format!("{pair:?} lacks a value; write SETTING=VALUE")));
        };
        emulator.set(setting, value)?;
    }
    let shutdown = ShutdownSignal::install()?;
    let server = emulator.serve(args.listen.as_deref()).map_err(|cause| match cause.kind() {
        io::ErrorKind::InvalidInput => CliError::usage("give --listen an address and a port, such as 127.0.0.1:4001"),
        _ => CliError::new(EXIT_UNREACHABLE, format!("cannot serve the emulator: {cause}; try --listen 127.0.0.1:0")),
    })?;
    print(server.port())?;
    print_stderr(format_args!("emulating a {}; stop it with Ctrl-C", model.title()));
    while !shutdown.wait_timeout(Duration::from_millis(100)) {
        let records = emulator.take_records();
        if global.verbose > 0 {
            for record in &records {
                print_stderr(record_text(model, record));
            }
        }
    }
    Ok(())
}

/// A frame that the emulator received, with any password masked, and its reply.
fn record_text(model: &'static Model, record: &Record) -> String {
    let command = model.command_by_code(record.code);
    let name = match command {
        Some(command) => command.name().into(),
        None => format!("{:#04x}", record.code),
    };
    let has_password = command.is_some_and(|command| command.passwords() > 0);
    let value = if has_password { "****".into() } else { hex(&record.value) };
    format!("{}: {}", [name, value].join(" ").trim_end(), hex(&record.reply))
}
