//! How long a blocking client keeps a serial port, on real time.

use crate::scripted_unit::model;
use projector_core::emulator::Emulator;
use projector_core::{Options, Projector};
use std::io::ErrorKind::ResourceBusy;
use std::time::Duration;

/// Longer than an idle client keeps the port.
const PAUSE: Duration = Duration::from_millis(600);

fn open_within(port: &str, seconds: f64) -> projector_core::Result<Projector> {
    Options::new().timeout(Duration::from_secs_f64(seconds)).open(port, model("4210x"))
}

#[test]
fn an_ordinary_client_frees_the_port_and_takes_it_again() {
    let pty = Emulator::new(model("4210x")).serve_pty().unwrap();
    let mut first = open_within(pty.port(), 30.0).unwrap();
    for volume in [3, 4] {
        open_within(pty.port(), 30.0).unwrap().set("volume", volume).unwrap();
        assert_eq!(first.get("volume"), Ok(volume.into()));
    }
}

#[test]
fn an_exclusive_client_keeps_the_port_until_it_is_dropped() {
    let pty = Emulator::new(model("4210x")).serve_pty().unwrap();
    let mut first = Options::new().exclusive().open(pty.port(), model("4210x")).unwrap();
    first.set("volume", 3).unwrap();
    std::thread::sleep(PAUSE);
    assert_eq!(open_within(pty.port(), 0.5).unwrap_err().io_kind(), Some(ResourceBusy));
    drop(first);
    assert_eq!(open_within(pty.port(), 30.0).unwrap().get("volume"), Ok(3.into()));
}

#[test]
fn run_keeps_the_port_between_its_calls() {
    let pty = Emulator::new(model("4210x")).serve_pty().unwrap();
    let mut first = open_within(pty.port(), 30.0).unwrap();
    first.run(|first| {
        first.set("volume", 3).unwrap();
        assert_eq!(open_within(pty.port(), 0.5).unwrap_err().io_kind(), Some(ResourceBusy));
    });
    assert_eq!(open_within(pty.port(), 30.0).unwrap().get("volume"), Ok(3.into()));
}
