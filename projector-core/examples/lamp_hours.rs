//! Reads the lamp hours of many projectors at the same time, and prints them as CSV. It fails if one gives none.
//!
//! `cargo run -p projector-core --example lamp_hours -- emulator tcp://10.0.0.7:4001`

use projector_core::{Projector, Result, Value, models};
use std::process::ExitCode;
use std::thread;

fn lamp_hours(port: &str) -> Result<Value> {
    Projector::open(port, models::find("generic")?)?.get("lamp-hours")
}

fn main() -> ExitCode {
    let read = |port: String| (port.clone(), thread::spawn(move || lamp_hours(&port)));
    let readers: Vec<_> = std::env::args().skip(1).map(read).collect();
    println!("port,hours");
    let mut status = ExitCode::SUCCESS;
    for (port, reader) in readers {
        match reader.join().expect("the reader does not panic") {
            Ok(hours) => println!("{port},{hours}"),
            Err(error) => {
                eprintln!("{port}: {error}");
                status = ExitCode::FAILURE;
            }
        }
    }
    status
}
