//! The logger, which writes to stderr. `-vv` adds the reason for every skipped byte and repeated command.

use super::output::print_stderr;
use log::{Level, LevelFilter, Log, Metadata, Record};

struct Stderr;

impl Log for Stderr {
    /// Only this project's crates are logged, because another crate's messages might contain a secret.
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.target().starts_with("projector_")
    }

    fn log(&self, record: &Record) {
        if !self.enabled(record.metadata()) {
            return;
        }
        // The command says in its own words what the core has done.
        let is_cores = record.target().starts_with("projector_core");
        let level = if is_cores && record.level() == Level::Info { Level::Debug } else { record.level() };
        match level {
            _ if level > log::max_level() => {}
            Level::Error | Level::Warn => print_stderr(format_args!("warning: {}", record.args())),
            Level::Info => print_stderr(record.args()),
            Level::Debug | Level::Trace => print_stderr(format_args!("   {}", record.args())),
        }
    }

    fn flush(&self) {}
}

pub fn start(verbosity: u8) {
    // Within a Python process there may be a logger already.
    if log::set_logger(&Stderr).is_ok() {
        log::set_max_level(if verbosity >= 2 { LevelFilter::Debug } else { LevelFilter::Info });
    }
}
