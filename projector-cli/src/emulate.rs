//! `emulate`.

use crate::args::{EmulateArgs, GlobalArgs};
use crate::error::{CliError, CliResult, EXIT_UNREACHABLE};
use crate::output::{print, print_stderr};
use crate::shutdown::ShutdownSignal;
use projector_core::emulator::Emulator;
use projector_table::frame::hex;
use std::{io, time::Duration};

pub fn run(global: &GlobalArgs, options: &EmulateArgs) -> CliResult {
    let model = global.model()?;
    let emulator = Emulator::new(model).with_warm_up(options.warm_up).with_cool_down(options.cool_down);
    emulator.set_faults(&options.fault);
    for pair in &options.set {
        let unpaired = || CliError::usage(format!("{pair:?} lacks a value; write SETTING=VALUE"));
        let (setting, value) = pair.split_once('=').ok_or_else(unpaired)?;
        emulator.set(setting, value)?;
    }
    let stop = ShutdownSignal::on_signal()?;
    let server = emulator.serve(options.listen.as_deref()).map_err(|cause| match cause.kind() {
        io::ErrorKind::InvalidInput => CliError::usage("give --listen an address and a port, such as 127.0.0.1:4001"),
        _ => CliError::new(EXIT_UNREACHABLE, format!("cannot serve the emulator: {cause}; try --listen 127.0.0.1:0")),
    })?;
    print(server.port())?;
    print_stderr(format_args!("emulating a {}; stop it with Ctrl-C", model.title()));
    while !stop.wait_timeout(Duration::from_millis(100)) {
        for record in emulator.take_records().iter().filter(|_| global.verbose > 0) {
            let command = model.command_by_code(record.code);
            let secret = command.is_some_and(|command| command.passwords() > 0);
            let name = command.map_or_else(|| format!("{:#04x}", record.code), |command| command.name().into());
            let value = if secret { "****".into() } else { hex(&record.value) };
            print_stderr(format_args!("{}: {}", [name, value].join(" ").trim_end(), hex(&record.reply)));
        }
    }
    Ok(())
}
