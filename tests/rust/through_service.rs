//! A client whose calls go through a service, over the real socket and on real time.

use crate::scripted_unit::model;
use pollster::block_on;
use projector_core::emulator::{Emulator, Fault, Server};
use projector_core::owner::{Owner, Polling};
use projector_core::{AsyncProjector, ErrorKind, Options, PowerState, Projector, Wait};
use std::task::{Context, Waker};
use std::time::Duration;

/// It only ends a test that has failed.
const LIMIT: Duration = Duration::from_secs(30);
const POWER_OFF: u8 = 0x18;
const MENU: u8 = 0x02;
const UP: u8 = 0x03;

struct Served {
    emulator: Emulator,
    bridge: Server,
    service: Owner,
}

fn served() -> Served {
    let emulator = Emulator::new(model("4210x"));
    let bridge = emulator.serve_tcp("127.0.0.1:0").unwrap();
    let projector = Options::new().open_later(bridge.port(), model("4210x")).unwrap();
    let service = Owner::start_shared(projector, Polling::Everything).unwrap();
    assert!(service.wait_for(LIMIT, |state| state.get("volume").is_some()).get("volume").is_some());
    Served { emulator, bridge, service }
}

#[test]
fn power_off_passes_and_supersedes_hundreds_of_queued_keys() {
    let Served { emulator, bridge, service: _service } = served();
    emulator.set_faults(&[Fault::Slow(Duration::from_millis(100))]);
    let projector = block_on(AsyncProjector::open(bridge.port(), model("4210x"))).unwrap();
    let mut keys: Vec<_> = (0..200).map(|_| Box::pin(projector.send("menu", &[]))).collect();
    for key in &mut keys {
        assert!(key.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending());
    }
    block_on(projector.power_off(Wait::No)).unwrap();

    let results: Vec<_> = keys.into_iter().map(block_on).collect();
    let codes: Vec<_> = emulator.take_records().iter().map(|record| record.code).collect();
    let pressed = codes.iter().filter(|code| **code == MENU).count();
    // More than one key goes out only if this thread is slow to ask for power-off.
    assert!(
        pressed < 20 && !codes.iter().skip_while(|code| **code != POWER_OFF).any(|code| *code == MENU),
        "{codes:02x?}"
    );
    assert_eq!(results.iter().filter(|result| result.is_ok()).count(), pressed);
    for error in results.iter().filter_map(|result| result.as_ref().err()) {
        assert!(error.kind() == ErrorKind::Superseded && !error.may_have_run(), "{error:?}");
    }
}

#[test]
fn more_calls_than_the_service_runs_at_once_all_succeed_in_order() {
    let Served { emulator, bridge, service: _service } = served();
    let projector = block_on(AsyncProjector::open(bridge.port(), model("4210x"))).unwrap();
    let mut keys: Vec<_> =
        ["menu", "up"].iter().cycle().take(600).map(|key| Box::pin(projector.send(key, &[]))).collect();
    let mut context = Context::from_waker(Waker::noop());
    keys.retain_mut(|key| key.as_mut().poll(&mut context).map(Result::unwrap).is_pending());
    for key in keys {
        block_on(key).unwrap();
    }
    let codes = emulator.take_records().into_iter().map(|record| record.code).filter(|code| [MENU, UP].contains(code));
    assert!(codes.eq([MENU, UP].into_iter().cycle().take(600)));
}

#[test]
fn an_error_keeps_the_systems_reason() {
    let Served { bridge, service, .. } = served();
    let mut projector = Projector::open(bridge.port(), model("4210x")).unwrap();
    drop(bridge);
    service.wait_for(LIMIT, |state| state.is_reachable() == Some(false));
    assert_eq!(projector.get("volume").unwrap_err().io_kind(), Some(std::io::ErrorKind::ConnectionRefused));
}

#[test]
fn waiting_for_a_state_ends_when_the_owner_closes() {
    let Served { service, bridge: _bridge, .. } = served();
    std::thread::scope(|scope| {
        scope.spawn(|| service.wait_for(Duration::from_secs(24 * 3600), |_| false));
        service.close().wait().unwrap();
    });
    assert_eq!(service.wait_for(Duration::from_secs(24 * 3600), |_| false).power_state(), Some(PowerState::On));
}
